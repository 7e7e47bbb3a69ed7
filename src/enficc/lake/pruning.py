"""Removing old runs, and the inputs that no run needs. docs/lake.md gives what is kept, and the order of the steps."""

import json
import time
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta, timezone

from enficc.base.channels import COLOMBIA_UTC_OFFSET_H
from enficc.base.errors import LakeDamaged
from enficc.base.evidence import Finding, warning
from enficc.base.words import Message, msg
from enficc.lake.inputs import SHA_256, input_key
from enficc.lake.lake import MANIFEST, Lake
from enficc.lake.manifest import Entry, History
from enficc.lake.pins import pinned_ids
from enficc.lake.soundness import run_if_readable, run_of, table_in
from enficc.plant.schema import PLANT_ID
from enficc.schemas.lake_tables import RUN_TABLES

_INPUTS_LOCK, _LAST_SWEEP, _RELEASED = "_inputs", "stamps/inputs.swept", "stamps/released"
# An input that no run has ever named may be that of a request still on its way.
_ON_ITS_WAY_S = 86_400
# Between the clocks of the machines that share a lake.
_CLOCK_SLACK_S = 60
_COLOMBIA = timezone(timedelta(hours=COLOMBIA_UTC_OFFSET_H))


@dataclass(frozen=True)
class OldRun:
    plant_id: str
    run_id: str
    requested_at: datetime | None
    enficc_kwh_day: float | None
    size_bytes: int


@dataclass
class Pruned:
    removed: bool
    """False if it only says what would be."""
    runs: list[OldRun] = field(default_factory=list)
    runs_kept: int = 0
    inputs: int = 0
    freed_bytes: int = 0
    findings: list[Finding] = field(default_factory=list)

    @property
    def summary(self) -> Message:
        if not (self.runs or self.inputs):
            return msg("pruned.nothing", kept=self.runs_kept)
        facts = {"runs": len(self.runs), "inputs": self.inputs, "size_mb": self.freed_bytes / 1e6}
        return msg("pruned" if self.removed else "pruned.would", kept=self.runs_kept, **facts)


def prune(lake: Lake, keep_last: int, *, remove: bool, plant_ids: Collection[str] | None = None) -> Pruned:
    """Without ``remove`` it writes nothing, not even a lock."""
    done, released = Pruned(remove), set[str]()
    for plant_id in lake.known_ids():
        if plant_ids is not None and plant_id not in plant_ids:
            continue
        try:
            if remove:
                with lake.lock(plant_id):
                    _prune_plant(lake, plant_id, keep_last, done)
            else:
                released |= _prune_plant(lake, plant_id, keep_last, done)
        except LakeDamaged as error:
            done.findings.append(warning("not_pruned", plant=plant_id, problem=error.said))
    if remove:
        with lake.store.lock(_INPUTS_LOCK):
            lake.store.write(_LAST_SWEEP, b"under way")
            _prune_inputs(lake, done, released)
            lake.store.write(_LAST_SWEEP, str(time.time()).encode())
    else:
        _prune_inputs(lake, done, released)
    done.freed_bytes += sum(run.size_bytes for run in done.runs)
    return done


def _prune_plant(lake: Lake, plant_id: str, keep_last: int, done: Pruned) -> set[str]:
    """Returns the inputs of the runs that go."""
    history = lake.history(plant_id)
    if not history.entries:
        raise LakeDamaged("lake_damaged.history", file=f"{lake.location}/{lake.history_key(plant_id)}")
    history = replace(history, entries=[_knowing_its_sources(lake, plant_id, entry) for entry in history.entries])
    entries = {entry.run_id: entry for entry in history.entries}
    held, kept = lake.run_ids(plant_id), _to_keep(lake, plant_id, history, keep_last)
    old = [run_id for run_id in held if run_id not in kept and _is_finished_with(lake, plant_id, run_id, entries)]
    done.runs_kept += len(held) - len(old)
    released: set[str] = set()
    for run_id in sorted(old, key=lambda one: entries[one].requested_at.timestamp() if one in entries else 0):
        entry, run = entries.get(run_id), run_if_readable(lake, plant_id, run_id)
        released |= {file.sha256 for file in run.manifest.job.inputs} if run else set()
        size_bytes = sum(file.size_bytes for file in lake.store.files_in(lake.run_key(plant_id, run_id)).values())
        requested_at, figure = (entry.requested_at, entry.enficc_kwh_day) if entry else (None, None)
        done.runs.append(OldRun(plant_id, run_id, requested_at, figure, size_bytes))
    if done.removed and old:
        # Both records come first, so that a prune that is killed leaves nothing unexplained, and the next finishes it.
        now = datetime.now(UTC)
        lake.store.write(f"{_RELEASED}/{lake.stem(plant_id)}.{now:%Y%m%dT%H%M%S%f}", "\n".join(released).encode())
        marked = [replace(one, pruned_at=one.pruned_at or now) if one.run_id in old else one for one in history.entries]
        lake.write_history(plant_id, replace(history, entries=marked))
        for run_id in old:
            lake.store.delete_folder(lake.run_key(plant_id, run_id), MANIFEST)
    return released


def _knowing_its_sources(lake: Lake, plant_id: str, entry: Entry) -> Entry:
    """Release 1.0 left that to the run, which may be about to go."""
    if entry.own_sources is not None or entry.run_id is None:
        return entry
    with suppress(LakeDamaged):
        return replace(entry, own_sources=lake.was_on_own_sources(plant_id, entry))
    return entry


def _to_keep(lake: Lake, plant_id: str, history: History, keep_last: int) -> set[str | None]:
    shown = [lake.official_key(plant_id), lake.current_key("enficc", plant_id)]
    if not history.published:  # A write was cut short, so the tables of current/ may be of two runs.
        shown += [lake.current_key(table, plant_id) for table in RUN_TABLES]
    tables = [table_in(lake.store.read(key)) for key in shown]
    kept: set[str | None] = {run_of(table.head(1)) for table in tables if table is not None}
    kept |= set(pinned_ids(lake, plant_id))

    with_runs = [entry for entry in history.entries if entry.run_id is not None]
    official = [one for one in with_runs if one.is_official]
    latest_first = list(dict.fromkeys(entry.run_id for entry in reversed(with_runs)))
    kept |= {history.entries[-1].run_id, *latest_first[:keep_last]}
    # A what-if must not displace its month's figure, nor a rejection the last figure before it.
    for entries in (with_runs, official, [entry for entry in official if entry.status == "ok"]):
        kept |= _last_of_each_month(entries)
    return kept


def _last_of_each_month(entries: Iterable[Entry]) -> set[str | None]:
    return set({f"{entry.requested_at.astimezone(_COLOMBIA):%Y-%m}": entry.run_id for entry in entries}.values())


def _is_finished_with(lake: Lake, plant_id: str, run_id: str, entries: dict[str | None, Entry]) -> bool:
    """A run that the history does not name was overtaken or cut short, and its request may yet be made again."""
    if run_id in entries:
        return True
    written_at = [file.written_at for file in lake.store.files_in(lake.run_key(plant_id, run_id)).values()]
    return time.time() - max(written_at, default=0) > _ON_ITS_WAY_S


def _prune_inputs(lake: Lake, done: Pruned, released: set[str]) -> None:
    records = [f"{_RELEASED}/{name}" for name in lake.store.children(_RELEASED)]
    for key in records:
        released |= set((lake.store.read(key) or b"").decode(errors="replace").split())
    held = {name: file for name, file in lake.store.files_in("inputs").items() if SHA_256.fullmatch(name)}
    try:
        needed = _needed(lake, {(run.plant_id, run.run_id) for run in done.runs if not done.removed})
    except LakeDamaged as error:
        done.findings.append(warning("not_pruned.inputs", problem=error.said))
        return
    spare = {name for name, file in held.items() if name in released or time.time() - file.written_at > _ON_ITS_WAY_S}
    spare -= needed
    if spare:
        spare -= _with_all_under(lake, held.keys() - spare)
    # Each before what lies under it, so that none is left that cannot be read.
    for name in sorted(spare, key=lambda one: -lake.inputs.link_of(one).depth):
        done.inputs += 1
        done.freed_bytes += held[name].size_bytes
        if done.removed:
            lake.store.delete(input_key(name))
    for key in records if done.removed else ():
        lake.store.delete(key)


def _needed(lake: Lake, going: set[tuple[str, str]]) -> set[str]:
    """The inputs of every run and side calculation. Raises ``LakeDamaged`` if any cannot say which it needs."""
    needed: set[str] = set()
    for plant_id in filter(PLANT_ID.fullmatch, (stem.removesuffix("!") for stem in lake.store.children("runs"))):
        for run_id in lake.run_ids(plant_id):
            if (plant_id, run_id) not in going and lake.has_run(plant_id, run_id):
                needed |= {file.sha256 for file in lake.run(plant_id, run_id).manifest.job.inputs}
        for entry in lake.history(plant_id).entries:
            is_lost = entry.run_id and not entry.pruned_at and not lake.has_run(plant_id, entry.run_id)
            if is_lost and lake.store.children(lake.run_key(plant_id, str(entry.run_id))):
                raise LakeDamaged("lake_damaged.run", file=f"{lake.location}/runs/{plant_id}/{entry.run_id}")
    for name in lake.store.children("calculations"):
        for run_id in lake.store.children(f"calculations/{name}"):
            needed |= _of_a_calculation(lake, f"calculations/{name}/{run_id}/{MANIFEST}")
    return needed


def _of_a_calculation(lake: Lake, key: str) -> set[str]:
    if (manifest := lake.store.read(key)) is None:
        return set()
    try:
        return {file["sha256"] for file in json.loads(manifest)["inputs"].values()}
    except (ValueError, TypeError, KeyError, AttributeError) as error:
        raise LakeDamaged("lake_damaged.record", file=f"{lake.location}/{key}") from error


def _with_all_under(lake: Lake, names: Iterable[str]) -> set[str]:
    found: set[str] = set()
    for name in names:
        for under in lake.inputs.chain(name):
            if under in found:
                break
            found.add(under)
    return found


def after_any_sweep(lake: Lake, since: datetime, restore: Callable[[], None]) -> None:
    """For a writer whose manifest is now in the lake, and whose inputs were put there no earlier than ``since``.

    A prune that looked for manifests before this one was written may have taken them. A later one will see it.
    """
    stated = lake.store.read(_LAST_SWEEP)
    with suppress(ValueError):
        if stated is None or float(stated) < since.timestamp() - _CLOCK_SLACK_S:
            return
    with lake.store.lock(_INPUTS_LOCK):
        restore()
