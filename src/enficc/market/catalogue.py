"""Each side calculation: the tables that it reads, and the rule that it calls."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import polars as pl

from enficc.base.collector import Collector
from enficc.base.strict import validated
from enficc.market import obligations
from enficc.market.availability_draw import draw
from enficc.market.availability_verdict import judge
from enficc.market.settlement import settle
from enficc.market.zni import Costs, charges

Frames = Mapping[str, pl.DataFrame]
Outputs = Mapping[str, pl.DataFrame | list[dict[str, Any]]]

DRAFT_057 = "CREG 057 of 2007"


@dataclass(frozen=True)
class Calculation:
    resolution: str
    articles: str
    compute: Callable[[Frames, Mapping[str, Any], Collector], Outputs]
    """From the input tables by name, and the settings. Its first table is the headline."""


def _row_by_row(table: str, output: str, rule: Callable[[dict[str, Any]], dict[str, Any]]) -> Callable[..., Outputs]:
    return lambda given, settings, evidence: {output: [rule(row) for row in given[table].to_dicts()]}


def _settle(given: Frames, settings: Mapping[str, Any], evidence: Collector) -> Outputs:
    return settle(
        given["obligations"], given["availability"], given["exchange_rates"], given.get("contracts"), evidence
    )


def _draw(given: Frames, settings: Mapping[str, Any], evidence: Collector) -> Outputs:
    return {"draw": draw(given["units"], given["generation"], evidence=evidence, **settings)}


def _verdict(given: Frames, settings: Mapping[str, Any], evidence: Collector) -> Outputs:
    return judge(given["test_hours"], given.get("units"), given.get("payments"), given.get("demand"), evidence)


def _adjust(given: Frames, settings: Mapping[str, Any], evidence: Collector) -> Outputs:
    return {"adjustment": obligations.adjust_obligations(given["adjustment_requests"].to_dicts(), **settings)}


def _gas(given: Frames, settings: Mapping[str, Any], evidence: Collector) -> Outputs:
    return {"gas": obligations.gas_in_mbtu(given["gas_contracts"])}


def _zni(given: Frames, settings: Mapping[str, Any], evidence: Collector) -> Outputs:
    costs = validated(Costs, settings)
    return {
        "zni": charges(
            given["zni_energy"], given["ipp"], given["fuel_prices"], given.get("diesel_units"), costs, evidence
        )
    }


CALCULATIONS = {
    "settle": Calculation(DRAFT_057, "art. 2", _settle),
    "availability-draw": Calculation(DRAFT_057, "art. 3", _draw),
    "availability-verdict": Calculation(DRAFT_057, "arts. 4 to 7 and 9", _verdict),
    "ihf": Calculation(
        DRAFT_057, "art. 14, as enacted in CREG 101 006 art. 20", _row_by_row("ihf_units", "ihf", obligations.unit_ihf)
    ),
    "hydro": Calculation(DRAFT_057, "art. 12", _row_by_row("hydro_declarations", "hydro", obligations.hydro_enficc)),
    "fuel-change": Calculation(
        DRAFT_057, "art. 11", _row_by_row("fuel_changes", "fuel_change", obligations.fuel_change)
    ),
    "adjust": Calculation(DRAFT_057, "art. 15", _adjust),
    "gas": Calculation(DRAFT_057, "art. 1", _gas),
    "zni": Calculation("CREG 018 of 2020", "art. 2", _zni),
}
