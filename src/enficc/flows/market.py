"""The side calculations as flows. Tables are paths or s3:// addresses."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from prefect import flow

from enficc.base.constants import DEFAULT_LAKE
from enficc.base.errors import InputError
from enficc.flows.artifacts import publish_table
from enficc.flows.tasks import as_task
from enficc.market.to_lake import Calculated, calculate


def _run(name: str, tables: Sequence[str | None], settings: Mapping[str, Any], lake: str) -> Calculated:
    done = as_task(name, lambda: calculate(name, tables, settings, lake))
    headline = next(iter(done.tables.values()))
    publish_table(name, headline.to_dicts(), done.title.text())
    return done


@flow(name="enficc-settle", persist_result=False)
def settle_flow(
    obligations: str,
    availability: str,
    exchange_rates: str,
    contracts: str | None = None,
    lake: str = DEFAULT_LAKE,
    failed_tests: str | None = None,
) -> Calculated:
    """PCC, RRID and RRT under the draft CREG 057 of 2007."""
    return _run("settle", [obligations, availability, exchange_rates, contracts, failed_tests], {}, lake)


@flow(name="enficc-availability-draw", persist_result=False)
def draw_flow(
    units: str, generation: str, quarter: str, seed: int, count: int = 5, lake: str = DEFAULT_LAKE
) -> Calculated:
    """The quarter's availability tests under the draft CREG 057 of 2007."""
    settings = {"quarter": quarter, "seed": seed, "count": count}
    return _run("availability-draw", [units, generation], settings, lake)


@flow(name="enficc-availability-verdict", persist_result=False)
def verdict_flow(
    test_hours: str,
    units: str | None = None,
    payments: str | None = None,
    demand: str | None = None,
    lake: str = DEFAULT_LAKE,
) -> Calculated:
    """Verdicts and consequences of availability tests under the draft CREG 057 of 2007."""
    return _run("availability-verdict", [test_hours, units, payments, demand], {}, lake)


@flow(name="enficc-ihf", persist_result=False)
def ihf_flow(units: str, lake: str = DEFAULT_LAKE) -> Calculated:
    """IHF of units with a short record, under CREG 101 006 of 2023."""
    return _run("ihf", [units], {}, lake)


@flow(name="enficc-obligations", persist_result=False)
def obligations_flow(
    rule: Literal["hydro", "fuel-change", "adjust", "gas"],
    table: str,
    uncovered_kwh_day: float | None = None,
    lake: str = DEFAULT_LAKE,
) -> Calculated:
    """The smaller rules of the draft CREG 057 of 2007. Only adjust takes the uncovered demand."""
    if (rule == "adjust") != (uncovered_kwh_day is not None):
        raise InputError("uncovered_demand_invalid.rule")
    return _run(rule, [table], {"uncovered_kwh_day": uncovered_kwh_day}, lake)


@flow(name="enficc-zni", persist_result=False)
def zni_flow(
    energy: str,
    ipp: str,
    fuel_prices: str,
    diesel_units: str | None = None,
    costs: dict[str, float] | None = None,
    lake: str = DEFAULT_LAKE,
    solar_since: str | None = None,
) -> Calculated:
    """The off-grid generation charge of CREG 018 of 2020."""
    return _run("zni", [energy, ipp, fuel_prices, diesel_units], {**(costs or {}), "solar_since": solar_since}, lake)
