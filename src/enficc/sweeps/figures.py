"""The figures of designs that share a series. This is what runs in a thread, or on a Dask worker."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from enficc.base.errors import InputError
from enficc.base.evidence import Evidence, Finding, findings_in, rejections_in
from enficc.physics.reuse import Reuse
from enficc.pipeline.pricing import with_doubts
from enficc.pipeline.request import Job
from enficc.pipeline.result import Result
from enficc.pipeline.stages import from_series
from enficc.plant.masts import targets_of
from enficc.plant.schema import Plant
from enficc.rules.firm_energy import annual_energy_mwh
from enficc.screening.doubt import Suspicion
from enficc.screening.plant.xm_spline import doubt_splines
from enficc.series.long_term import LongTerm
from enficc.solar.model import peak_dc_kw
from enficc.sweeps.grid import Design
from enficc.sweeps.sizing import installed_mw

# They remark on the figure or on what was asked for, and say nothing against building the design.
_REMARKS = {
    "synthetic",
    "far_from_cen",
    "yield_unusual",
    "guarantee_needed",
    "declaration_may_redeclare",
    "declaration_must_redeclare",
    "sweep_ratio_missed",
    "sweep_noct_kept",
    "sweep_tilt_kept",
    "string_current_above_rating",
}


@dataclass(frozen=True)
class Row:
    """One design. docs/sweep.md describes the fields."""

    number: int
    design: Design
    status: Literal["ok", "rejected", "error"] = "ok"
    enficc_kwh_day: int | float | None = None
    critical_month: str | None = None
    binding: str | None = None
    annual_mwh: float | None = None
    clipping_pct: float | None = None
    connection_clipping_pct: float | None = None
    cen_mw: float | None = None
    dc_mwp: float | None = None
    dc_ac_ratio: float | None = None
    turbines: int | None = None
    enficc_kwh_day_per_mwp: float | None = None
    enficc_kwh_day_per_turbine: float | None = None
    findings: list[Finding] = field(default_factory=list)
    """Why it has no figure, or its warnings."""

    @property
    def figure(self) -> float:
        return self.enficc_kwh_day or 0

    @property
    def doubts(self) -> list[Finding]:
        return [one for one in self.findings if one.severity == "warning" and one.code not in _REMARKS]

    def refused(self, why: Finding, status: Literal["rejected", "error"] = "error") -> "Row":
        return Row(self.number, self.design, status, findings=[why])

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {
            "reason": None if self.status == "ok" else self.findings[0].message,
            "doubtful": bool(self.doubts),
            "findings": [
                {name: getattr(one, name) for name in ("code", "severity", "message", "key", "fields")}
                for one in self.findings
            ],
        }


def compute_rows(
    series: LongTerm, batch: Sequence[tuple[Row, Job]], on_done: Callable[[], None] = lambda: None
) -> list[Row]:
    reuse, rows = Reuse(), []
    for row, job in batch:
        try:
            with reuse.next_design():
                rows.append(_computed(row, job, series))
        except InputError as error:
            rows.append(row.refused(error.finding))
        on_done()
    return rows


def open_warnings(evidence: Evidence, plant: Plant, *, slight_too: bool) -> list[Finding]:
    """Without those that the plant file accepts. No doubt is priced, so one that may be slight is not known to be."""
    found = [one for one in findings_in(evidence) if one.severity == "warning"]
    if slight_too:
        found = [replace(one, slight_under_pct=0) if isinstance(one, Suspicion) else one for one in found]
    judged = with_doubts(Result(None, None, "ok", findings=found), plant, None)
    noted = [one for one in findings_in(evidence) if one.code == "string_current_above_rating"]
    return [one for one in judged.findings if one.severity == "warning"] + noted


def _computed(row: Row, job: Job, series: LongTerm) -> Row:
    plant = job.plant
    targets, placed = targets_of(plant)
    done = from_series(job, replace(series, targets=targets))
    evidence = done.evidence
    if refusals := rejections_in(evidence):
        return row.refused(refusals[0], "rejected")
    result, found = done.result, [*placed, *evidence, *doubt_splines(plant, evidence)]
    assert result.enficc_kwh_day is not None
    at_inverters, at_connection = (_share_lost(result, step) for step in ("inverter_limit", "connection_limit"))
    row = replace(
        row,
        enficc_kwh_day=result.enficc_kwh_day,
        critical_month=result.critical_month,
        binding=result.binding,
        annual_mwh=round(annual_energy_mwh(result.monthly), 3),
        clipping_pct=round(100 * (1 - (1 - at_inverters) * (1 - at_connection)), 3),
        connection_clipping_pct=round(100 * at_connection, 3),
        cen_mw=plant.cen_mw,
        findings=findings_in([*row.findings, *open_warnings(found, plant, slight_too=True)]),
    )
    if plant.wind is not None:
        count = len(plant.wind.turbines)
        return replace(row, turbines=count, enficc_kwh_day_per_turbine=round(row.figure / count, 2))
    if plant.solar is None:
        return row
    dc_mwp = peak_dc_kw(plant.solar) / 1000
    return replace(
        row,
        dc_mwp=round(dc_mwp, 6),
        dc_ac_ratio=round(dc_mwp / installed_mw(plant), 4),
        enficc_kwh_day_per_mwp=round(row.figure / dc_mwp, 2),
    )


def _share_lost(result: Result, step: str) -> float:
    for before, after in zip(result.losses, result.losses[1:], strict=False):
        if after.step == step and before.mean_kwh_day > 0:
            return 1 - after.mean_kwh_day / before.mean_kwh_day
    return 0.0
