"""What the reader makes of a file, with no plant."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from enficc.base import files
from enficc.base.channels import COLOMBIA_UTC_OFFSET_H, COLUMN, HOUR_S, UNIT, Channel, to_datetime
from enficc.base.evidence import Finding, Tally, findings_in, tallies_in
from enficc.base.words import msg
from enficc.physics import sun
from enficc.plant.sources import Source
from enficc.readers.mast.instruments import Instruments
from enficc.readers.options import ReadOptions
from enficc.readers.reading import Reader, Reading
from enficc.readers.source import join_readings, read_files
from enficc.screening.solar.clock import check_clock

_MIDDLE_OF_COLOMBIA = (4.6, -74.0)


@dataclass(frozen=True)
class VariableSummary:
    variable: str
    column: str
    height_m: float | None
    unit_in_file: str
    unit: str
    """Of the mean, the minimum and the maximum."""
    label: str
    count: int
    mean: float | None
    """For a direction, of unit vectors."""
    minimum: float | None
    maximum: float | None


@dataclass(frozen=True)
class Gaps:
    count: int
    missing_hours: float
    longest_hours: float


@dataclass(frozen=True)
class Inspection:
    file: str
    format: str
    rows: int
    step_minutes: float
    other_steps_minutes: list[float]
    utc_offset_h: float
    """Of the file's stamps."""
    start: datetime
    """Of the first interval, at UTC-5."""
    end: datetime
    """Of the last interval."""
    latitude_deg: float | None
    longitude_deg: float | None
    elevation_m: float | None
    gaps: Gaps
    variables: list[VariableSummary]
    quality: list[Tally]
    findings: list[Finding]


def inspect_file(location: str, options: ReadOptions) -> Inspection:
    """Also a folder or a pattern, as pieces of one source."""
    return inspect_with_channels(location, options)[0]


def inspect_with_channels(
    location: str, options: ReadOptions, instruments: Instruments | None = None
) -> tuple[Inspection, list[Channel]]:
    name = files.base_name(location)
    reader = Reader(name, options, COLOMBIA_UTC_OFFSET_H, list(COLUMN), instruments=instruments or Instruments())
    pieces = files.expand(location, files.absolute(location))
    readings = read_files((files.read_bytes(place), member, reader) for member, place in pieces)
    channels, evidence = join_readings(readings, name)
    known = readings[0].convention
    place = _MIDDLE_OF_COLOMBIA if known.longitude_deg is None else (known.latitude_deg or 0, known.longitude_deg)
    for channel in channels:
        if channel.variable == "ghi":
            site = sun.Site(*place, 0, COLOMBIA_UTC_OFFSET_H)
            doubts = check_clock(channel, site, Source(name=name), place_is_known=known.longitude_deg is not None)
            # Without a plant there is no remedy to price.
            evidence += [Finding.of(doubt.said, doubt.severity).followed_by(msg("clock_cure.try")) for doubt in doubts]
    fullest = max(channels, key=lambda channel: len(channel.start_s))
    steps_s, counts = np.unique(fullest.step_s, return_counts=True)
    gaps_s = np.diff(fullest.start_s) - fullest.step_s[:-1]
    gaps_s = gaps_s[gaps_s >= fullest.step_s[:-1] / 2]
    found = Inspection(
        file=location,
        format=" + ".join(dict.fromkeys(reading.convention.format for reading in readings)),
        rows=sum(reading.rows for reading in readings),
        step_minutes=float(steps_s[counts.argmax()] / 60),
        other_steps_minutes=[float(step / 60) for step in steps_s[(counts >= 12) & (counts < counts.max())]],
        utc_offset_h=readings[0].utc_offset_h,
        start=to_datetime(min(channel.start_s[0] for channel in channels)),
        end=to_datetime(max(channel.start_s[-1] + channel.step_s[-1] for channel in channels)),
        latitude_deg=known.latitude_deg,
        longitude_deg=known.longitude_deg,
        elevation_m=known.elevation_m,
        gaps=Gaps(len(gaps_s), float(gaps_s.sum() / HOUR_S), float(gaps_s.max(initial=0) / HOUR_S)),
        variables=[_summary(channel, readings) for channel in channels],
        quality=tallies_in(evidence),
        findings=findings_in(evidence),
    )
    return found, channels


def _summary(channel: Channel, readings: list[Reading]) -> VariableSummary:
    reading, piece = next(
        (reading, piece)
        for reading in readings
        for piece in reading.channels
        if (piece.name, piece.variable) == (channel.name, channel.variable)
    )
    values = channel.values[channel.valid]
    mean = low = high = None
    if len(values):
        mean, low, high = float(values.mean()), float(values.min()), float(values.max())
        if channel.variable == "wind_direction":
            mean = float(np.angle(np.exp(1j * np.radians(values)).sum(), deg=True) % 360)
    units = reading.units[piece], UNIT[channel.variable]
    return VariableSummary(
        channel.variable, channel.name, channel.height_m, *units, reading.labels[piece], len(values), mean, low, high
    )
