"""Charts of the monthly energy and the figures that follow from it."""

from collections.abc import Mapping

from markupsafe import Markup

from enficc.base.words import tr
from enficc.pipeline.result import Result
from enficc.reports.charts.plot import AMBER, BLUE, GREEN, PALE, RED, SHADE, Plot, month_span_s
from enficc.reports.formats import long_month, number
from enficc.uncertainty.risk import Range


def em_over_the_years(result: Result, phase_by_month: Mapping[str, str], height: int) -> Markup:
    assert result.enficc_kwh_day is not None
    em = {month.month: month.em_kwh_day for month in result.monthly}
    spans, cap = {month: month_span_s(month) for month in em}, result.cap_kwh_day
    cap_fits = cap is not None and cap <= 3 * max(em.values())
    across = (spans[min(em)][0], spans[max(em)][1])
    heights = [0, *em.values(), cap if cap and cap_fits else 1]
    plot = Plot.of_values(tr("page.em"), across, heights, tr("page.kwh_day"), height)
    for month in (month for month in em if phase_by_month.get(month) == "el_nino"):
        plot.band(spans[month], SHADE, "El Niño")
    plot.line([sum(span) / 2 for span in spans.values()], list(em.values()), BLUE, "E_m")
    plot.level(result.enficc_kwh_day, GREEN, f"ENFICC {number(result.enficc_kwh_day)}")
    if cap is not None:
        plot.name(f"{tr('page.cap')} {number(cap)}{'' if cap_fits else ' ↑'}", AMBER)
        if cap_fits:
            plot.level(cap, AMBER)
    critical = str(result.critical_month)
    name = f"{tr('page.critical_month')}: {long_month(critical)}"
    plot.dots([(sum(spans[critical]) / 2, em[critical])], RED, name, 4.5)
    plot.time_axis()
    return plot.markup()


def figure_in_its_range(enficc_kwh_day: float, spread: Range) -> Markup:
    low, high = min(enficc_kwh_day, spread.p90_kwh_day), max(enficc_kwh_day, spread.p10_kwh_day)
    room = max(0.25 * (high - low), 0.005 * high, 1)
    plot = Plot(tr("page.range"), (max(low - room, 0), high + room), (0, 1), 26)
    plot.box((spread.p90_kwh_day, spread.p10_kwh_day), (0.15, 0.85), PALE, "P90–P10")
    plot.line([spread.p50_kwh_day] * 2, [0, 1], BLUE, "P50")
    plot.dots([(enficc_kwh_day, 0.5)], GREEN, "ENFICC", 6)
    plot.number_axis(tr("page.kwh_day"))
    return plot.markup()
