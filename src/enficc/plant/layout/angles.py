"""Latitudes and longitudes as surveyors write them."""

import re
from typing import Literal

import numpy as np

from enficc.base.channels import Floats

Axis = Literal["latitude_deg", "longitude_deg"]

# About a centimetre.
DEGREE_DECIMALS = 7

# O is oeste.
_SIGNS: dict[Axis, dict[str, int]] = {"latitude_deg": {"N": 1, "S": -1}, "longitude_deg": {"E": 1, "W": -1, "O": -1}}
_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"""([NSEWO]?) ?([-+]?) ?{_PART}(?:(?: ?[°º˚D:] ?| ){_PART}(?:(?: ?['′’´:] ?| ){_PART})?)?"""
    r"""[ °º˚'′’´"″”]*([NSEWO]?)"""
)
_WORDS = {"NORTE": "N", "SUR": "S", "OESTE": "W", "ESTE": "E", "NORTH": "N", "SOUTH": "S", "WEST": "W", "EAST": "E"}


def is_sexagesimal(text: str) -> bool:
    """Whether it is more than a plain number."""
    return re.search(r"(?i)[°º˚:]|^\s*[NSEWO]\s*\d|\d\s*[NSEWO]\s*$|^\W?\d{1,3} \d\d?\b", text) is not None


def unpacked_degrees(packed: Floats, *, with_seconds: bool) -> Floats | None:
    """11.5430 as 11°54'30", or else as 11°54.30'. None where any has 60 minutes or seconds, or more."""
    degrees, rest = np.divmod(np.round(np.abs(packed) * 10_000, 4), 10_000)
    minutes, hundredths = np.divmod(rest, 100)
    if (minutes >= 60).any() or (with_seconds and (hundredths >= 60).any()):
        return None
    minutes = minutes + hundredths / (60 if with_seconds else 100)
    return np.round(np.sign(packed) * (degrees + minutes / 60), DEGREE_DECIMALS)


def degrees_of(text: str, axis: Axis) -> float | None:
    """None where it is no angle, or is one of the other axis."""
    plain = " ".join(text.upper().replace("\N{MINUS SIGN}", "-").split())
    found = _ANGLE.fullmatch(re.sub("|".join(_WORDS), lambda word: _WORDS[word[0]], plain))
    if found is None:
        return None
    before, sign, *parts, after = found.groups()
    values = [float(part.replace(",", ".")) for part in parts if part]
    if any(value % 1 for value in values[:-1]) or any(value > 60 for value in values[1:]):
        return None
    side = _SIGNS[axis].get(before + after) if before + after else -1 if sign == "-" else 1
    if side is None or (sign == "-" and side > 0):
        return None
    return round(side * sum(value / 60**place for place, value in enumerate(values)), DEGREE_DECIMALS)
