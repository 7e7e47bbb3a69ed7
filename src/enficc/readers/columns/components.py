"""Wind given as its eastward and northward components, u and v."""

import re
from typing import Literal, NamedTuple

import numpy as np

from enficc.base.channels import Floats
from enficc.readers.columns.lookalikes import words_of
from enficc.readers.columns.vocabulary import Column, height_in, unit_in
from enficc.readers.containers.table import Table

Axis = Literal["u", "v"]

_AXES: dict[str, Axis] = {"u": "u", "eastward": "u", "zonal": "u", "v": "v", "northward": "v", "meridional": "v"}
_FILLER = re.compile(r"\b(components?|componente|wind|viento|speed|velocity|velocidad|of|del?|at|a|avg|mean|m|s|ms)\b")


class Component(NamedTuple):
    axis: Axis
    height_m: float | None
    column: int
    unit: str | None


def speed_of(u: Floats, v: Floats) -> Floats:
    return np.hypot(u, v)


def direction_of(u: Floats, v: Floats) -> Floats:
    """Where the wind comes from, in degrees clockwise from north."""
    return np.degrees(np.arctan2(-u, -v)) % 360


def components_in(table: Table) -> list[Component]:
    """Under names such as u100, V_50M, "u (m/s)", eastward_wind and u_component_of_wind_10m."""
    found = []
    for index, header in enumerate(table.header):
        name, _, brackets = header.replace("[", "(").partition("(")
        if _AXES.keys().isdisjoint(words_of(name).split()):
            continue
        words = _FILLER.sub(" ", words_of(name)).split()
        axes, figures = [word for word in words if word in _AXES], [word for word in words if word.isdecimal()]
        if len(axes) != 1 or len(figures) > 1 or len(words) > 1 + len(figures):
            continue
        unit = unit_in(header, "wind_speed", table.subheads(index))
        height_m = float(figures[0]) if figures else height_in(brackets)
        if (height_m or 0) <= 500 and (unit or height_in(brackets) or not brackets):
            found.append(Component(_AXES[axes[0]], height_m, index, unit))
    if any(cell.startswith("-") for one in found if one.height_m is None for cell in table.sample(one.column, 3000)):
        return found
    # A bare U and V that are never negative may be a humidity and a speed, or two voltages.
    return [one for one in found if one.height_m is not None]


def wind_of(components: list[Component], header: list[str], usual_unit: str | None) -> list[Column]:
    """Speed and direction at each height with both components."""
    northward = {one.height_m: one for one in components if one.axis == "v"}
    eastward = {one.height_m: one for one in components if one.axis == "u" and one.height_m in northward}
    columns = []
    for height_m, u in sorted(eastward.items(), key=lambda item: str(item[0])):
        pair = u.column, northward[height_m].column
        name = ", ".join(header[index] for index in pair)
        columns.append(Column(name, "wind_speed", pair, u.unit or usual_unit, height_m, "speed_of_u_v"))
        columns.append(Column(name, "wind_direction", pair, "deg", height_m, "direction_of_u_v"))
    return columns


def halves_of(components: list[Component], header: list[str]) -> list[Column]:
    """Each alone, to be joined to its other from another file."""
    return [
        Column(header[one.column], "wind_speed", (one.column,), one.unit or "m/s", one.height_m, one.axis)
        for one in components
    ]


def beside(named: list[Column], table: Table) -> list[Column]:
    """The named columns, and what the components add: a higher wind, or a direction where there is no vane."""
    components = components_in(table)
    paired = wind_of(components, table.header, None)
    named = [column for column in named if not any(column.indices[0] in other.indices for other in paired)]
    speeds = [column for column in named if column.variable == "wind_speed"]
    if not speeds:
        return named + (paired or halves_of(components, table.header))
    top_m = max(column.height_m or np.inf for column in speeds)
    has_vane = any(column.variable == "wind_direction" for column in named)
    return named + [
        column
        for column in paired
        if (column.height_m or 0) > top_m or (column.variable == "wind_direction" and not has_vane)
    ]
