"""The six parameters of the CEC single-diode model, from a module's datasheet (Dobos 2012).

Three of Dobos' equations put the curve through short circuit, open circuit and the maximum-power point. They are linear
in the light current, the saturation current and the shunt's conductance. The other three are solved one inside the
other, each for one unknown: the series resistance, the adjustment of the temperature coefficients, and the thermal
voltage. Constants and bounds are SAM's, whose fit XM's calculator uses.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from enficc.base.errors import InputError
from enficc.plant.solar import Module
from enficc.solar.diode import BETA_WARMING_K, GAMMA_WARMING_K, REFERENCE_K, Diode, saturation_growth
from enficc.solar.diode_guesses import Guess, attempts

# On the CEC's library, SAM's search always converges where its guess of the thermal voltage is within these multiples
# of the solution's, the shunt is within reach of its limited steps, and the module is not a tile of a few cells.
_NEAR_ENOUGH = (0.8, 1.25)
_SHUNT_REACH = 100
_TILE_THERMAL_V = 0.5

_THERMAL_V = (0.01, 15.0)
_LIGHT_A = (0.01, 20.0)
_SATURATION_A = (1e-16, 1e-7)
_SERIES_OHM = (0.001, 75.0)
_SHUNT_OHM = (1.0, 100_001.0)
_ADJUSTMENT = (-1.0, 1.0)


@dataclass(frozen=True)
class _Curve:
    """Current against the voltage across the diode."""

    light_a: float
    saturation_a: float
    shunt_s: float
    series_ohm: float
    thermal_v: float

    def current_a(self, diode_v: float) -> float:
        return self.light_a - self.saturation_a * math.expm1(diode_v / self.thermal_v) - self.shunt_s * diode_v

    def conductance_s(self, diode_v: float) -> float:
        return self.saturation_a / self.thermal_v * math.exp(diode_v / self.thermal_v) + self.shunt_s

    def warmed(self, warming_k: float, alpha_a_per_k: float) -> "_Curve":
        light_a = self.light_a + alpha_a_per_k * warming_k
        saturation_a = self.saturation_a * saturation_growth(warming_k)
        thermal_v = self.thermal_v * (1 + warming_k / REFERENCE_K)
        return _Curve(light_a, saturation_a, self.shunt_s, self.series_ohm, thermal_v)

    def peak_w(self) -> float:
        def power_slope(diode_v: float) -> float:
            current_a = self.current_a(diode_v)
            return current_a - self.conductance_s(diode_v) * (diode_v - 2 * self.series_ohm * current_a)

        diode_v = _root(power_slope, 0, self.thermal_v * math.log1p(self.light_a / self.saturation_a))
        return self.current_a(diode_v) * (diode_v - self.series_ohm * self.current_a(diode_v))


@lru_cache(maxsize=256)
def fit_diode(module: Module) -> Diode:
    """Fit the six CEC parameters to a datasheet, as NREL's System Advisor Model (SAM) does.

    SAM raises Isc by 1 % when its search fails, whether for want of a physical solution or from a poor first guess.
    This is the solution for the first Isc at which it would find one.

    Args:
        module: Its Vmp, Imp, Voc and Isc at standard test conditions, three temperature coefficients, cells in series
            and technology.

    Returns:
        The parameters at 1000 W/m² and 25 °C.

    Raises:
        InputError: There is none after five raises.

    References:
        Dobos (2012), "An improved coefficient calculator for the California Energy Commission 6 parameter photovoltaic
            module model", Journal of Solar Energy Engineering 134, doi:10.1115/1.4005759.
    """
    solutions: dict[float, Diode | None] = {}
    for i_sc_a, guess in attempts(module):
        raised = module.model_copy(update={"i_sc_a": i_sc_a})
        if i_sc_a not in solutions:
            solutions[i_sc_a] = _solve(raised)
        diode = solutions[i_sc_a]
        if diode is not None and _found_from(guess, diode, raised):
            return diode
    raise InputError("module_not_fitted", name=module.name)


def _found_from(guess: Guess, diode: Diode, module: Module) -> bool:
    near = _NEAR_ENOUGH[0] <= guess.thermal_v / diode.thermal_voltage_v <= _NEAR_ENOUGH[1]
    if near and diode.shunt_ohm < _SHUNT_REACH * guess.shunt_ohm and guess.thermal_v > _TILE_THERMAL_V:
        return True
    from enficc.solar.diode_search import converges  # Only unusual modules pay for importing Numba.

    points = [module.v_mp_v, module.i_mp_a, module.v_oc_v, module.i_sc_a]
    coefficients = [module.alpha_sc_a_per_c, module.beta_oc_v_per_c, module.gamma_pmp_pct_per_c]
    return converges(np.array(guess, dtype=float), np.array(points + coefficients, dtype=float))


def _solve(module: Module) -> Diode | None:
    # The saturation current is about Isc × exp(−Voc / thermal voltage), so its bounds bracket that voltage.
    low_v, high_v = (module.v_oc_v / math.log(module.i_sc_a / bound) for bound in _SATURATION_A)
    try:
        thermal_v = _root(lambda trial_v: _gamma_error(trial_v, module), 0.98 * low_v, 1.1 * high_v)
        curve = _curve_with(thermal_v, module)
        adjustment = _adjustment(curve, module)
    except (ValueError, ArithmeticError):  # No root.
        return None
    bounded = (
        (curve.thermal_v, _THERMAL_V),
        (curve.light_a, _LIGHT_A),
        (curve.saturation_a, _SATURATION_A),
        (curve.series_ohm, _SERIES_OHM),
        (curve.shunt_s, (1 / _SHUNT_OHM[1], 1 / _SHUNT_OHM[0])),
        (adjustment, _ADJUSTMENT),
    )
    if not all(low <= value <= high for value, (low, high) in bounded):
        return None
    alpha = module.alpha_sc_a_per_c * (1 - adjustment)
    return Diode(curve.light_a, curve.saturation_a, curve.series_ohm, 1 / curve.shunt_s, thermal_v, alpha)


def _through_three_points(series_ohm: float, thermal_v: float, module: Module) -> _Curve:
    """Through short circuit, the maximum-power point and open circuit."""
    open_v = module.v_oc_v
    short_v = module.i_sc_a * series_ohm
    peak_v = module.v_mp_v + module.i_mp_a * series_ohm
    # Less the equation at open circuit, each of the other two has two unknowns.
    short_rise = math.exp(open_v / thermal_v) - math.exp(short_v / thermal_v)
    peak_rise = math.exp(open_v / thermal_v) - math.exp(peak_v / thermal_v)
    determinant = short_rise * (open_v - peak_v) - peak_rise * (open_v - short_v)
    saturation_a = (module.i_sc_a * (open_v - peak_v) - module.i_mp_a * (open_v - short_v)) / determinant
    shunt_s = (module.i_mp_a * short_rise - module.i_sc_a * peak_rise) / determinant
    light_a = saturation_a * math.expm1(open_v / thermal_v) + shunt_s * open_v
    return _Curve(light_a, saturation_a, shunt_s, series_ohm, thermal_v)


def _curve_with(thermal_v: float, module: Module) -> _Curve:
    """The one whose power peaks at the datasheet's point."""

    def power_slope(series_ohm: float) -> float:
        drop_v = module.i_mp_a * series_ohm
        curve = _through_three_points(series_ohm, thermal_v, module)
        return module.i_mp_a - curve.conductance_s(module.v_mp_v + drop_v) * (module.v_mp_v - drop_v)

    most_ohm = 0.999 * (module.v_oc_v - module.v_mp_v) / module.i_mp_a
    return _through_three_points(_root(power_slope, -2 * most_ohm, most_ohm), thermal_v, module)


def _adjustment(curve: _Curve, module: Module) -> float:
    """The share by which beta must grow, and alpha shrink, for the warmed curve to end at the warmed Voc."""

    def current_at_voc_a(adjustment: float) -> float:
        warm = curve.warmed(BETA_WARMING_K, module.alpha_sc_a_per_c * (1 - adjustment))
        return warm.current_a(module.v_oc_v + module.beta_oc_v_per_c * (1 + adjustment) * BETA_WARMING_K)

    return _root(current_at_voc_a, -10, 10)


def _gamma_error(thermal_v: float, module: Module) -> float:
    curve = _curve_with(thermal_v, module)
    alpha_a_per_k = module.alpha_sc_a_per_c * (1 - _adjustment(curve, module))
    cold_w, hot_w = (curve.warmed(warming_k, alpha_a_per_k).peak_w() for warming_k in GAMMA_WARMING_K)
    slope_w_per_k = (hot_w - cold_w) / (GAMMA_WARMING_K[1] - GAMMA_WARMING_K[0])
    return 100 * slope_w_per_k / (module.v_mp_v * module.i_mp_a) - module.gamma_pmp_pct_per_c


def _root(function: Callable[[float], float], low: float, high: float) -> float:
    from scipy.optimize import brentq  # Half a second to import, which a pass over unchanged plants is spared.

    return float(brentq(function, low, high))
