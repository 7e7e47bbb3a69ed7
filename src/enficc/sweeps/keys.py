"""From a key as the user types it to its places in a plant file."""

import difflib
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel

from enficc.base.errors import InputError
from enficc.base.text import excerpt
from enficc.plant.schema import Plant

Section = dict[str, Any]
Names = tuple[str, ...]
Kind = Literal["whole", "real", "flag", "text"]

MODULE, INVERTER = ("solar", "groups", "module"), ("solar", "groups", "inverter")
DC_AC_RATIO = ("solar", "groups", "dc_ac_ratio")
TURBINE_TYPE, TURBINE_COUNT = ("wind", "turbine_type"), ("wind", "turbine_count")
LAYOUT, NEIGHBOURS, CURVE = ("wind", "turbines"), ("wind", "neighbours"), ("wind", "turbine_types", "curve")

# A sweep's own keys, the sections that a file can stand for, and what only the loader reads.
_BESIDE_THE_SCHEMA: dict[Names, Kind] = {
    DC_AC_RATIO: "real",
    TURBINE_COUNT: "whole",
    **dict.fromkeys([MODULE, INVERTER, TURBINE_TYPE, LAYOUT, NEIGHBOURS, CURVE], "text"),
    ("wind", "turbine_types", "mode"): "text",
    ("wind", "circuits"): "text",  # To be left out, for layouts that they do not fit.
}
_OTHER_NAMES = {
    "layout": "wind.turbines",
    "turbines": "wind.turbines",
    "turbine": "turbine_type",
    "dc_ac": "dc_ac_ratio",
}
_NO_PART_OF_A_DESIGN = ("format_version", "id", "technology", "accept", "unconfirmed")
_SAID_BY_A_LAYOUT = "stated"
# These, and all under them, say how a plant's energy is estimated. A higher figure by them is no better plant.
_OF_THE_ESTIMATE: tuple[Names, ...] = (
    ("series",),
    ("screening",),
    ("secondary_factor",),
    ("wind", "switches"),
    ("wind", "roughness_length_m"),
    ("solar", "switches"),
    ("solar", "albedo"),
    ("solar", "years_in_service"),
    *(("creg_201", constant) for constant in ("k_c", "k_inc", "a", "b", "c", "d")),
)
_STEP = re.compile(r"([^.\[\]]+)(?:\[([^\[\]]+)\]|\.(\d+)(?=\.|$))?(?:\.|$)")


@dataclass(frozen=True)
class Key:
    typed: str
    names: Names
    picks: tuple[str | None, ...]
    """For each name that is a list, an item's number or name. None is every item."""
    kind: Kind

    @property
    def is_of_the_estimate(self) -> bool:
        return any(self.names[: len(names)] == names for names in _OF_THE_ESTIMATE)

    def holders(self, content: Section) -> list[Section]:
        """The sections in which the last name is to be set. One that the file leaves out is made."""
        found = [content]
        for depth, (name, pick) in enumerate(zip(self.names[:-1], self.picks, strict=False), 1):
            if self.names[:depth] in _schema()[1]:
                found = [item for section in found for item in _picked(section.get(name) or [], pick)]
            else:
                for section in found:
                    section[name] = section.get(name) or {}
                found = [section[name] for section in found]
        return found

    def overlaps(self, other: "Key") -> bool:
        picks = zip(self.picks, other.picks, strict=False)
        both = {self.names, other.names}
        same = len(both) == 1 or both == {DC_AC_RATIO, ("solar", "groups", "subarrays", "strings")}
        return same and all(None in pair or pair[0] == pair[1] for pair in picks)


def key_of(typed: str, plant: Plant) -> Key:
    """A whole path wins over the end of a longer one, so ``ihf`` is the plant's and not the wind model's switch."""
    text = _OTHER_NAMES.get(typed.strip().lower(), typed.strip())
    steps = [(name.strip().lower(), pick or number or None) for name, pick, number in _STEP.findall(text)]
    names = tuple(name for name, _ in steps) if not _STEP.sub("", text) else ()
    content, kinds = plant.model_dump(), _schema()[0]
    known = [path for path in kinds if content[path[0]] is not None or path[0] not in ("wind", "solar")]
    fitting = [path for path in known if path == names] or [
        path
        for path in known
        if names and path[-len(names) :] == names and Key(typed, path, (None,) * len(path), "text").holders(content)
    ]
    if len(fitting) > 1:
        raise InputError("sweep_key.ambiguous", key=typed, choices=[".".join(path) for path in fitting])
    if not fitting:
        close = difflib.get_close_matches(names[-1] if names else text, {path[-1] for path in known}, cutoff=0.5)
        if close and close[0] != (names[-1] if names else text):
            raise InputError("sweep_key.misspelt", key=excerpt(typed), choices=close)
        raise InputError("sweep_key", key=excerpt(typed))
    (path,) = fitting
    picks = (None,) * (len(path) - len(names)) + tuple(None if pick == "*" else pick for _, pick in steps)
    key = Key(typed.strip(), path, picks, kinds[path])
    stray = [pick for depth, pick in enumerate(picks, 1) if pick and path[:depth] not in _schema()[1]]
    if stray or picks[-1] or not key.holders(content):
        raise InputError("sweep_key.no_item", key=excerpt(typed))
    if path[:2] == CURVE[:2] and picks[1] and not picks[1].isdecimal():  # The file may leave its name to a .wtg.
        number = [kind["name"] for kind in content["wind"]["turbine_types"]].index(picks[1]) + 1
        return replace(key, picks=(None, str(number), *picks[2:]))
    return key


def _picked(items: list[Section], pick: str | None) -> list[Section]:
    """Items are numbered from 1, as messages about a plant file number them."""
    if pick is None:
        return items
    if pick.isdecimal():
        return [item for number, item in enumerate(items, 1) if str(number) == pick]
    return [item for item in items if pick in (item.get("name"), item.get("id"))]


@cache
def _schema() -> tuple[dict[Names, Kind], set[Names]]:
    """The keys that hold one value, and the lists of sections."""
    kinds: dict[Names, Kind] = {}
    lists: set[Names] = set()

    def walk(model: type[BaseModel], above: Names) -> None:
        for name, about in model.model_fields.items():
            path, parts = (*above, name), list(_parts(about.annotation))
            section = next((part for part in parts if isinstance(part, type) and issubclass(part, BaseModel)), None)
            if path[0] in _NO_PART_OF_A_DESIGN or name == _SAID_BY_A_LAYOUT:
                continue
            if section is not None:
                lists.update([path] if list in parts else [])
                walk(section, path)
            elif list not in parts:
                kinds[path] = (
                    "flag" if bool in parts else "whole" if int in parts else "real" if float in parts else "text"
                )

    walk(Plant, ())
    return kinds | _BESIDE_THE_SCHEMA, lists


def _parts(annotation: Any) -> Iterator[Any]:
    yield get_origin(annotation) or annotation
    for argument in get_args(annotation):
        yield from _parts(argument)
