"""The best design, the target, and where results go."""

from pathlib import Path

import polars as pl
import pytest

from enficc.base.evidence import warning
from enficc.lake.lake import Lake
from enficc.pipeline.result import Result
from enficc.plant.load import load_plant
from enficc.sweeps.figures import Row
from enficc.sweeps.outcome import Sweep
from enficc.sweeps.study import Study
from tests.support import cli, codes, command, decade, write_plant
from tests.sweeps.support import assert_same, declared, edited, result_of, swept

GROWS = ("cen_mw=installed", "connection_limit_mw=installed")


def made_up(figures, target=None, doubtful=()):
    axes = Study(str(write_plant("solar")), [f"count=1:{len(figures)}"]).axes
    doubt = [warning("outside_xm")]
    rows = [
        Row(count, {"count": count}, "ok", figure, annual_mwh=count, findings=doubt if count in doubtful else [])
        for count, figure in enumerate(figures, 1)
    ]
    return Sweep("id", Result(None, None, "ok"), axes, rows, [], target)


@pytest.mark.parametrize(
    ("target", "doubtful", "chosen", "cautions"),
    [
        (8, (), 2, ["sweep_more_is_less"]),
        (10, (), 5, []),
        (1, (), 1, ["sweep_range_starts_high"]),
        (8, (2,), 5, ["sweep_doubtful.passed_over"]),
        (10, (5,), 5, ["sweep_doubtful"]),
        (11, (), None, ["sweep_target_missed"]),
        (None, (5,), 2, ["sweep_doubtful.passed_over"]),
    ],
)
def test_the_answer_on_a_response_that_rises_falls_and_rises(target, doubtful, chosen, cautions):
    sweep = made_up([1, 9, 3, 4, 10], target, doubtful)
    assert (sweep.chosen and sweep.chosen.number, [one.key for one in sweep.cautions()]) == (chosen, cautions)


@pytest.mark.slow
def test_the_least_whole_number_backs_the_target_and_one_less_does_not():
    plant = declared("solar")
    target = 20 * result_of(plant).enficc_kwh_day
    (row,) = swept(plant, "count=1:2500", *GROWS, flags=["--target", target, "--write", "far/away/sized.yaml"]).json
    (less,) = swept(plant, f"count={row['design']['count'] - 1}", *GROWS).json
    assert less["enficc_kwh_day"] < target <= row["enficc_kwh_day"]
    written = result_of("far/away/sized.yaml")
    assert_same(row, written)
    assert written.plant_id == "sized"


def test_a_target_out_of_reach_writes_nothing():
    ran = swept(declared("solar"), "tilt_deg=0,10", flags=["--target", "1e9", "--write", "sized.yaml"])
    assert ran.status == 3
    assert ran.json == []
    assert not Path("sized.yaml").exists()
    assert "No design backs 1,000,000,000 kWh/day" in ran.err


def test_impossible_and_doubtful_designs_are_rows_and_neither_is_the_best():
    plant = declared("solar")
    ran = swept(plant, "modules_per_string=0,20,60", flags=["--write", "best.yaml"])
    impossible, sound, too_long = ran.json
    assert (ran.status, impossible["status"], impossible["enficc_kwh_day"]) == (0, "error", None)
    assert "solar.groups[1].subarrays[1].modules_per_string" in impossible["reason"]
    assert "string_voltage_too_high" in codes(too_long)
    assert too_long["enficc_kwh_day"] > sound["enficc_kwh_day"]
    assert sound["doubtful"] is False
    assert "Passed over" in ran.err
    assert_same(sound, result_of("best.yaml"))


def test_a_plane_facing_the_pole_is_in_doubt_until_the_file_accepts_it():
    plant = declared("solar", keys={"location": {"latitude_deg": 9.81, "longitude_deg": -73.74, "elevation_m": 74}})
    rows = swept(plant, "azimuth_deg=0,180", "tilt_deg=25").json
    assert ["faces_the_pole" in codes(row) for row in rows] == [True, False]
    accepting = edited(plant, lambda content: content.update(accept=[{"code": "faces_the_pole", "reason": "A slope"}]))
    assert "faces_the_pole" not in codes(swept(accepting, "azimuth_deg=0", "tilt_deg=25").json[0])


def test_the_plants_own_warning_is_told_once_and_an_idle_key_is_named():
    ran = swept(declared("solar", keys={"ihf": 0.4}), "ground_cover_ratio=0.3,0.4")
    assert ["ihf_unusual" in codes(row) for row in ran.json] == [False, False]
    assert ran.err.count("IHF is 40 %") == 1
    assert "ground_cover_ratio changes neither" in ran.err


def test_the_plants_own_file_and_any_other_are_not_overwritten_unasked():
    plant = declared("solar")
    before = plant.read_bytes()
    Path("mine.yaml").write_text("mine")
    assert swept(plant, "tilt_deg=5", flags=["--write", plant, "--force"]).status == 2
    assert swept(plant, "tilt_deg=5", flags=["--write", "mine.yaml"]).status == 2
    assert (plant.read_bytes(), Path("mine.yaml").read_text()) == (before, "mine")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("language", "vary", "words"),
    [("en", "dc_ac_ratio=1.2,1.3", "Every design"), ("es", "dc_ac_ratio=1:1.4:0.1", "sin cifra")],
)
def test_results_go_to_a_folder_of_their_own_with_a_page_on_which_text_stays_text(language, vary, words):
    plant = declared("solar", keys={"name": "<script>[red]x"})
    ran = cli("sweep", plant, "--vary", "tilt_deg=0,10,20,30,95", "--vary", vary, "--lake", "lake", "--lang", language)
    assert ran.status == 0
    assert "<script>[red]x" in ran.out
    assert {path.name for path in Path("lake").iterdir()}.isdisjoint({"current", "official", "runs", "history"})
    table = pl.read_parquet("lake/sweeps/plant/*/designs.parquet")
    assert (table["chosen"].sum(), set(table["status"])) == (1, {"ok", "error"})
    (page,) = (path.read_text(encoding="utf-8") for path in Path("lake").rglob(f"page-{language}.html"))
    assert words in page
    assert "<script>" not in page
    assert page.count('class="plot"') == 2


def test_the_flow_keeps_what_the_command_gives(prefect_env):
    plant = declared("solar")
    call = f"from enficc.flows.sweeping import sweep_flow; sweep_flow('{plant}', ['tilt_deg=5,15'], lake='by-flow')"
    ran = command("-c", call, program="python", env=prefect_env)
    assert ran.status == 0, ran.text
    kept = pl.read_parquet("by-flow/sweeps/plant/*/designs.parquet")["enficc_kwh_day"].to_list()
    assert kept == [row["enficc_kwh_day"] for row in swept(plant, "tilt_deg=5,15").json]


def test_a_design_smaller_than_its_cen_can_be_the_least_and_says_so():
    plant = declared("solar")
    rows = swept(plant, "dc_ac_ratio=0.4:1.2:0.2").json
    ran = swept(plant, "dc_ac_ratio=0.4:1.2:0.2", flags=["--target", rows[1]["enficc_kwh_day"]])
    assert ran.json == [rows[1]]
    assert "far_from_cen" in codes(rows[1])
    assert "About the answer" in ran.err


@pytest.mark.slow
def test_a_range_with_no_step_is_searched_to_a_thousandth_of_its_first_step():
    plant = declared("solar")
    (known,) = swept(plant, "connection_limit_mw=8.7654").json
    (row,) = swept(plant, "connection_limit_mw=2:23", flags=["--target", known["enficc_kwh_day"]]).json
    assert row["design"]["connection_limit_mw"] == pytest.approx(8.7654, abs=0.001)


def test_designs_of_a_rejected_plant_are_rejected():
    ran = swept(write_plant("solar", declared=decade("solar").site.tail(40_000)), "tilt_deg=5,10")
    assert (ran.status, [(row["status"], row["enficc_kwh_day"]) for row in ran.json]) == (3, [("rejected", None)] * 2)


def test_what_the_sweep_set_is_no_longer_an_unconfirmed_choice():
    plant = edited(declared("solar"), lambda content: content.update(unconfirmed=["count", "strings", "albedo"]))
    swept(plant, "count=8", "dc_ac_ratio=1.2", flags=["--write", "sized.yaml"])
    assert load_plant("sized.yaml").plant.unconfirmed == ["albedo"]


@pytest.mark.parametrize("has_scratch", [True, False])
def test_a_lake_that_cannot_be_written_loses_no_work(has_scratch, tmp_path, monkeypatch):
    """Root may write anywhere, so files stand in the way of the folders."""
    Lake("lake", create=True)
    Path("lake/sweeps").touch()
    Path("scratch").mkdir() if has_scratch else Path("scratch").touch()
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "scratch"))
    ran = swept(declared("solar"), "dc_ac_ratio=1.1,1.2", flags=["--out", "page.html", "--write", "best.yaml"])
    assert ran.status == 0
    assert len(ran.json) == 2
    assert Path("page.html").is_file()
    assert Path("best.yaml").is_file()
    if has_scratch:
        (kept,) = (tmp_path / "scratch").iterdir()
        assert f"The sweep is kept in {kept}" in ran.err
        assert pl.read_parquet(kept / "designs.parquet").height == 2
    else:
        assert "the sweep is not stored" in ran.err
