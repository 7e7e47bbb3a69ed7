"""Confirming and comparing stored runs."""

import shutil
from datetime import datetime
from pathlib import Path

import polars as pl
import pytest

from tests.audit.support import forge, inflate, retype
from tests.lake.test_lake import lake_cli, solar
from tests.support import TIME, cli, decade, run, run_on

pytestmark = pytest.mark.slow


def test_diff_names_the_input_the_setting_and_the_months():
    old = run(solar()).json["run_id"]
    longer = decade("solar").site.filter(TIME.is_between(datetime(2019, 1, 1), datetime(2020, 1, 31, 23)))
    new = run_on("solar", site=longer, secondary=decade("solar").secondary, keys={"cen_mw": 20}).json["run_id"]
    found = lake_cli("diff", old[:6], new).json
    assert [change["what"] for change in found["inputs"]] == ["plant.yaml", "plant-site.parquet"]
    assert found["settings"] == [{"what": "cen_mw", "old": 19.9, "new": 20}]
    moved = {change["what"] for change in found["months"]}
    assert "2020-01" in moved
    assert "2019-06" not in moved
    assert "2020-01" in cli("diff", old, "plant", "--lake", "lake").out


def test_verify_needs_the_lake_alone_and_writes_nothing():
    result = run(solar(folder="in")).json
    shutil.rmtree("in")
    shutil.move("lake", "theirs")
    before = {path: path.stat().st_mtime_ns for path in Path("theirs").rglob("*")}
    found = cli("verify", result["run_id"], "--lake", "theirs", "--json").json
    assert found["confirmed"] is True
    assert found["recomputed_enficc_kwh_day"] == result["enficc_kwh_day"]
    assert before == {path: path.stat().st_mtime_ns for path in Path("theirs").rglob("*")}


@pytest.mark.parametrize(
    ("tamper", "words"),
    [
        (lambda run: inflate(run / "monthly.parquet"), "monthly.parquet is altered"),
        (lambda run: forge(run, "monthly.parquet", inflate), "monthly recomputes differently in em_kwh_day"),
        (
            lambda run: forge(run, "result.json", retype('"enficc_kwh_day": ', '"enficc_kwh_day": 1')),
            "enficc_kwh_day is stored as",
        ),
        (lambda run: forge(run, "result.json", retype('"em_kwh_day": ', '"em_kwh_day": 1')), "result.json"),
        (lambda run: retype('"cen_mw": 19.9', '"cen_mw": 19.8')(run / "manifest.json"), "it was edited"),
        (lambda run: forge(run, "plant.yaml", retype("cen_mw: 19.9", "cen_mw: 30")), "copy of the plant file"),
        (
            lambda run: max(Path("lake/inputs").iterdir(), key=lambda path: path.stat().st_size).write_text("x"),
            "is altered",
        ),
        (
            lambda run: inflate(Path("lake/current/enficc/plant.parquet")),
            "current/enficc/plant.parquet is not this run's",
        ),
    ],
)
def test_verify_catches_tampering(tamper, words):
    tamper(Path("lake/runs/plant", run(solar()).json["run_id"]))
    ran = cli("verify", "plant", "--lake", "lake")
    assert ran.status == 2, ran.text
    assert words in ran.out, ran.text


def test_a_plant_file_stands_for_its_run_only_while_it_is_unchanged():
    run(solar())
    assert lake_cli("verify", "plant.yaml").status == 0
    assert "Run it again" in lake_cli("verify", solar(keys={"ihf": 0.2})).err


def test_diff_shows_the_months_that_moved_most_and_says_where_the_rest_are():
    weather = decade("solar").secondary
    dim_month = pl.when(TIME.dt.strftime("%Y-%m") == "2013-03").then(0.9).otherwise(0.999)
    dimmer = weather.with_columns(pl.col("ghi_w_m2") * dim_month)
    old, new = (run_on("solar", secondary=frame).json["run_id"] for frame in (weather, dimmer))
    shown = cli("diff", old, new, "--lake", "lake").out
    assert len(lake_cli("diff", old, new).json["months"]) == 120
    assert shown.count(" %") == 12
    assert "2013-03" in shown
    assert "--json" in shown
