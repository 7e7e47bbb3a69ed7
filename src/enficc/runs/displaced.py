"""What a result displaces in the lake, where its user may not mean it to: another plant, or a flow's own figure."""

from enficc.base import files
from enficc.base.evidence import Finding, warning
from enficc.base.words import Message, msg
from enficc.lake.lake import Lake
from enficc.lake.manifest import RETIRED, Entry, History
from enficc.lake.portable import relative_or_bare
from enficc.lake.soundness import run_if_readable
from enficc.physics.geodesy import haversine_m
from enficc.pipeline.request import Job
from enficc.plant.from_python import is_frame_name
from enficc.plant.schema import Plant

# Ours. A plant's stated place moves by less as its design is refined.
_SAME_SITE_KM = 10


def warn_of_displaced(
    plant: Plant, job: Job | None, plant_file: str, history: History, lake: Lake, *, official: bool
) -> list[Finding]:
    """A warning, if the result that this request replaces is another plant's, or rests on tables that this one lacks.

    Args:
        job: None for a request that ended in an error before it had one.
    """
    entry = _replaced(history, official)
    run = None if entry is None else run_if_readable(lake, plant.id, str(entry.run_id))
    if entry is None or run is None:
        return []
    old = run.manifest.job
    same_file = entry.plant_file == relative_or_bare(plant_file, lake.location)
    if sign := _sign_of_another(old.plant, plant, same_file=same_file):
        old_file = files.base_name(entry.plant_file)
        facts = {"plant_id": plant.id, "name": old.plant.name, "file": old_file, "sign": sign, "run": run.run_id}
        return [warning("plant_id_taken", **facts)]
    if official and job is not None and (lost := _tables_lost(old, job)):
        return [warning("flows_figure_replaced", run=run.run_id, tables=lost)]
    return []


def _tables_lost(old: Job, new: Job) -> list[Message]:
    """Frames and replaced tables come from a user's own code, so no plant file brings them back."""
    lost = []
    if _has_frames(old) and not _has_frames(new):
        lost.append(msg("own_tables.frames"))
    if old.replacements and not new.replacements:
        lost.append(msg("own_tables.replaced"))
    return lost


def _has_frames(job: Job) -> bool:
    return any(is_frame_name(name) for name in job.series_files)


def _replaced(history: History, official: bool) -> Entry | None:
    for entry in reversed(history.entries):
        if entry.status == RETIRED:
            return None
        if entry.run_id is not None and (entry.is_official or not official):
            return entry
    return None


def _sign_of_another(old: Plant, new: Plant, *, same_file: bool) -> Message | None:
    if old.technology != new.technology:
        return msg("another_plant.technology")
    here, there = new.location, old.location
    away_km = float(haversine_m(here.latitude_deg, here.longitude_deg, there.latitude_deg, there.longitude_deg)) / 1000
    if away_km > _SAME_SITE_KM:
        return msg("another_plant.place", away_km=away_km)
    if old.name != new.name and not same_file:
        return msg("another_plant.name")
    return None
