"""Which points of a layout are turbines. A mast or a substation taken for one would add its energy."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Any

from enficc.base.errors import InputError
from enficc.base.evidence import Finding, note, warning
from enficc.base.strict import Strict
from enficc.base.text import fold
from enficc.base.words import Message, msg
from enficc.plant.layout.point_names import (
    family_of,
    is_something_else,
    may_be_something_else,
    says_other_farm,
    says_turbine,
)

_SHOWN = 10


@dataclass(frozen=True, eq=False)
class Pin:
    """A placemark of a map, or a row of a table."""

    name: str
    folders: tuple[str, ...]
    """In a table, the cells that say what kind of point it is."""
    values: dict[str, Any]
    """By the keys of a turbine."""
    hidden: bool = False
    """Unticked in a map, or switched off in a table."""


class LayoutFile(Strict):
    file: str
    folder: str | None = None
    """Only the points in this folder of a KML or KMZ, and in those within it."""
    names: str | None = None
    """Only the points whose names fit this pattern, such as AG*."""


def turbines_among(pins: list[Pin], wanted: LayoutFile, key: str, *, is_map: bool) -> tuple[list[Pin], list[Finding]]:
    """A map holds all sorts of things. A table is meant as a list of turbines, so a row goes only for what it says."""
    chosen = _as_asked(pins, wanted)
    if wanted.names is None:
        chosen = _narrowed(chosen, lambda pin: not is_something_else(pin.name))
    if wanted.names is None and wanted.folder is None:
        chosen = _by_their_folders(chosen, key) if is_map else _by_their_kind(chosen, key)
    shown = _narrowed(chosen, lambda pin: not pin.hidden)
    hidden, odd = _without(chosen, shown), []
    if wanted.names is None:
        odd = _outside_the_family(shown, wanted.file) if is_map else _named_as_other_things(shown)
    chosen = _without(shown, odd)
    if is_map and (repeated := Counter(pin.name for pin in chosen if pin.name).most_common(1)) and repeated[0][1] > 1:
        raise InputError("layout_unclear.repeated", file=wanted.file, name=repeated[0][0], groups=_groups(chosen))
    findings = []
    if hidden:
        findings.append(warning("points_left_out.hidden", file=wanted.file, names=_names(hidden), count=len(hidden)))
    if odd:
        findings.append(warning("points_left_out", file=wanted.file, names=_names(odd), count=len(odd)))
    if others := _without(pins, [*chosen, *hidden, *odd]):
        findings.append(note("layout_imported.other_points", file=wanted.file, names=_names(others), count=len(others)))
    return chosen, findings


def _as_asked(pins: list[Pin], wanted: LayoutFile) -> list[Pin]:
    chosen = pins
    if wanted.folder is not None:
        path = f"/{fold(wanted.folder).strip('/')}/"
        chosen = [pin for pin in chosen if path in f"/{'/'.join(map(fold, pin.folders))}/"]
    if wanted.names is not None:
        chosen = [pin for pin in chosen if fnmatchcase(fold(pin.name), fold(wanted.names))]
    if not chosen:
        raise InputError("layout_unclear.none_chosen", file=wanted.file, groups=_groups(pins))
    return chosen


def _by_their_folders(pins: list[Pin], key: str) -> list[Pin]:
    pins = _narrowed(pins, lambda pin: not is_something_else(" ".join(pin.folders[-1:])))
    pins = _of_the_right_farm(pins, key)
    # A turbine that was dropped outside its folder still has its fellows' kind of name.
    families = {family_of(pin.name) for pin in pins if says_turbine(" ".join((*pin.folders, pin.name)))}
    return _narrowed(pins, lambda pin: family_of(pin.name) in families)


def _by_their_kind(pins: list[Pin], key: str) -> list[Pin]:
    pins = _narrowed(pins, lambda pin: not any(map(is_something_else, pin.folders)))
    if any(says_turbine(kind) for pin in pins for kind in pin.folders):
        pins = _narrowed(pins, lambda pin: not any(map(may_be_something_else, pin.folders)))
    return _of_the_right_farm(pins, key)


def _of_the_right_farm(pins: list[Pin], key: str) -> list[Pin]:
    are_neighbours = key == "neighbours"
    return _narrowed(pins, lambda pin: says_other_farm(" ".join(pin.folders)) == are_neighbours)


def _outside_the_family(pins: list[Pin], file: str) -> list[Pin]:
    """A lone point named unlike the rest is left out; between two sets of points, the user must choose."""
    (largest, count), *others = Counter(family_of(pin.name) for pin in pins).most_common()
    if others and (others[0][1] > 1 or count <= len(others)):
        raise InputError("layout_unclear", file=file, groups=_groups(pins))
    return [pin for pin in pins if family_of(pin.name) != largest]


def _named_as_other_things(pins: list[Pin]) -> list[Pin]:
    """``Torre 1`` or ``SE`` beside one larger family of names. Beside NE1 and SW1, SE1 is a turbine."""
    odd = [pin for pin in pins if may_be_something_else(pin.name)]
    rest = _without(pins, odd)
    return odd if len(odd) < len(rest) and len({family_of(pin.name) for pin in rest}) == 1 else []


def _narrowed(pins: list[Pin], keep: Callable[[Pin], bool]) -> list[Pin]:
    """A clue that would leave nothing is no clue."""
    return [pin for pin in pins if keep(pin)] or pins


def _without(pins: list[Pin], others: list[Pin]) -> list[Pin]:
    gone = set(others)
    return [pin for pin in pins if pin not in gone]


def _names(pins: list[Pin]) -> list[str]:
    return [pin.name for pin in pins[:_SHOWN]]


def _groups(pins: list[Pin]) -> list[Message]:
    groups: dict[tuple[str, str], list[Pin]] = defaultdict(list)
    for pin in pins:
        groups["/".join(pin.folders), family_of(pin.name)].append(pin)
    return [
        msg("pin_group.in_folder" if folder else "pin_group", count=len(own), name=own[0].name, folder=folder)
        for (folder, _), own in sorted(groups.items(), key=lambda group: -len(group[1]))[:_SHOWN]
    ]
