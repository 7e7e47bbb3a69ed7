"""What a header says, in Spanish or English: the variable, its unit and its height."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from enficc.base.channels import Variable
from enficc.base.text import fold
from enficc.readers.columns.lookalikes import is_something_else, words_of
from enficc.readers.columns.units import unit_named, variable_measured_in
from enficc.readers.options import Label

_VARIABLES: dict[Variable, re.Pattern[str]] = {
    "wind_direction": re.compile(r"\bdir|wind ?dir|vane|veleta|rumbo|\bwd(ir)?(\d|\b)|^dv\b"),
    "wind_speed": re.compile(
        r"speed|spd|veloc|\b(wind)?vel(\d|\b|viento)|anem|\bws(\d|\b)|^vv\b|^(viento|wind)( \d+ ?m)?$"
    ),
    "ghi": re.compile(
        r"\bghi|global|irradia|radiaci|radiation|allsky sfc sw dwn|^ssrd$|swgdn|pyran|pirano|^slr|^g h$"
        r"|^glob ?hor|^solar rad\b|^(sw ?in|rg)\b"
    ),
    "temp_air": re.compile(r"temp(?!or)|^ta\b|^t( c)?$|^t ?\d+ ?m|^t ?(amb|air)|^airtc"),
    "pressure": re.compile(r"press|presion|baro|^(ps|bp|patm)\b|^(sp|pre|ap)$|^p ?\d+ ?m|^pa( f| era|( \d){3})?$"),
}
# The most exact first. Beside one, an "Irradiance" or a "Temp 2" may be on any plane or in any box.
_EXACT: dict[Variable, tuple[re.Pattern[str], ...]] = {
    "ghi": (re.compile(r"ghi|glob ?hor|horizontal|\bg h\b"), re.compile("glob")),
    "temp_air": (re.compile(r"air|amb|\b(ext|out)|\bta\b|dry|seco|\d m\b"),),
}
_OTHER_UNITS = ("%", "mv", "ma", "hz", "db", "rpm", "kg/m3", "kw")
# Names that leave it to the unit to say what they hold.
_NAMED_BY_UNIT = re.compile(r"^([mvdp]|value|valor)$")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_FIGURE = r"(\d+(?:[.,]\d+)?)"
# A boom's letters may follow at once, as in 80mNW. After a blank, an m that starts a word is no unit.
_IN_METRES = re.compile(
    rf"{_FIGURE}(?:m(?![/m]|in|b|ph|ax|ean|edi|od|as)|[ _]+m(?:ts?|etros|eters?|etres?|agl|[nsew]{{1,2}})?(?![a-z/]))"
)
_IN_FEET = re.compile(rf"{_FIGURE}[ _]*(?:ft|feet|foot|pies)(?![a-z/])")
# With no unit, a figure of one digit or with a leading zero numbers the sensor, and one before "min" is its step.
_AFTER_THE_NAME = re.compile(
    r"(?:(?<![a-z])(?:ws|wd|wdir|dir|vel|velocidad|direccion)|spd|speed|direction)[ _~@-]*[hz]?"
    r"([1-9]\d{1,2}(?:\.\d+)?)(?![\d.]|[ _-]*(?:min(?!d)|sec|seg|hz|%)|-\d)"
)
_METRES_IN_A_FOOT = 0.3048


@dataclass(frozen=True)
class Column:
    """A variable and the cells that make it."""

    name: str
    variable: Variable
    indices: tuple[int, ...]
    unit: str | None = None
    """As the file spells it."""
    height_m: float | None = None
    combine: Literal["sum", "speed_of_u_v", "direction_of_u_v", "u", "v"] = "sum"
    """``u`` and ``v`` are one component alone, whose other may be in another file."""
    may_accumulate: bool = False
    """Summed from 00 UTC in some of its source's products."""
    looseness: int = 0
    """How much its name leaves in doubt."""
    label: Label | None = None
    """Where it is stamped unlike the rest of its table."""
    spell_s: tuple[int | None, int | None] = (None, None)
    """Since and until when it holds this sensor, on the file's clock."""
    quality_index: int | None = None
    """The column that says how much of each interval its instrument saw."""
    status_indices: tuple[int, ...] = ()
    """The columns whose codes say which of its values are sound."""


@lru_cache(maxsize=4096)
def variable_in(header: str) -> Variable | None:
    text = fold(header[:200])
    words = re.sub(r"[^a-z0-9]+", " ", text if text == "g(h)" else _BRACKETS.sub(" ", text)).strip()
    if _NAMED_BY_UNIT.match(words):
        variable = next(filter(None, map(variable_measured_in, _BRACKETS.findall(text))), None)
        return None if variable is None or is_something_else(" ".join(_BRACKETS.findall(text)), variable) else variable
    variable = next((variable for variable, pattern in _VARIABLES.items() if pattern.search(words)), None)
    if variable is None or is_something_else(header, variable) or _has_another_unit(text, variable):
        return None
    return variable


def _has_another_unit(header: str, variable: Variable) -> bool:
    """As a speed in W/m² is a power density. Lone letters may name booms, and degrees may be of either kind."""
    stated = [text.strip() for text in _BRACKETS.findall(header)]
    if any(unit_named(variable, text) for text in stated):
        return False
    telling = [text for text in stated if len(text) > 1 or text == "%"]
    return any(text in _OTHER_UNITS or variable_measured_in(text) not in (None, "wind_direction") for text in telling)


def looseness_of(name: str, variable: Variable) -> int:
    patterns, words = _EXACT.get(variable, ()), words_of(name)
    return next((rank for rank, pattern in enumerate(patterns) if pattern.search(words)), len(patterns))


def unit_in(header: str, variable: Variable, subheads: list[str]) -> str | None:
    """The unit in brackets, under the header or at its end. One that we do not know is returned too."""
    bracketed = _BRACKETS.findall(header)
    words = re.split(r"[\s_,]+", header.strip())
    endings = [joint.join(words[-count:]) for count in (3, 2, 1) if count < len(words) for joint in ("/", "")]
    known = (text for text in (*bracketed, *subheads, *endings) if unit_named(variable, text))
    return next(known, None) or next((text for text in (*bracketed, *subheads) if "/" in text), None)


def is_only_a_suffix(unit: str, header: str) -> bool:
    """Whether the unit is a lone letter that ends the name, with no bracket or "deg" to say that it is a unit."""
    return len(unit) == 1 and bool(re.search(rf"(?i)(?<!deg)(?<!grados)(?<!degrees)[\s_,]{re.escape(unit)}$", header))


@lru_cache(maxsize=4096)
def height_in(header: str) -> float | None:
    text = fold(header[:200]).replace("m2", "")
    for pattern, factor in ((_IN_METRES, 1), (_IN_FEET, _METRES_IN_A_FOOT), (_AFTER_THE_NAME, 1)):
        if found := pattern.search(text):
            height_m = round(float(found[1].replace(",", ".")) * factor, 2)
            return height_m if height_m <= 500 else None
    return None


def describe(header: str, index: int, subheads: list[str]) -> Column | None:
    """The column under a header; None if it is not one of our variables."""
    return _described(header, index, *subheads)


@lru_cache(maxsize=4096)
def _described(header: str, index: int, *subheads: str) -> Column | None:
    """Once for all of a logger's files."""
    heading = " ".join([header, *(f"({text})" for text in subheads)])
    variable = variable_in(heading)
    if variable is None:
        return None
    unit = unit_in(header, variable, [*subheads])
    return Column(header, variable, (index,), unit, height_in(heading), looseness=looseness_of(heading, variable))
