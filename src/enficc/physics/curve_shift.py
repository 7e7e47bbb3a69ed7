"""Moving a turbine curve's speeds to air of another density."""

import numpy as np

from enficc.base.channels import Floats


def xm_exponents(speed_m_s: Floats, power_kw: Floats, rated_speed_m_s: float) -> Floats:
    """From 1/8 up to the speed of best efficiency to 1/3 at the rated speed, as in XM's calculator."""
    design_m_s, towards_rated = _towards_rated(speed_m_s, power_kw, rated_speed_m_s)
    # The calculator gives the design speed itself the exponent of the rated speed.
    return 1 / 8 + (1 / 3 - 1 / 8) * np.where(speed_m_s == design_m_s, 1, towards_rated)


def power_exponents(speed_m_s: Floats, power_kw: Floats, rated_speed_m_s: float) -> Floats:
    """From 1/3 up to the speed of best efficiency to 2/3 at the rated speed."""
    return (1 + _towards_rated(speed_m_s, power_kw, rated_speed_m_s)[1]) / 3


def shifted_m_s(speed_m_s: Floats, thinness: float, exponents: Floats, cut_out_m_s: float) -> Floats:
    """``thinness`` is the curve's density over the site's. No speed moves past cut-out."""
    return np.minimum(speed_m_s * thinness**exponents, cut_out_m_s)


def _towards_rated(speed_m_s: Floats, power_kw: Floats, rated_speed_m_s: float) -> tuple[float, Floats]:
    """The speed of best efficiency, and how far each speed is from it to the rated one."""
    efficiency = np.divide(power_kw, speed_m_s**3, out=np.zeros_like(speed_m_s), where=speed_m_s > 0)
    design_m_s = speed_m_s[np.argmax(efficiency)]
    return design_m_s, np.clip((speed_m_s - design_m_s) / max(rated_speed_m_s - design_m_s, 1e-9), 0, 1)
