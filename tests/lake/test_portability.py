"""A lake tells nothing of its owner's folders, and works on Windows, whose ways are simulated here."""

import os
import shutil
from pathlib import Path

import polars as pl
import pytest

from enficc.lake import lake as lake_module
from enficc.lake import store
from enficc.lake.lake import Lake
from enficc.lake.portable import relative
from tests.lake.support import official
from tests.runs.support import one_pass
from tests.support import ROOT, cli, current, run, site_year, write_plant


def short_plant(**options):
    """It is rejected for its few hours, which is quick and a run like any."""
    return write_plant("solar", folder="in", secondary=site_year("solar").head(500), **options).resolve()


def test_no_record_holds_an_absolute_path(tmp_path):
    plant, lake = short_plant(), tmp_path / "lake"
    shutil.copy("in/plant-secondary.parquet", "other.parquet")
    cli("run", plant, "--lake", lake, "--model", "physical", "--secondary", tmp_path / "other.parquet")
    one_pass()
    Path("in/plant-secondary.parquet").unlink()
    assert str(tmp_path) in cli("run", plant, "--lake", lake).err, "the user is still told the whole path"
    Path("in/other.yaml").write_text("technology: solar\nid: other\ncen: 1")
    cli("run", tmp_path / "in/other.yaml", "--lake", lake)
    texts = [path.read_text() for path in lake.rglob("*.json")]
    texts += [pl.read_parquet(path).write_json() for path in lake.rglob("*.parquet")]
    assert [text for text in texts if str(tmp_path) in text] == []
    assert [entry.plant_file for entry in Lake("lake").history("plant").entries] == ["../in/plant.yaml"] * 3


def test_a_path_is_relative_only_within_a_shared_folder():
    assert relative("/home/ana/plants/a.yaml", "/home/ana/lake") == "../plants/a.yaml"
    for folder in ("/srv/lake", "s3://bucket/lake"):
        assert relative("/home/ana/a.yaml", folder) == "/home/ana/a.yaml"


@pytest.mark.parametrize("moved", [("in", "lake"), ("lake",)])
def test_a_broken_file_is_matched_to_its_id_after_a_move(moved):
    run(short_plant())
    Path("in/plant.yaml").write_text("a: [unclosed")
    Path("elsewhere").mkdir()
    for name in moved:
        shutil.move(name, "elsewhere")
    (plant,) = Path().glob("**/in/plant.yaml")
    assert cli("run", plant, "--lake", "elsewhere/lake", "--json").json["plant_id"] == "plant"
    Path("plant.yaml").write_text("a: [unclosed")
    assert cli("run", "plant.yaml", "--lake", "elsewhere/lake", "--json").json["plant_id"] is None


def test_a_broken_file_is_matched_by_the_whole_path_that_release_1_0_kept(tmp_path):
    shutil.copytree(ROOT / "tests/format_1/lake", "lake")
    history = Path("lake/history/solar.json")
    history.write_text(history.read_text().replace("/plants/solar.yaml", str(tmp_path / "mine.yaml")))
    Path("mine.yaml").write_text("a: [unclosed")
    assert run("mine.yaml").json["plant_id"] == "solar"


@pytest.mark.slow
@pytest.mark.parametrize("plant_id", ["con", "nul", "com1"])
def test_no_file_is_named_as_a_windows_device(plant_id):
    short_plant(plant_id=plant_id)
    (result,) = one_pass().results
    assert [path for path in Path("lake").rglob("*") if path.name.partition(".")[0] == plant_id] == []
    assert official()["plant_id"].to_list() == Lake("lake").plant_ids() == [plant_id]
    assert [cli("verify", name, "--lake", "lake").status for name in (plant_id, result.run_id)] == [0, 0]


def test_a_plant_that_release_1_0_stored_under_such_a_name_keeps_its_files(monkeypatch):
    with monkeypatch.context() as patching:
        patching.setattr(lake_module, "file_stem", str)
        run(short_plant(plant_id="con"))
    latest = run(short_plant(plant_id="con", keys={"ihf": 0.2})).json
    assert (current("enficc")["run_id"].to_list(), len(os.listdir("lake/runs/con"))) == ([latest["run_id"]], 2)


@pytest.mark.parametrize(("refusals", "status"), [(3, 3), (99, 2)])
def test_a_table_that_another_program_has_open(refusals, status, monkeypatch):
    run(short_plant())
    replace, left = os.replace, [None] * refusals

    def as_on_windows(source, target):
        if Path(target).parent.name == "enficc" and left:
            left.pop()
            raise PermissionError(13, "Access is denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", as_on_windows)
    monkeypatch.setattr(store, "_IN_USE_DELAYS_S", [0] * 5)
    ran = run(short_plant(keys={"ihf": 0.2}))
    assert ran.status == status
    assert ("Close it in Excel" in ran.err) == (status == 2)
    assert os.listdir("lake/tmp") == []
    left.clear()
    assert run("in/plant.yaml").json["run_id"] == current("enficc")["run_id"].item()
