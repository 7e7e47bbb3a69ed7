"""Commands for the other resolutions."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import TYPE_CHECKING, Annotated, Any

import typer

from enficc.base.constants import DEFAULT_LAKE
from enficc.base.words import msg, shown, tr
from enficc.cli import options

if TYPE_CHECKING:
    import polars as pl

    from enficc.base.words import Message

_ROWS_SHOWN = 24
_COLUMNS_SIDE_BY_SIDE = 9


def _table(help_text: str) -> Any:
    return typer.Option(metavar="FILE", help=help_text, show_default=False)


def _only_table(help_text: str) -> Any:
    return typer.Argument(help=help_text, show_default=False)


def _calculate(name: str, tables: Sequence[str | None], settings: Mapping[str, Any], lake: str, as_json: bool) -> None:
    from enficc.cli import output
    from enficc.market.to_lake import calculate

    with output.reporting(as_json):
        done = calculate(name, tables, settings, lake)
    if as_json:
        return output.print_json(done.to_dict())

    output.say(done.title, "bold")
    for place, (table, frame) in enumerate(done.tables.items()):
        if place and frame.height > _ROWS_SHOWN:
            output.say()
            output.say(msg("market.table_too_long", table=table, count=frame.height))
        else:
            _print_table(frame, done.reasons)
    output.findings(done.findings)
    output.say()
    output.say(msg("market.stored_in", location=done.location))


def _print_table(frame: "pl.DataFrame", reasons: Mapping[str, "Message"]) -> None:
    """A wide table is turned, four rows at a time."""
    from enficc.cli import output

    headers = [tr(f"market.header.{column}") for column in frame.columns]
    rows = [[_cell(column, value, reasons) for column, value in row.items()] for row in frame.to_dicts()]
    if frame.width <= _COLUMNS_SIDE_BY_SIDE:
        return output.table(headers, rows)
    for first in range(0, len(rows), 4):
        turned = list(zip(headers, *rows[first : first + 4], strict=True))
        output.table(turned[0], turned[1:])


def _cell(column: str, value: Any, reasons: Mapping[str, "Message"]) -> str:
    if column == "reason":
        return reasons[value].text()
    if column in ("verdict", "technology") or isinstance(value, bool):
        return tr(f"market.value.{str(value).lower()}")
    if isinstance(value, float):
        decimals = len(f"{value:.6f}".partition(".")[2].rstrip("0"))
        return shown(value, f",.{decimals}f")
    formats = {Decimal: ",.2f", datetime: "time", date: "date"}
    return shown(value, "month" if column == "month" else formats.get(type(value), ""))


def settle(
    obligations: Annotated[str, _table("help.settle.obligations")],
    availability: Annotated[str, _table("help.settle.availability")],
    exchange_rates: Annotated[str, _table("help.settle.exchange_rates")],
    contracts: Annotated[str | None, _table("help.settle.contracts")] = None,
    failed_tests: Annotated[str | None, _table("help.settle.failed_tests")] = None,
    lake: options.Lake = DEFAULT_LAKE,
    as_json: options.Json = False,
) -> None:
    _calculate("settle", [obligations, availability, exchange_rates, contracts, failed_tests], {}, lake, as_json)


def draw(
    units: Annotated[str, _table("help.draw.units")],
    generation: Annotated[str, _table("help.draw.generation")],
    quarter: Annotated[str, typer.Option(metavar="YYYY-MM", help="help.draw.quarter")],
    seed: Annotated[int, typer.Option(help="help.draw.seed")],
    count: Annotated[int, typer.Option(help="help.draw.count")] = 5,
    lake: options.Lake = DEFAULT_LAKE,
    as_json: options.Json = False,
) -> None:
    _calculate(
        "availability-draw",
        [units, generation],
        {"quarter": quarter, "seed": seed, "count": count},
        lake,
        as_json,
    )


def verdict(
    test_hours: Annotated[str, _only_table("help.verdict.test_hours")],
    units: Annotated[str | None, _table("help.verdict.units")] = None,
    payments: Annotated[str | None, _table("help.verdict.payments")] = None,
    demand: Annotated[str | None, _table("help.verdict.demand")] = None,
    lake: options.Lake = DEFAULT_LAKE,
    as_json: options.Json = False,
) -> None:
    _calculate("availability-verdict", [test_hours, units, payments, demand], {}, lake, as_json)


def ihf(
    units: Annotated[str, _only_table("help.ihf.units")],
    lake: options.Lake = DEFAULT_LAKE,
    as_json: options.Json = False,
) -> None:
    _calculate("ihf", [units], {}, lake, as_json)


def hydro(
    declarations: Annotated[str, _only_table("help.hydro.declarations")],
    lake: options.Lake = DEFAULT_LAKE,
    as_json: options.Json = False,
) -> None:
    _calculate("hydro", [declarations], {}, lake, as_json)


def fuel_change(
    requests: Annotated[str, _only_table("help.fuel-change.requests")],
    lake: options.Lake = DEFAULT_LAKE,
    as_json: options.Json = False,
) -> None:
    _calculate("fuel-change", [requests], {}, lake, as_json)


def adjust(
    requests: Annotated[str, _only_table("help.adjust.requests")],
    uncovered: Annotated[float, typer.Option(metavar="KWH_DAY", parser=options.amount, help="help.adjust.uncovered")],
    lake: options.Lake = DEFAULT_LAKE,
    as_json: options.Json = False,
) -> None:
    _calculate("adjust", [requests], {"uncovered_kwh_day": uncovered}, lake, as_json)


def gas(
    contracts: Annotated[str, _only_table("help.gas.contracts")],
    lake: options.Lake = DEFAULT_LAKE,
    as_json: options.Json = False,
) -> None:
    _calculate("gas", [contracts], {}, lake, as_json)


def zni(
    energy: Annotated[str, _table("help.zni.energy")],
    ipp: Annotated[str, _table("help.zni.ipp")],
    fuel_prices: Annotated[str, _table("help.zni.fuel_prices")],
    diesel_units: Annotated[str | None, _table("help.zni.diesel_units")] = None,
    costs: Annotated[list[str] | None, typer.Option("--set", metavar="'KEY: VALUE'", help="help.zni.costs")] = None,
    solar_since: Annotated[str | None, typer.Option(metavar="YYYY-MM", help="help.zni.solar_since")] = None,
    lake: options.Lake = DEFAULT_LAKE,
    as_json: options.Json = False,
) -> None:
    from enficc.cli import output
    from enficc.plant.document import parse_settings

    with output.reporting(as_json):
        settings = parse_settings(costs or []) | ({"solar_since": solar_since} if solar_since else {})
    _calculate("zni", [energy, ipp, fuel_prices, diesel_units], settings, lake, as_json)
