"""A picture for each doubt: the figures stored with it, or else the equipment or the samples that it names."""

import numpy as np
from markupsafe import Markup

from enficc.base.channels import DAY_S, Channel, to_seconds
from enficc.base.words import tr
from enficc.pipeline.result import Doubt
from enficc.reports.charts import extrapolation, farm_maps, wind
from enficc.reports.charts.plot import AMBER, BLUE, GREY, PALE, SHADE, Plot, Span
from enficc.reports.dossier import Dossier
from enficc.reports.formats import number, unit_of
from enficc.screening.traces import Trace

_HEIGHT = 120
_MOST_POINTS = 600
_CLOSE_UP_S = 5 * DAY_S
_OF_THE_POWER_CURVE = ("curve_mismatch", "power_in_a_calm", "curve_points_dropped", "spline_strays")
_OF_THE_LAYOUT = ("cable_loss_unusual", "turbines_too_close")
_OF_THE_SHEAR = ("shear_overruled", "hub_far_above_mast")


def picture(doubt: Doubt, dossier: Dossier) -> Markup | None:
    """Where nothing else shows it, as with a setting, the figure with and without it."""
    if doubt.trace is not None:
        return _trace(doubt.trace, _period_s(doubt))
    return _equipment(doubt, dossier) or _samples(doubt, dossier) or _price(doubt, dossier.result.enficc_kwh_day)


def _period_s(doubt: Doubt) -> Span | None:
    return None if doubt.start is None or doubt.end is None else (to_seconds(doubt.start), to_seconds(doubt.end))


def _trace(trace: Trace, period_s: Span | None) -> Markup:
    label, ys = trace.label.text(), np.array(trace.y, dtype=float)
    if trace.axis == "height_m":
        return _profile(label, ys, np.array(trace.x, dtype=float))
    dated = trace.axis == "date"
    xs = np.array(trace.x, dtype="datetime64[s]" if dated else float).astype(float)
    step = float(np.median(np.diff(xs))) if len(xs) > 1 else DAY_S
    across = (xs[0], xs[-1] + step) if dated else (0, 360)
    plot = Plot.of_values(label, across, [*ys, *([] if trace.expected is None else [trace.expected])], label, _HEIGHT)
    if dated:
        xs += step / 2
        _shade(plot, period_s, across)
        plot.time_axis()
    else:
        plot.base_axis({angle: f"{angle}°" for angle in range(0, 361, 45)}, tr("page.wind_from"))
    if trace.expected is not None:
        plot.level(trace.expected, GREY, tr("page.if_sound"))
    plot.line(xs, ys, BLUE)
    plot.dots(zip(xs, ys, strict=True), BLUE, radius=1.8)
    return plot.markup()


def _shade(plot: Plot, period_s: Span | None, across: Span) -> None:
    if period_s is not None and period_s[1] - period_s[0] < 0.98 * (across[1] - across[0]):
        plot.band(period_s, SHADE, tr("page.in_doubt"))


def _profile(label: str, values: np.ndarray, heights_m: np.ndarray) -> Markup:
    across = (np.floor(np.nanmin(values) - 0.2), np.ceil(np.nanmax(values) + 0.2))
    plot = Plot.of_values(label, across, [0, *heights_m], tr("page.height_m"), _HEIGHT)
    plot.line(values, heights_m, BLUE)
    plot.dots(zip(values, heights_m, strict=True), BLUE)
    plot.number_axis(label)
    return plot.markup()


def _equipment(doubt: Doubt, dossier: Dossier) -> Markup | None:
    farm = dossier.plant.wind
    if farm is None:
        return None
    kind = next((one for one in farm.turbine_types if one.name == doubt.said.fields.get("name")), None)
    if kind is not None and doubt.code == "thrust_too_low":
        return wind.thrust_curve(kind)
    if kind is not None and doubt.code in _OF_THE_POWER_CURVE:
        return wind.power_curve(kind, dossier.density_for(kind))
    if doubt.code == "ground_unusual":
        return wind.by_turbine(tr("page.elevation"), {one.id: one.elevation_m for one in farm.turbines}, "m")
    if doubt.code in _OF_THE_LAYOUT:
        return farm_maps.layout(farm, dossier.plant.location)
    if doubt.code in _OF_THE_SHEAR and doubt.source in dossier.shear:
        return wind.shear_profile(dossier.shear[doubt.source])
    return None


def _samples(doubt: Doubt, dossier: Dossier) -> Markup | None:
    if doubt.code == "too_close_to_secondary" and doubt.source in dossier.pairs:
        return extrapolation.site_against_secondary(dossier.pairs[doubt.source], dossier.variable)
    sensors = dossier.sensors.get(str(doubt.source), [])
    channel = next((sensor.read for sensor in sensors if sensor.name == doubt.sensor), None)
    if channel is None or channel.valid.sum() < 2:
        return None
    period_s, whole = _period_s(doubt), (float(channel.start_s[0]), float(channel.start_s[-1]))
    if period_s is None:
        return _record(channel, whole, None)
    # Whether values were measured shows only close up.
    close_up = (max(period_s[0] - _CLOSE_UP_S, whole[0]), min(max(period_s[0], whole[0]) + _CLOSE_UP_S, whole[1]))
    both = (_record(channel, whole, period_s), _record(channel, close_up, period_s))
    return Markup('<div class="halves">{}{}</div>').format(*both)


def _record(channel: Channel, across: Span, period_s: Span | None) -> Markup:
    """The samples or, where they are many, their means over equal periods of whole days or less."""
    part = channel.select((channel.start_s >= across[0]) & (channel.start_s <= across[1]) & channel.valid)
    step_s = max((across[1] - across[0]) / _MOST_POINTS, float(np.median(channel.step_s)))
    step_s = np.ceil(step_s / DAY_S) * DAY_S if step_s > DAY_S / 12 else step_s
    slot = ((part.start_s - across[0]) // step_s).astype(int)
    counts = np.bincount(slot)
    means = np.bincount(slot, weights=part.values) / np.where(counts, counts, np.nan)
    title = f"{channel.name}, {unit_of(channel.variable)}"
    plot = Plot.of_values(title, across, means, title, _HEIGHT)
    _shade(plot, period_s, across)
    plot.line(across[0] + step_s * (np.arange(len(means)) + 0.5), means, BLUE)
    plot.time_axis()
    return plot.markup()


def _price(doubt: Doubt, enficc_kwh_day: float | None) -> Markup | None:
    if doubt.enficc_without_kwh_day is None or not enficc_kwh_day or not doubt.price_kwh_day:
        return None
    bars = {"ENFICC": (enficc_kwh_day, AMBER), tr("page.enficc_without"): (doubt.enficc_without_kwh_day, PALE)}
    plot = Plot(tr("page.price"), (0, max(value for value, _ in bars.values())), (-2, 0), 50)
    for row, (name, (value, colour)) in enumerate(bars.items()):
        plot.caption(-row - 0.3, name, f"{number(value)} {tr('page.kwh_day')}")
        plot.box((0, value), (-row - 0.95, -row - 0.6), colour)
    return plot.markup()
