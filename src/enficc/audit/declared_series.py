"""A declared series beside the one rebuilt from the measurements: articles 7 and 11 of both resolutions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from enficc.base import files
from enficc.base.channels import COLUMN, UNIT, Floats, Variable
from enficc.base.errors import InputError, Rejection
from enficc.base.evidence import Finding, findings_in, warning
from enficc.base.words import msg
from enficc.pipeline.computation import Computation
from enficc.pipeline.request import gather
from enficc.pipeline.stages import compute
from enficc.plant.masts import on_declared_series
from enficc.rules.firm_energy import Calendar
from enficc.series.hourly import hours_of, starts_s, values_on
from enficc.series.merge import MODEL_VARIABLES

# Ours: the tolerances of article 10 are set by a CNO Acuerdo that we do not hold.
TOLERANCE: dict[Variable, float] = {"wind_speed": 0.05, "wind_direction": 2, "ghi": 2, "temp_air": 0.3, "pressure": 2}


@dataclass(frozen=True)
class MonthDifference:
    series: str
    month: str
    variable: Variable
    unit: str
    rebuilt_mean: float
    declared_mean: float
    mean_difference: float
    """Declared less rebuilt."""
    rms_difference: float
    discrepant: bool


@dataclass(frozen=True)
class Audit:
    plant_id: str
    name: str
    rebuilt_enficc_kwh_day: float
    declared_enficc_kwh_day: float
    difference_pct: float | None
    rebuilt_critical_month: str | None
    declared_critical_month: str | None
    discrepant_months: int
    months: list[MonthDifference]
    findings: list[Finding]


def audit(rebuilt: Computation, declared_paths: Sequence[str]) -> Audit:
    """The other parameters stay as declared, as article 7 says."""
    plant, targets = rebuilt.job.plant, rebuilt.series.targets
    if len(targets) > 1 and len(declared_paths) != len(targets):
        raise InputError("one_declared_file_each", series=[target.name for target in targets])
    paths = [list(declared_paths)] if len(targets) == 1 else [[path] for path in declared_paths]
    as_declared, series_files = gather(on_declared_series(plant, targets, paths), files.absolute("plant"))
    declared = compute(
        replace(rebuilt.job, plant=as_declared, series_files=series_files, replacements=[]), files.fetch_original
    )
    ours, theirs = rebuilt.result, declared.result
    if theirs.enficc_kwh_day is None:
        raise Rejection(theirs.findings[0].at(declared_paths[0]))
    assert ours.enficc_kwh_day is not None
    findings = [
        finding
        for finding in findings_in([*ours.findings, *theirs.findings])
        if finding.severity != "info" or finding.code == "pressure_assumed"
    ]
    windows = [msg("window.months", start=one.first_month, end=one.last_month) for one in (theirs, ours)]
    if windows[0] != windows[1]:
        findings.append(warning("windows_differ", declared=windows[0], rebuilt=windows[1]))
    months = [
        difference
        for name, frame in rebuilt.series.frames.items()
        for variable in MODEL_VARIABLES[plant.technology]
        for difference in _compare(name, variable, frame, declared.series.frames[name])
    ]
    return Audit(
        plant.id,
        plant.name,
        ours.enficc_kwh_day,
        theirs.enficc_kwh_day,
        round(100 * (theirs.enficc_kwh_day / ours.enficc_kwh_day - 1), 3) if ours.enficc_kwh_day else None,
        ours.critical_month,
        theirs.critical_month,
        len({month.month for month in months if month.discrepant}),
        months,
        findings,
    )


def _compare(name: str, variable: Variable, rebuilt: pl.DataFrame, declared: pl.DataFrame) -> list[MonthDifference]:
    hours, circular = hours_of(rebuilt), variable == "wind_direction"
    ours, theirs = (values_on(frame, COLUMN[variable], hours) for frame in (rebuilt, declared))
    calendar = Calendar(starts_s(hours))

    def mean(values: Floats) -> Floats:
        return calendar.totals(values) / (24 * calendar.days)

    def level(values: Floats) -> Floats:
        return (
            np.degrees(np.arctan2(mean(np.sin(np.radians(values))), mean(np.cos(np.radians(values))))) % 360
            if circular
            else mean(values)
        )

    difference = (theirs - ours + 180) % 360 - 180 if circular else theirs - ours
    figures = (
        np.column_stack([level(ours), level(theirs), mean(difference), np.sqrt(mean(difference**2))]).round(4).tolist()
    )
    return [
        MonthDifference(
            name, month, variable, UNIT[variable], rebuilt_mean, declared_mean, bias, rms, rms > TOLERANCE[variable]
        )
        for month, (rebuilt_mean, declared_mean, bias, rms) in zip(calendar.names, figures, strict=True)
        if not np.isnan(rms)
    ]
