"""A plant's history, made again from what can be saved of it and from the plant's runs."""

from dataclasses import replace

from pydantic_core import from_json as parse_json
from pydantic_core import to_json as dump_json

from enficc.base import files
from enficc.base.errors import LakeDamaged
from enficc.lake.lake import Lake
from enficc.lake.manifest import Entry, History, entry_of, from_json
from enficc.lake.soundness import agrees, is_void, result_if_readable, run_of, table_in
from enficc.plant.schema import PLANT_ID


def is_lost(lake: Lake, plant_id: str, but_run_id: str) -> bool:
    """For a plant with no history. A first request that was cut short leaves its own run, and nothing in current/."""
    shown = lake.store.exists(lake.current_key("enficc", plant_id))
    return shown or any(run_id != but_run_id for run_id in lake.run_ids(plant_id))


def put_right(lake: Lake, plant_id: str, entry: Entry) -> Entry:
    """The entry with the figures of its run, where that run reads."""
    if entry.run_id is None or not PLANT_ID.fullmatch(entry.run_id):
        return entry
    result = result_if_readable(lake, plant_id, entry.run_id)
    if result is None or agrees(entry, result):
        return entry
    return entry_of(result, entry.requested_at, entry.plant_file, entry.request_id, entry.own_sources)


def rebuilt_history(lake: Lake, plant_id: str, remains: bytes | None) -> History:
    """A run whose entry is gone takes the time when it was computed. Errors and retirements leave no run to go by."""
    entries = [put_right(lake, plant_id, entry) for entry in _entries_in(remains or b"")]
    named = {entry.run_id for entry in entries}
    of_runs = {run_id: entry for run_id in lake.run_ids(plant_id) if (entry := _entry_of_run(lake, plant_id, run_id))}
    entries += sorted((entry for run_id, entry in of_runs.items() if run_id not in named), key=lambda e: e.requested_at)

    # A run may have been shown again since it was computed, and only official/ and current/ still tell.
    official = run_of(table_in(lake.store.read(lake.official_key(plant_id))))
    status = table_in(lake.store.read(lake.current_key("enficc", plant_id)))
    by_the_rule = [one.run_id for one in entries if one.is_official]
    if official in of_runs and by_the_rule[-1:] != [official]:
        entries.append(replace(of_runs[official], own_sources=True))
    if (current := run_of(status)) in of_runs and entries[-1].run_id != current:
        entries.append(of_runs[current])
    return History(entries, published=not is_void(status))


def _entries_in(remains: bytes) -> list[Entry]:
    """Those that are whole, of a file that is cut short or wrong in places."""
    try:
        listed = list(parse_json(remains, allow_partial=True)["entries"])
    except (ValueError, TypeError, KeyError):
        return []
    entries = []
    for found in listed:
        try:
            entry = from_json(Entry, dump_json(found), "")
        except LakeDamaged:
            continue
        # The last key tells an entry that was cut short, which would pass for one of release 1.0.
        if "own_sources" in found or found is not listed[-1]:
            entries.append(entry)
    return entries


def _entry_of_run(lake: Lake, plant_id: str, run_id: str) -> Entry | None:
    try:
        run = lake.run(plant_id, run_id)
        plant_file = "".join(file.name for file in run.manifest.job.plant_files[:1])
        return entry_of(
            run.result(), run.manifest.created_at, files.base_name(plant_file), run_id, run.was_on_own_sources()
        )
    except LakeDamaged:
        return None
