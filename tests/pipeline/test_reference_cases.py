"""Outside references: what XM's calculator gives."""

import json

import numpy as np
import polars as pl
import pytest

from enficc.rules.firm_energy import Calendar, cap_kwh_day, firm_energy, monthly_energy
from tests.support import MONTH, cli, reference_plant, run

SOLAR = ["solar-fixed", "solar-tracker", "solar-bifacial-fixed", "solar-bifacial-tracker"]
WIND = ["wind-small", "wind-large", "wind-mixed", "wind-offshore", "wind-secondary"]


def simulated(folder, case):
    assert cli("simulate", folder / f"{case}.plant.json", "--out", "out.csv").status == 0
    ours = pl.read_csv("out.csv", try_parse_dates=True)
    theirs = pl.read_csv(next(folder.glob(f"{case}.hourly.csv*")))["energy_kwh"].to_numpy()
    share, of_peak = (0.99, 0.005) if "bifacial" in case else (0.999, 0.0001)
    assert np.mean(np.abs(ours["energy_kwh"].to_numpy() - theirs) <= of_peak * theirs.max()) >= share
    return ours


def assert_as_expected(folder, case, enficc, critical, monthly, eda):
    expected, tolerance = (
        json.loads((folder / f"{case}.expected.json").read_text()),
        1e-3 if "bifacial" in case else 1e-4,
    )

    def name(row):
        return f"{row['year']}-{row['month']:02}"

    assert [row["month"] for row in monthly] == list(map(name, expected["monthly"]))
    assert [row["energy_kwh"] for row in monthly] == pytest.approx(
        [row["kwh"] for row in expected["monthly"]], rel=tolerance
    )
    assert [row["em_kwh_day"] for row in monthly] == pytest.approx(
        [row["em_kwh_day"] for row in expected["monthly"]], rel=tolerance
    )
    # XM's factor for solar without site data is 0.8, and ours 0.6.
    assert enficc == pytest.approx(
        expected["enficc_kwh_day"] * (0.75 if case == "solar-bifacial-tracker" else 1), rel=tolerance
    )
    assert critical == name(expected)
    assert [row["month"] for row in eda] == list(map(name, expected["eda"]))
    assert [row["eda_kwh_day"] for row in eda] == pytest.approx(
        [row["kwh_day"] for row in expected["eda"]], abs=tolerance * enficc
    )


@pytest.mark.parametrize("case", SOLAR + WIND)
def test_one_month(case):
    ours, plant = simulated(MONTH, case), reference_plant(case)
    months = monthly_energy(Calendar(ours["time"].dt.epoch("s").to_numpy()), ours["energy_kwh"].to_numpy())
    firm = firm_energy(
        months, cap_kwh_day(plant.technology, plant.cen_mw, plant.ihf), None if plant.series.has_site_data else 0.6
    )
    assert_as_expected(
        MONTH, case, firm.enficc_kwh_day, firm.critical.month, list(map(vars, months)), list(map(vars, firm.eda))
    )


@pytest.mark.parametrize("case", [*SOLAR, "wind-small"])
def test_ten_years(case, shared):
    folder = shared / "reference" / "decade"
    simulated(folder, case)
    result = run(folder / f"{case}.plant.json").json
    assert (result["status"], result["data_basis"]) == ("ok", "declared")
    assert_as_expected(folder, case, *(result[key] for key in ("enficc_kwh_day", "critical_month", "monthly", "eda")))
    if case == "solar-bifacial-tracker":
        expected = json.loads((folder / f"{case}.expected.json").read_text())["enficc_kwh_day"]
        assert result["alternatives_kwh_day"]["at_factor_0_8"] == pytest.approx(expected, rel=1e-3)


def test_every_shared_case_is_covered(shared):
    names = {
        folder: {path.name.split(".")[0] for path in (shared / "reference" / folder).glob("*.plant.json")}
        for folder in ("month", "decade")
    }
    assert names == {"month": {*SOLAR, *WIND}, "decade": {*SOLAR, "wind-small"}}
