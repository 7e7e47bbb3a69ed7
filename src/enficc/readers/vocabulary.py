"""What a header says, in Spanish or English: the variable, its unit and its height."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from enficc.base.channels import Variable
from enficc.base.text import fold, squash
from enficc.readers.units import unit_named, variable_measured_in

# Statistics other than the mean, and quantities that resemble ours.
_SOMETHING_ELSE = re.compile(
    r"std|stdev|sigma|desv|deviation|max|gust|rafaga|racha|minim|(?<!\d)(?<!\d )min\b|\bsd\d?\b|\d+ ?m[a-z]{0,3}sd\b"
    r"|\b(ti|qc)\b|units|flag|quality|calidad|count|turbul|vertical|clear ?sky|despejado|dew|rocio|modul|panel|cell"
    r"|celda|soil|suelo|skin|surface temp|humed|humid|wet|apparent|\bpoa|\bgti|tilt|inclin|diffus|difus|direct(?!ion)"
    r"|\bdni|\bdhi|\bmsl|sea ?level|nivel del mar|batt|logger|vapo|\bptemp|refle|upward|terrestr|long ?wave|\bnet"
)
_VARIABLES: dict[Variable, re.Pattern[str]] = {
    "wind_direction": re.compile(r"\bdir|wind ?dir|vane|veleta|rumbo|\bwd(ir)?(\d|\b)|^dv\b"),
    "wind_speed": re.compile(r"speed|spd|veloc|\bvel(\d|\b|viento)|anem|\bws(\d|\b)|^vv\b|^(viento|wind)( \d+ ?m)?$"),
    "ghi": re.compile(r"\bghi|global|irradia|radiaci|radiation|allsky sfc sw dwn|^ssrd$|swgdn|pyran|pirano|^slr|^g h$"),
    "temp_air": re.compile(r"temp(?!or)|^ta\b|^t( c)?$|^t ?\d+ ?m|^t ?(amb|air)|^airtc"),
    "pressure": re.compile(r"press|presion|baro|^(ps|bp|patm)\b|^(sp|pre|ap)$|^p ?\d+ ?m"),
}
# Names that leave it to the unit to say what they hold.
_NAMED_BY_UNIT = re.compile(r"^([mvdp]|value|valor)$")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_HEIGHT = re.compile(
    r"(\d+(?:[.,]\d+)?)[ _]*m(?![/m]|in|b|ph|ax|ean|edi|od|as)|^(?:ws|wd|spd|dir|vel)[ _]?(\d{2,3})(?![\d.])"
)


@dataclass(frozen=True)
class Column:
    """A variable and the cells that make it."""

    name: str
    variable: Variable
    indices: tuple[int, ...]
    unit: str | None = None
    """As the file spells it."""
    height_m: float | None = None
    combine: Literal["sum", "speed_of_u_v", "direction_of_u_v"] = "sum"
    may_accumulate: bool = False
    """Summed from 00 UTC in some of its source's products."""


@lru_cache(maxsize=4096)
def variable_in(header: str) -> Variable | None:
    text = fold(header[:200])
    if _SOMETHING_ELSE.search(re.sub(r"[^a-z0-9]+", " ", text)):
        return None
    words = re.sub(r"[^a-z0-9]+", " ", text if text == "g(h)" else _BRACKETS.sub(" ", text)).strip()
    if _NAMED_BY_UNIT.match(words):
        return next(filter(None, map(variable_measured_in, _BRACKETS.findall(text))), None)
    return next((variable for variable, pattern in _VARIABLES.items() if pattern.search(words)), None)


def unit_in(header: str, variable: Variable, subheads: list[str]) -> str | None:
    """The unit in brackets, under the header or at its end. One that we do not know is returned too."""
    bracketed = _BRACKETS.findall(header)
    words = re.split(r"[\s_,]+", header.strip())
    endings = [joint.join(words[-count:]) for count in (3, 2, 1) if count < len(words) for joint in ("/", "")]
    known = (text for text in (*bracketed, *subheads, *endings) if unit_named(variable, text))
    return next(known, None) or next((text for text in (*bracketed, *subheads) if "/" in text), None)


def height_in(header: str) -> float | None:
    found = _HEIGHT.search(fold(header))
    height_m = float((found[1] or found[2]).replace(",", ".")) if found else None
    return height_m if height_m is not None and height_m <= 500 else None


def describe(header: str, index: int, subheads: list[str]) -> Column | None:
    """The column under a header; None if it is not one of our variables."""
    variable = variable_in(" ".join([header, *(f"({text})" for text in subheads)]))
    if variable is None:
        return None
    return Column(header, variable, (index,), unit_in(header, variable, subheads), height_in(header))


def wind_of_components(header: list[str], component: re.Pattern[str], unit: str | None) -> list[Column]:
    """Speed and direction at each height with both components. The pattern gives a header's u or v, and its height."""
    found = {part.groups(): index for index, cell in enumerate(header) if (part := component.fullmatch(squash(cell)))}
    columns = []
    for height in sorted(height for letter, height in found if letter == "u" and ("v", height) in found):
        pair = found["u", height], found["v", height]
        name = ", ".join(header[index] for index in pair)
        columns.append(Column(name, "wind_speed", pair, unit, float(height), "speed_of_u_v"))
        columns.append(Column(name, "wind_direction", pair, "deg", float(height), "direction_of_u_v"))
    return columns
