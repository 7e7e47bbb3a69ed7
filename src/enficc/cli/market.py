"""Commands for the other resolutions."""

from collections.abc import Mapping
from typing import Annotated, Any

import typer

from enficc.base.constants import DEFAULT_LAKE
from enficc.cli import options

_ROWS_SHOWN = 24
_COLUMNS_SIDE_BY_SIDE = 9


def _table(help_text: str) -> Any:
    return typer.Option(metavar="FILE", help=help_text, show_default=False)


def _only_table(help_text: str) -> Any:
    return typer.Argument(help=help_text, show_default=False)


def _calculate(
    name: str, tables: Mapping[str, str | None], settings: Mapping[str, Any], lake: str, as_json: bool
) -> None:
    from decimal import Decimal

    from enficc.cli import output
    from enficc.market.to_lake import calculate

    with output.reporting(as_json):
        done = calculate(name, tables, settings, lake)
    if as_json:
        return output.print_json(done.to_dict())

    def cell(value: object) -> object:
        if isinstance(value, float):
            return f"{value:,.6f}".rstrip("0").rstrip(".")
        return output.number(value, 2) if isinstance(value, Decimal) else value

    output.say(done.source + (" (DRAFT)" if done.draft else ""), "bold")
    for place, (title, frame) in enumerate(done.tables.items()):
        if place and frame.height > _ROWS_SHOWN:
            output.say(f"\nThe table {title} has {frame.height:,} rows: see the lake, or --json.")
            continue
        rows = [[cell(value) for value in row] for row in frame.rows()]
        if frame.width <= _COLUMNS_SIDE_BY_SIDE:
            output.table(frame.columns, rows)
        else:
            for first in range(0, len(rows), 4):
                turned = list(zip(frame.columns, *rows[first : first + 4], strict=True))
                output.table([str(header) for header in turned[0]], turned[1:])
    output.findings(done.findings)
    output.say(f"\nStored in {done.location}")


def settle(
    obligations: Annotated[str, _table("Each plant's obligations, with their dates and prices.")],
    availability: Annotated[str, _table("Hourly commercial availability.")],
    exchange_rates: Annotated[str, _table("The TRM by date.")],
    contracts: Annotated[str | None, _table("Backup contracts.")] = None,
    lake: options.Lake = DEFAULT_LAKE,
    as_json: options.Json = False,
) -> None:
    """PCC, daily RRID and monthly RRT of a market (draft CREG 057 of 2007)."""
    tables = {
        "obligations": obligations,
        "availability": availability,
        "exchange_rates": exchange_rates,
        "contracts": contracts,
    }
    _calculate("settle", tables, {}, lake, as_json)


def draw(
    units: Annotated[str, _table("Each unit's CEN and obligation.")],
    generation: Annotated[str, _table("Hourly generation of the quarter before.")],
    quarter: Annotated[str, typer.Option(metavar="YYYY-MM", help="The quarter's first month.")],
    seed: Annotated[int, typer.Option(help="Publish it, and anyone can repeat the draw.")],
    count: Annotated[int, typer.Option(help="Units to draw.")] = 5,
    lake: options.Lake = DEFAULT_LAKE,
    as_json: options.Json = False,
) -> None:
    """The quarter's eligible units, those drawn, and their days."""
    _calculate(
        "availability-draw",
        {"units": units, "generation": generation},
        {"quarter": quarter, "seed": seed, "count": count},
        lake,
        as_json,
    )


def verdict(
    test_hours: Annotated[str, _only_table("Scheduled and real generation in each hour of the tests.")],
    units: Annotated[str | None, _table("For the refund: when each unit last generated its CEN.")] = None,
    payments: Annotated[str | None, _table("For the refund: what it was paid each day.")] = None,
    demand: Annotated[str | None, _table("To share the cost: each retailer's hourly demand.")] = None,
    lake: options.Lake = DEFAULT_LAKE,
    as_json: options.Json = False,
) -> None:
    """A test's verdict and consequences."""
    _calculate(
        "availability-verdict",
        {"test_hours": test_hours, "units": units, "payments": payments, "demand": demand},
        {},
        lake,
        as_json,
    )


def ihf(
    units: Annotated[str, _only_table("Each unit's technology, months in operation and records.")],
    lake: options.Lake = DEFAULT_LAKE,
    as_json: options.Json = False,
) -> None:
    """IHF of units with a short record, for every technology."""
    _calculate("ihf", {"ihf_units": units}, {}, lake, as_json)


def hydro(
    declarations: Annotated[str, _only_table("Each plant's Base, 95 % PSS and declared ENFICC.")],
    lake: options.Lake = DEFAULT_LAKE,
    as_json: options.Json = False,
) -> None:
    """The hydro ENFICC that counts, and the part that needs a guarantee."""
    _calculate("hydro", {"hydro_declarations": declarations}, {}, lake, as_json)


def fuel_change(
    requests: Annotated[str, _only_table("Each request's dates, obligation and verified ENFICC.")],
    lake: options.Lake = DEFAULT_LAKE,
    as_json: options.Json = False,
) -> None:
    """Whether a change of fuel meets its dates and conditions."""
    _calculate("fuel-change", {"fuel_changes": requests}, {}, lake, as_json)


def adjust(
    requests: Annotated[str, _only_table("Each plant's obligation, and its declared and verified ENFICC.")],
    uncovered: Annotated[
        float, typer.Option(metavar="KWH_DAY", parser=options.amount, help="The demand that no obligation covers.")
    ],
    lake: options.Lake = DEFAULT_LAKE,
    as_json: options.Json = False,
) -> None:
    """Raise obligations by up to 10 %, pro rata, within the uncovered demand."""
    _calculate("adjust", {"adjustment_requests": requests}, {"uncovered_kwh_day": uncovered}, lake, as_json)


def gas(
    contracts: Annotated[str, _only_table("Firm gas transport by plant and month, in kpc.")],
    lake: options.Lake = DEFAULT_LAKE,
    as_json: options.Json = False,
) -> None:
    """Gas transport in MBTU, for Formato 15."""
    _calculate("gas", {"gas_contracts": contracts}, {}, lake, as_json)


def zni(
    energy: Annotated[str, _table("Monthly energy from diesel, the panels and storage.")],
    ipp: Annotated[str, _table("The producer price index, December 2006 included.")],
    fuel_prices: Annotated[str, _table("Fuel and lubricant prices of each month to compute.")],
    diesel_units: Annotated[str | None, _table("The diesel units' sizes, hours and energy.")] = None,
    costs: Annotated[
        list[str] | None,
        typer.Option(
            "--set", metavar="'KEY: VALUE'", help="Another market's component, such as 'solar_investment: 500'."
        ),
    ] = None,
    lake: options.Lake = DEFAULT_LAKE,
    as_json: options.Json = False,
) -> None:
    """The monthly generation charge of an off-grid hybrid system (CREG 018 of 2020)."""
    from enficc.cli import output
    from enficc.plant.document import parse_settings

    with output.reporting(as_json):
        settings = parse_settings(costs or [])
    _calculate(
        "zni",
        {"zni_energy": energy, "ipp": ipp, "fuel_prices": fuel_prices, "diesel_units": diesel_units},
        settings,
        lake,
        as_json,
    )
