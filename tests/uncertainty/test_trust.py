"""The audit, the back-test and the risk range, on synthetic weather."""

from datetime import datetime

import polars as pl
import pytest

from tests.reports.test_papers import measured
from tests.support import TIME, cli, decade, run, site_year, write_plant

pytestmark = pytest.mark.slow

EXACT_COPY = {"screening": {"copy_r": 1}}


def risk(plant, *arguments):
    return cli("risk", plant, "--trials", 200, "--json", *arguments).json


def test_an_audit_finds_the_month_and_the_variable_that_were_raised():
    plant = measured("solar")
    result = run(plant).json
    critical = TIME.dt.strftime("%Y-%m") == result["critical_month"]
    hourly = pl.read_parquet("lake/current/hourly/plant.parquet").select("time", "ghi_w_m2", "temp_air_c")
    hourly.with_columns(pl.col("ghi_w_m2") * pl.when(critical).then(1.05).otherwise(1)).write_csv("declared.csv")
    found = cli("audit", plant, "--declared", "declared.csv", "--json").json
    (odd,) = [month for month in found["months"] if month["discrepant"]]
    assert (odd["month"], odd["variable"], odd["declared_mean"] / odd["rebuilt_mean"]) == (
        result["critical_month"],
        "ghi",
        pytest.approx(1.05),
    )
    assert found["declared_enficc_kwh_day"] > found["rebuilt_enficc_kwh_day"] == result["enficc_kwh_day"]
    assert "1 of 120 months differ" in cli("audit", plant, "--declared", "declared.csv").out


def test_risk_is_seeded_and_ordered():
    plant = measured("wind")
    found = risk(plant)
    assert found == risk(plant)
    assert found["range"] != risk(plant, "--seed", 1)["range"]
    assert found["range"]["p90_kwh_day"] < found["range"]["p50_kwh_day"] < found["range"]["p10_kwh_day"]
    assert found["closest_months"][0]["month"] == run(plant).json["critical_month"]
    chances = [
        risk(plant, "--obligation", share * found["enficc_kwh_day"])["shortfall"]["chance_in_a_year"]
        for share in (0, 0.8, 1.3, 9)
    ]
    assert 0 == chances[0] < chances[1] < chances[2] < chances[3] == 1
    assert "Left out" in cli("risk", plant, "--trials", 100).out


def test_a_perfect_secondary_source_leaves_no_error_and_no_range():
    plant = write_plant("solar", site=site_year("solar"), secondary=decade("solar").site, keys=EXACT_COPY)
    found = risk(plant)
    assert list(found["range"].values()) == pytest.approx([found["enficc_kwh_day"]] * 3, abs=1)
    assert [method["rms_error_pct"] for method in cli("backtest", plant, "--json").json["methods"]] == [0, 0, 0]


def test_the_back_test_does_not_see_the_month_that_it_predicts():
    july = TIME.is_between(datetime(2019, 7, 1), datetime(2019, 7, 31, 23))
    site = site_year("solar").with_columns(pl.col("ghi_w_m2") * pl.when(july).then(0.8).otherwise(1))
    plant = write_plant("solar", site=site, secondary=decade("solar").site, keys=EXACT_COPY)
    whole = {
        row["month"]: row["energy_kwh"]
        for row in run(write_plant("solar", plant_id="b", declared=decade("solar").site)).json["monthly"]
    }
    dimmed = {row["month"]: row["energy_kwh"] for row in run(plant).json["monthly"]}
    error_pct = cli("backtest", plant, "--json").json["methods"][0]["error_pct_by_month"]["2019-07"]
    assert error_pct == pytest.approx(100 * (whole["2019-07"] / dimmed["2019-07"] - 1), abs=0.01)


def test_what_a_year_of_measuring_is_worth():
    plant = write_plant("solar", secondary=decade("solar").secondary)
    found = risk(plant)
    unchanged = next(row for row in found["worth_of_measuring"] if row["resource_change_pct"] == 0)
    assert (found["range"], unchanged["enficc_kwh_day"]) == (None, pytest.approx(found["enficc_kwh_day"] / 0.6, abs=2))
    assert cli("backtest", plant).status == 2
