"""The lake's layout, and the order of writes that lets it survive a crash. docs/lake.md describes both."""

import hashlib
import io
import json
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import replace
from datetime import UTC, datetime
from functools import lru_cache, partial
from typing import Annotated

import polars as pl
from pydantic import StringConstraints, TypeAdapter, ValidationError

from enficc.base import files
from enficc.base.constants import LAKE_FORMAT_VERSION
from enficc.base.errors import InputError, LakeDamaged, TransientError
from enficc.base.files import InputFile
from enficc.base.words import Message, msg
from enficc.lake.damage import Damage, keep_aside
from enficc.lake.inputs import SHA_256, InputCopies, input_key
from enficc.lake.manifest import RETIRED, Entry, History, Manifest, from_json, to_json
from enficc.lake.official import is_official, official_row
from enficc.lake.portable import file_stem, with_portable_locations
from enficc.lake.store import store_at
from enficc.pipeline.request import Job
from enficc.pipeline.result import Result
from enficc.plant.load import plant_from_copies
from enficc.plant.schema import PLANT_ID, slug
from enficc.schemas.lake_tables import RUN_TABLES, Official
from enficc.schemas.model import validated

MANIFEST = "manifest.json"
_HAS_OFFICIAL = "official.json"
_HASHES = TypeAdapter(dict[str, Annotated[str, StringConstraints(pattern="^[0-9a-f]{64}$")]])


def parquet_bytes(frame: pl.DataFrame) -> bytes:
    buffer = io.BytesIO()
    frame.write_parquet(buffer, compression="zstd", compression_level=1)
    return buffer.getvalue()


def _safe(plant_id: str) -> str:
    if not PLANT_ID.fullmatch(plant_id):
        raise InputError("not_a_plant_id", value=plant_id)
    return plant_id


def _ids(stems: list[str]) -> list[str]:
    return list(filter(PLANT_ID.fullmatch, (stem.removesuffix("!") for stem in stems)))


def _version_in(stated: bytes) -> int | None:
    try:
        return int(json.loads(stated)["format_version"])
    except (ValueError, TypeError, KeyError):
        return None


def _state(data: bytes | None) -> Message:
    return msg("lake.missing" if data is None else "lake.altered")


class Lake:
    def __init__(self, location: str, *, create: bool = False) -> None:
        """Without ``create``, opening writes nothing, so someone else's lake can be read-only."""
        self.location = files.absolute(location)
        self.store = store_at(self.location)
        self.inputs = InputCopies(self.store)
        # A request looks at its run and the one before several times, and a manifest may list thousands of files.
        self.manifest_in = lru_cache(maxsize=3)(partial(from_json, Manifest))
        stated = self.store.read("format.json")
        if stated is None and not create:
            raise InputError("no_lake", file=location)
        version = None if stated is None else _version_in(stated)
        self._mended_format: list[Damage] = []
        if stated is not None and version is None:
            if not (create and self.store.children("history") and self.store.children("current")):
                raise InputError("no_lake.format", file=f"{location}/format.json")
            self._mended_format.append(keep_aside(self.store, "format.json", stated))
        if version is not None and version > LAKE_FORMAT_VERSION:
            raise InputError("lake_too_new", file=location, value=version, threshold=LAKE_FORMAT_VERSION)
        if create:
            if version != LAKE_FORMAT_VERSION:  # Nothing is rewritten: format 2 reads all that format 1 holds.
                self.store.write("format.json", json.dumps({"format_version": LAKE_FORMAT_VERSION}).encode())
            self._gain_official()

    def take_mended_format(self) -> list[Damage]:
        """For the first request that can tell of it."""
        mended, self._mended_format = self._mended_format, []
        return mended

    def _gain_official(self) -> None:
        """Once for a lake. If it is cut short, the next writer does it again."""
        if self.store.exists(_HAS_OFFICIAL):
            return
        for plant_id in self.plant_ids():
            with self.lock(plant_id):
                absent = not self.store.exists(self.official_key(plant_id))
                if absent and (result := self.official_in_history(plant_id)):
                    self.show_official(plant_id, result)
        self.store.write(_HAS_OFFICIAL, b"{}")

    def stem(self, plant_id: str) -> str:
        """Release 1.0 used every id as it is, and a plant that it stored keeps its files."""
        stem = file_stem(_safe(plant_id))
        return plant_id if stem != plant_id and f"{plant_id}.json" in self.store.children("history") else stem

    def lock(self, plant_id: str) -> AbstractContextManager[None]:
        return self.store.lock(file_stem(_safe(plant_id)))

    def has_input(self, file: InputFile) -> bool:
        """Whether the lake's copy is there and sound."""
        try:
            self.fetch_input(file)
        except LakeDamaged:
            return False
        return True

    def remembered_hashes(self, plant_id: str) -> dict[str, str]:
        """The SHA-256 of a plant's series, by their stamps. It only saves reading, so a damaged one is as none."""
        try:
            return _HASHES.validate_json(self.store.read(f"stamps/{self.stem(plant_id)}.json") or b"{}")
        except ValidationError:
            return {}

    def remember_hashes(self, plant_id: str, hashes: dict[str, str]) -> None:
        self.store.write(f"stamps/{self.stem(plant_id)}.json", _HASHES.dump_json(hashes))

    def keep_input(self, file: InputFile, data: bytes) -> Damage | None:
        """Returns what the lake had in its place, unless that was a sound copy. A new input counts as missing."""
        key = input_key(file.sha256)
        found = self.store.read(key)
        if found is not None and self.inputs.read(file.sha256) is not None:
            self.inputs.remember(file.sha256, data)
            return None
        replaced = keep_aside(self.store, key, found)
        self.inputs.write(file.sha256, data, whole=found is not None)
        return replaced

    def fetch_input(self, file: InputFile) -> bytes:
        data = self.inputs.read(file.sha256)
        if data is None:
            key = input_key(file.sha256)
            is_there = SHA_256.fullmatch(file.sha256) and self.store.exists(key)
            state = msg("lake.altered" if is_there else "lake.missing")
            raise LakeDamaged("lake_damaged.input", file=f"{self.location}/{key}", name=file.name, state=state)
        return data

    def run_key(self, plant_id: str, run_id: str) -> str:
        return f"runs/{self.stem(plant_id)}/{_safe(run_id)}"

    def has_run(self, plant_id: str, run_id: str) -> bool:
        return self.store.exists(f"{self.run_key(plant_id, run_id)}/{MANIFEST}")

    def run_ids(self, plant_id: str) -> list[str]:
        """Of its folders in runs/, whole or not."""
        return list(filter(PLANT_ID.fullmatch, self.store.children(f"runs/{self.stem(plant_id)}")))

    def run(self, plant_id: str, run_id: str) -> "StoredRun":
        return StoredRun(self, plant_id, run_id)

    def find_run(self, name: str) -> "StoredRun":
        """By a plant's id, for its latest run; by a run_id or its start; or as PLANT/RUN."""
        plant_id, _, prefix = name.strip("/").lower().rpartition("/")
        named = self.history(prefix).entries if not plant_id and PLANT_ID.fullmatch(prefix) else []
        if entries := [entry for entry in named if entry.status != RETIRED]:
            if entries[-1].run_id is None:
                raise InputError("no_such_run.after_error", name=name)
            return self.run(prefix, entries[-1].run_id)
        plants = [files.base_name(plant_id)] if plant_id else self.store.children("runs")
        found = [
            (plant, run_id)
            for plant in _ids(plants)
            for run_id in self.store.children(f"runs/{self.stem(plant)}")
            if len(prefix) >= 4 and run_id.startswith(prefix) and self.has_run(plant, run_id)
        ]
        if not found and len(prefix) >= 4:
            self._refuse_if_pruned(prefix, _ids(plants))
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

    def _refuse_if_pruned(self, prefix: str, plant_ids: list[str]) -> None:
        for plant_id in plant_ids:
            with suppress(LakeDamaged):
                for entry in self.history(plant_id).entries:
                    if entry.pruned_at and str(entry.run_id).startswith(prefix):
                        raise InputError("no_such_run.pruned", name=entry.run_id, plant=plant_id, at=entry.pruned_at)

    def plant_ids(self) -> list[str]:
        stems = [name.removesuffix(".json") for name in self.store.children("history") if name.endswith(".json")]
        return _ids(stems)

    def known_ids(self) -> list[str]:
        """Those with a history, and any that current/ or official/ shows though its history is lost."""
        shown = [*self.store.children("current/enficc"), *self.store.children("official")]
        stems = [name.removesuffix(".parquet") for name in shown if name.endswith(".parquet")]
        return list(dict.fromkeys([*self.plant_ids(), *_ids(stems)]))

    def history_key(self, plant_id: str) -> str:
        return f"history/{self.stem(plant_id)}.json"

    def history(self, plant_id: str) -> History:
        key = self.history_key(plant_id)
        data = self.store.read(key)
        return History() if data is None else from_json(History, data, f"{self.location}/{key}")

    def current_key(self, table: str, plant_id: str) -> str:
        return f"current/{table}/{self.stem(plant_id)}.parquet"

    def official_key(self, plant_id: str) -> str:
        return f"official/{self.stem(plant_id)}.parquet"

    def was_on_own_sources(self, plant_id: str, entry: Entry) -> bool:
        """Release 1.0 did not record it in the entry."""
        if entry.own_sources is not None or entry.run_id is None:
            return entry.own_sources is not False
        return self.run(plant_id, entry.run_id).was_on_own_sources()

    def official_in_history(self, plant_id: str) -> Result | None:
        """What official/ is due to show. Damaged records give nothing, rather than an older figure."""
        try:
            return self._latest_official(plant_id)
        except TransientError:
            raise
        except InputError:
            return None

    def _latest_official(self, plant_id: str) -> Result | None:
        history = self.history(plant_id)
        # Release 1.0 had users retire a plant by deleting its files there.
        if history.published and not self.store.exists(self.current_key("enficc", plant_id)):
            return None
        for entry in reversed(history.entries):
            if entry.status == RETIRED:
                return None
            # An error that came before the model was known may have been an official request's.
            by_the_rule = is_official(entry.model or "xm", entry.method or "creg-2023", own_sources=True)
            if by_the_rule and self.was_on_own_sources(plant_id, entry):
                if entry.run_id is None:
                    return Result(plant_id, None, "error", entry.reason, model=entry.model, method=entry.method)
                return self.run(plant_id, entry.run_id).result()
        return None

    def show_official(self, plant_id: str, result: Result) -> None:
        """It goes by the file itself, not by the history, so whatever a crash left is put right. Needs the lock."""
        key, row = self.official_key(plant_id), official_row(result)
        if self.store.read(key) != (data := parquet_bytes(row)):
            validated(Official, row)
            self.store.write(key, data)

    def publish(self, plant_id: str, history: History, entry: Entry, tables: Mapping[str, bytes]) -> History:
        """Make current/ show an entry. Needs the plant's lock."""
        with self._changing(plant_id, history, entry) as changed:
            self.write_current(plant_id, tables)
        return changed

    def write_current(self, plant_id: str, tables: Mapping[str, bytes]) -> None:
        # The status goes last, so it never announces figures that are not there, nor a rejection beside old ones.
        for table in RUN_TABLES:
            self.store.write(self.current_key(table, plant_id), tables[table])

    def retire(self, plant_id: str) -> None:
        """It counts as the latest request, so one that is still on its way does not bring the plant back."""
        self._gain_official()
        with self.lock(plant_id):
            history, now = self.history(plant_id), datetime.now(UTC)
            plant_file = history.entries[-1].plant_file if history.entries else ""
            entry = Entry(now, plant_file, RETIRED, None, RETIRED, None, None, None, None, None)
            with self._changing(plant_id, replace(history, last_official_at=now), entry):
                self.store.delete(self.official_key(plant_id))
                for table in reversed(RUN_TABLES):
                    self.store.delete(self.current_key(table, plant_id))

    @contextmanager
    def _changing(self, plant_id: str, history: History, entry: Entry) -> Iterator[History]:
        # A run that was pruned and is asked for again is back in the lake.
        earlier = [replace(one, pruned_at=None) if one.run_id == entry.run_id else one for one in history.before(entry)]
        entries = [*earlier, entry]
        pending = replace(history, entries=entries, last_requested_at=entry.requested_at, published=False)
        self.write_history(plant_id, pending)
        changed = replace(pending, published=True)
        yield changed
        self.write_history(plant_id, changed)

    def write_history(self, plant_id: str, history: History) -> None:
        self.store.write(self.history_key(plant_id), to_json(history))


def run_contents(
    job: Job, result: Result, tables: Mapping[str, bytes], plant_file: bytes, own_sources: bool
) -> dict[str, bytes]:
    """The files of a run by name, with the manifest last."""
    contents = {f"{name}.parquet": data for name, data in tables.items()} | {"result.json": to_json(result)}
    contents["plant.json" if job.plant_files[0].name.lower().endswith(".json") else "plant.yaml"] = plant_file
    hashes = {name: hashlib.sha256(data).hexdigest() for name, data in contents.items()}
    contents[MANIFEST] = to_json(Manifest(job.run_id, with_portable_locations(job), hashes, own_sources=own_sources))
    return contents


def is_overtaken(requested_at: datetime, latest_at: datetime | None) -> bool:
    """Whether a later request got there first. A time in the future is some machine's wrong clock."""
    return latest_at is not None and requested_at < latest_at <= datetime.now(UTC)


class StoredRun:
    """A run's files, each held to the hash in its manifest as it is read."""

    def __init__(self, lake: Lake, plant_id: str, run_id: str) -> None:
        self.lake, self.plant_id, self.run_id = lake, plant_id, run_id
        self.key = lake.run_key(plant_id, run_id)
        self.location = f"{lake.location}/{self.key}"
        data = lake.store.read(f"{self.key}/{MANIFEST}")
        if data is None:
            raise LakeDamaged("lake_damaged.run", file=self.location)
        self.manifest = lake.manifest_in(data, f"{self.location}/{MANIFEST}")

    def read_unchecked(self, name: str) -> bytes | None:
        return self.lake.store.read(f"{self.key}/{files.base_name(name)}")

    def matches(self, name: str, data: bytes | None) -> bool:
        return data is not None and hashlib.sha256(data).hexdigest() == self.manifest.files.get(name)

    def read(self, name: str) -> bytes:
        data = self.read_unchecked(name)
        if data is None or not self.matches(name, data):
            raise LakeDamaged("lake_damaged.file", file=f"{self.location}/{name}", state=_state(data))
        return data

    def read_all(self) -> None:
        for name in self.manifest.files:
            self.read(name)

    def was_on_own_sources(self) -> bool:
        """Of the request that first asked for it. An older manifest and its copy of the plant file tell too."""
        if self.manifest.own_sources is not None:
            return self.manifest.own_sources
        job = self.manifest.job
        if any(finding.code == "sources_set_aside" for finding in job.findings):
            return False
        if job.plant.series.declared:
            return True
        copies = {file.name: self.lake.fetch_input(file) for file in job.plant_files}
        return not any(source.files for source in plant_from_copies(job.plant_files[0].name, copies).series.declared)

    def result(self) -> Result:
        return from_json(Result, self.read("result.json"), f"{self.location}/result.json")

    def table_bytes(self, name: str) -> bytes:
        """A table that is newer than the run is empty."""
        if f"{name}.parquet" not in self.manifest.files:
            return parquet_bytes(RUN_TABLES[name].from_rows([]))
        return self.read(f"{name}.parquet")

    def table(self, name: str) -> pl.DataFrame:
        return pl.read_parquet(self.table_bytes(name))


def stored_table(location: str, plant_id: str, run_id: str, name: str) -> pl.DataFrame:
    return Lake(location).run(plant_id, run_id).table(name)
