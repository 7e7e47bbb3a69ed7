"""CREG 057 art. 2. Figures marked as worked come from outside; the rest are worked out by hand."""

import shutil
from decimal import Decimal

import numpy as np
import polars as pl
import pytest

from tests.market.support import calculate, columns
from tests.support import ROOT, cli, codes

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
    assert done["draft"] is True
    assert {"draft", "partial_month"} <= codes(done)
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
    assert ran.status == 2, ran.text
    assert words in ran.json["reason"], ran.text


def test_a_settlement_doubts_repeated_rows_and_megawatts():
    shutil.copytree(ROOT / "data/creg-057", ".", dirs_exist_ok=True)
    flags = [f"--{name}={name}.csv" for name in ("obligations", "availability", "exchange-rates", "contracts")]
    doubts = {"row_repeated", "availability_low"}
    assert not doubts & codes(cli("settle", *flags, "--json").json)
    obligations = pl.read_csv("obligations.csv")
    pl.concat([obligations, obligations.head(1)]).write_csv("obligations.csv")
    pl.read_csv("availability.csv").with_columns(pl.col("availability_kw") / 1000).write_csv("availability.csv")
    assert doubts <= codes(cli("settle", *flags, "--json").json)


FAILED = "plant_id,failed_from,resumed_date\n"
FOUR_DAYS = "".join(a_day(plant, day=day) for plant in "ab" for day in range(27, 31))
TWO_PLANTS = WORKED + "b,2025-04-01,2025-04-30,90000,0.017\n"
A_DAY_COP = 90_000 * 68


@pytest.mark.parametrize(
    ("failures", "paid"),
    [
        ("a,2025-04-28 21:00,\nb,,\n", [1, 0, 0, 0]),
        ("a,2025-03-11,\n", [0, 0, 0, 0]),
        ("a,2025-04-28,2025-04-30\n", [1, 0, 0, 1]),
        ("a,2025-04-20,2025-04-29\na,2025-04-28,2025-04-30\n", [0, 0, 0, 1]),
        ("a,2025-05-02,\n", [1, 1, 1, 1]),
    ],
)
def test_payments_stop_from_the_day_of_a_failed_test(failures, paid):
    ran = settle(TWO_PLANTS, FOUR_DAYS, failed_tests=FAILED + failures)
    assert columns(ran, "rrid", "rrid_cop") == [(share * A_DAY_COP,) for share in [*paid, 1, 1, 1, 1]]
    assert columns(ran, "rrt", "rrt_cop") == [((4 + sum(paid)) * A_DAY_COP,)]
    lost = paid.count(0)
    assert columns(ran, "withheld", "withheld_days", "withheld_cop") == [(lost, lost * A_DAY_COP)] * bool(lost)


def test_verdicts_with_no_failure_withhold_nothing():
    ran = settle(failed_tests="plant_id,verdict,failed_from,operating_hours\na,passed,,6\n")
    assert (columns(ran, "rrt", "rrt_cop"), ran.json["tables"]["withheld"]) == ([(A_DAY_COP,)], [])


def test_slips_among_the_failed_tests():
    assert "failed_unit_unknown" in codes(settle(failed_tests=FAILED + "A,2025-04-28,\n").json)
    assert "failed_tests.csv, line 2" in settle(failed_tests=FAILED + "a,2025-04-28,2025-04-28\n").err
    assert "failed_from" in settle(failed_tests="plant_id,resumed_date\na,2025-04-28\n").err


def test_the_stored_verdicts_serve_as_the_failed_tests():
    hours = "".join(
        f"{plant},1,2025-04-29 {hour}:00,90,{mwh}\n" for plant, mwh in (("a", 0), ("b", 90)) for hour in range(10, 16)
    )
    verdicts = calculate(
        "availability", "verdict", table="plant_id,attempt,time,scheduled_mwh,generation_mwh\n" + hours
    )
    settle(TWO_PLANTS, FOUR_DAYS)
    flags = ("--obligations=obligations.csv", "--availability=availability.csv", "--exchange-rates=exchange_rates.csv")
    ran = calculate("settle", *flags, "--failed-tests", f"{verdicts.json['location']}/verdicts.parquet")
    assert columns(ran, "withheld", "plant_id", "withheld_cop") == [("a", 2 * A_DAY_COP)]
