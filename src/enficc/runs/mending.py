"""Mending what a request finds damaged among its plant's files in the lake. docs/lake.md says what and how."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import datetime

from enficc.base import files
from enficc.base.errors import LakeDamaged
from enficc.base.evidence import Finding, warning
from enficc.base.words import msg
from enficc.lake import damage, soundness
from enficc.lake.damage import Damage
from enficc.lake.inputs import input_key
from enficc.lake.lake import MANIFEST, Lake, StoredRun, run_contents
from enficc.lake.manifest import History
from enficc.lake.rebuilt_history import is_lost, put_right, rebuilt_history
from enficc.pipeline.request import Job, digest
from enficc.pipeline.result import Result
from enficc.schemas.lake_tables import RUN_TABLES

_MOST_NAMED = 3


class Mending:
    """One request's look at its plant's files. It needs the plant's lock, and keeps a copy of all that it replaces.

    A request that leaves the files sound notes their status in stamps/. With ``by_stamps`` a later one takes the same
    status for the same bytes, as a pass does with the series; without, it reads and hashes them all.
    """

    def __init__(
        self, lake: Lake, plant_id: str, *, official: bool, by_stamps: bool = False, copied: Iterable[Damage] = ()
    ) -> None:
        """``copied`` are the inputs that were just put into the lake, which lacked them or had them wrong."""
        self._lake, self._plant_id, self._official, self._by_stamps = lake, plant_id, official, by_stamps
        self._copied = list(copied)
        self._found = [one for one in self._copied if one.state == "altered"]
        self._seal_key = f"stamps/{lake.stem(plant_id)}.lake"
        self._seal = _seal_in(lake.store.read(self._seal_key))
        self._untouched = False

    def stored_result(self, run_id: str, requested_at: datetime) -> Result | None:
        """None where there is no such run, or it is damaged and must be computed again. It writes nothing."""
        run = soundness.run_if_readable(self._lake, self._plant_id, run_id)
        if run is None:
            return None
        needed = {input_key(file.sha256) for file in run.manifest.job.inputs}
        if run.manifest.created_at < requested_at:  # Else another request copied them at the same time as this one.
            self._found += [one for one in self._copied if one.key in needed and one not in self._found]
        untouched = self._by_stamps and self._seal.get("files") == self._stamps_of(run)
        if not (untouched or soundness.is_sound(run)):
            return None
        try:
            result = run.result()
        except LakeDamaged:
            return None
        self._untouched = untouched
        return result

    def write_run(
        self, job: Job, result: Result, tables: Mapping[str, bytes], plant_file: bytes, *, own_sources: bool
    ) -> None:
        """A damaged run keeps its manifest if the new files have the hashes that it gives; otherwise all is new."""
        lake, folder = self._lake, self._lake.run_key(self._plant_id, job.run_id)
        contents = run_contents(job, result, tables, plant_file, own_sources)
        old = soundness.run_if_readable(lake, self._plant_id, job.run_id)
        sound: set[str] = set()
        if old is not None and soundness.has_sound_manifest(old):
            damaged, lost_inputs = soundness.damaged_files(old), soundness.damaged_inputs(old)
            if not lost_inputs and all(old.matches(name, contents.get(name)) for name in damaged):
                for name in damaged:
                    self._keep(f"{folder}/{name}")
                    lake.store.write(f"{folder}/{name}", contents[name])
                return
            for key in lost_inputs:
                self._keep(key)
            sound = {MANIFEST, *old.manifest.files} - set(damaged)
        self._clear(folder, contents, sound)
        lake.store.write_folder(folder, contents)

    def _clear(self, folder: str, contents: Mapping[str, bytes], sound: set[str]) -> None:
        """Keep what a run's folder has that the new one will not."""
        store = self._lake.store
        names = store.children(folder)
        if not names:
            history = soundness.history_if_readable(self._lake, self._plant_id) or History()
            if history.entries and history.entries[-1].run_id == files.base_name(folder):
                self._found.append(Damage(folder, "missing"))
            return
        for name in dict.fromkeys([*contents, *names]):
            if (found := store.read(f"{folder}/{name}")) != contents.get(name):
                kept = damage.keep_aside(store, f"{folder}/{name}", found)
                self._found.append(replace(kept, state="replaced") if name in sound else kept)
        store.delete(f"{folder}/{MANIFEST}")  # Without it the folder is no run, until it is whole again.

    def history(self, request_id: str = "") -> History:
        """The plant's history, put right first if it does not read, is lost, or gives a run other figures."""
        lake, plant_id = self._lake, self._plant_id
        found = soundness.history_if_readable(lake, plant_id)
        if found is None or (not found.entries and is_lost(lake, plant_id, request_id)):
            history = rebuilt_history(lake, plant_id, lake.store.read(lake.history_key(plant_id)))
        elif self._seal.get("entries") == digest(found.entries):
            return found
        else:
            history = replace(found, entries=[put_right(lake, plant_id, entry) for entry in found.entries])
        if history != found:
            self._keep(lake.history_key(plant_id))
            lake.write_history(plant_id, history)
        return history

    def keep_damaged_official(self, history: History) -> None:
        """Before the row is written."""
        if not self._untouched and soundness.official_is_damaged(self._lake, self._plant_id, history):
            self._keep(self._lake.official_key(self._plant_id))

    def keep_damaged_current(self, history: History) -> bool:
        """Before the tables are written. Returns whether any is damaged."""
        keys = [] if self._untouched else soundness.damaged_in_current(self._lake, self._plant_id, history)
        for key in keys:
            self._keep(key)
        return bool(keys)

    def seal(self, history: History, run_id: str | None) -> None:
        """Once current/ shows the request, and all is known to be sound."""
        seal = {"entries": digest(history.entries)}
        if self._untouched and self._seal.get("entries") == seal["entries"]:
            return
        if run_id is not None:
            seal["files"] = self._stamps_of(self._lake.run(self._plant_id, run_id))
        if seal != self._seal:
            self._lake.store.write(self._seal_key, json.dumps(seal).encode())

    def report(self) -> list[Finding]:
        """Log what was mended, and say so."""
        found = [*self._lake.take_mended_format(), *self._found]
        if not found:
            return []
        damage.log_repair(self._lake.store, self._lake.stem(self._plant_id), found)
        keys = [one.key for one in found if one.state != "replaced"]
        named: list[object] = [*keys[:_MOST_NAMED]]
        if len(keys) > _MOST_NAMED:
            named.append(msg("lake.more_files", count=len(keys) - _MOST_NAMED))
        folder = f"{self._lake.location}/{damage.FOLDER}"
        return [warning("lake_mended", plant_id=self._plant_id, files=named, folder=folder)]

    def _keep(self, key: str) -> None:
        self._found.append(damage.keep_aside(self._lake.store, key, self._lake.store.read(key)))

    def _stamps_of(self, run: StoredRun) -> str:
        lake, plant_id = self._lake, self._plant_id
        keys = [f"{run.key}/{name}" for name in (MANIFEST, *run.manifest.files)]
        keys += [input_key(file.sha256) for file in run.manifest.job.inputs]
        keys += [lake.current_key(table, plant_id) for table in RUN_TABLES]
        keys += [lake.official_key(plant_id)] if self._official else []
        return digest([run.run_id, lake.store.stamps(keys)])


def _seal_in(data: bytes | None) -> dict[str, str]:
    """It only saves reading, so a damaged one is as none."""
    try:
        return dict(json.loads(data or b"{}"))
    except (ValueError, TypeError):
        return {}
