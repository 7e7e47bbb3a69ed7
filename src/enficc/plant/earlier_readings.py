"""A plant as an earlier release read it from the same files, so that its stored runs are not taken for altered."""

from typing import Any

from enficc.plant.schema import Plant
from enficc.plant.sources import BASES

_EACH = "__all__"
_OF_SENSORS = {"end", "logged_with", "certified", "height_above", "from_magnetic_north"}


def without_later_keys(plant: Plant) -> Plant:
    """Release 1.1 did not read these from a layout or from a mast's records."""
    later: dict[str, Any] = {
        "wind": {key: {_EACH: {"stated"}} for key in ("turbines", "neighbours")},
        "series": {basis: {_EACH: {"instruments": {"sensors": {_EACH: _OF_SENSORS}}}} for basis in BASES},
    }
    return Plant.model_validate(plant.model_dump(exclude=later, exclude_defaults=True))


def read_otherwise(one: Plant, other: Plant) -> bool:
    """Whether two plants differ, and only in what a layout, a table of faults or a mast's records give."""
    from_files: dict[str, Any] = {
        "wind": {"turbines": True, "neighbours": True, "circuits": True},
        "series": {basis: {_EACH: {"files", "faults", "flags", "instruments"}} for basis in BASES},
    }
    # A run's folders and patterns have been spelt out as files.
    of_files: dict[str, Any] = {"series": {basis: {_EACH: {"files"}} for basis in BASES}}
    differ = one.model_dump(exclude=of_files) != other.model_dump(exclude=of_files)
    return differ and one.model_dump(exclude=from_files) == other.model_dump(exclude=from_files)
