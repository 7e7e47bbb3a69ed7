"""The lake's layout, and the order of writes that lets it survive a crash. docs/lake.md describes both."""

import hashlib
import io
import json
import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC, datetime

import polars as pl

from enficc.base import files
from enficc.base.constants import FORMAT_VERSION
from enficc.base.errors import InputError
from enficc.base.files import InputFile
from enficc.base.tables import RUN_TABLES
from enficc.base.words import Message, msg
from enficc.lake.manifest import Entry, History, Manifest, from_json, to_json
from enficc.lake.store import store_at
from enficc.pipeline.request import Job
from enficc.pipeline.result import Result
from enficc.plant.schema import PLANT_ID, slug

_MANIFEST = "manifest.json"


def parquet_bytes(frame: pl.DataFrame) -> bytes:
    buffer = io.BytesIO()
    frame.write_parquet(buffer, compression="zstd", compression_level=1)
    return buffer.getvalue()


def _safe(plant_id: str) -> str:
    if not PLANT_ID.fullmatch(plant_id):
        raise InputError("not_a_plant_id", value=plant_id)
    return plant_id


def _state(data: bytes | None) -> Message:
    return msg("lake.missing" if data is None else "lake.altered")


class Lake:
    def __init__(self, location: str, *, create: bool = False) -> None:
        """Without ``create``, opening writes nothing, so someone else's lake can be read-only."""
        self.location = files.absolute(location)
        self.store = store_at(self.location)
        stated = self.store.read("format.json")
        if stated is None and not create:
            raise InputError("no_lake", file=location)
        if stated is None:
            self.store.write("format.json", json.dumps({"format_version": FORMAT_VERSION}).encode())
            return
        try:
            version = int(json.loads(stated)["format_version"])
        except (ValueError, TypeError, KeyError) as error:
            raise InputError("no_lake.format", file=f"{location}/format.json") from error
        if version > FORMAT_VERSION:
            raise InputError("lake_too_new", file=location, value=version, threshold=FORMAT_VERSION)

    def keep_input(self, file: InputFile, data: bytes) -> None:
        if not self.store.exists(f"inputs/{file.sha256}"):
            self.store.write(f"inputs/{file.sha256}", data)

    def fetch_input(self, file: InputFile) -> bytes:
        data = self.store.read(f"inputs/{file.sha256}") if re.fullmatch("[0-9a-f]{64}", file.sha256) else None
        if data is None or not file.matches(data):
            raise InputError(
                "lake_damaged.input", file=f"{self.location}/inputs/{file.sha256}", name=file.name, state=_state(data)
            )
        return data

    def run_key(self, plant_id: str, run_id: str) -> str:
        return f"runs/{_safe(plant_id)}/{_safe(run_id)}"

    def has_run(self, plant_id: str, run_id: str) -> bool:
        return self.store.exists(f"{self.run_key(plant_id, run_id)}/{_MANIFEST}")

    def write_run(self, job: Job, result: Result, tables: Mapping[str, bytes]) -> None:
        original = job.plant_files[0]
        contents = {f"{name}.parquet": data for name, data in tables.items()} | {"result.json": to_json(result)}
        contents["plant.json" if original.name.lower().endswith(".json") else "plant.yaml"] = self.fetch_input(original)
        hashes = {name: hashlib.sha256(data).hexdigest() for name, data in contents.items()}
        contents[_MANIFEST] = to_json(Manifest(job.run_id, job, hashes))
        self.store.write_folder(self.run_key(job.plant.id, job.run_id), contents)

    def run(self, plant_id: str, run_id: str) -> "StoredRun":
        return StoredRun(self, plant_id, run_id)

    def find_run(self, name: str) -> "StoredRun":
        """By a plant's id, for its latest run; by a run_id or its start; or as PLANT/RUN."""
        plant_id, _, prefix = name.strip("/").lower().rpartition("/")
        if not plant_id and PLANT_ID.fullmatch(prefix) and (entries := self.history(prefix).entries):
            if entries[-1].run_id is None:
                raise InputError("no_such_run.after_error", name=name)
            return self.run(prefix, entries[-1].run_id)
        plants = [files.base_name(plant_id)] if plant_id else self.store.children("runs")
        found = [
            (plant, run_id)
            for plant in filter(PLANT_ID.fullmatch, plants)
            for run_id in self.store.children(f"runs/{plant}")
            if len(prefix) >= 4 and run_id.startswith(prefix) and self.has_run(plant, run_id)
        ]
        if len(found) != 1:
            cure = (
                msg("lake.did_you_mean", plant_id=slug(name))
                if slug(name) in self.plant_ids()
                else msg("lake.see_history")
            )
            raise InputError(
                "no_such_run.several" if found else "no_such_run", file=self.location, name=name, cure=cure
            )
        return self.run(*found[0])

    def plant_ids(self) -> list[str]:
        stems = [name.removesuffix(".json") for name in self.store.children("history") if name.endswith(".json")]
        return list(filter(PLANT_ID.fullmatch, stems))

    def history(self, plant_id: str) -> History:
        key = f"history/{_safe(plant_id)}.json"
        data = self.store.read(key)
        return History() if data is None else from_json(History, data, f"{self.location}/{key}")

    def current_key(self, table: str, plant_id: str) -> str:
        return f"current/{table}/{_safe(plant_id)}.parquet"

    def shows(self, plant_id: str, history: History, request_id: str) -> bool:
        """Whether current/ already holds this request, whole."""
        same = history.published and bool(history.entries) and history.entries[-1].request_id == request_id
        return same and all(self.store.exists(self.current_key(table, plant_id)) for table in RUN_TABLES)

    def note_request(self, plant_id: str, history: History, requested_at: datetime) -> None:
        """So that an earlier request, still on its way, does not displace what is shown."""
        if not is_overtaken(history, requested_at):
            self._write_history(plant_id, replace(history, last_requested_at=requested_at))

    def publish(self, plant_id: str, history: History, entry: Entry, tables: Mapping[str, bytes]) -> None:
        """Make current/ show an entry. Call it under the plant's lock."""
        repeats = bool(history.entries) and history.entries[-1].request_id == entry.request_id
        pending = History([*history.entries[: -1 if repeats else None], entry], entry.requested_at, published=False)
        self._write_history(plant_id, pending)
        # The status goes last, so it never announces figures that are not there, nor a rejection beside old ones.
        for table in RUN_TABLES:
            self.store.write(self.current_key(table, plant_id), tables[table])
        self._write_history(plant_id, replace(pending, published=True))

    def _write_history(self, plant_id: str, history: History) -> None:
        self.store.write(f"history/{_safe(plant_id)}.json", to_json(history))


def is_overtaken(history: History, requested_at: datetime) -> bool:
    """Whether a later request got there first. A time in the future is some machine's wrong clock."""
    return history.last_requested_at is not None and requested_at < history.last_requested_at <= datetime.now(UTC)


class StoredRun:
    """A run's files, each held to the hash in its manifest as it is read."""

    def __init__(self, lake: Lake, plant_id: str, run_id: str) -> None:
        self.lake, self.plant_id, self.run_id = lake, plant_id, run_id
        self._key = lake.run_key(plant_id, run_id)
        self.location = f"{lake.location}/{self._key}"
        data = lake.store.read(f"{self._key}/{_MANIFEST}")
        if data is None:
            raise InputError("lake_damaged.run", file=self.location)
        self.manifest = from_json(Manifest, data, f"{self.location}/{_MANIFEST}")

    def read(self, name: str) -> bytes:
        data = self.lake.store.read(f"{self._key}/{files.base_name(name)}")
        if data is None or hashlib.sha256(data).hexdigest() != self.manifest.files.get(name):
            raise InputError("lake_damaged.file", file=f"{self.location}/{name}", state=_state(data))
        return data

    def result(self) -> Result:
        return from_json(Result, self.read("result.json"), f"{self.location}/result.json")

    def table(self, name: str) -> pl.DataFrame:
        return pl.read_parquet(self.read(f"{name}.parquet"))
