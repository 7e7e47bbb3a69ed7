"""Wind whose u and v come in separate files, as a reanalysis is often downloaded."""

from dataclasses import replace

import numpy as np

from enficc.base.channels import Channel
from enficc.base.errors import InputError
from enficc.readers.columns.components import direction_of, speed_of
from enficc.readers.reading import Reading

_SAME_NODE_DEG = 0.01


def paired(readings: list[Reading], source: str) -> tuple[list[Reading], list[InputError]]:
    """The tables, each u now a speed and a direction; and what is wrong with those whose component has no other."""
    joined: list[Reading] = []
    errors = []
    for reading in readings:
        found_other = False
        for half, axis in reading.halves.items():
            others = _others(half, reading, readings)
            if not others:
                continue
            found_other = True
            values = np.full(len(half.values), np.nan)
            for other in others:
                values = np.where(np.isnan(later := other.values_at(half)), values, later)
            reading.evidence += half.tally(source, "no_other_component", "dropped", half.valid & np.isnan(values))
            if axis == "u":
                _add_wind(reading, half, others[0].with_values(values))
        if not found_other and reading.if_unpaired is not None:
            errors.append(reading.if_unpaired)
        if reading.channels:
            joined.append(reading)
    if joined:
        # A table of v alone has given its values to another, but what was found in it still counts.
        joined[0].evidence += [fact for reading in readings if not reading.channels for fact in reading.evidence]
    return joined, errors


def _others(half: Channel, own: Reading, readings: list[Reading]) -> list[Channel]:
    """The other component at its height and its node, over any of its times."""
    return [
        other
        for reading in readings
        for other, axis in reading.halves.items()
        if axis != own.halves[half] and other.height_m == half.height_m and _at_one_node(own, reading)
        if other.start_s[0] <= half.start_s[-1] and half.start_s[0] <= other.start_s[-1]
    ]


def _at_one_node(one: Reading, other: Reading) -> bool:
    places = [(reading.convention.latitude_deg, reading.convention.longitude_deg) for reading in (one, other)]
    return all(a is None or b is None or abs(a - b) <= _SAME_NODE_DEG for a, b in zip(*places, strict=True))


def _add_wind(reading: Reading, u: Channel, v: Channel) -> None:
    """``v`` has its values at the times of ``u``."""
    speed = replace(u, name=f"{u.name}, {v.name}", values=speed_of(u.values, v.values))
    direction = replace(speed, variable="wind_direction", values=direction_of(u.values, v.values))
    for channel, unit in ((speed, reading.units[u]), (direction, "deg")):
        reading.channels.append(channel)
        reading.units[channel], reading.labels[channel] = unit, reading.labels[u]
