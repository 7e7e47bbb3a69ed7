"""A stored run as a folder that runs by itself."""

import json
import shutil
from pathlib import Path

import pytest

from tests.audit.support import edited, on_secondary
from tests.support import ROOT, cli, decade, run, site_year, write_plant

pytestmark = pytest.mark.slow


def unpack(*arguments):
    return cli("unpack", "plant", "--lake", "lake", *arguments)


def test_the_folder_runs_to_the_same_id_when_moved_and_with_the_originals_gone():
    for year, half in (("2019", decade("solar").secondary.head(40_000)), ("2020", decade("solar").secondary[40_000:])):
        Path("in", year).mkdir(parents=True)
        half.write_parquet(f"in/{year}/Año.parquet")
    faults = [{"start": "2019-03-01", "end": "2019-03-02", "reason": "no: 1"}]
    sources = {"secondary": ["2019", "2020/*.parquet"], "site": {"files": "plant-site.parquet", "faults": faults}}
    stored = run(write_plant("solar", folder="in", site=site_year("solar"), series=sources), "--model", "physical").json
    original = Path("in/plant.yaml").read_bytes()
    shutil.rmtree("in")
    made = unpack("--out", "out", "--json").json
    assert (made["arguments"][2:], made["run_id_today"]) == (["--model", "physical"], stored["run_id"])
    shutil.move("out", "elsewhere")
    again = cli("run", "elsewhere/plant.yaml", "--model", "physical", "--lake", "other", "--json").json
    assert (again["run_id"], again["monthly"]) == (stored["run_id"], stored["monthly"])
    assert Path("elsewhere/original/plant.yaml").read_bytes() == original


def test_a_run_of_release_1_with_side_tables_unpacks_and_says_that_its_id_is_the_old_methods():
    ran = cli("unpack", "wind", "--lake", ROOT / "tests/format_1/lake", "--out", "out")
    fresh = run("out/plant.yaml").json
    assert ran.status == 0
    assert f"This one gives {fresh['run_id']}" in ran.out
    assert fresh["run_id"] == run(ROOT / "tests/format_1/wind.yaml").json["run_id"]
    assert Path("out/original/curve.csv").is_file()


@pytest.mark.parametrize(
    "name",
    ["../../up.parquet", "{here}/abs.parquet", "..\\..\\up.parquet", "..", "~/*.parquet", "NUL.parquet", "x" * 999],
)
def test_no_name_in_a_manifest_leads_outside_the_folder(name, tmp_path):
    run_id = run(on_secondary()).json["run_id"]
    manifest, name = Path("lake/runs/plant", run_id, "manifest.json"), name.format(here=tmp_path)
    manifest.write_text(manifest.read_text().replace('"plant-secondary.parquet"', json.dumps(name)))
    edited(lambda content: content["job"]["plant_files"][0].update(name=name))(manifest)
    Path("a/b").mkdir(parents=True)
    before = set(Path().rglob("*"))
    assert unpack("--out", "a/b/out").status == 0
    assert {path.parts[:3] for path in set(Path().rglob("*")) - before} == {("a", "b", "out")}
    assert run("a/b/out/plant.yaml").json["run_id"] == run_id


def test_it_writes_among_no_other_files_and_leaves_nothing_of_a_damaged_run():
    run(on_secondary())
    assert "not an empty folder" in unpack("--out", ".").err
    assert unpack("--out", "plant.yaml").status == 2
    min(Path("lake/inputs").iterdir(), key=lambda path: path.stat().st_size).write_text("x")
    assert unpack("--out", "out").status == 2
    assert not Path("out").exists()
