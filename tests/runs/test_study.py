"""Questioning a figure from the lake alone."""

import shutil
from pathlib import Path

import polars as pl
import pytest

from enficc.lake.lake import Lake
from enficc.runs.study import recomputed
from tests.audit.support import forge, on_secondary, retype
from tests.support import ROOT, cli, codes, decade, run, site_year, write_plant

pytestmark = pytest.mark.slow


def test_each_command_gives_for_a_stored_run_what_it_gives_for_the_plant_file():
    plant = write_plant("solar", folder="in", site=site_year("solar"), secondary=decade("solar").secondary)
    run_id = run(plant).json["run_id"]
    hourly = pl.read_parquet("lake/current/hourly/plant.parquet")
    hourly.select("time", "ghi_w_m2", "temp_air_c").write_parquet("declared.parquet")
    calls = [("explain",), ("risk", "--trials", 100), ("backtest",), ("audit", "--declared", "declared.parquet")]
    from_files = [cli(command, plant, *more, "--json") for command, *more in calls]
    shutil.rmtree("in")
    for (command, *more), expected, name in zip(calls, from_files, ["plant", run_id, run_id[:6], "plant"], strict=True):
        ran = cli(command, name, "--lake", "lake", *more, "--json")
        assert (ran.status, ran.json) == (0, expected.json)


def test_a_run_keeps_its_model_unless_another_is_typed():
    stored = run(on_secondary(), "--model", "physical").json
    kept, other = (cli("risk", "plant", "--lake", "lake", "--json", *more).json for more in ([], ["--model", "xm"]))
    assert (kept["model"], kept["enficc_kwh_day"]) == ("physical", stored["enficc_kwh_day"])
    assert (other["model"], codes(other) - codes(kept)) == ("xm", {"run_taken_otherwise"})
    explained = cli("explain", "plant", "--lake", "lake", "--json").json
    assert explained["physical_enficc_kwh_day"] == stored["enficc_kwh_day"]


def test_a_run_of_release_1_keeps_its_id_and_a_rejected_one_has_nothing_to_analyse():
    lake = Lake(str(ROOT / "tests/format_1/lake"))
    for stored in map(lake.find_run, ("solar", "wind")):
        fresh = recomputed(stored).result
        assert (fresh.run_id, fresh.enficc_kwh_day) == (stored.run_id, stored.result().enficc_kwh_day)
    assert cli("risk", "wind", "--lake", lake.location).status == 3


def test_a_figure_that_no_longer_recomputes_is_warned_of_and_an_edited_manifest_refused():
    folder = Path("lake/runs/plant", run(on_secondary()).json["run_id"])
    for key, words in (("em_kwh_day", "not the same months"), ("enficc_kwh_day", "recomputes today as")):
        forge(folder, "result.json", retype(f'"{key}": ', f'"{key}": 1'))
        assert words in cli("explain", "plant", "--lake", "lake").out
    retype('"cen_mw": 19.9', '"cen_mw": 19.8')(folder / "manifest.json")
    ran = cli("explain", "plant", "--lake", "lake")
    assert ran.status == 2
    assert "it was edited" in ran.err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["absent.yaml"], "absent.yaml"),
        (["solar"], "name the lake with --lake"),
        (["other", "--lake", ROOT / "tests/format_1/lake"], "enficc history"),
        (["solar", "--lake", ROOT / "tests/format_1/lake", "--site", "mast.csv"], "keeps its own sources"),
    ],
)
def test_a_name_that_leads_nowhere_is_explained(arguments, words):
    ran = cli("explain", *arguments)
    assert ran.status == 2, ran.text
    assert words in ran.err, ran.text
