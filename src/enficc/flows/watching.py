"""Noticing that a plant's local files changed, and then stopped changing. The pass judges what has really settled."""

import os
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any

import watchfiles

from enficc.base import files
from enficc.base.errors import InputError
from enficc.base.outputs import is_part_of_lake
from enficc.base.words import Message, msg
from enficc.plant.inputs import inputs_of
from enficc.plant.load import NotAPlant, load_plant
from enficc.runs.auction import is_plant_file, plant_files_in

_LEAST_QUIET_S = 1
_TICK_MS = 250
_AFTER_A_FAILURE_S = 30

_Changes = Generator[set[tuple[Any, str]], None, None]


@dataclass
class _Places:
    """Which plant files a path bears on. Every path is a real one, with its links resolved."""

    lake: str
    named: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    """By a file or a folder that they name, or a folder on the way to one that is not there yet."""
    filled: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    """By a folder whose every data file they read."""
    patterns: dict[str, list[tuple[str, str]]] = field(default_factory=lambda: defaultdict(list))
    folders: set[str] = field(default_factory=set)
    """To be watched, each without its subfolders, which keeps the lake out wherever it is."""

    def add(self, location: str, plant: str) -> None:
        if location.startswith("s3://"):
            return
        parent, name = os.path.split(location)
        if "*" in name:
            self.add_folder(parent, plant)
            self.patterns[os.path.realpath(parent)].append((name, plant))
        else:
            self._name(location, plant)
            self._fill(os.path.realpath(location), plant)

    def add_folder(self, folder: str, plant: str) -> None:
        """One of which only some files count."""
        self._name(folder, plant)
        self._watch(os.path.realpath(folder))

    def _name(self, location: str, plant: str) -> None:
        """Both a link and where it leads, since either may be replaced."""
        parent, name = os.path.split(location)
        for path in {os.path.join(os.path.realpath(parent), name), os.path.realpath(location)}:
            while not os.path.isdir(above := os.path.dirname(path)) and above != path:
                path = above
            self.named[path].add(plant)
            self._watch(above)

    def _fill(self, folder: str, plant: str) -> None:
        if not self._watch(folder):
            return
        self.filled[folder].add(plant)
        with suppress(OSError), os.scandir(folder) as entries:
            for entry in entries:
                if entry.is_dir(follow_symlinks=False) and not entry.name.startswith("."):
                    self._fill(entry.path, plant)
                elif entry.is_symlink() and files.holds_data(entry.name):
                    self._name(entry.path, plant)

    def _watch(self, folder: str) -> bool:
        if folder in self.folders:
            return True
        if is_part_of_lake(folder, self.lake) or not os.path.isdir(folder) or not os.access(folder, os.R_OK):
            return False
        self.folders.add(folder)
        return True

    def plants_at(self, path: str) -> set[str]:
        folder, name = os.path.split(path)
        plants = {*self.named.get(path, ()), *self.filled.get(path, ())}
        if files.holds_data(name):
            plants.update(self.filled.get(folder, ()))
        if not files.is_scratch(name):
            plants.update(plant for pattern, plant in self.patterns.get(folder, ()) if files.fits(name, pattern))
        return plants


class Arrivals:
    """Each plant has a clock of its own, so a file that never settles holds no other plant back."""

    def __init__(self, directory: str, lake: str, settle_s: float, note: Callable[[Message], None]) -> None:
        self.settled = threading.Event()
        """Set when some plant's files have changed and then been quiet. Whoever asks for the pass clears it."""
        self._directory, self._note, self._quiet_s = directory, note, max(settle_s, _LEAST_QUIET_S)
        self._places = _Places(os.path.realpath(lake))
        self._inputs: dict[str, list[str]] = {}
        self._tables: dict[str, list[str]] = {}
        self._due_at: dict[str, float] = {}
        self._changes: _Changes | None = None

    @contextmanager
    def watching(self) -> Iterator[None]:
        """Whatever changes once it is entered is noticed."""
        if files.is_remote(self._directory):
            yield
            return
        begun, stopped = threading.Event(), threading.Event()
        thread = threading.Thread(target=self._keep_watch, args=(begun, stopped), daemon=True)
        thread.start()
        try:
            while not begun.wait(1):
                pass
            yield
        finally:
            stopped.set()
            thread.join(1)

    def _keep_watch(self, begun: threading.Event, stopped: threading.Event) -> None:
        has_failed = False
        while not stopped.is_set():
            try:
                paths = self._survey(set())
                if has_failed:  # Anything may have arrived meanwhile.
                    self.settled.set()
                has_failed = False
                begun.set()
                while not stopped.is_set():
                    paths = self._take_in(paths) | _next_paths(self._changes)
            except Exception as error:  # The system's limit on watches, as a rule. The schedule goes on.
                if not has_failed:
                    self._note(msg("cannot_watch", directory=self._directory, detail=str(error)))
                has_failed, self._changes, self._inputs = True, None, {}
                begun.set()
                stopped.wait(_AFTER_A_FAILURE_S)
        if self._changes is not None:
            self._changes.close()

    def _take_in(self, paths: set[str]) -> set[str]:
        """Starts the clocks of the plants concerned, and returns what changed while it did."""
        plants, later = self._plants_at(paths), set()
        if any(map(self._may_move_the_watch, paths)):
            later = self._survey(paths)
            plants |= self._plants_at(paths)
        now = time.monotonic()
        self._due_at |= dict.fromkeys(plants, now + self._quiet_s)
        for plant in [plant for plant, due_at in self._due_at.items() if due_at <= now]:
            del self._due_at[plant]
            self.settled.set()
        return later

    def _plants_at(self, paths: set[str]) -> set[str]:
        return {plant for path in paths for plant in self._places.plants_at(path)}

    def _may_move_the_watch(self, path: str) -> bool:
        folder, name = os.path.split(path)
        if path in self._places.folders:
            return True
        if is_plant_file(name) and folder == os.path.realpath(self._directory):
            return True
        plants = self._places.plants_at(path)
        if plants and (os.path.isdir(path) or os.path.islink(path)):
            return True
        return any(path in self._tables.get(plant, ()) for plant in plants)

    def _survey(self, paths: set[str]) -> set[str]:
        """Reads again the plants that those paths bear on, and moves the watch. Returns what changed meanwhile."""
        stale, seen = self._plants_at(paths), set[str]()
        stale.update(os.path.join(self._directory, os.path.basename(path)) for path in paths)
        self._inputs = {
            plant: inputs for plant, inputs in self._inputs.items() if stale.isdisjoint([plant, self._directory])
        }
        places, watched = self._places_now(), None
        while places.folders != watched:  # A folder may have been made before the one above it was watched.
            watched = places.folders
            changes = watchfiles.watch(
                *watched,
                watch_filter=None,
                recursive=False,
                debounce=_TICK_MS,
                rust_timeout=_TICK_MS,
                yield_on_timeout=True,
            )
            seen |= _next_paths(changes) | _next_paths(self._changes)  # The new watch begins before the old one ends.
            self._changes, places = changes, self._places_now()
        self._places = places
        return seen

    def _places_now(self) -> _Places:
        places = _Places(self._places.lake)
        places.add_folder(self._directory, self._directory)
        with suppress(InputError):  # The pass says that the folder is gone.
            for plant in plant_files_in(self._directory):
                if plant not in self._inputs:
                    self._inputs[plant] = self._read(plant)
                for location in self._inputs[plant]:
                    places.add(location, plant)
        return places

    def _read(self, plant: str) -> list[str]:
        """The plant file, and all that it names."""
        try:
            inputs = inputs_of(load_plant(plant))
        except NotAPlant:
            return []
        except Exception as error:  # The pass reports it. The file that it lacks may be on its way.
            lacking = error.fields.get("file") if isinstance(error, InputError) else None
            tables = [plant, *([files.beside(plant, lacking)] if lacking and "://" not in lacking else [])]
            series = []
        else:
            tables, series = [plant, *inputs.other_files], inputs.series
        self._tables[plant] = list(map(os.path.realpath, tables))
        return list(dict.fromkeys([*tables, *series]))


def _next_paths(changes: _Changes | None) -> set[str]:
    """Waits a tick at most. Polling calls a folder modified when any file joins it, which says nothing of whose."""
    found = () if changes is None else next(changes)
    return {path for change, path in found if change != watchfiles.Change.modified or not os.path.isdir(path)}
