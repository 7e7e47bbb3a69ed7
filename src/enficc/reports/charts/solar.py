"""Charts of the sunlight."""

import polars as pl
from markupsafe import Markup

from enficc.base.channels import COLUMN
from enficc.base.words import tr
from enficc.reports.charts.plot import INK, Plot
from enficc.reports.formats import number, short_month_name

_HOURS_WITH_ROOM_FOR_FIGURES = 14


def irradiance_map(hourly: pl.DataFrame) -> Markup:
    time = pl.col("time").dt
    means = hourly.group_by(month=time.month(), hour=time.hour()).agg(ghi=pl.col(COLUMN["ghi"]).mean())
    lit = means.filter(pl.col("ghi") >= 0.5)["hour"].to_list() or [12]
    first, last, brightest = min(lit), max(lit), max(*means["ghi"], 1)
    plot = Plot(tr("page.irradiance"), (first, last + 1), (-12.5, -0.5), 204)
    plot.value_axis({-month: short_month_name(month) for month in range(1, 13)}, grid=False)
    size = "small" if last - first < _HOURS_WITH_ROOM_FOR_FIGURES else "roomy"
    for month, hour, ghi in sorted(means.filter(pl.col("hour").is_between(first, last)).rows()):
        shade = 0.05 + 0.85 * max(ghi, 0) / brightest
        plot.box((hour + 0.02, hour + 0.98), (-month - 0.47, -month + 0.47), "#f2a30f", opacity=shade)
        plot.text(hour + 0.5, -month, number(ghi), fill=INK, class_=size)
    plot.base_axis({hour + 0.5: str(hour) for hour in range(first, last + 1)})
    return plot.markup()
