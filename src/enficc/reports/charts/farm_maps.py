"""The wind rose and the farm's layout, which keep their proportions at any width."""

import numpy as np
import polars as pl
from markupsafe import Markup

from enficc.base.channels import COLUMN
from enficc.base.words import tr
from enficc.physics.geodesy import plane_coordinates_m
from enficc.plant.schema import Location
from enficc.plant.wind import Turbine, WindFarm
from enficc.reports.charts.plot import BLUE, INK, PALE, RED, Plot, round_ticks
from enficc.reports.formats import figure

_SECTORS = 16
_MOST_NAMED_TURBINES = 30
_SPEED_CLASSES = {"< 4": (0, "#dbe7f3"), "4–8": (4, PALE), "8–12": (8, BLUE), "≥ 12 m/s": (12, "#0b2540")}


def _towards(angle_deg: float, length: float) -> tuple[float, float]:
    return length * float(np.sin(np.radians(angle_deg))), length * float(np.cos(np.radians(angle_deg)))


def wind_rose(hourly: pl.DataFrame) -> Markup:
    speed, direction = hourly.select(COLUMN["wind_speed"], COLUMN["wind_direction"]).to_numpy().T
    sector = np.floor(direction * _SECTORS / 360 + 0.5).astype(int) % _SECTORS
    ticks_pct = round_ticks(100 * np.bincount(sector).max() / len(sector))
    plot = Plot.square(tr("page.rose"), 1.14 * ticks_pct[-1])
    for tick in ticks_pct[1:]:
        plot.ring(0, 0, tick, "#d5dae1")
    for quarter, name in enumerate(tr("page.compass").split()):
        plot.text(*_towards(90 * quarter, 1.08 * ticks_pct[-1]), name, font_weight="bold")
    for name, (_, colour) in _SPEED_CLASSES.items():
        plot.name(name, colour)
    # Fastest first and longest, so that each slower class is drawn over it from the centre.
    ceiling_m_s = np.inf
    for floor_m_s, colour in reversed(_SPEED_CLASSES.values()):
        corners: list[tuple[float, float]] = []
        for index, count in enumerate(np.bincount(sector[speed < ceiling_m_s], minlength=_SECTORS)):
            arc = [_towards(360 / _SECTORS * (index + turn), 100 * count / len(sector)) for turn in (-0.45, 0, 0.45)]
            corners += [(0, 0), *arc]
        plot.shape(corners, colour)
        ceiling_m_s = floor_m_s
    # On a diagonal, away from the commonest wind and from the compass's letters.
    emptiest_deg = 90 * ((4 * int(np.bincount(sector).argmax()) // _SECTORS + 2) % 4) + 45
    for tick in ticks_pct[:1:-2]:
        x, y = _towards(emptiest_deg, tick)
        plot.text(x, y, f"{figure(tick)} %", stroke="white", stroke_width=3, paint_order="stroke")
    return plot.markup()


def layout(farm: WindFarm, connection: Location) -> Markup:
    places: list[Location | Turbine] = [connection, *farm.turbines, *farm.neighbours]
    angles_deg = np.array([(one.latitude_deg, one.longitude_deg) for one in places]).T
    east_m, north_m = (axis[0] - (axis[0].max() + axis[0].min()) / 2 for axis in plane_coordinates_m(*angles_deg))
    span_m = max(np.ptp(east_m), np.ptp(north_m), 100)
    plot = Plot.square(tr("page.layout"), 0.62 * span_m)
    substation, *others = zip(east_m.tolist(), north_m.tolist(), strict=True)
    own = {turbine.id: point for turbine, point in zip(farm.turbines, others, strict=False)}
    for circuit in farm.circuits:
        xs, ys = np.array([*(own[turbine_id] for turbine_id in circuit.turbines), substation]).T
        plot.line(xs, ys, "#c3cad4")
    radius_px = 4 if len(places) < 100 else 2
    plot.dots(own.values(), BLUE, radius=radius_px)
    for x, y in others[len(own) :]:
        plot.ring(x, y, radius_px * span_m / 230, BLUE)
    named: list[tuple[float, float]] = []
    for turbine_id, (x, y) in own.items() if len(own) <= _MOST_NAMED_TURBINES else ():
        name = turbine_id[:8]
        # A name that would run into another is left to the table.
        if all(abs(y - up) > 0.055 * span_m or abs(x - along) > 0.035 * span_m * len(name) for along, up in named):
            plot.text(x + 0.03 * span_m, y, name, "start")
            named.append((x, y))
    (x, y), half_m = substation, 0.017 * span_m
    plot.box((x - half_m, x + half_m), (y - half_m, y + half_m), RED)
    left_m, foot_m, bar_m = -0.58 * span_m, -0.59 * span_m, round_ticks(span_m)[1]
    plot.line([left_m, left_m + bar_m], [foot_m, foot_m], INK)
    plot.text(left_m + bar_m + 0.03 * span_m, foot_m, f"{figure(bar_m)} m", "start")
    return plot.markup()
