"""Which of the runs on an auction's page are what-ifs, and which make up its total."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from enficc.base.errors import INPUT_ERROR, LakeDamaged
from enficc.base.evidence import Finding
from enficc.lake.lake import Lake
from enficc.lake.manifest import Entry
from enficc.lake.official import is_official
from enficc.lake.soundness import table_in
from enficc.pipeline.result import Result
from enficc.runs.study import intact_job


@dataclass(frozen=True)
class Standing:
    result: Result
    is_what_if: bool
    is_counted: bool


def with_official_runs(lake: Lake, results: Sequence[Result]) -> list[Result]:
    """A plant that is there only as a what-if gains what official/ shows for it."""
    has_official = {result.plant_id for result in results if not is_what_if(lake, result)}
    lacking = dict.fromkeys(str(result.plant_id) for result in results if result.plant_id not in has_official)
    return [*results, *(official for plant_id in lacking if (official := _official(lake, plant_id)))]


def standings(lake: Lake, results: Sequence[Result]) -> list[Standing]:
    """A plant counts once, by its official run. Where no plant has one, the what-ifs are added up instead."""
    what_ifs = [is_what_if(lake, result) for result in results]
    any_official = any(result.run_id and not what_if for result, what_if in zip(results, what_ifs, strict=True))
    place_of_plant: dict[str | int, int] = {}
    for place, result in enumerate(results):
        if what_ifs[place] and any_official:
            continue
        plant = result.plant_id or place
        if plant not in place_of_plant or _is_in_force(lake, result):
            place_of_plant[plant] = place
    counted = set(place_of_plant.values())
    return [Standing(result, what_ifs[place], place in counted) for place, result in enumerate(results)]


def is_what_if(lake: Lake, result: Result) -> bool:
    """By another model or method, or on other sources than the plant's own. The history tells how it was asked for."""
    if result.plant_id is None:
        return False
    if result.run_id and not is_official(result.model, result.method, own_sources=True):
        return True
    entries = _entries(lake, result.plant_id)
    if result.run_id is None:
        # The history does not say how a request that failed was made, but only an official one reaches official/.
        failed = bool(entries) and entries[-1].run_id is None
        official = _in_force(lake, result.plant_id) if failed else None
        return official is not None and (official.run_id, official.reason) != (None, result.reason)
    if requests := [entry for entry in entries if entry.run_id == result.run_id]:
        return not any(lake.was_on_own_sources(result.plant_id, entry) for entry in requests)
    return not lake.run(result.plant_id, result.run_id).was_on_own_sources()


def _entries(lake: Lake, plant_id: str) -> list[Entry]:
    """None of a damaged history, which must not stop the other plants' page."""
    try:
        return lake.history(plant_id).entries
    except LakeDamaged:
        return []


def _in_force(lake: Lake, plant_id: str) -> Result | None:
    """The run's id or the error that official/ shows. A lake of release 1.0, or a damaged file, leaves the history."""
    table = table_in(lake.store.read(lake.official_key(plant_id)))
    if table is None or table.height != 1 or not {"run_id", "status", "reason"} <= set(table.columns):
        return lake.official_in_history(plant_id)
    return Result(plant_id, table["run_id"].item(), table["status"].item(), table["reason"].item())


def _is_in_force(lake: Lake, result: Result) -> bool:
    official = _in_force(lake, str(result.plant_id))
    return official is not None and official.run_id == result.run_id


def _official(lake: Lake, plant_id: str) -> Result | None:
    """The whole result; in error, if its run is damaged."""
    official = _in_force(lake, plant_id)
    if official is None:
        return None
    if official.run_id is None:
        causes = [entry.finding for entry in _entries(lake, plant_id) if entry.reason == official.reason]
        cause = causes[-1] if causes else None
        return replace(official, findings=[cause or Finding(INPUT_ERROR, "error", official.reason or "")])
    try:
        run = lake.run(plant_id, official.run_id)
        intact_job(run)
        run.read_all()
        return run.result()
    except LakeDamaged as error:
        return Result(plant_id, None, "error", str(error), findings=[error.finding])
