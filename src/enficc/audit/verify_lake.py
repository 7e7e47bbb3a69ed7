"""Confirming every run of a lake, on every core."""

from collections.abc import Callable
from functools import partial

from enficc.audit import published
from enficc.audit.every_core import on_every_core
from enficc.audit.verify import Verification, verify
from enficc.base.errors import InputError, TransientError
from enficc.base.words import Message
from enficc.lake.lake import Lake
from enficc.lake.manifest import History
from enficc.lake.soundness import history_if_readable
from enficc.plant.schema import PLANT_ID


def verify_lake(lake: Lake, advance: Callable[[int, int], None] = lambda done, total: None) -> list[Verification]:
    """A verification for each run, and after them one for whatever is wrong and is of no run."""
    runs, others = [], []
    stems = {stem.removesuffix("!") for stem in lake.store.children("runs")}
    for plant_id in sorted({*lake.plant_ids(), *filter(PLANT_ID.fullmatch, stems)}):
        run_ids, problems = _runs_of(lake, plant_id)
        runs += [(plant_id, run_id) for run_id in run_ids]
        others += [Verification(plant_id, None, False, problems=problems)] if problems else []
    if strays := published.stray_files(lake):
        others.append(Verification(None, None, False, problems=strays))
    if not runs and not others:
        raise InputError("lake_without_runs", lake=lake.location)
    found = []
    for count, one in enumerate(on_every_core(partial(_verify_one, lake.location), runs), 1):
        if one.confirmed or not _was_pruned_meanwhile(lake, one):
            found.append(one)
        advance(count, len(runs))
    return found + others


def _was_pruned_meanwhile(lake: Lake, found: Verification) -> bool:
    plant_id, run_id = str(found.plant_id), str(found.run_id)
    entries = (history_if_readable(lake, plant_id) or History()).entries
    return any(one.run_id == run_id and one.pruned_at for one in entries) and not lake.has_run(plant_id, run_id)


def _runs_of(lake: Lake, plant_id: str) -> tuple[list[str], list[Message]]:
    """Those that the history names, oldest first, even if they are lost; then any others."""
    held = [name for name in lake.run_ids(plant_id) if lake.has_run(plant_id, name)]
    try:
        entries = lake.history(plant_id).entries
        named = [entry.run_id for entry in entries if entry.run_id is not None and entry.pruned_at is None]
        return list(dict.fromkeys(named + held)), published.problems_of_plant(lake, plant_id, held)
    except TransientError:
        raise
    except InputError as error:
        return held, [error.said]


def _verify_one(location: str, run: tuple[str, str]) -> Verification:
    """One damaged run does not stop the others."""
    try:
        return verify(Lake(location).run(*run))
    except TransientError as error:
        return Verification(*run, False, problems=[error.said], verdict="unexplained")
    except InputError as error:
        return Verification(*run, False, problems=[error.said])
