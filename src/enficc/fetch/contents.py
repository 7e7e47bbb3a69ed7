"""What downloaded files hold, as the readers of a run will see it."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import reduce

import numpy as np

from enficc.base.channels import HOUR_S, Channel, Ints, to_datetime, to_seconds
from enficc.fetch.service import Service
from enficc.plant.schema import Technology
from enficc.readers.containers.opening import members_of
from enficc.readers.options import ReadOptions
from enficc.readers.reading import Reader, Reading
from enficc.readers.source import read_file
from enficc.series.merge import MODEL_VARIABLES


@dataclass(frozen=True)
class Point:
    latitude_deg: float
    longitude_deg: float

    def is_within(self, degrees: float, other: "Point") -> bool:
        east_deg = (self.longitude_deg - other.longitude_deg + 180) % 360 - 180
        return max(abs(self.latitude_deg - other.latitude_deg), abs(east_deg)) <= degrees


@dataclass(frozen=True)
class Contents:
    """One file's tables, in UTC."""

    technology: Technology
    readings: list[Reading]
    data: bytes

    @property
    def channels(self) -> list[Channel]:
        return [channel for reading in self.readings for channel in reading.channels]

    def is_format_of(self, service: Service) -> bool:
        return all(reading.convention.format == service.name for reading in self.readings)

    def is_at(self, point: Point, degrees: float) -> bool:
        places = [(reading.convention.latitude_deg, reading.convention.longitude_deg) for reading in self.readings]
        return all(
            north is not None and east is not None and Point(north, east).is_within(degrees, point)
            for north, east in places
        )

    def continues_with(self, service: Service, point: Point) -> bool:
        """Whether this and what the service would send for the point are pieces of one series."""
        heights_m = {channel.height_m for channel in self.channels if channel.variable == "wind_speed"}
        return (
            self.technology in service.variables
            and self.is_format_of(service)
            and self.is_at(point, service.same_point_deg)
            and (self.technology == "solar" or heights_m == set(service.wind_heights_m))
            and all(service.is_same_edition(content) for _, content in members_of(self.data, service.name))
        )

    @property
    def hours(self) -> Ints:
        """Those in which every variable of the model has a value, counted from 1970."""
        by_variable = [
            joined(one.start_s[one.valid] // HOUR_S for one in self.channels if one.variable == variable)
            for variable in MODEL_VARIABLES[self.technology]
        ]
        return reduce(np.intersect1d, by_variable)

    @property
    def values_digest(self) -> str:
        """The same for the same weather, whatever the dates in a header or in an archive."""
        digest = hashlib.sha256()
        for channel in sorted(self.channels, key=lambda channel: (channel.variable, channel.name)):
            digest.update(channel.start_s[channel.valid].tobytes() + channel.values[channel.valid].tobytes())
        return digest.hexdigest()


def contents_of(data: bytes, name: str, technology: Technology) -> Contents:
    reader = Reader(name, ReadOptions(), 0, MODEL_VARIABLES[technology])
    return Contents(technology, list(read_file(data, name, reader)), data)


def joined(hours: Iterable[Ints]) -> Ints:
    return np.unique(np.concatenate([np.empty(0, dtype=np.int64), *hours]))


def hours_of(year: int) -> range:
    return range(to_seconds(datetime(year, 1, 1)) // HOUR_S, to_seconds(datetime(year + 1, 1, 1)) // HOUR_S)


def within(year: int, hours: Ints) -> Ints:
    return hours[(hours >= hours_of(year).start) & (hours < hours_of(year).stop)]


def is_whole(year: int, count: int) -> bool:
    """ERA5 stamps radiation at the hour's end, so a year's last hour comes with the next year."""
    return count >= len(hours_of(year)) - 1


def moment_of(hour: int) -> datetime:
    return to_datetime(hour * HOUR_S)
