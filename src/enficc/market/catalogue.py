"""Each calculation: its source, the tables that it reads, and the rule that it calls."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import polars as pl

from enficc.base.evidence import Evidence
from enficc.base.strict import validated
from enficc.base.words import Message, msg
from enficc.market.adjustment import adjust_obligations
from enficc.market.availability_draw import draw
from enficc.market.availability_verdict import judge
from enficc.market.fuel_change import fuel_change
from enficc.market.gas import gas_in_mbtu
from enficc.market.hydro import hydro_enficc
from enficc.market.rows import Row
from enficc.market.settlement import settle
from enficc.market.unit_ihf import unit_ihf
from enficc.market.zni import Costs, charges

Settings = Mapping[str, Any]
Computed = tuple[Mapping[str, pl.DataFrame | list[Row]], Evidence]


@dataclass(frozen=True)
class Calculation:
    source: Message
    reads: tuple[str, ...]
    """The input tables, in the order in which commands and flows give their files."""
    compute: Callable[..., Computed]
    """From the settings, and those tables in that order. Its first table is the headline."""
    is_draft: bool = True


def _row_by_row(output: str, rule: Callable[[Row], Row]) -> Callable[[Settings, pl.DataFrame], Computed]:
    return lambda settings, table: ({output: [rule(row) for row in table.to_dicts()]}, [])


def _draw(settings: Settings, units: pl.DataFrame, generation: pl.DataFrame) -> Computed:
    drawn, found = draw(units, generation, **settings)
    return {"draw": drawn}, found


def _adjust(settings: Settings, requests: pl.DataFrame) -> Computed:
    rows, found = adjust_obligations(requests.to_dicts(), **settings)
    return {"adjustment": rows}, found


def _zni(
    settings: Settings, energy: pl.DataFrame, ipp: pl.DataFrame, prices: pl.DataFrame, units: pl.DataFrame | None
) -> Computed:
    costs = validated(Costs, {key: value for key, value in settings.items() if key != "solar_since"})
    rows, found = charges(energy, ipp, prices, units, costs, settings.get("solar_since"))
    return {"zni": rows}, found


def _draft(article: int) -> Message:
    return msg("market.source.draft", article=article)


CALCULATIONS = {
    "settle": Calculation(
        _draft(2),
        ("obligations", "availability", "exchange_rates", "contracts", "failed_tests"),
        lambda settings, *tables: settle(*tables),
    ),
    "availability-draw": Calculation(_draft(3), ("units", "generation"), _draw),
    "availability-verdict": Calculation(
        msg("market.source.tests"),
        ("test_hours", "units", "payments", "demand"),
        lambda settings, *tables: judge(*tables),
    ),
    "ihf": Calculation(msg("market.source.ihf"), ("ihf_units",), _row_by_row("ihf", unit_ihf), is_draft=False),
    "hydro": Calculation(_draft(12), ("hydro_declarations",), _row_by_row("hydro", hydro_enficc)),
    "fuel-change": Calculation(_draft(11), ("fuel_changes",), _row_by_row("fuel_change", fuel_change)),
    "adjust": Calculation(_draft(15), ("adjustment_requests",), _adjust),
    "gas": Calculation(_draft(1), ("gas_contracts",), lambda settings, table: ({"gas": gas_in_mbtu(table)}, [])),
    "zni": Calculation(
        msg("market.source.zni"), ("zni_energy", "ipp", "fuel_prices", "diesel_units"), _zni, is_draft=False
    ),
}
