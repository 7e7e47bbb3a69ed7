"""A plant's result: what ``--json`` prints, and what the lake keeps as result.json."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cache
from html import escape
from typing import Any, Literal

import polars as pl
from pydantic import TypeAdapter

from enficc.base.errors import EXIT_BUG, EXIT_INPUT, EXIT_REJECTED, INTERNAL_ERROR, InputError
from enficc.base.evidence import Check, Finding, Tally
from enficc.base.words import Message, msg
from enficc.rules.creg_201 import Year
from enficc.rules.firm_energy import Eda, Month
from enficc.schemas.lake_tables import RUN_TABLES
from enficc.screening.traces import Trace
from enficc.series.correlation import Correlation
from enficc.series.law import Method as Method


@dataclass(frozen=True)
class LossStep:
    """The energy that is left after a step of the model."""

    step: str
    mean_kwh_day: float
    critical_month_kwh_day: float


@dataclass(frozen=True)
class Doubt:
    """A reason to question the figure, with what it is worth. Each is among the findings too."""

    code: str
    doubt_status: Literal["open", "accepted", "slight"]
    """A slight one is worth too little to warn of, or is a setting within its usual range."""
    message: str
    said: Message
    """The same, for either language."""
    source: str | None = None
    sensor: str | None = None
    start: datetime | None = None
    end: datetime | None = None
    without: str | None = None
    """What the price assumes: on the other boom, without that period, under the default."""
    without_said: Message | None = None
    enficc_without_kwh_day: int | float | None = None
    price_kwh_day: int | float | None = None
    """The ENFICC less the one without it: positive where the doubt raises the figure."""
    accepted_because: str | None = None
    trace: Trace | None = None


@dataclass(frozen=True, repr=False)
class Result:
    """Unless ``status`` is ``ok``, the figures are None and ``reason`` says why."""

    plant_id: str | None
    run_id: str | None
    status: Literal["ok", "rejected", "error"]
    reason: str | None = None
    name: str | None = None
    technology: str | None = None
    synthetic: bool = False
    model: str | None = None
    method: str | None = None
    data_basis: str | None = None
    cen_mw: float | None = None
    ihf: float | None = None
    enficc_kwh_day: int | float | None = None
    critical_month: str | None = None
    lowest_em_kwh_day: float | None = None
    cap_kwh_day: float | None = None
    binding: str | None = None
    secondary_factor: float | None = None
    """None unless article 13 applies."""
    first_month: str | None = None
    last_month: str | None = None
    alternatives_kwh_day: dict[str, int | float] = field(default_factory=dict)
    """The ENFICC under another assumption, by its name."""
    pearson: dict[str, float | None] = field(default_factory=dict)
    monthly: list[Month] = field(default_factory=list)
    eda: list[Eda] = field(default_factory=list)
    yearly: list[Year] = field(default_factory=list)
    losses: list[LossStep] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    correlations: list[Correlation] = field(default_factory=list)
    quality: list[Tally] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    open_doubts: int | None = None
    """None where nothing was screened: an error, or a run of release 1.0."""
    largest_price_kwh_day: int | float | None = None
    """Of the open doubts, by size."""

    def to_dict(self) -> dict[str, Any]:
        """Plain values, ready for JSON."""
        return dict(_adapter().dump_python(self, mode="json"))

    def table(self, name: str = "monthly") -> pl.DataFrame:
        """A table of the run as the lake has it: ``monthly``, ``hourly`` or any other of docs/lake.md."""
        if not isinstance(name, str) or name not in RUN_TABLES:
            raise InputError("unknown_choice", what="table", value=str(name), choices=list(RUN_TABLES))
        if name in HOURLY_TABLES and self.run_id is not None:
            if _TABLES not in vars(self):
                raise InputError("result_without_lake", name=name)
            return vars(self)[_TABLES](name)
        ids = {"plant_id": self.plant_id, "run_id": self.run_id}
        rows = [self] if name == "enficc" else getattr(self, name, [])
        return RUN_TABLES[name].from_rows(ids | vars(row) for row in rows)

    def _lines(self) -> list[str]:
        heading = msg("result.repr.heading", plant=self.plant_id or "?", status=self.status, run=self.run_id or "-")
        if self.status != "ok":
            return [heading.text(), self.findings[0].text() if self.findings else str(self.reason)]
        warnings = sum(finding.severity == "warning" for finding in self.findings)
        lines = [
            heading,
            msg("result.repr.figure", value=self.enficc_kwh_day, month=self.critical_month, model=self.model),
            msg("result.repr.window", start=self.first_month, end=self.last_month),
            msg("result.repr.doubts", doubts=self.open_doubts or 0, warnings=warnings),
        ]
        return [line.text() for line in lines + ([msg("result.repr.synthetic")] if self.synthetic else [])]

    def __repr__(self) -> str:
        return "\n  ".join(self._lines())

    def _repr_html_(self) -> str:
        months = self.table("monthly").drop("plant_id", "run_id")._repr_html_() if self.monthly else ""
        return f"<p>{'<br>'.join(map(escape, self._lines()))}</p>{months}"


HOURLY_TABLES = ("hourly", "site_hours")
_TABLES, _LAKE = "_hourly_tables", "_lake"


def with_tables(result: Result, lake: str, source: Callable[[str], pl.DataFrame]) -> Result:
    """A copy that knows its lake and its hourly tables. That is no field, since result.json must not hold it."""
    copy = replace(result)
    object.__setattr__(copy, _TABLES, source)
    object.__setattr__(copy, _LAKE, lake)
    return copy


def lake_of(result: Result) -> str | None:
    """None for a result that has not been written."""
    return vars(result).get(_LAKE)


@cache
def _adapter() -> TypeAdapter[Result]:
    return TypeAdapter(Result)


def exit_status(results: list[Result], *, strict: bool = False) -> int:
    """The first of bug, bad input and rejection that any plant had. ``strict`` counts an open doubt as a rejection."""
    if any(finding.code == INTERNAL_ERROR for result in results for finding in result.findings):
        return EXIT_BUG
    statuses = {result.status for result in results}
    if "error" in statuses:
        return EXIT_INPUT
    return EXIT_REJECTED if "rejected" in statuses or (strict and any(result.open_doubts for result in results)) else 0


def kwh_day_per_mw(result: Result) -> float | None:
    return None if result.enficc_kwh_day is None or not result.cen_mw else result.enficc_kwh_day / result.cen_mw
