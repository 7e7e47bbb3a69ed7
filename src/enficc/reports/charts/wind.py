"""Charts of the wind and of what the turbines make of it."""

from collections.abc import Mapping

import numpy as np
import polars as pl
from markupsafe import Markup

from enficc.base.channels import COLUMN
from enficc.base.words import shown, tr
from enficc.plant.wind import TurbineType
from enficc.reports.charts.plot import AMBER, BLUE, GREEN, GREY, PALE, RED, Plot
from enficc.reports.formats import figure
from enficc.reports.resource import Shear, WindClimate
from enficc.wind.curves import curves_at, points_of

_MOST_NAMED_TURBINES = 12


def speed_distribution(hourly: pl.DataFrame, climate: WindClimate) -> Markup:
    speed = hourly[COLUMN["wind_speed"]].to_numpy()
    top = int(np.clip(np.percentile(speed, 99.99), 4, 60)) + 1
    shares = 100 * np.histogram(speed, np.arange(top + 1))[0] / len(speed)
    speeds = np.linspace(0.1, top, 80)
    fitted = 100 * climate.weibull_density(speeds)
    plot = Plot.of_values(tr("page.distribution"), (0, top), [0, *shares, *fitted[4:]], tr("page.pct_of_hours"), 195)
    for low, share in enumerate(shares):
        plot.box((low + 0.05, low + 0.95), (0, share), PALE)
    if climate.weibull_k is not None:
        plot.line(speeds, fitted, BLUE, "Weibull")
    plot.number_axis("m/s")
    return plot.markup()


def daily_profile(hourly: pl.DataFrame) -> Markup:
    """Mean speed by hour of the day: in the whole year, and in its windiest and its calmest calendar month."""
    time = pl.col("time").dt
    hours = hourly.select(month=time.month(), hour=time.hour(), speed=COLUMN["wind_speed"])
    rising = hours.group_by("month").agg(pl.col("speed").mean()).sort("speed", "month")["month"]
    parts = {
        shown(rising[-1], "month_name"): (hours.filter(month=rising[-1]), GREEN),
        tr("page.whole_year"): (hours, BLUE),
        shown(rising[0], "month_name"): (hours.filter(month=rising[0]), RED),
    }
    means = {name: part.group_by("hour").agg(pl.col("speed").mean()).sort("hour") for name, (part, _) in parts.items()}
    speeds = [speed for profile in means.values() for speed in profile["speed"]]
    plot = Plot.of_values(tr("page.daily_profile"), (0, 24), [0, *speeds], "m/s")
    for name, (_, colour) in parts.items():
        plot.line(means[name]["hour"] + 0.5, means[name]["speed"], colour, name)
    plot.base_axis({hour: str(hour) for hour in range(0, 25, 3)}, tr("page.local_hour"))
    return plot.markup()


def shear_profile(shear: Shear) -> Markup:
    heights = np.linspace(min(height for _, height in shear.means) / 2, 1.15 * shear.highest_m, 40)
    speeds, measured = shear.speed_at(heights), [speed for speed, _ in shear.means]
    across = (np.floor(min(*speeds, *measured)), np.ceil(max(*speeds, *measured)) + 0.01)
    plot = Plot.of_values(tr("page.shear"), across, [0, *heights], tr("page.height_m"))
    plot.line(speeds, heights, BLUE, tr("page.power_law", value=shear.exponent))
    plot.dots(shear.means, AMBER, tr("page.anemometers"))
    hubs = [(float(shear.speed_at(np.array(hub))), hub) for hub in shear.hubs_m]
    plot.dots(hubs, GREEN, tr("page.hub"), 4.5)
    plot.number_axis("m/s")
    return plot.markup()


def power_curve(kind: TurbineType, density_kg_m3: float | None) -> Markup:
    """Without the site's density, the maker's points alone."""
    points = [(point.speed_m_s, point.power_kw) for point in kind.curve]
    top = max(kind.cut_out_m_s + 3, points[-1][0])
    speeds, curves = np.linspace(0, top, 240), {}
    if density_kg_m3 is not None:
        curves[tr("page.xm_spline")] = (curves_at(kind, density_kg_m3, ()).power_kw(speeds), RED)
        curves[tr("page.physical_curve")] = (
            curves_at(kind, density_kg_m3, ("density", "curves")).power_kw(speeds),
            BLUE,
        )
    highest = 1.1 * max(kind.rated_power_kw, *(kw for _, kw in points))
    plot = Plot.of_values(tr("page.power_curve"), (0, top), [0, highest], "kW")
    for name, (kw, colour) in curves.items():
        plot.line(speeds, kw, colour, name, dashed=colour == BLUE)
    plot.dots(points[:: len(points) // 100 + 1], GREY, tr("page.makers_points"), 2.2)
    plot.number_axis("m/s")
    return plot.markup()


def thrust_curve(kind: TurbineType) -> Markup:
    speeds, _, thrust = points_of(kind)
    plot = Plot.of_values(tr("page.thrust"), (0, speeds[-1]), [0, 1, *thrust], tr("page.thrust"), 120)
    plot.line(speeds, thrust, BLUE)
    plot.number_axis("m/s")
    return plot.markup()


def by_turbine(label: str, values: Mapping[str, float], unit: str, height: int = 110) -> Markup:
    """In the order of the turbine table, whose numbers mark the axis of a large farm."""
    plot = Plot.of_values(label, (0.5, len(values) + 0.5), [0, 1, *values.values()], f"{label}, {unit}", height)
    for place, value in enumerate(values.values(), 1):
        plot.box((place - 0.4, place + 0.4), (0, value), BLUE)
    if len(values) <= _MOST_NAMED_TURBINES and max(map(len, values)) <= 6:
        plot.base_axis(dict(enumerate(values, 1)))
    else:
        places = range(1, len(values) + 1, len(values) // 10 + 1)
        plot.base_axis({place: figure(place) for place in places}, tr("page.turbine_number"))
    return plot.markup()
