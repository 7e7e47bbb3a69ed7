"""CREG 201, 057 and 018. Figures marked as worked come from outside; the rest are worked out by hand in each test."""

from collections import Counter
from datetime import date, datetime, timedelta
from decimal import Decimal
from pathlib import Path

import numpy as np
import polars as pl
import pytest

from enficc.base.collector import Collector
from enficc.market.availability_draw import draw
from tests.support import cli, codes


def calculate(*words, **tables):
    """Each table is given as its text; one named ``table`` is the command's argument."""
    arguments = []
    for name, text in tables.items():
        Path(f"{name}.csv").write_text(text)
        arguments += [f"{name}.csv"] if name == "table" else [f"--{name.replace('_', '-')}", f"{name}.csv"]
    return cli(*words, *arguments, "--lake", "lake", "--json")


OBLIGATIONS = "plant_id,start_date,end_date,obligation_kwh_day,price_usd_kwh\n"
CONTRACTS = "seller_id,buyer_id,start_date,end_date,energy_kwh_day,dispatched_kwh_day\n"
WORKED = OBLIGATIONS + "a,2025-04-01,2025-04-30,60000,0.015\na,2025-04-01,2025-04-30,40000,0.020\n"


def a_day(plant="a", kw=3750, day=30, hours=range(24)):
    return "".join(f"{plant},2025-04-{day:02} {hour:02}:00,{kw}\n" for hour in hours)


def settle(obligations=WORKED, availability=None, rates="2025-04-29,9999\n2025-04-30,4000\n", **more):
    availability = "plant_id,time,availability_kw\n" + (availability or a_day())
    return calculate(
        "settle",
        obligations=obligations,
        availability=availability,
        exchange_rates="date,trm_cop_usd\n" + rates,
        **more,
    )


def test_settlement_worked_figures():
    done = settle(contracts=CONTRACTS + "a,,2025-04-30,2025-04-30,20000,\n").json
    (pcc,) = done["tables"]["pcc"]
    assert (pcc["pcc_usd_kwh"], pcc["pcc_cop_kwh"]) == pytest.approx((0.017, 68))
    assert done["tables"]["rrt"] == [{"month": "2025-04", "rrt_cop": 5_100_000}]
    assert (done["draft"], {"draft", "partial_month"} <= codes(done)) == (True, True)
    assert pl.read_parquet(f"{done['location']}/rrid.parquet").select("rrid_cop", "draft").rows() == [
        (Decimal("5100000.00"), True)
    ]


@pytest.mark.parametrize(
    ("changes", "rrid_cop"),
    [
        ({"availability": a_day(kw=99_999)}, 6_800_000),
        ({"availability": a_day(hours=range(23))}, 23 * 3750 * 68),
        ({"availability": a_day(hours=range(23)) + a_day(kw="", hours=[23])}, 23 * 3750 * 68),
        ({"obligations": OBLIGATIONS + "a,2025-04-01,2025-04-30,0,0.015\n"}, 0),
        ({"contracts": CONTRACTS + ",a,2025-04-30,2025-04-30,8000,\n"}, 98_000 * 68),
        ({"contracts": CONTRACTS + ",a,2025-04-30,2025-04-30,8000,3000\n"}, 93_000 * 68),
        ({"obligations": OBLIGATIONS + "a,2025-04-01,2025-04-30,1,0.00025125\n"}, 1.01),
    ],
    ids=[
        "at most the obligation",
        "missing hour",
        "blank hour",
        "zero obligation",
        "cover",
        "cover under scarcity",
        "half a centavo",
    ],
)
def test_settlement_branches(changes, rrid_cop):
    done = settle(**changes).json
    (day,) = done["tables"]["rrid"]
    assert day["rrid_cop"] == rrid_cop
    assert ("availability_missing" in codes(done)) == (day["missing_hours"] == 1) == (rrid_cop == 23 * 3750 * 68)


def test_money_adds_up_to_the_centavo():
    generator = np.random.default_rng(0)
    obligations = OBLIGATIONS + "".join(
        f"p{n},2025-04-01,2025-04-30,{generator.uniform(1e5, 1e7):.2f},{generator.uniform(0.01, 0.02):.6f}\n"
        for n in range(9)
    )
    availability = "".join(
        a_day(f"p{n}", round(generator.uniform(0, 2e5), 1), day) for n in range(9) for day in range(1, 31)
    )
    folder = settle(obligations, availability, "2025-04-30,4123.57\n").json["location"]
    totals = [
        sum(pl.read_parquet(f"{folder}/{table}.parquet")[column])
        for table, column in (("rrid", "rrid_cop"), ("pcc", "rrid_cop"), ("rrt", "rrt_cop"))
    ]
    assert totals[0] == totals[1] == totals[2] > 0


def test_settlement_tables_as_excel_in_spanish_saves_them():
    hours = "".join(f"a;30/04/2025;{hour};3.750,0\n" for hour in range(1, 25))
    done = calculate(
        "settle",
        obligations="Obligaciones\n\nPlanta;Inicio;Fin;ODEFR;Precio\na;01/04/2025;30/04/2025;100.000;0,017\nTotal;;;100.000;\n",
        availability="Planta;Fecha;Hora;Disponibilidad (kW)\n" + hours,
        exchange_rates="Fecha;TRM\n30/04/2025;4.000,00\n",
    )
    assert done.json["tables"]["rrt"][0]["rrt_cop"] == 90_000 * 68, done.text


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"availability": a_day() + a_day(hours=[3])}, "availability.csv, line 26"),
        ({"obligations": OBLIGATIONS + "a,01/04/2025,01/05/2025,1,0.01\n"}, "day first or month first"),
        ({"availability": a_day(kw=-1)}, "availability.csv, line 2: availability_kw"),
        ({"availability": a_day("b")}, "'a' has an obligation and no availability"),
        ({"rates": "2025-03-31,4000\n"}, "exchange_rates.csv: there is no rate for 2025-04-30"),
        ({"obligations": WORKED.replace("0.015", "68")}, "obligations.csv, line 2: price_usd_kwh"),
        ({"obligations": WORKED.replace("60000", "mucho")}, "'mucho', which is not a number"),
        ({"obligations": WORKED.replace("obligation_kwh_day", "obligation (MWh)")}, "the unit in"),
        (
            {"contracts": CONTRACTS.replace("dispatched", "dispached") + ",a,2025-04-30,2025-04-30,8000,3000\n"},
            "looks like dispatched_kwh_day",
        ),
    ],
)
def test_settlement_names_the_bad_line(changes, words):
    ran = settle(**changes)
    assert (ran.status, words in ran.json["reason"]) == (2, True), ran.text


def drawn(count, seed, full_hours=()):
    units = pl.DataFrame({"plant_id": [f"u{n}" for n in range(count)], "cen_mw": 50.0, "obligation_kwh_day": 1.0})
    rows = [("u0", datetime(2025, 1, 15, 20) + timedelta(hours=hour), 49.6) for hour in full_hours] + [
        ("u0", datetime(2025, 1, 1), 0.0)
    ]
    return draw(
        units,
        pl.DataFrame(rows, schema=["plant_id", "time", "generation_mwh"], orient="row"),
        "2025-03",
        seed,
        5,
        Collector(),
    )


@pytest.mark.parametrize(("full_hours", "eligible"), [(range(6), False), (range(5), True), ([0, 1, 2, 4, 5, 6], True)])
def test_six_consecutive_hours_at_cen_exempt_a_unit(full_hours, eligible):
    assert drawn(1, 0, full_hours)["eligible"].item() == eligible


def test_the_draw_is_seeded_even_and_on_weekdays_and_takes_all_of_fewer_than_five():
    assert drawn(3, 0)["test_date"].null_count() == 0
    assert drawn(10, 4).equals(drawn(10, 4))
    draws = [drawn(10, seed).drop_nulls("test_date") for seed in range(200)]
    assert all(one["test_date"].n_unique() == 5 for one in draws)
    days = {day for one in draws for day in one["test_date"]}
    assert (min(days), max(days), {day.weekday() for day in days}) == (
        date(2025, 3, 3),
        date(2025, 5, 30),
        {0, 1, 2, 3, 4},
    )
    assert all(75 <= times <= 125 for times in Counter(unit for one in draws for unit in one["plant_id"]).values())


def attempt(number, start, generation, scheduled=(100,) * 6, event=""):
    events = [""] * (len(generation) - 1) + [event]
    rows = zip(scheduled, generation, events, strict=False)
    return "".join(
        f"a,{number},{datetime(2025, 3, *start) + timedelta(hours=n):%Y-%m-%d %H:%M},{s},{g},{e},300,400\n"
        for n, (s, g, e) in enumerate(rows)
    )


def judged(hours, **more):
    header = (
        "plant_id,attempt,time,scheduled_mwh,generation_mwh,event,spot_price_cop_kwh,reconciliation_price_cop_kwh\n"
    )
    return calculate("availability", "verdict", table=header + hours, **more).json["tables"]


FULL, SHORT = [100] * 6, [100, 100, 50, 100, 100, 100]


@pytest.mark.parametrize(
    ("hours", "verdict", "mwh_at_price"),
    [
        (attempt(1, (11, 8), FULL), "passed", 600 * 400),
        (attempt(1, (11, 21), [99.5] * 6), "passed", 597 * 400),
        (attempt(1, (11, 8), [99.4] * 6), "failed", 596.4 * 300),
        (attempt(1, (11, 8), [100, "", 100, 100, 100, 100]), "failed", 500 * 300),
        (attempt(1, (11, 8), [10, *FULL], (40, *FULL)), "passed", 610 * 400),
        (attempt(1, (11, 8), [*SHORT, *FULL], FULL * 2), "failed", 1150 * 300),
        (attempt(1, (11, 8), SHORT) + attempt(2, (14, 17), FULL), "passed_on_repeat", 1150 * 300),
        (attempt(1, (11, 8), SHORT) + attempt(2, (15, 0), FULL), "failed", 1150 * 300),
        (attempt(1, (11, 8), [100, 50], event="cancelled_by_cnd"), "cancelled", 150 * 400),
        (attempt(1, (11, 8), [100, 0], event="unavailable"), "failed", 100 * 300),
        (attempt(1, (11, 8), [100] * 4), "rescheduled", 400 * 400),
    ],
)
def test_verdicts_and_the_price_that_reconciles(hours, verdict, mwh_at_price):
    (found,) = judged(hours)["verdicts"]
    assert (found["verdict"], found["cost_cop"]) == (verdict, pytest.approx(1000 * mwh_at_price))


def test_what_follows_from_a_failed_test():
    demand = "retailer_id,time,demand_kwh\n" + "".join(
        f"{name},2025-03-11 {hour:02}:00,{kwh}\n"
        for hour in range(8, 14)
        for name, kwh in (("x", 1), ("y", 2), ("z", 4))
    )
    done = judged(
        attempt(1, (11, 8), SHORT),
        units="plant_id,cen_mw,obligation_kwh_day,last_full_generation_date\na,100,1,2025-03-02\n",
        payments="plant_id,date,paid_cop\n" + "".join(f"a,2025-03-{day:02},1000.10\n" for day in range(1, 11)),
        demand=demand,
    )
    (found,) = done["verdicts"]
    assert (found["refund_cop"], found["operating_hours"], found["unavailable_hours"]) == (8000.80, 6, 0.5)
    assert [hour["availability_mwh"] for hour in done["tested_hours"]] == [None, None, 50, None, None, None]
    shares = [Decimal(str(row["cost_cop"])) for row in done["retailer_costs"]]
    assert (sum(shares), float(shares[0])) == (165_000_000, pytest.approx(165e6 / 7, abs=0.06))


@pytest.mark.parametrize(
    ("facts", "first", "later", "literal"),
    [
        *[
            (f"{name},0,no,,,,", first, later, "a")
            for name, first, later in (
                ("wind", 0.1, 0.06),
                ("solar", 0.1, 0.06),
                ("Hidráulica", 0.15, 0.1),
                ("gas", 0.2, 0.15),
                ("liquid fuel", 0.2, 0.15),
                ("coal", 0.3, 0.2),
                ("other_fuel", 0.3, 0.2),
            )
        ],
        ("gas,11,sí,,,,", 0.2, 0.05, "b"),
        ("gas,0,no,,,,0.08", 0.08, 0.08, "c"),
        ("wind,12,no,0.09,,,", 0.06, 0.06, "d"),
        ("wind,23,no,0.02,,,", 0.02, 0.02, "d"),
        ("coal,24,no,0.1,0.4,,", 0.4, 0.4, "e"),
        ("coal,35,no,,,0.25,", 0.25, 0.25, "f"),
        ("coal,36,no,0.1,0.1,,", None, None, None),
        ("gas,0,no,,,,0.05", None, None, None),
        ("nuclear,0,no,,,,", None, None, None),
    ],
)
def test_the_ihf_table(facts, first, later, literal):
    header = (
        "plant_id,technology,months_in_operation,new_or_special,"
        "first_year_record,second_year_record,summer_record,declared_ihf\n"
    )
    ran = calculate("ihf", table=f"{header}a,{facts}\n")
    if literal is None:
        assert (ran.status, "table.csv, line 2" in ran.err) == (2, True)
    else:
        assert [ran.json["tables"]["ihf"][0][key] for key in ("ihf", "later_ihf", "literal")] == [first, later, literal]


def columns(ran, table, *names):
    return [tuple(row[name] for name in names) for row in ran.json["tables"][table]]


def test_hydro_declarations():
    rows = "".join(f"p{kwh},100,130,{kwh}\n" for kwh in (90, 120, 130, 131))
    ran = calculate("obligations", "hydro", table="plant_id,base_kwh_day,pss95_kwh_day,declared_kwh_day\n" + rows)
    assert columns(ran, "hydro", "enficc_kwh_day", "guaranteed_kwh_day") == [(90, 0), (120, 20), (130, 30), (100, 0)]


def test_changes_of_fuel():
    cases = [
        "100,2025-06-01,2025-10-01,2025-10-01,no",
        "100,2025-06-02,,,",
        "99,2025-06-01,,,",
        "100,2025-06-01,2025-10-02,,",
        "100,2025-06-01,,2025-09-01,yes",
        "100,2025-06-01,,,",
    ]
    header = (
        "plant_id,obligation_kwh_day,obligation_start_date,verified_kwh_day,"
        "request_date,contracts_date,audit_date,discrepancies\n"
    )
    ran = calculate(
        "obligations",
        "fuel-change",
        table=header + "".join(f"p{n},100,2025-12-01,{case}\n" for n, case in enumerate(cases)),
    )
    assert columns(ran, "fuel_change", "verdict") == [("admissible",), *[("refused",)] * 4, ("pending",)]


@pytest.mark.parametrize(
    ("uncovered", "rises"), [(1000, [100, 40, 0, 10]), (50, [33.34, 13.33, 0, 3.33]), (0, [0] * 4)]
)
def test_adjusting_obligations(uncovered, rises):
    rows = "a,1000,1000,1500,\nb,1000,1000,1040,\nc,900,1000,1000,\nd,500,500,900,40\n"
    header = "plant_id,obligation_kwh_day,declared_kwh_day,verified_kwh_day,already_raised_kwh_day\n"
    assert columns(
        calculate("obligations", "adjust", "--uncovered", uncovered, table=header + rows), "adjustment", "raise_kwh_day"
    ) == [(rise,) for rise in rises]


def test_gas_units():
    ran = calculate(
        "obligations", "gas", table="plant_id,month,gas_kpc,certified_mbtu_kpc\na,2025-12,500,\na,ene-2026,500,1.1\n"
    )
    assert columns(ran, "gas", "month", "gas_mbtu") == [("2025-12", 500), ("2026-01", pytest.approx(550))]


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
    assert (row["history_months"], row["alpha"], row["beta"], row["beta_floor_binds"], row["diesel_cap_binds"]) == (
        12,
        40 / 150,
        0.9,
        False,
        False,
    )
    assert row["charge_cop_kwh"] == round((40 * 1900 + 99 * 1016.94 + 11 * 4669.6) / 150, 2)
    assert "2024-06 is missing" in zni(energy=energy.replace("2024-06,40,0,0\n", "")).err


def test_zni_with_no_solar_energy_and_with_another_markets_costs():
    (row,) = zni("solar_investment: 21,12", energy="2024-12,40,0,0\n").json["tables"]["zni"]
    assert (
        row["alpha"],
        row["measured_beta"],
        row["charge_cop_kwh"],
        row["diesel_cap_binds"],
        row["g_solar_cop_kwh"],
    ) == (1, None, 1900, False, 200)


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
