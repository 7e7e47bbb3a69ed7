"""Telling that a request is of another plant than the one that the lake shows under its id."""

from enficc.base import files
from enficc.base.evidence import Finding, warning
from enficc.base.words import Message, msg
from enficc.lake.lake import Lake
from enficc.lake.manifest import RETIRED, Entry, History
from enficc.lake.official import is_official
from enficc.lake.portable import relative_or_bare
from enficc.lake.soundness import run_if_readable
from enficc.physics.geodesy import haversine_m
from enficc.plant.schema import Plant

# Ours. A plant's stated place moves by less as its design is refined.
_SAME_SITE_KM = 10


def taken_id(plant: Plant, plant_file: str, history: History, lake: Lake, *, official: bool) -> Finding | None:
    """A warning, if the result that this request replaces looks like another plant's."""
    entry = _replaced(history, official)
    run = None if entry is None else run_if_readable(lake, plant.id, str(entry.run_id))
    if entry is None or run is None:
        return None
    old, old_file = run.manifest.job.plant, files.base_name(entry.plant_file)
    sign = _sign_of_another(old, plant, same_file=entry.plant_file == relative_or_bare(plant_file, lake.location))
    if sign is None:
        return None
    return warning("plant_id_taken", plant_id=plant.id, name=old.name, file=old_file, sign=sign, run=run.run_id)


def _replaced(history: History, official: bool) -> Entry | None:
    for entry in reversed(history.entries):
        if entry.status == RETIRED:
            return None
        was_official = is_official(entry.model, entry.method, entry.own_sources is not False)
        if entry.run_id is not None and (was_official or not official):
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
