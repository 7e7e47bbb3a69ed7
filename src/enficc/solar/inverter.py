"""The Sandia inverter model (King et al. 2007), with one MPPT input per subarray."""

from dataclasses import dataclass

import numpy as np

from enficc.base.channels import Floats
from enficc.base.errors import InputError
from enficc.plant.solar import Inverter

_LOAD_FRACTIONS = np.array([0.05, 0.1, 0.2, 0.3, 0.5, 0.75, 1.0])
_GENERIC_CURVATURE = -0.01


@dataclass(frozen=True)
class SandiaCoefficients:
    c0: float
    c1: float
    c2: float
    c3: float


def with_curve(inverter: Inverter) -> Inverter:
    """The inverter with its test points or, lacking them, ours: gently curved, and alike at every voltage."""
    if inverter.curve_dc_w:
        return inverter
    span_w = inverter.dc_power_w - inverter.start_power_w
    dc_w = inverter.start_power_w + span_w * _LOAD_FRACTIONS
    ac_w = inverter.ac_power_w * _LOAD_FRACTIONS * (1 + _GENERIC_CURVATURE * (_LOAD_FRACTIONS - 1))
    return inverter.model_copy(
        update={"curve_dc_w": dc_w.tolist() * 3, "curve_ac_w": np.minimum(ac_w, dc_w).tolist() * 3}
    )


def fit_inverter(inverter: Inverter) -> SandiaCoefficients:
    """A parabola through each voltage's points, then a line through each of its three features.

    The voltages are those of XM's calculator. pvlib's fit_sandia gives the same, but costs an eighth of a run.
    """
    tested, nominal_v, rated_w = with_curve(inverter), inverter.dc_voltage_v, inverter.ac_power_w
    dc, ac = np.reshape([tested.curve_dc_w, tested.curve_ac_w], (2, 3, -1)) / rated_w
    excess_v = np.array([9.93 + 0.874 * nominal_v, nominal_v, 66.45 + 1.123 * nominal_v]) - nominal_v
    bend, slope, offset = np.array([np.linalg.lstsq(np.vander(x, 3), y)[0] for x, y in zip(dc, ac, strict=True)]).T
    with np.errstate(all="ignore"):
        rated_dc, start_dc = (
            2 * (level - offset) / (slope + np.sqrt(slope**2 + 4 * bend * (level - offset))) for level in (1, 0)
        )
        features = np.array([rated_dc, start_dc, bend])
        per_volt = features @ (excess_v - excess_v.mean()) / np.sum((excess_v - excess_v.mean()) ** 2)
        at_nominal = features.mean(axis=1) - per_volt * excess_v.mean()
        coefficients = [float(at_nominal[2] / rated_w), *np.where(per_volt == 0, 0, per_volt / at_nominal).tolist()]
    if not inverter.curve_dc_w:
        coefficients[1:] = [0.0, 0.0, 0.0]
    # A slope of 1 % per volt means that the fit has divided by almost nothing.
    if not np.isfinite(coefficients).all() or abs(coefficients[1]) > 0.01:
        raise InputError("inverter_not_fitted", name=inverter.name)
    return SandiaCoefficients(*coefficients)


def unclipped_ac_w(inverter: Inverter, fit: SandiaCoefficients, inputs: list[tuple[Floats, Floats]]) -> Floats:
    """From each input's volts and watts. Each converts at its own voltage and the whole inverter's load."""
    total_w = np.sum([watts for _, watts in inputs], axis=0)
    weighted = np.zeros_like(total_w)
    for volts, watts in inputs:
        excess_v = volts - inverter.dc_voltage_v
        start_w = inverter.start_power_w * (1 + fit.c2 * excess_v)
        span_w = inverter.dc_power_w * (1 + fit.c1 * excess_v) - start_w
        load_w = total_w - start_w
        weighted += (
            watts * load_w * (inverter.ac_power_w / span_w + fit.c0 * (1 + fit.c3 * excess_v) * (load_w - span_w))
        )
    running = (total_w >= inverter.start_power_w) & (total_w > 0)
    ac_w: Floats = np.maximum(np.divide(weighted, total_w, out=np.zeros_like(total_w), where=running), 0)
    return ac_w
