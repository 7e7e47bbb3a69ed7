"""measurements/: what each file of a source was read as, so that no file is parsed twice.

A source's samples are one Parquet table, which users may query. Its index, in stamps/, says which rows are of which
file, under which reading keys and by which reader, and holds the table's hash. Either may be lost at no cost but time.
"""

import hashlib
import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from enficc.base.channels import Channel
from enficc.base.constants import METHOD_VERSION, VERSION
from enficc.base.files import Fetch
from enficc.lake.lake import Lake, parquet_bytes
from enficc.lake.notes import read_note, write_note
from enficc.lake.portable import file_stem
from enficc.pipeline.read_sources import Piece
from enficc.pipeline.request import digest
from enficc.plant.schema import Plant, slug
from enficc.readers.parsed import FileRecord, Samples, as_record, from_record
from enficc.readers.reading import Reader
from enficc.readers.source import FileTables, tables_of_file
from enficc.schemas.lake_tables import Measurements
from enficc.schemas.model import validated

FOLDER = "measurements"
_READER_VERSION = (VERSION, METHOD_VERSION, pl.__version__)


@dataclass(frozen=True)
class _Index:
    table_sha256: str
    files: dict[str, FileRecord]
    """In the table's order, by the hash of a file's content and name, its reading keys and the reader's version."""


class ParsedMeasurements:
    """Of one plant. A what-if on other sources reads what is there, and leaves it as it is."""

    def __init__(self, lake: Lake, plant: Plant, *, may_write: bool) -> None:
        self._lake, self._plant_id, self._may_write = lake, plant.id, may_write
        self._sources = [source.name for source in plant.series.sources]

    def __call__(self, source: str, pieces: Sequence[Piece], fetch: Fetch) -> list[FileTables]:
        """The tables of each piece, of which only those that are not known are fetched and parsed."""
        table_key, index_key = self._keys(source)
        keys = _keys_of(pieces)
        known = self._known(table_key, index_key, set(keys))
        found, kept = [], {}
        for key, piece in zip(keys, pieces, strict=True):
            if key in known and key not in kept:
                tables = known[key]
            else:
                tables = tables_of_file(fetch(piece.file), piece.name, piece.reader)
            found.append(tables)
            kept[key] = piece.name, tables
        if self._may_write and list(kept) != list(known):
            self._write(source, kept)
            self._forget_other_sources()
        return found

    def _forget_other_sources(self) -> None:
        """A source that was renamed or removed would otherwise go on showing in queries."""
        folder = f"{FOLDER}/{self._lake.stem(self._plant_id)}"
        wanted = {self._keys(source)[0] for source in self._sources}
        for name in self._lake.store.children(folder):
            if f"{folder}/{name}" not in wanted:
                self._lake.store.delete(f"{folder}/{name}")
                self._lake.store.delete(f"stamps/{folder}/{name.removesuffix('.parquet')}")

    def _keys(self, source: str) -> tuple[str, str]:
        """A name is the user's text, so only its slug goes into a path."""
        name = file_stem(source) if source == slug(source) else f"{slug(source)}-{digest(source)[:6]}"
        path = f"{FOLDER}/{self._lake.stem(self._plant_id)}/{name}"
        return f"{path}.parquet", f"stamps/{path}"

    def _known(self, table_key: str, index_key: str, wanted: set[str]) -> dict[str, FileTables]:
        index = read_note(self._lake.store, index_key, _Index)
        if index is None or wanted.isdisjoint(index.files):
            return {}
        data = self._lake.store.read(table_key)
        if data is None or hashlib.sha256(data).hexdigest() != index.table_sha256:
            return {}
        samples = _samples_in(data, index)
        return {key: from_record(record, samples) for key, record in index.files.items()}

    def _write(self, source: str, kept: dict[str, tuple[str, FileTables]]) -> None:
        records, channels = {}, []
        for key, (name, tables) in kept.items():
            records[key], own = as_record(tables)
            channels += [(name, channel) for channel in own]
        if not channels:
            return
        data = parquet_bytes(validated(Measurements, _table(self._plant_id, source, channels)))
        table_key, index_key = self._keys(source)
        self._lake.store.write(table_key, data)
        write_note(self._lake.store, index_key, _Index(hashlib.sha256(data).hexdigest(), records))


def _keys_of(pieces: Sequence[Piece]) -> list[str]:
    readers = {id(piece.reader): piece.reader for piece in pieces}
    by_reader = {number: _reading_keys(reader) for number, reader in readers.items()}
    texts = (f"{piece.file.sha256} {by_reader[id(piece.reader)]} {piece.name}" for piece in pieces)
    return [hashlib.sha256(text.encode(errors="replace")).hexdigest()[:32] for text in texts]


def _reading_keys(reader: Reader) -> str:
    described = [one.model_dump(mode="json") for one in (reader.options, reader.instruments)]
    return digest([_READER_VERSION, reader.source, reader.plant_offset_h, [*reader.wanted], reader.near, described])


def _table(plant_id: str, source: str, channels: list[tuple[str, Channel]]) -> pl.DataFrame:
    whose = pl.DataFrame(
        [(plant_id, source, file, one.name, one.variable, one.height_m) for file, one in channels],
        schema=list(Measurements.column_types().items())[:6],
        orient="row",
    )
    rows = np.repeat(np.arange(len(channels), dtype=np.uint32), [len(one.values) for _, one in channels])
    return whose[rows].with_columns(
        time=pl.Series(np.concatenate([one.start_s for _, one in channels]) * 1_000_000).cast(pl.Datetime("us")),
        step_s=np.concatenate([one.step_s for _, one in channels]),
        value=pl.Series(np.concatenate([one.values for _, one in channels]), nan_to_null=True),
    )


def _samples_in(data: bytes, index: _Index) -> Iterator[Samples]:
    frame = pl.read_parquet(io.BytesIO(data), columns=["time", "step_s", "value"])
    start_s = frame["time"].to_physical().to_numpy() // 1_000_000
    step_s, values = frame["step_s"].to_numpy(), frame["value"].to_numpy()
    first = 0
    for channel in (one for file in index.files.values() for table in file.tables for one in table.channels):
        rows = slice(first, first := first + channel.rows)
        yield start_s[rows], step_s[rows], values[rows]
