"""Is the plant's clock that of its place? Days and months are cut by it, and model `xm` has daylight hours on it."""

from dataclasses import replace
from typing import Any

from enficc.base.channels import COLOMBIA_UTC_OFFSET_H, HOUR_S
from enficc.base.evidence import Finding
from enficc.base.words import msg
from enficc.plant.schema import Plant
from enficc.screening.doubt import Channels, Remedy, doubt
from enficc.screening.plant.plant_place import is_in_colombia

# Few countries keep a standard time further from their sun's.
_FURTHEST_FROM_THE_SUN_H = 2


def check_plant_clock(plant: Plant) -> list[Finding]:
    given_h, solar_h = plant.series.utc_offset_h, plant.location.longitude_deg / 15
    if is_in_colombia(plant.location):
        if given_h == COLOMBIA_UTC_OFFSET_H:
            return []
        key, local_h = "plant_clock_unusual", COLOMBIA_UTC_OFFSET_H
    else:
        # Across the date line, clocks a day apart show the same hour.
        if abs((given_h - solar_h + 12) % 24 - 12) <= _FURTHEST_FROM_THE_SUN_H:
            return []
        key, local_h = "plant_clock_unusual.abroad", float(round(solar_h))
    facts: dict[str, Any] = {"value": given_h, "local": local_h, "longitude": plant.location.longitude_deg}
    return [doubt(key, remedy=_on_clock(plant, local_h), **facts)]


def _on_clock(plant: Plant, offset_h: float) -> Remedy:
    """The same instants, told by another clock."""
    move_s = round((offset_h - plant.series.utc_offset_h) * HOUR_S)

    def moved(channels: Channels) -> Channels:
        return {
            source: [replace(one, start_s=one.start_s + move_s) for one in sensors]
            for source, sensors in channels.items()
        }

    series = plant.series.model_copy(update={"utc_offset_h": offset_h})
    said = msg("remedy.set_to", setting="series.utc_offset_h", value=offset_h)
    return Remedy(said, plant.model_copy(update={"series": series}), moved)
