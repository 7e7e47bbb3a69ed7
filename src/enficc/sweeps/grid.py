"""The values of each key, and the designs that they make together."""

import csv
import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal, InvalidOperation
from numbers import Integral, Real

from enficc.base.errors import InputError
from enficc.base.text import excerpt, fold
from enficc.plant.schema import Plant
from enficc.sweeps.keys import Key, key_of

Value = int | float | str | bool | None
Design = dict[str, Value]
Vary = Sequence[str] | Mapping[str, object]

MOST_DESIGNS = 10_000
# As the value of these keys: the AC power of each design's inverters or turbines.
INSTALLED, MAY_BE_INSTALLED = "installed", (("cen_mw",), ("connection_limit_mw",))

_FIRST_LOOK_STEPS = 200
_LARGEST = Decimal("1e15")
_FLAGS = {"true": True, "yes": True, "si": True, "verdadero": True, "false": False, "no": False, "falso": False}


@dataclass(frozen=True)
class Axis:
    key: Key
    values: list[Value]
    open_step: bool = False
    """The user gave no step, so a search may look between the values."""
    own: Value = None
    """The plant file's value, for a key of the estimate."""

    @property
    def is_numeric(self) -> bool:
        return all(isinstance(value, int | float) and not isinstance(value, bool) for value in self.values)


def axes_of(vary: Vary, plant: Plant, *, searching: bool) -> list[Axis]:
    """From ``KEY=VALUES`` texts, or from a mapping whose values are such texts, single values or collections."""
    pairs = list(vary.items()) if isinstance(vary, Mapping) else [_split(text) for text in vary]
    if not pairs:
        raise InputError("sweep_values.none")
    axes = [_axis(key_of(str(typed), plant), given, searching) for typed, given in pairs]
    for one, other in itertools.combinations(axes, 2):
        if one.key.overlaps(other.key):
            raise InputError("sweep_key.twice", key=one.key.typed, other_key=other.key.typed)
    _require_within_limit(math.prod(len(axis.values) for axis in axes))
    return [_with_own_value(axis, plant) for axis in axes]


def _with_own_value(axis: Axis, plant: Plant) -> Axis:
    if not axis.key.is_of_the_estimate:
        return axis
    section = axis.key.holders(plant.model_dump(mode="json"))[0]
    return replace(axis, own=section.get(axis.key.names[-1]))


def designs_of(axes: Sequence[Axis]) -> list[Design]:
    """The last key changes fastest."""
    names = [axis.key.typed for axis in axes]
    return [dict(zip(names, values, strict=True)) for values in itertools.product(*(axis.values for axis in axes))]


def between(key: Key, low: float, high: float, steps: int) -> list[Value]:
    """Both ends, and at most about so many round values from one to the other."""
    first, last = Decimal(repr(low)), Decimal(repr(high))
    step = Decimal(10) ** math.ceil(math.log10((last - first) / steps)) if last > first else Decimal(1)
    step = max(step, Decimal(1)) if key.kind == "whole" else step
    inner = (count * step for count in range(math.floor(first / step) + 1, math.ceil(last / step)))
    return list(dict.fromkeys(_plain(number) for number in (first, *inner, last)))


def _require_within_limit(count: int) -> None:
    if count > MOST_DESIGNS:
        raise InputError("sweep_too_large", count=count, threshold=MOST_DESIGNS)


def _split(text: str) -> tuple[str, object]:
    key, equals, values = text.partition("=")
    if not equals:
        raise InputError("sweep_values.form", value=excerpt(text))
    return key, values


def _axis(key: Key, given: object, searching: bool) -> Axis:
    if isinstance(given, str) and ":" in given and key.kind in ("whole", "real"):
        return _range(key, given, searching)
    if isinstance(given, str):
        given = next(csv.reader([" ".join(given.splitlines())], skipinitialspace=True), [])
    items = list(itertools.islice(given, MOST_DESIGNS**2 // 100)) if isinstance(given, Iterable) else [given]
    _require_within_limit(len(items))
    values = [_value(key, item) for item in items]
    if not values or "" in values:
        raise InputError("sweep_values.empty", key=key.typed)
    if len(set(values)) < len(values):
        repeated = next(value for place, value in enumerate(values) if value in values[:place])
        raise InputError("sweep_values.repeated", key=key.typed, value=str(repeated))
    return Axis(key, values)


def _range(key: Key, text: str, searching: bool) -> Axis:
    first, last, *steps = (_number(key, part) for part in text.split(":"))
    if not steps and searching and first <= last and (key.kind == "real" or last - first > _FIRST_LOOK_STEPS):
        return Axis(key, between(key, float(first), float(last), _FIRST_LOOK_STEPS), open_step=True)
    steps = steps or ([Decimal(1)] if key.kind == "whole" else [])
    if len(steps) != 1 or abs(steps[0]) < 1 / _LARGEST or (last - first) * steps[0] < 0:
        raise InputError("sweep_values.range", key=key.typed, value=excerpt(text))
    count = math.ceil((last - first) / steps[0])
    _require_within_limit(count + 1)
    return Axis(key, [_plain(number) for number in (*(first + place * steps[0] for place in range(count)), last)])


def _value(key: Key, given: object) -> Value:
    if given is None or isinstance(given, bool):
        return given
    if isinstance(given, Real):
        given = int(given) if isinstance(given, Integral) else repr(float(given))
    text = str(given).strip()
    if fold(text) in ("null", "none"):
        return None
    if key.kind == "flag":
        return _FLAGS.get(fold(text), text)
    if key.kind == "text" or not text:
        return text
    return INSTALLED if fold(text) == INSTALLED and key.names in MAY_BE_INSTALLED else _plain(_number(key, text))


def _number(key: Key, text: str) -> Decimal:
    """Decimal, so that 1.0:1.3:0.1 gives the very numbers that one would type."""
    try:
        number = Decimal(text.strip().replace("\N{MINUS SIGN}", "-"))
        if number.is_finite() and -_LARGEST < number < _LARGEST:
            return number
    except InvalidOperation:
        pass
    raise InputError("sweep_values.not_a_number", key=key.typed, value=excerpt(text))


def _plain(number: Decimal) -> int | float:
    return int(number) if number == number.to_integral_value() else float(number)
