"""Which points of a map are turbines. A mast or a substation taken for one would add its energy."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from fnmatch import fnmatchcase

from enficc.base.errors import InputError
from enficc.base.evidence import Finding, note, warning
from enficc.base.strict import Strict
from enficc.base.text import fold
from enficc.base.words import Message, msg
from enficc.plant.layout.kml import Pin

_SOMETHING_ELSE = re.compile(
    r"\b(subestacion|substation|masts?|mastil|met|metmast|meteo\w*|medicion|anemomet\w*|lidar|sodar|conexion"
    r"|connection|poi|viviendas?|campamento|vertices?|vertex)(es|s)?\b"
)
_TURBINES = re.compile(r"\b(aerogenerador(es)?|turbin[ae]s?|wtgs?)\b")
_OTHER_FARMS = re.compile(r"\b(vecin\w+|neighbou?r\w*)")
_ROW_LETTERS = set("abcdefgh")
_SHOWN = 10


class LayoutFile(Strict):
    file: str
    folder: str | None = None
    """Only the points in this folder of a KML or KMZ, and in those within it."""
    names: str | None = None
    """Only the points whose names fit this pattern, such as AG*."""


def turbines_among(pins: list[Pin], wanted: LayoutFile, key: str) -> tuple[list[Pin], list[Finding]]:
    chosen = _as_asked(pins, wanted)
    findings = []
    if wanted.names is None:
        chosen = _narrowed(chosen, lambda pin: not _SOMETHING_ELSE.search(_words(pin.name)))
        if wanted.folder is None:
            chosen = _by_their_folders(chosen, key)
        chosen, odd = _of_one_family(chosen, wanted.file)
        if odd:
            findings.append(warning("points_left_out", file=wanted.file, names=_names(odd), count=len(odd)))
        pins = [pin for pin in pins if pin not in odd]
    if (repeated := Counter(pin.name for pin in chosen if pin.name).most_common(1)) and repeated[0][1] > 1:
        raise InputError("layout_unclear.repeated", file=wanted.file, name=repeated[0][0], groups=_groups(chosen))
    taken = set(chosen)
    if others := [pin for pin in pins if pin not in taken]:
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
    pins = _narrowed(pins, lambda pin: not _SOMETHING_ELSE.search(_words(" ".join(pin.folders[-1:]))))
    are_neighbours = key == "neighbours"
    pins = _narrowed(pins, lambda pin: bool(_OTHER_FARMS.search(_words(" ".join(pin.folders)))) == are_neighbours)
    # A turbine that was dropped outside its folder still has its fellows' kind of name.
    families = {_family(pin) for pin in pins if _TURBINES.search(_words(" ".join((*pin.folders, pin.name))))}
    return _narrowed(pins, lambda pin: _family(pin) in families)


def _of_one_family(pins: list[Pin], file: str) -> tuple[list[Pin], list[Pin]]:
    """A lone point named unlike the rest is left out; between two sets of points, the user must choose."""
    (largest, count), *others = Counter(map(_family, pins)).most_common()
    if others and (others[0][1] > 1 or count <= len(others)):
        raise InputError("layout_unclear", file=file, groups=_groups(pins))
    return [pin for pin in pins if _family(pin) == largest], [pin for pin in pins if _family(pin) != largest]


def _narrowed(pins: list[Pin], keep: Callable[[Pin], bool]) -> list[Pin]:
    """A clue that would leave nothing is no clue."""
    return [pin for pin in pins if keep(pin)] or pins


def _words(text: str) -> str:
    return " ".join(re.findall(r"[a-z]+", fold(text)))


def _family(pin: Pin) -> str:
    """AG01 and AG-12 are of one family, and so are the rows A1 and B1; T1 and M1 are not."""
    words = _words(pin.name).split()
    first = next((word for word in words if len(word) > 1), words[0] if words else "0" if pin.name else "")
    return "a" if first in _ROW_LETTERS else first


def _names(pins: list[Pin]) -> list[str]:
    return [pin.name for pin in pins[:_SHOWN]]


def _groups(pins: list[Pin]) -> list[Message]:
    groups: dict[tuple[str, str], list[Pin]] = defaultdict(list)
    for pin in pins:
        groups["/".join(pin.folders), _family(pin)].append(pin)
    return [
        msg("pin_group.in_folder" if folder else "pin_group", count=len(own), name=own[0].name, folder=folder)
        for (folder, _), own in sorted(groups.items(), key=lambda group: -len(group[1]))[:_SHOWN]
    ]
