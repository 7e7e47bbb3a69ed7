"""The settings that changed between two runs, with a list of months or a source as one change."""

from typing import Any

from enficc.audit.diff import Changed, flattened
from enficc.plant.schema import Plant
from enficc.plant.sources import BASES, Basis

MONTHS = "offer.scarcity_months"
SOURCE = "source"
"""The change of a whole source, whose name is on the side that has it."""


def gathered(changes: list[Changed], old: Plant, new: Plant) -> list[Changed]:
    """``changes`` compare lists place by place, so one item that comes or goes makes many."""
    if old.offer.scarcity_months != new.offer.scarcity_months:
        changes = [*_outside(MONTHS, changes), Changed(MONTHS, old.offer.scarcity_months, new.offer.scarcity_months)]
    for basis in BASES:
        before, after = _sources(old, basis), _sources(new, basis)
        if before.keys() != after.keys():
            changes = [*_by_name(basis, before, after), *_outside(f"series.{basis}[", changes)]
    return changes


def _outside(place: str, changes: list[Changed]) -> list[Changed]:
    return [one for one in changes if not str(one.what).startswith(place)]


def _sources(plant: Plant, basis: Basis) -> dict[str, dict[str, Any]]:
    return {source.name: dict(flattened(source.model_dump(mode="json"))) for source in getattr(plant.series, basis)}


def _by_name(basis: Basis, before: dict[str, dict[str, Any]], after: dict[str, dict[str, Any]]) -> list[Changed]:
    changes = [Changed(SOURCE, name, None) for name in before if name not in after]
    for number, (name, new) in enumerate(after.items(), 1):
        if name not in before:
            changes.append(Changed(SOURCE, None, name))
            continue
        old = before[name]
        keys = [key for key in old | new if old.get(key) != new.get(key)]
        changes += [Changed(f"series.{basis}[{number}].{key}", old.get(key), new.get(key)) for key in keys]
    return changes
