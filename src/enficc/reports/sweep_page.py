"""A sweep as one page: its conclusions, its charts and every design."""

from collections.abc import Iterable

from enficc.base.evidence import Finding
from enficc.base.language import current_language
from enficc.base.words import shown, tr
from enficc.lake.lake import Lake
from enficc.reports import sweep_charts
from enficc.reports.formats import figure, number
from enficc.reports.rendering import render
from enficc.sweeps import keeping
from enficc.sweeps.figures import Row
from enficc.sweeps.outcome import Sweep
from enficc.sweeps.study import Study


def publish(sweep: Sweep, study: Study, lake: Lake) -> tuple[str | None, list[Finding]]:
    """Keeps the sweep with its page. Returns where the page is, and a warning if that is not the lake."""
    name = f"page-{current_language()}.html"
    folder, warnings = keeping.keep(sweep, study, lake, {name: page_of(sweep)})
    return folder and f"{folder}/{name}", warnings


def page_of(sweep: Sweep) -> str:
    return render(
        "sweep.html.j2",
        sweep=sweep,
        charts=sweep_charts.charts_of(sweep),
        headings=figure_headings(sweep),
        cells=lambda row: [*sweep.values_of(row).values(), *figure_cells(sweep, row)],
        notes=grouped_findings(sweep.rows),
    )


def figure_headings(sweep: Sweep) -> list[str]:
    is_wind = sweep.base.technology == "wind"
    return [
        tr("sweep.column.enficc"),
        tr("sweep.column.critical_month"),
        tr("sweep.column.binding"),
        tr("sweep.column.energy"),
        tr("sweep.column.clipping"),
        tr("sweep.column.cen"),
        tr("sweep.column.turbines" if is_wind else "sweep.column.dc"),
        tr("sweep.column.per_turbine" if is_wind else "sweep.column.per_mwp"),
        tr("sweep.column.remark"),
    ]


def figure_cells(sweep: Sweep, row: Row) -> list[str]:
    if row.status != "ok":
        return [*[""] * 8, tr("sweep.mark.rejected" if row.status == "rejected" else "sweep.mark.impossible")]
    marks = {
        tr("sweep.mark.least"): sweep.target_kwh_day is not None and row is sweep.chosen,
        tr("sweep.mark.best_for_enficc"): row is sweep.best_for_enficc,
        tr("sweep.mark.best_for_energy"): row is sweep.best_for_energy,
        tr("sweep.mark.doubtful"): bool(row.doubts),
    }
    is_wind = row.turbines is not None
    return [
        number(row.enficc_kwh_day),
        shown(row.critical_month, "month"),
        tr("sweep.binding.cap" if row.binding == "cap" else "sweep.binding.month"),
        number(row.annual_mwh),
        number(row.clipping_pct, 2),
        figure(row.cen_mw),
        number(row.turbines) if is_wind else number(row.dc_mwp, 2),
        number(row.enficc_kwh_day_per_turbine if is_wind else row.enficc_kwh_day_per_mwp),
        ", ".join(mark for mark, holds in marks.items() if holds),
    ]


def grouped_findings(rows: Iterable[Row]) -> dict[str, list[int]]:
    """Each reason or warning once, with the numbers of the designs that have it."""
    numbers: dict[str, list[int]] = {}
    for row in rows:
        for finding in row.findings:
            numbers.setdefault(finding.text(), []).append(row.number)
    return numbers
