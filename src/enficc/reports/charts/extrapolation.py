"""Charts of the extrapolation: the site against the secondary source, and how well months are predicted."""

from collections.abc import Callable, Mapping

import numpy as np
import polars as pl
from markupsafe import Markup

from enficc.base.channels import Floats, Variable
from enficc.base.words import tr
from enficc.reports.charts.plot import AMBER, BLUE, GREY, RED, Plot, month_span_s
from enficc.reports.formats import unit_of


def site_against_secondary(
    pairs: pl.DataFrame, variable: Variable, fit: Callable[[Floats], Floats] | None = None
) -> Markup:
    lit = pairs.filter(pl.sum_horizontal("site_value", "secondary_value") > 0)
    site, secondary = lit.select("site_value", "secondary_value").to_numpy().T
    top, unit = max(site.max(initial=1), secondary.max(initial=1)), unit_of(variable)
    plot = Plot.of_values(tr("page.against"), (0, top), [0, top], f"{tr('page.site')}, {unit}", 170)
    counts, edges, _ = np.histogram2d(secondary, site, 40, [[0, top]] * 2)
    for column, row in zip(*np.nonzero(counts), strict=True):
        shade = float(0.12 + 0.88 * np.log(counts[column, row]) / np.log(counts.max() + 1))
        plot.box((edges[column], edges[column + 1]), (edges[row], edges[row + 1]), BLUE, opacity=shade)
    plot.line([0, top], [0, top], GREY, "1:1", dashed=True)
    if fit is not None:
        xs = np.linspace(0, secondary.max(initial=1), 60)
        ys = np.maximum(fit(xs), 0)
        plot.line(xs, np.where(ys <= top, ys, np.nan), RED, tr("page.fit"))
    plot.number_axis(f"{tr('page.origin.secondary')}, {unit}")
    return plot.markup()


def measured_and_predicted(kwh_day_by_month: Mapping[str, tuple[float, float]]) -> Markup:
    spans = {month: month_span_s(month) for month in kwh_day_by_month}
    across = (spans[min(spans)][0], spans[max(spans)][1])
    heights = [0, *(kwh for both in kwh_day_by_month.values() for kwh in both)]
    plot = Plot.of_values(tr("page.predicted_months"), across, heights, tr("page.kwh_day"), 130)
    for month, (measured, predicted) in kwh_day_by_month.items():
        start_s, end_s = spans[month]
        middle_s, bar_s = (start_s + end_s) / 2, 0.4 * (end_s - start_s)
        plot.box((middle_s - bar_s, middle_s), (0, measured), BLUE, tr("page.with_measured"))
        plot.box((middle_s, middle_s + bar_s), (0, predicted), AMBER, tr("page.with_predicted"))
    plot.time_axis()
    return plot.markup()
