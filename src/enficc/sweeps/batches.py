"""Designs in the order that lets them share the most, a batch at a time on every core.

Threads, since the models' kernels release Python's lock: they share the series, and a script needs no main guard.
"""

import math
import os
import threading
from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from dataclasses import dataclass, replace
from itertools import chain

from enficc.base.errors import InputError
from enficc.pipeline.request import Job, check_settings
from enficc.plant.schema import Plant
from enficc.series.long_term import LongTerm
from enficc.sweeps.designs import Designer
from enficc.sweeps.figures import Row, compute_rows, open_warnings
from enficc.sweeps.grid import Design
from enficc.sweeps.weather import DesignSeries, series_key

Batch = list[tuple[Row, Job]]
OnDesigns = Callable[[int, int], None]

_BATCHES_PER_CORE, _FEWEST_IN_A_BATCH, _MOST_IN_A_BATCH = 4, 4, 100


@dataclass(frozen=True)
class Cores:
    count: int
    compute: Callable[[LongTerm, Batch, Callable[[], None]], list[Row]]


def own_cores() -> Cores:
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return Cores(count or 1, compute_rows)


@dataclass
class Batches:
    designer: Designer
    weather: DesignSeries
    cores: Cores
    on_designs: OnDesigns
    _asked: int = 0

    def rows(self, designs: Sequence[Design]) -> list[Row]:
        """In the order given, and numbered on from the last call."""
        rows = [Row(number, design) for number, design in enumerate(designs, self._asked + 1)]
        done, self._asked = self._asked, self._asked + len(rows)
        self.on_designs(done, self._asked)
        impossible, possible = [], []
        for row in rows:
            try:
                possible.append(self._checked(row))
            except InputError as error:
                impossible.append(row.refused(error.finding))
        done += len(impossible)
        lock, stopped = threading.Lock(), threading.Event()

        def on_done() -> None:
            nonlocal done
            if stopped.is_set():
                raise CancelledError
            with lock:
                done += 1
                self.on_designs(done, self._asked)

        pool = ThreadPoolExecutor(self.cores.count)
        try:
            computed = list(
                pool.map(lambda batch: self._computed(batch, on_done), _batched(possible, self.cores.count))
            )
        finally:  # Ctrl-C waits for one design, not for all.
            stopped.set()
            pool.shutdown(cancel_futures=True)
        self.on_designs(self._asked, self._asked)
        return sorted(chain(impossible, *computed), key=lambda row: row.number)

    def _checked(self, row: Row) -> tuple[Row, Job]:
        plant, found = self.designer.plant(row.design)
        job = self.weather.job(plant)
        try:
            found += check_settings("", plant, job.model, job.method)
        except InputError as error:
            raise InputError(error.said.cause) from error
        return replace(row, findings=open_warnings([*found], plant, slight_too=True)), job

    def _computed(self, batch: Batch, on_done: Callable[[], None]) -> list[Row]:
        try:
            built = self.weather.series(batch[0][1])
        except InputError as error:
            return [row.refused(error.finding) for row, _ in batch]
        if built.rejection is not None:
            return [row.refused(built.rejection, "rejected") for row, _ in batch]
        warned = [(replace(row, findings=[*row.findings, *built.warnings]), job) for row, job in batch]
        return self.cores.compute(built.series, warned, on_done)


def _batched(designs: Batch, cores: int) -> list[Batch]:
    """A batch has one series, and ends where the costly part of the model changes."""
    groups: dict[Hashable, dict[Hashable, Batch]] = {}
    for row, job in designs:
        groups.setdefault(series_key(job.plant), {}).setdefault(_costly_part(job.plant), []).append((row, job))
    size = min(max(math.ceil(len(designs) / (_BATCHES_PER_CORE * cores)), _FEWEST_IN_A_BATCH), _MOST_IN_A_BATCH)
    batches: list[Batch] = []
    for by_part in groups.values():
        batches.append([])
        for alike in by_part.values():
            alike.sort(key=lambda one: _modules(one[1].plant))
            for start in range(0, len(alike), 2 * size):
                if len(batches[-1]) >= size:
                    batches.append([])
                batches[-1] += alike[start : start + 2 * size]
    return batches


def _costly_part(plant: Plant) -> Hashable:
    """The wakes, or the light on the modules. It only sets the order, and so can change no figure."""
    if plant.solar is None:
        return hash(plant.model_dump_json(include={"wind", "losses"}))
    planes = (
        (
            group.module.row_height_m,
            group.module.row_width_m,
            one.mounting,
            one.tilt_deg,
            one.azimuth_deg,
            one.max_rotation_deg,
        )
        for group in plant.solar.groups
        for one in group.subarrays
    )
    return plant.solar.albedo, plant.solar.ground_cover_ratio, *planes


def _modules(plant: Plant) -> list[int]:
    return [hash(group.module) for group in plant.solar.groups] if plant.solar else []
