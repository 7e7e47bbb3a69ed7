"""The first guesses from which SAM searches for a module's six parameters, in its order (Dobos 2012)."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from enficc.plant.solar import Module


class Guess(NamedTuple):
    thermal_v: float
    light_a: float
    saturation_a: float
    series_ohm: float
    shunt_ohm: float
    adjust_pct: float
    """By which beta is enlarged, and alpha reduced."""


class _Typical(NamedTuple):
    """Dobos' regressions for a technology, from which the search starts."""

    thermal_v_per_cell: float
    thermal_v: float
    series_share: float
    shunt_share: float


_TYPICAL = {
    "monosi": _Typical(0.027, -0.0172, 0.32, 4.92),
    "multisi": _Typical(0.0263, 0.0212, 0.34, 5.36),
    "cis": _Typical(0.021, 0.0897, 0.61, 1.07),
    "cigs": _Typical(0.018, 0.3277, 0.55, 1.22),
    "cdte": _Typical(0.012, 1.3565, 0.46, 1.11),
    "amorphous": _Typical(0.029, 0.5264, 0.59, 0.922),
}
_THIN_FILM_FACTORS = (1.2, 1.4, 1.6, 1.8, 2.0, 2.2)
_ISC_RAISES = 5
_ISC_RAISE = 1.01


def attempts(module: Module) -> Iterator[tuple[float, Guess]]:
    """SAM's attempts at a fit, in its order. ``fit_diode`` has the reference.

    Args:
        module: It is tried as its own technology, and then as multicrystalline.

    Yields:
        An Isc in amperes, first the datasheet's and then up to five times 1 % more; and a first guess.
    """
    own = "multisi" if module.technology == "polysi" else module.technology
    for technology in dict.fromkeys([own, "multisi"]):
        first = _guess(module, module.i_sc_a, _TYPICAL[technology])
        for guess in (first, *_second_guesses(first, technology)):
            yield module.i_sc_a, guess
        for raises in range(1, _ISC_RAISES + 1):
            i_sc_a = module.i_sc_a * _ISC_RAISE**raises
            yield i_sc_a, _guess(module, i_sc_a, _TYPICAL[technology])


def _guess(module: Module, i_sc_a: float, typical: _Typical) -> Guess:
    thermal_v = min(max(typical.thermal_v_per_cell * module.cells_in_series + typical.thermal_v, 0.1), 10)
    saturation_a = min(max(i_sc_a * math.exp(-module.v_oc_v / thermal_v), 1e-15), 1e-9)
    series_ohm = min(max(typical.series_share * (module.v_oc_v - module.v_mp_v) / module.i_mp_a, 0.02), 60)
    shunt_ohm = typical.shunt_share * module.v_oc_v / (i_sc_a - module.i_mp_a)
    return Guess(thermal_v, i_sc_a, saturation_a, series_ohm, shunt_ohm, 0.0)


def _second_guesses(first: Guess, technology: str) -> list[Guess]:
    if technology == "multisi":
        return [first._replace(saturation_a=first.saturation_a / 100, shunt_ohm=first.shunt_ohm / 2)]
    if technology not in ("amorphous", "cdte"):
        return []
    guesses = []
    for sign in (-1, 1):
        for factor in _THIN_FILM_FACTORS:
            saturation_a = first.saturation_a / 100 if factor >= 2 else first.saturation_a
            guesses.append(first._replace(thermal_v=first.thermal_v * factor**sign, saturation_a=saturation_a))
    return guesses
