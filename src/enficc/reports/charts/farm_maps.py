"""The wind rose and the farm's layout, which keep their proportions at any width."""

import numpy as np
import polars as pl
from markupsafe import Markup

from enficc.base.channels import COLUMN
from enficc.base.words import tr
from enficc.physics.geodesy import plane_coordinates_m
from enficc.plant.schema import Location
from enficc.plant.wind import Turbine, WindFarm
from enficc.reports.formats import figure
from enficc.reports.svg import BLUE, PALE, RED, Canvas, round_ticks

_HALF = 370
_SPEED_CLASSES = {"< 4": (0, "#dbe7f3"), "4–8": (4, PALE), "8–12": (8, BLUE), "≥ 12 m/s": (12, "#0b2540")}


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
    for tick in ticks[:1:-2]:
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
