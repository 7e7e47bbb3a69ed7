"""A plant's result: what ``--json`` prints, and what the lake keeps as result.json."""

from dataclasses import dataclass, field
from functools import cache
from typing import Any, Literal

from pydantic import TypeAdapter

from enficc.base.errors import EXIT_BUG, EXIT_INPUT, EXIT_REJECTED, INTERNAL_ERROR
from enficc.base.evidence import Check, Finding, Tally
from enficc.rules.creg_201 import Year
from enficc.rules.firm_energy import Eda, Month
from enficc.series.correlation import Correlation

Method = Literal["creg-2023", "creg-201"]


@dataclass(frozen=True)
class LossStep:
    """The energy that is left after a step of the model."""

    step: str
    mean_kwh_day: float
    critical_month_kwh_day: float


@dataclass(frozen=True)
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

    def to_dict(self) -> dict[str, Any]:
        """Plain values, ready for JSON."""
        return dict(_adapter().dump_python(self, mode="json"))


@cache
def _adapter() -> TypeAdapter[Result]:
    return TypeAdapter(Result)


def exit_status(results: list[Result]) -> int:
    """The first of bug, bad input and rejection that any plant had."""
    if any(finding.code == INTERNAL_ERROR for result in results for finding in result.findings):
        return EXIT_BUG
    statuses = {result.status for result in results}
    return EXIT_INPUT if "error" in statuses else EXIT_REJECTED if "rejected" in statuses else 0


def kwh_day_per_mw(result: Result) -> float | None:
    return None if result.enficc_kwh_day is None or not result.cen_mw else result.enficc_kwh_day / result.cen_mw
