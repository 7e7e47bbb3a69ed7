"""The Sandia inverter model, with one maximum power point tracker (MPPT) input per subarray.

References:
    King, Gonzalez, Galbraith and Boyson (2007), "Performance model for grid-connected photovoltaic inverters",
        SAND2007-5036, doi:10.2172/920449.
    Hansen, Johnson, Darbali-Zamora and Gurule (2022), "Modeling efficiency of inverters with multiple inputs", 49th
        IEEE Photovoltaic Specialist Conference, doi:10.1109/PVSC48317.2022.9938490.
"""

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
    """The inverter with the 21 test points that the fit needs.

    Args:
        inverter: If it has none it gets ours: from 5 % to full load, gently curved, and alike at all three voltages.
    """
    if inverter.curve_dc_w:
        return inverter
    span_w = inverter.dc_power_w - inverter.start_power_w
    dc_w = inverter.start_power_w + span_w * _LOAD_FRACTIONS
    ac_w = inverter.ac_power_w * _LOAD_FRACTIONS * (1 + _GENERIC_CURVATURE * (_LOAD_FRACTIONS - 1))
    return inverter.model_copy(
        update={"curve_dc_w": dc_w.tolist() * 3, "curve_ac_w": np.minimum(ac_w, dc_w).tolist() * 3}
    )


def fit_inverter(inverter: Inverter) -> SandiaCoefficients:
    """Fit C0 to C3: a parabola of AC on DC power at each voltage, then a line on voltage for each of Pdco, Pso and C0.

    pvlib's ``fit_sandia`` gives the same, but costs an eighth of a run.

    Args:
        inverter: Its points are seven at each of 9.93 + 0.874 V, V and 66.45 + 1.123 V volts, V being its nominal DC
            voltage. Those voltages are the ones that XM's calculator assumes.

    Returns:
        C0 in 1/W, and C1 to C3 in 1/V. The last three are 0 for an inverter with no points of its own.

    Raises:
        InputError: The fit is not finite, or C1 is beyond 1 % per volt (ours).
    """
    tested = with_curve(inverter)
    nominal_v = inverter.dc_voltage_v
    rated_w = inverter.ac_power_w
    dc, ac = np.reshape([tested.curve_dc_w, tested.curve_ac_w], (2, 3, -1)) / rated_w
    excess_v = np.array([9.93 + 0.874 * nominal_v, nominal_v, 66.45 + 1.123 * nominal_v]) - nominal_v
    parabolas = [np.linalg.lstsq(np.vander(x, 3), y)[0] for x, y in zip(dc, ac, strict=True)]
    curvature, slope, offset = np.array(parabolas).T

    def dc_at(ac_level: float) -> Floats:
        """Where each parabola reaches that output. Both are shares of the rated AC power."""
        return 2 * (ac_level - offset) / (slope + np.sqrt(slope**2 + 4 * curvature * (ac_level - offset)))

    with np.errstate(all="ignore"):
        features = np.array([dc_at(1), dc_at(0), curvature])  # Pdco, Pso and C0, at each voltage.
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
    """One inverter's AC power, before clipping at its rating.

        P_ac = (Paco / (A − B) − C (A − B)) (P_dc − B) + C (P_dc − B)²
        A = Pdco (1 + C1 ΔV),  B = Pso (1 + C2 ΔV),  C = C0 (1 + C3 ΔV),  ΔV = V_dc − Vdco

    Each input converts at its own voltage and the whole inverter's P_dc, and counts by its share of that power.

    Args:
        inverter: Gives Paco, Pdco, Vdco and Pso, which are the declared ones and not the fit's.
        fit: From ``fit_inverter``.
        inputs: The DC volts and watts of each MPPT input, by the hour.

    Returns:
        Watts, never negative, and 0 while P_dc is under Pso.
    """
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
