"""Charts of what data there are: by month of the series, and by sensor."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
import polars as pl
from markupsafe import Markup

from enficc.base.channels import DAY_S, HOUR_S
from enficc.base.words import tr
from enficc.reports.charts.plot import AMBER, BLUE, GREY, PALE, RED, Plot, month_span_s
from enficc.reports.formats import number
from enficc.reports.sensors import Sensor

_ORIGIN_COLOURS = {"measured": BLUE, "extrapolated": PALE, "secondary": "#b7d7c2", "declared": GREY, "filled": AMBER}
_STATE_COLOURS = {"whole": BLUE, "partial": PALE, "dropped": RED, "absent": "#eef0f3"}
_WHOLE_SHARE = 0.9
_MOST_PERIODS = 500
_ROW_PX = 25


def origins(hours: pl.DataFrame, height: int = 64) -> Markup:
    """``hours`` has ``time`` and ``origin``, for one series; an hour that it lacks is left blank."""
    by_month = hours.group_by(pl.col("time").dt.truncate("1mo"), "origin").len()
    counts = {(f"{start.year:04}-{start.month:02}", origin): count for start, origin, count in by_month.rows()}
    months, totals = sorted({month for month, _ in counts}), dict(hours["origin"].value_counts().rows())
    plot = Plot(tr("page.coverage"), (month_span_s(months[0])[0], month_span_s(months[-1])[1]), (0, 100), height)
    plot.value_axis({tick: f"{tick} %" for tick in (0, 50, 100)})
    for origin in (origin for origin in _ORIGIN_COLOURS if origin in totals):
        share = f" {number(100 * totals[origin] / hours.height, 1)} %" if len(totals) > 1 else ""
        plot.name(tr(f"page.origin.{origin}") + share, _ORIGIN_COLOURS[origin])
    for month in months:
        (start_s, end_s), below = month_span_s(month), 0.0
        for origin, colour in _ORIGIN_COLOURS.items():
            if part := 100 * HOUR_S * counts.get((month, origin), 0) / (end_s - start_s):
                plot.box((start_s, end_s - 2 * DAY_S), (below, below + part), colour)
                below += part
    plot.time_axis()
    return plot.markup()


def sensor_strips(sensors: Sequence[Sensor], span_s: tuple[int, int]) -> Markup:
    """A strip for each sensor, a day at a time, or several days in a long record."""
    first_s = span_s[0] // DAY_S * DAY_S
    period_s = DAY_S * ((span_s[1] - first_s) // DAY_S // _MOST_PERIODS + 1)
    edges_s = np.append(np.arange(first_s, span_s[1], period_s), span_s[1])
    edges_s[0] = span_s[0]
    plot = Plot(tr("page.sensors"), span_s, (-len(sensors), 0), _ROW_PX * len(sensors))
    for state, colour in _STATE_COLOURS.items():
        plot.name(tr(f"page.sensor_state.{state}"), colour)
    for row, sensor in enumerate(sensors):
        plot.caption(-row - 0.36, sensor.name, f"{number(100 * sensor.valid_share(span_s), 1)} %")
        kept, dropped = sensor.shares_between(edges_s)
        states = np.select(
            [kept >= _WHOLE_SHARE, dropped > 1 - _WHOLE_SHARE, kept > 0], ["whole", "dropped", "partial"], "absent"
        )
        for state, run in groupby(range(len(states)), states.__getitem__):
            periods = list(run)
            across = (edges_s[periods[0]], edges_s[periods[-1] + 1])
            plot.box(across, (-row - 0.95, -row - 0.62), _STATE_COLOURS[str(state)])
    plot.time_axis()
    return plot.markup()
