"""CREG 018. Figures marked as worked come from outside; the rest are worked out by hand."""

import shutil
from pathlib import Path

import pytest

from tests.market.support import calculate, columns
from tests.support import ROOT, cli, codes


def zni(*settings, energy="2024-12,40,36,24\n", prices="month,diesel_charge_cop_kwh\n2025-01,1900\n", **more):
    given = [part for setting in settings for part in ("--set", setting)]
    energy = "month,diesel_kwh,solar_kwh,storage_kwh\n" + energy
    return calculate(
        "zni",
        *given,
        energy=energy,
        ipp="month,ipp\n2006-12,80\n2024-12,160\n2025-01,999\n",
        fuel_prices=prices,
        **more,
    )


def test_zni_worked_figures():
    (row,) = zni().json["tables"]["zni"]
    expected = {"history_months": 1, "alpha": 0.4, "measured_beta": 0.6, "beta": 0.7, "beta_floor_binds": True}
    expected |= {
        "g_solar_cop_kwh": 1016.94,
        "g_storage_cop_kwh": 4669.60,
        "diesel_part_cop_kwh": 760,
        "solar_part_cop_kwh": 427.11,
    }
    expected |= {
        "storage_part_cop_kwh": 840.53,
        "uncapped_cop_kwh": 2027.64,
        "diesel_cap_binds": True,
        "charge_cop_kwh": 1900,
    }
    assert {key: row[key] for key in expected} == expected


def test_zni_uses_twelve_months_up_to_the_one_before():
    energy = "2023-12,9999,0,0\n" + "".join(
        f"2024-{month:02},{40 if month == 6 else 0},{0 if month == 6 else 9},{0 if month == 6 else 1}\n"
        for month in range(1, 13)
    )
    (row,) = zni(energy=energy + "2025-01,9999,0,0\n").json["tables"]["zni"]
    assert row["history_months"] == 12
    assert row["alpha"] == 40 / 150
    assert row["beta"] == 0.9
    assert row["beta_floor_binds"] is False
    assert row["diesel_cap_binds"] is False
    assert row["charge_cop_kwh"] == round((40 * 1900 + 99 * 1016.94 + 11 * 4669.6) / 150, 2)
    assert "2024-06 is missing" in zni(energy=energy.replace("2024-06,40,0,0\n", "")).err


def test_zni_with_no_solar_energy_and_with_another_markets_costs():
    (row,) = zni("solar_investment: 21,12", energy="2024-12,40,0,0\n").json["tables"]["zni"]
    assert row["alpha"] == 1
    assert row["measured_beta"] is None
    assert row["charge_cop_kwh"] == 1900
    assert row["diesel_cap_binds"] is False
    assert row["g_solar_cop_kwh"] == 200


def test_zni_diesel_from_its_units_or_given_directly():
    units = (
        "capacity_kw,service_hours,diesel_kwh,transformer_kva,transformer_loss_pct\n175,12,300,225,\n100,24,100,,3\n"
    )
    prices = "month,fuel_cop_gal,lubricant_cop_gal\n2025-01,10000,80000\n"
    small = 124.25 + 43.05 + 25 / 40 * (132.42 + 41.59 - 124.25 - 43.05)
    fixed = 0.75 * (141.25 + 130.23 + 39.86 + 33.48) / 2 + 0.25 * small
    expected = (fixed * 2 + 1.1 * (0.75 * 880 + 0.25 * 974 + 40)) * (1 + (0.75 * 1.73 + 0.25 * 3) / 100)
    assert columns(zni(prices=prices, diesel_units=units), "zni", "g_diesel_cop_kwh") == [(round(expected, 2),)]
    assert "line 3" in zni(prices=prices, diesel_units=units.replace(",,3", ",112,")).err
    direct = zni(
        "diesel_investment: 100",
        "diesel_maintenance: 50",
        "transformer_loss_pct: 2",
        prices="month,fuel_cop_kwh,lubricant_cop_kwh\n2025-01,950,50\n",
    )
    assert columns(direct, "zni", "g_diesel_cop_kwh") == [(1428,)]
    assert zni(prices=prices).status == 2


def test_fuel_prices_as_excel_writes_them():
    shutil.copytree(ROOT / "data/creg-018", ".", dirs_exist_ok=True)
    flags = [f"--{name}={name}.csv" for name in ("energy", "ipp", "fuel-prices", "diesel-units")]

    def charge(*rows):
        Path("fuel-prices.csv").write_text("\n".join(rows))
        return cli("zni", *flags, "--json")

    plain = [f"2024-0{month},14200,95000" for month in (7, 8, 9)]
    excel = [f"{month}-24;$ 14.200,00;$ 95.000,00" for month in ("jul", "ago", "sept")]
    expected = charge("month,fuel_cop_gal,lubricant_cop_gal", *plain).json["tables"]
    assert charge("month;fuel_cop_gal;lubricant_cop_gal", *excel).json["tables"] == expected
    refused = charge("month,fuel_cop_gal,lubricant_cop_gal", "2024-07,14.200,95.000")
    assert refused.status == 2
    assert "14200, not 14.200" in refused.text


def test_the_parts_less_the_caps_cut_are_the_charge():
    capped, free = (
        zni(prices=f"month,diesel_charge_cop_kwh\n2025-01,{g}\n").json["tables"]["zni"][0] for g in (1900, 3000)
    )
    assert (capped["cap_cut_cop_kwh"], free["cap_cut_cop_kwh"], free["charge_cop_kwh"]) == (127.64, 0, 2467.64)
    for row in (capped, free):
        parts = sum(row[f"{source}_part_cop_kwh"] for source in ("diesel", "solar", "storage"))
        assert round(parts - row["cap_cut_cop_kwh"], 2) == row["charge_cop_kwh"]


DIESEL_MONTHS = "".join(f"2024-{month:02},100,0,0\n" for month in range(1, 11))


def since_solar(energy, *flags):
    """With an IPP ratio of 1, G_SFV is 508.47 and G_A 2,334.80."""
    return calculate(
        "zni",
        *flags,
        energy="month,diesel_kwh,solar_kwh,storage_kwh\n" + energy,
        ipp="month,ipp\n2006-12,100\n2024-12,100\n",
        fuel_prices="month,diesel_charge_cop_kwh\n2025-01,2000\n",
    )


@pytest.mark.parametrize(
    ("energy", "flags", "months", "alpha", "charge", "said"),
    [
        (DIESEL_MONTHS + "2024-11,100,0,0\n2024-12,40,42,18\n", (), 1, 0.4, 1433.82, {"solar_start_assumed"}),
        ("2024-02,100,0,0\n2024-12,40,42,18\n", (), 1, 0.4, 1433.82, {"solar_start_assumed"}),
        (DIESEL_MONTHS + "2024-11,40,42,18\n2024-12,100,0,0\n", (), 2, 0.7, 1716.91, {"solar_start_assumed"}),
        (DIESEL_MONTHS + "2024-11,40,0,18\n2024-12,100,42,0\n", (), 2, 0.7, 1716.91, {"solar_start_assumed"}),
        ("2023-06,1,1,0\n" + DIESEL_MONTHS + "2024-11,100,0,0\n2024-12,40,42,18\n", (), 12, 0.95, 1952.82, set()),
        (DIESEL_MONTHS + "2024-11,100,0,0\n2024-12,40,42,18\n", ("--solar-since=2024-11",), 2, 0.7, 1716.91, set()),
        ("2024-12,100,0,0\n2025-01,40,42,18\n", (), 0, 1, 2000, {"before_solar"}),
    ],
    ids=["mid-table", "a gap before it", "a month without", "stored first", "long ago", "stated", "not yet"],
)
def test_history_starts_with_solar_generation(energy, flags, months, alpha, charge, said):
    ran = since_solar(energy, *flags)
    assert columns(ran, "zni", "history_months", "alpha", "charge_cop_kwh") == [(months, alpha, charge)]
    assert codes(ran.json) == said


@pytest.mark.parametrize(
    ("month", "words"), [("2024-10", "2024-11 is missing"), ("2025-01", "line 2: there is solar"), ("2024", "YYYY-MM")]
)
def test_a_stated_start_must_fit_the_table(month, words):
    assert words in since_solar("2024-12,40,42,18\n", "--solar-since", month).err
