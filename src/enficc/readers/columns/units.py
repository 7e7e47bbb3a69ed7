"""Units: reading them from a header, inferring them from the values, and converting."""

import re
from functools import lru_cache

import numpy as np

from enficc.base.channels import DAY_S, HOUR_S, UNIT, Channel, Floats, Variable
from enficc.base.errors import InputError
from enficc.base.evidence import Finding, warning
from enficc.base.text import fold
from enficc.base.words import Message, msg
from enficc.readers.containers.sheets import Place

# Each unit's factor to ours, and its other spellings.
_UNITS: dict[Variable, dict[str, tuple[float, str]]] = {
    "wind_speed": {
        "m/s": (1, "ms ms-1 mps m/seg m/sec metres/second meters/second metros/segundo"),
        "km/h": (1 / 3.6, "kmh kph km/hr kmh-1 kmph"),
        "knots": (1852 / 3600, "kn kt kts knot nudos"),
        "mph": (0.44704, "mp/h mi/h miles/hour"),
    },
    "wind_direction": {"deg": (1, "° degree degrees grados"), "rad": (180 / np.pi, "radians radianes")},
    "ghi": {
        "W/m2": (1, "wm-2 wm2 w/sqm watt/m2 watts/m2"),
        "kWh/m2": (1000, "kwhm-2 kwhm2"),
        "kW/m2": (1000, "kwm-2 kwm2"),
        "Wh/m2": (1, "whm-2 whm2"),
        "J/m2": (1 / HOUR_S, "jm-2 jm2"),
        "kJ/m2": (1e3 / HOUR_S, "kjm-2"),
        "MJ/m2": (1e6 / HOUR_S, "mjm-2 mj/hr"),
    },
    "temp_air": {
        "C": (
            1,
            "°c oc degc degreec celsius celcius centigrados gradoscentigrados gradoscelsius gradosc degreesc",
        ),
        "K": (1, "°k kelvin degk"),
        "F": (5 / 9, "°f degf fahrenheit"),
    },
    "pressure": {
        "hPa": (1, "mb mbar millibar millibars milibares"),
        "kPa": (10, ""),
        "Pa": (0.01, ""),
        "mmHg": (1.333224, ""),
        "inHg": (33.8639, ""),
        "bar": (1000, ""),
    },
}
_ZERO = {"K": 273.15, "F": 32.0}
_PER_INTERVAL = {"kWh/m2", "Wh/m2", "J/m2", "kJ/m2", "MJ/m2"}

# Where a variable's typical value must lie in our unit: to infer a unit, and to believe a stated one.
_INFERRED_WITHIN: dict[Variable, tuple[float, float]] = {
    "wind_speed": (0, 14),
    "wind_direction": (0, 360),
    "ghi": (200, 1400),
    "temp_air": (-40, 45),
    "pressure": (500, 1100),
}
_BELIEVED_WITHIN: dict[Variable, tuple[float, float]] = {
    "ghi": (15, 2500),
    "temp_air": (-60, 60),
    "pressure": (300, 1300),
}
# Our own limits for a column that ends in F. Over the first, the hottest hundredth is no air in °C. A median under
# the second would, in °F, be near freezing for half the time, which no plant in the tropics is.
_HOTTEST_C, _WARMEST_MEDIAN_C = 50, 35
_INFERABLE = {"m/s", "deg", "W/m2", "kWh/m2", "kW/m2", "J/m2", "C", "K", "hPa", "kPa", "Pa"}


@lru_cache(maxsize=4096)
def unit_named(variable: Variable, text: str) -> str | None:
    spelling = re.sub(r"[\s^*·_()\[\]]", "", fold(text)).replace("\N{MINUS SIGN}", "-")
    if spelling.startswith("gradosrelativos"):
        spelling = "deg"
    units = _UNITS[variable].items()
    return next((unit for unit, (_, others) in units if spelling in (unit.lower(), *others.split())), None)


def variable_measured_in(text: str) -> Variable | None:
    return next((variable for variable in _UNITS if unit_named(variable, text)), None)


def required_unit(variable: Variable, text: str, file: Place, sensor: str) -> str:
    if (unit := unit_named(variable, text)) is None:
        raise InputError(
            "column_unit_unknown", file=file, sensor=sensor, unit=text, variable=variable, cure=_cure(variable)
        )
    return unit


def _cure(variable: Variable) -> Message:
    return msg("unit_cure", variable=variable, units=list(_UNITS[variable]))


def factor_of(variable: Variable, unit: str) -> float:
    return _UNITS[variable][unit][0]


def converted(channel: Channel, unit: str) -> Floats:
    factor = _UNITS[channel.variable][unit][0]
    values = channel.values - _ZERO[unit] if unit in _ZERO else channel.values
    if unit in _PER_INTERVAL:
        return values * (factor * HOUR_S / channel.step_s)
    return values if factor == 1 else values * factor


def _typical(channel: Channel, unit: str) -> float | None:
    """A figure that spikes do not move: the median, or for GHI a bright hour's."""
    # An odd stride, so that the sample does not keep to one hour of the day.
    stride = len(channel.values) // 20_000 // 6 * 6 + 1 if len(channel.values) > 200_000 else 1
    values = converted(channel if stride == 1 else channel.select(np.arange(0, len(channel.values), stride)), unit)
    values = values[values > 0] if channel.variable in ("ghi", "pressure") else values[~np.isnan(values)]
    return _quantile(values, 0.9 if channel.variable == "ghi" else 0.5) if len(values) else None


def _quantile(values: Floats, share: float) -> float:
    """As NumPy's, whose set-up takes longer than reading a day of records."""
    below, part = divmod(share * (len(values) - 1), 1)
    ranks = [int(below), min(int(below) + 1, len(values) - 1)]
    low, high = np.partition(values, ranks)[ranks]
    return float(low + part * (high - low))


def _spans_days(channel: Channel) -> bool:
    return bool(channel.start_s[-1] - channel.start_s[0] >= 2 * DAY_S)


def check_stated_unit(channel: Channel, unit: str, file: Place) -> list[Finding]:
    typical = _typical(channel, unit)
    if typical is None:
        return []
    low, high = _BELIEVED_WITHIN.get(channel.variable, (-np.inf, np.inf))
    ours, cure = UNIT[channel.variable], _cure(channel.variable)
    if typical > high or (typical < low and _spans_days(channel)):
        raise InputError(
            "unit_impossible", file=file, sensor=channel.name, unit=unit, value=typical, our_unit=ours, cure=cure
        )
    too_dim = channel.variable == "ghi" and typical < _INFERRED_WITHIN["ghi"][0]
    too_fast = channel.variable == "wind_speed" and typical > _INFERRED_WITHIN["wind_speed"][1]
    if (too_dim or too_fast) and _spans_days(channel):
        return [
            warning("unit_doubtful", file=file, sensor=channel.name, unit=unit, value=typical, our_unit=ours, cure=cure)
        ]
    return []


def unit_by_suffix(channel: Channel, letter: str, file: Place) -> str:
    """The unit that a name's last letter suggests, if the values bear it out.

    Flux networks end a gap-filled column in F, and a C or a K may name a boom or a thermocouple.
    """
    suggested = required_unit(channel.variable, letter, file, channel.name)
    typical = _typical(channel, suggested)
    if typical is None:
        return suggested
    low, high = _BELIEVED_WITHIN[channel.variable]
    if not low <= typical <= high:
        return infer_unit(channel, None, file)
    if suggested != "F":
        return suggested
    median, hottest = np.nanpercentile(channel.values, [50, 99])
    if median <= _WARMEST_MEDIAN_C and hottest <= _HOTTEST_C:
        return "C"
    if median > _WARMEST_MEDIAN_C and hottest > _HOTTEST_C:
        return "F"
    raise InputError("unit_ambiguous", file=file, sensor=channel.name, value=median, cure=_cure(channel.variable))


def infer_unit(channel: Channel, usual: str | None, file: Place) -> str:
    """The first unit, the format's usual one leading, in which the values are plausible."""
    variable = channel.variable
    if usual is not None and variable != "ghi":
        return usual
    low, high = _INFERRED_WITHIN[variable]
    if variable == "ghi" and not _spans_days(channel):
        low = 2
    for unit in [*([usual] if usual else []), *(unit for unit in _UNITS[variable] if unit in _INFERABLE)]:
        typical = _typical(channel, unit)
        if typical is None or low <= typical <= high:
            return unit
    if usual is not None:
        return usual
    raise InputError(
        "unit_ambiguous", file=file, sensor=channel.name, value=_typical(channel, UNIT[variable]), cure=_cure(variable)
    )
