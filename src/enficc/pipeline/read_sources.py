"""Reading the sources of a plant."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from enficc.base.channels import HOUR_S, Channel
from enficc.base.errors import InputError
from enficc.base.evidence import Evidence, Finding, warning
from enficc.base.files import Fetch, InputFile
from enficc.physics.geodesy import haversine_m
from enficc.plant.schema import Plant
from enficc.plant.sources import Source, SourceFile
from enficc.readers.containers.netcdf import Point
from enficc.readers.mast.mast_records import as_described, on_instruments, without_flagged
from enficc.readers.reading import Reader, Reading
from enficc.readers.source import FileTables, join_readings, of_one_source, tables_of_file
from enficc.series.merge import MODEL_VARIABLES

_FAR_SOURCE_KM = 100
# Far more than a GPS wanders, and less than the step of any reanalysis's grid.
_SAME_PLACE_KM = 1


class Piece(NamedTuple):
    """One file of a source."""

    name: str
    file: InputFile
    reader: Reader


# From a source's name and its pieces, the tables of each.
Parse = Callable[[str, Sequence[Piece], Fetch], list[FileTables]]


def parse_each(source: str, pieces: Sequence[Piece], fetch: Fetch) -> list[FileTables]:
    """The plain ``Parse``, which reads every file anew and keeps nothing.

    Args:
        fetch: Gives a file's bytes.

    Returns:
        The tables of each piece, in order.
    """
    return [tables_of_file(fetch(piece.file), piece.name, piece.reader) for piece in pieces]


def read_sources(
    plant: Plant, series_files: Mapping[str, InputFile], fetch: Fetch, parse: Parse = parse_each
) -> tuple[dict[str, list[Channel]], Evidence]:
    """Read each source's files into our units and onto the plant's clock, and join them.

    Args:
        series_files: By the names that the plant's sources list.
        fetch: Gives a file's bytes.
        parse: Turns a source's files into tables. A lake's reuses those that it has kept.

    Returns:
        The sensors of each source, by its name; and the evidence, with a warning for a file that states a place over
        100 km from the plant, or for wind files over 1 km apart. Both distances are ours.

    Raises:
        InputError: A file cannot be read, or lacks a column that the plant file names.
    """
    channels = {}
    evidence: Evidence = []
    for source in plant.series.sources:
        readings = of_one_source(parse(source.name, _pieces(plant, source, series_files), fetch), source.name)
        doubts = _check_origin(plant, source, readings)
        readings, ended = as_described(readings, source.instruments, source.name, plant.series.utc_offset_h)
        readings, flagged = without_flagged(readings, source.flags, source.name, plant.series.utc_offset_h)
        channels[source.name], found = join_readings(readings, source.name)
        shift_s = round((plant.series.utc_offset_h - readings[0].utc_offset_h) * HOUR_S)
        recorded = on_instruments(source.instruments, channels[source.name], source.name, shift_s)
        evidence += [*found, *recorded, *ended, *flagged, *doubts]
    return channels, evidence


def _pieces(plant: Plant, source: Source, series_files: Mapping[str, InputFile]) -> list[Piece]:
    """Those with the same keys share a reader."""
    readers: dict[str, Reader] = {}
    pieces = []
    for entry in source.files:
        keys = entry.model_dump_json(exclude={"path"})
        if keys not in readers:
            readers[keys] = _reader(plant, source, entry)
        pieces.append(Piece(entry.path, series_files[entry.path], readers[keys]))
    return pieces


def _reader(plant: Plant, source: Source, entry: SourceFile) -> Reader:
    near = plant.location.latitude_deg, plant.location.longitude_deg
    if source.latitude_deg is not None and source.longitude_deg is not None:
        near = source.latitude_deg, source.longitude_deg
    wanted = MODEL_VARIABLES[plant.technology]
    return Reader(source.name, source.options_for(entry), plant.series.utc_offset_h, wanted, near, source.instruments)


def _check_origin(plant: Plant, source: Source, readings: list[Reading]) -> list[Finding]:
    read = {channel.name for reading in readings for channel in reading.channels}
    for mapping in (*source.columns, *(mapping for file in source.files for mapping in file.columns)):
        if mapping.name not in read and mapping.variable in MODEL_VARIABLES[plant.technology]:
            raise InputError("column_not_found.source", file=readings[0].name, source=source.name, column=mapping.name)
    findings = []
    for place, reading in _places(readings).items():
        away_km = _away_km(plant, *place)
        if away_km > _FAR_SOURCE_KM:
            findings.append(warning("source_far_away", source=source.name, file=reading.name, value=away_km))
    with_wind = [one for one in readings if any(channel.variable == "wind_speed" for channel in one.channels)]
    places = _places(with_wind)
    if plant.technology == "wind" and len(places) > 1:
        here, there, *_ = places
        files = [places[here].name, places[there].name]
        apart_km = _apart_km(here, there)
        findings.append(warning("source_moved", source=source.name, files=files, value=apart_km, count=len(places)))
    away_km = _away_km(plant, source.instruments.latitude_deg, source.instruments.longitude_deg)
    if away_km > _FAR_SOURCE_KM:
        findings.append(warning("source_far_away.records", source=source.name, value=away_km))
    return findings


def _places(readings: list[Reading]) -> dict[Point, Reading]:
    """Each place that the files state, with the last file of it. A GPS with no fix writes 0, 0."""
    places: dict[Point, Reading] = {}
    for reading in readings:
        latitude_deg = reading.convention.latitude_deg
        longitude_deg = reading.convention.longitude_deg
        if latitude_deg is not None and longitude_deg is not None and (latitude_deg or longitude_deg):
            place = latitude_deg, longitude_deg
            same_place = next((known for known in places if _apart_km(known, place) <= _SAME_PLACE_KM), place)
            places[same_place] = reading
    return places


def _apart_km(here: Point, there: Point) -> float:
    return float(haversine_m(*here, *there)) / 1000


def _away_km(plant: Plant, latitude_deg: float | None, longitude_deg: float | None) -> float:
    if latitude_deg is None or longitude_deg is None:
        return 0.0
    return _apart_km((latitude_deg, longitude_deg), (plant.location.latitude_deg, plant.location.longitude_deg))
