"""The report's charts."""

import calendar
from collections.abc import Sequence

import numpy as np
import polars as pl
from markupsafe import Markup

from enficc.base.channels import COLUMN, UNIT, Variable
from enficc.base.words import tr
from enficc.physics.geodesy import plane_coordinates_m
from enficc.pipeline.result import Result
from enficc.plant.schema import Location
from enficc.plant.wind import Turbine, WindFarm
from enficc.report.formats import figure, long_month, number, short_month_name
from enficc.report.svg import AMBER, BLUE, GREEN, GREY, PALE, RED, Canvas, round_ticks

_WIDE, _HALF, _LEFT, _RIGHT = 760, 370, 68, 750
_ORIGIN_COLOURS = {"measured": BLUE, "extrapolated": PALE, "secondary": "#b7d7c2", "declared": GREY, "filled": AMBER}
_SPEED_CLASSES = {"< 4": (0, "#dbe7f3"), "4–8": (4, PALE), "8–12": (8, BLUE), "≥ 12 m/s": (12, "#0b2540")}


def _month_slots(canvas: Canvas, months: Sequence[str], bottom: float) -> float:
    """Marks the years, or the months of a short record, and returns a month's width."""
    slot, every = (_RIGHT - _LEFT) / len(months), len(months) // 200 + 1
    for place, month in enumerate(months):
        if len(months) <= 14:
            canvas.text(_LEFT + (place + 0.5) * slot, bottom + 16, f"{short_month_name(int(month[5:]))} {month[:4]}")
        elif month.endswith("-01") and int(month[:4]) % every == 0:
            canvas.line(_LEFT + place * slot, bottom, _LEFT + place * slot, bottom + 5, GREY)
            canvas.text(_LEFT + place * slot, bottom + 17, month[:4])
    return slot


def em_over_the_years(result: Result) -> Markup:
    assert result.enficc_kwh_day is not None
    canvas, em = Canvas(_WIDE, 270, tr("page.em")), [month.em_kwh_day for month in result.monthly]
    months, cap = [month.month for month in result.monthly], result.cap_kwh_day
    cap_fits = cap is not None and cap <= 3 * max(em)
    y_of = canvas.value_axis(_LEFT, _RIGHT, 32, 245, round_ticks(max(*em, cap if cap and cap_fits else 1)), figure)
    slot = _month_slots(canvas, months, 245)
    canvas.text(_LEFT - 6, 14, tr("page.kwh_day"), "end")
    legend = {"E_m": BLUE, f"{tr('page.critical_month')}: {long_month(result.critical_month)}": RED}
    levels = {f"ENFICC {number(result.enficc_kwh_day)}": (result.enficc_kwh_day, GREEN)}
    if cap is not None:
        levels[f"{tr('page.cap')} {number(cap)}{'' if cap_fits else ' ↑'}"] = (cap, AMBER)
    for name, (level, colour) in levels.items():
        legend[name] = colour
        if colour == GREEN or cap_fits:
            canvas.line(_LEFT, y_of(level), _RIGHT, y_of(level), colour, stroke_width=1.5, stroke_dasharray="6 3")
    points = [(_LEFT + (place + 0.5) * slot, y_of(value)) for place, value in enumerate(em)]
    canvas.path("polyline", points, fill="none", stroke=BLUE, stroke_width=1.6)
    x, y = points[months.index(str(result.critical_month))]
    canvas.add("circle", cx=x, cy=y, r=4.5, fill=RED)
    canvas.legend(_LEFT + 16, 14, legend)
    return canvas.markup()


def eda_bars(result: Result) -> Markup:
    canvas = Canvas(_WIDE, 170, tr("page.eda"))
    y_of = canvas.value_axis(
        _LEFT, _RIGHT, 18, 145, round_ticks(max(month.eda_kwh_day or 1 for month in result.eda)), figure
    )
    slot = _month_slots(canvas, [month.month for month in result.eda], 145)
    for place, month in enumerate(result.eda):
        top = y_of(month.eda_kwh_day or 0)
        canvas.box(_LEFT + (place + 0.15) * slot, top, 0.7 * slot, 145 - top, PALE)
        canvas.text(_LEFT + (place + 0.5) * slot, top - 4, number(month.eda_kwh_day))
    return canvas.markup()


def coverage(hours: pl.DataFrame) -> Markup:
    """``hours`` has ``time`` and ``origin``, for one series; an hour that it lacks is left blank."""
    canvas = Canvas(_WIDE, 130, tr("page.coverage"))
    counts = {
        (month, origin): count
        for month, origin, count in hours.group_by(pl.col("time").dt.strftime("%Y-%m"), "origin").len().rows()
    }
    months = [str(month) for month in np.arange(np.datetime64(min(counts)[0]), np.datetime64(max(counts)[0]) + 1)]
    y_of = canvas.value_axis(_LEFT, _RIGHT, 26, 105, [0, 50, 100], lambda tick: f"{tick:g} %")
    slot = _month_slots(canvas, months, 105)
    for place, month in enumerate(months):
        below, month_hours = 0.0, 24 * calendar.monthrange(int(month[:4]), int(month[5:]))[1]
        for origin, colour in _ORIGIN_COLOURS.items():
            if share := 100 * counts.get((month, origin), 0) / month_hours:
                canvas.box(_LEFT + place * slot, y_of(below + share), slot * 0.9, y_of(0) - y_of(share), colour)
                below += share
    totals = dict(hours["origin"].value_counts().rows())
    shares = {
        origin: f" {number(100 * count / hours.height, 1)} %" if len(totals) > 1 else ""
        for origin, count in totals.items()
    }
    canvas.legend(
        _LEFT,
        14,
        {
            tr(f"page.origin.{origin}") + shares[origin]: colour
            for origin, colour in _ORIGIN_COLOURS.items()
            if origin in totals
        },
    )
    return canvas.markup()


def site_against_secondary(pairs: pl.DataFrame, variable: Variable) -> Markup:
    canvas, cells, left, size = Canvas(_HALF, 335, tr("page.against")), 50, 62, 280
    site, secondary = (
        pairs.filter(pl.sum_horizontal("site_value", "secondary_value") > 0)
        .select("site_value", "secondary_value")
        .to_numpy()
        .T
    )
    ticks = round_ticks(max(site.max(initial=1), secondary.max(initial=1)))
    canvas.value_axis(left, left + size, 10, 10 + size, ticks, figure)
    for tick in ticks:
        canvas.text(left + tick / ticks[-1] * size, size + 26, figure(tick))
    counts = np.histogram2d(secondary, site, cells, [[0, ticks[-1]]] * 2)[0]
    for column, row in zip(*np.nonzero(counts), strict=True):
        shade = float(0.12 + 0.88 * np.log(counts[column, row]) / np.log(counts.max() + 1))
        canvas.box(
            left + column * size / cells,
            10 + size - (row + 1) * size / cells,
            size / cells,
            size / cells,
            BLUE,
            opacity=shade,
        )
    canvas.line(left, 10 + size, left + size, 10, GREY, stroke_dasharray="4 3")
    unit = UNIT[variable].replace("2", "²")
    canvas.text(left + size / 2, size + 46, f"{tr('page.origin.secondary')}, {unit}")
    canvas.text(-10 - size / 2, 14, f"{tr('page.site')}, {unit}", transform="rotate(-90)")
    return canvas.markup()


def wind_rose(hourly: pl.DataFrame) -> Markup:
    canvas, centre_x, centre_y, radius, sectors = Canvas(_HALF, 335, tr("page.rose")), 185, 155, 130, 16
    speed, direction = hourly.select(COLUMN["wind_speed"], COLUMN["wind_direction"]).to_numpy().T
    sector = np.floor(direction * sectors / 360 + 0.5).astype(int) % sectors
    ticks = round_ticks(100 * np.bincount(sector).max() / len(sector))

    def point(angle_deg: float, length: float) -> tuple[float, float]:
        return centre_x + length * float(np.sin(np.radians(angle_deg))), centre_y - length * float(
            np.cos(np.radians(angle_deg))
        )

    emptiest_deg = 360 / sectors * (np.bincount(sector).argmax() + sectors * 0.42)
    for tick in ticks[1:]:
        canvas.add("circle", cx=centre_x, cy=centre_y, r=radius * tick / ticks[-1], fill="none", stroke="#d5dae1")
    for quarter, name in enumerate(tr("page.compass").split()):
        x, y = point(90 * quarter, radius + 12)
        canvas.text(x, y + 4, name, font_weight="bold")
    # Fastest first and longest, so that each slower class is drawn over it from the centre.
    classes = list(_SPEED_CLASSES.values())
    for (_, colour), ceiling in reversed(list(zip(classes, [*(low for low, _ in classes[1:]), np.inf], strict=True))):
        for index, count in enumerate(np.bincount(sector[speed < ceiling], minlength=sectors)):
            length = radius * 100 * count / len(sector) / ticks[-1]
            arc = [point(360 / sectors * (index + turn), length) for turn in (-0.45, 0, 0.45)]
            canvas.path("polygon", [(centre_x, centre_y), *arc], fill=colour)
    for tick in ticks[:0:-2]:
        canvas.text(
            *point(emptiest_deg, radius * tick / ticks[-1]),
            f"{figure(tick)} %",
            stroke="white",
            stroke_width=3,
            paint_order="stroke",
        )
    canvas.legend(60, 326, {name: colour for name, (_, colour) in _SPEED_CLASSES.items()})
    return canvas.markup()


def layout(farm: WindFarm, connection: Location) -> Markup:
    canvas = Canvas(_HALF, 335, tr("page.layout"))
    places: list[Location | Turbine] = [connection, *farm.turbines, *farm.neighbours]
    east, north = (
        axis[0] for axis in plane_coordinates_m(*np.array([(one.latitude_deg, one.longitude_deg) for one in places]).T)
    )
    scale = 260 / max(np.ptp(east), np.ptp(north), 100)
    xs, ys = (
        (185 + scale * (east - (east.max() + east.min()) / 2)).tolist(),
        (155 - scale * (north - (north.max() + north.min()) / 2)).tolist(),
    )
    at = {turbine.id: (xs[place], ys[place]) for place, turbine in enumerate(farm.turbines, 1)}
    for circuit in farm.circuits:
        canvas.path(
            "polyline",
            [*(at[turbine_id] for turbine_id in circuit.turbines), (xs[0], ys[0])],
            fill="none",
            stroke="#c3cad4",
        )
    for place, (x, y) in enumerate(zip(xs[1:], ys[1:], strict=True)):
        own = place < len(farm.turbines)
        canvas.add("circle", cx=x, cy=y, r=4 if len(places) < 100 else 2, fill=BLUE if own else "none", stroke=BLUE)
        if own and len(farm.turbines) <= 30:
            canvas.text(x + 7, y + 4, farm.turbines[place].id[:8], "start")
    canvas.box(xs[0] - 4, ys[0] - 4, 8, 8, RED)
    bar_m = round_ticks(260 / scale)[1]
    canvas.line(30, 322, 30 + bar_m * scale, 322, "#101828", stroke_width=2)
    canvas.text(36 + bar_m * scale, 326, f"{figure(bar_m)} m", "start")
    return canvas.markup()


def irradiance_map(hourly: pl.DataFrame) -> Markup:
    canvas, time = Canvas(_WIDE, 250, tr("page.irradiance")), pl.col("time").dt
    means = (
        hourly.group_by(month=time.month(), hour=time.hour())
        .agg(ghi=pl.col(COLUMN["ghi"]).mean())
        .sort("month", "hour")
    )
    lit = means.filter(pl.col("ghi") >= 0.5)["hour"].to_list() or [12]
    first, last, brightest = min(lit), max(lit), max(*means["ghi"], 1)
    width = (_RIGHT - _LEFT) / (last - first + 1)
    for month, hour, ghi in means.filter(pl.col("hour").is_between(first, last)).rows():
        x, y = _LEFT + (hour - first) * width, 19 * month
        canvas.box(x, y, width - 1, 18, "#f2a30f", opacity=0.05 + 0.85 * max(ghi, 0) / brightest)
        canvas.text(x + width / 2, y + 13, number(ghi), fill="#101828")
        if month == 1:
            canvas.text(x + width / 2, 13, f"{hour}:00")
        if hour == first:
            canvas.text(_LEFT - 6, y + 13, short_month_name(month), "end")
    return canvas.markup()
