"""What was read from one file, as plain records beside its arrays, so that a lake can keep it."""

from collections.abc import Iterator
from dataclasses import dataclass

from enficc.base.channels import Channel, Floats, Ints, Modelled, Stamping, Variable
from enficc.base.errors import InputError
from enficc.base.evidence import Finding, Tally
from enficc.base.words import Message
from enficc.readers.columns.components import Axis
from enficc.readers.containers.sheets import Place
from enficc.readers.containers.table import NotNeeded
from enficc.readers.formats.convention import Convention
from enficc.readers.notes import Decisions
from enficc.readers.options import Label
from enficc.readers.reading import Reading
from enficc.readers.source import FileTables

# Each sample's start and length, and its value.
Samples = tuple[Ints, Ints, Floats]


@dataclass(frozen=True)
class ChannelRecord:
    name: str
    variable: Variable
    rows: int
    height_m: float | None
    at_hub_height: bool
    unit_assumed: bool
    modelled: tuple[Modelled, ...]
    ground_m: float | None
    stampings: tuple[Stamping, ...]
    unit: str
    label: Label
    axis: Axis | None
    """Of a component of the wind whose other is in no table of this file."""
    shares_stamps: bool
    """With the channel before it."""


@dataclass(frozen=True)
class TableRecord:
    name: Place
    format: str
    place: tuple[float | None, float | None, float | None]
    """Latitude, longitude and elevation, which is all that is asked of a convention once its table is read."""
    utc_offset_h: float
    rows: int
    decisions: Decisions
    evidence: list[Finding | Tally]
    header: list[str]
    if_unpaired: Message | None
    channels: list[ChannelRecord]


@dataclass(frozen=True)
class FileRecord:
    tables: list[TableRecord]
    not_needed: Message | None = None


def as_record(found: FileTables) -> tuple[FileRecord, list[Channel]]:
    """And the channels that its samples are in, in order."""
    if isinstance(found, NotNeeded):
        return FileRecord([], found.said), []
    tables = [_table_record(reading) for reading in found]
    return FileRecord(tables), [channel for reading in found for channel in (*reading.channels, *reading.halves)]


def _table_record(reading: Reading) -> TableRecord:
    channels, known = [*reading.channels, *reading.halves], reading.convention
    records = [
        ChannelRecord(
            one.name,
            one.variable,
            len(one.values),
            one.height_m,
            one.at_hub_height,
            one.unit_assumed,
            one.modelled,
            one.ground_m,
            one.stampings,
            reading.units[one],
            reading.labels[one],
            reading.halves.get(one),
            before is not None and one.start_s is before.start_s and one.step_s is before.step_s,
        )
        for one, before in zip(channels, [None, *channels], strict=False)
    ]
    return TableRecord(
        reading.name,
        known.format,
        (known.latitude_deg, known.longitude_deg, known.elevation_m),
        reading.utc_offset_h,
        reading.rows,
        reading.decisions,
        [fact for fact in reading.evidence if isinstance(fact, Finding | Tally)],
        reading.header,
        None if reading.if_unpaired is None else reading.if_unpaired.said,
        records,
    )


def from_record(record: FileRecord, samples: Iterator[Samples]) -> FileTables:
    """``samples`` gives those of each channel in turn."""
    if record.not_needed is not None:
        return NotNeeded(record.not_needed)
    return [_reading(table, samples) for table in record.tables]


def _reading(table: TableRecord, samples: Iterator[Samples]) -> Reading:
    latitude_deg, longitude_deg, elevation_m = table.place
    known = Convention(table.format, latitude_deg=latitude_deg, longitude_deg=longitude_deg, elevation_m=elevation_m)
    reading = Reading(
        table.name, known, table.utc_offset_h, table.rows, table.decisions, [*table.evidence], table.header, False
    )
    reading.if_unpaired = None if table.if_unpaired is None else InputError(table.if_unpaired)
    for one in table.channels:
        own_start_s, own_step_s, values = next(samples)
        if not one.shares_stamps:
            start_s, step_s = own_start_s, own_step_s
        channel = Channel(
            one.name,
            one.variable,
            start_s,
            step_s,
            values,
            one.height_m,
            one.at_hub_height,
            one.unit_assumed,
            one.modelled,
            one.ground_m,
            one.stampings,
        )
        if one.axis is None:
            reading.channels.append(channel)
        else:
            reading.halves[channel] = one.axis
        reading.units[channel], reading.labels[channel] = one.unit, one.label
    return reading
