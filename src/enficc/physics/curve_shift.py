"""The air density correction of a turbine's curves: each speed u moves to u (ρ_curve / ρ_site)^n.

The exponent n changes between the design speed, which is the first with the highest P/u³, and the rated speed.
"""

import numpy as np

from enficc.base.channels import Floats


def xm_exponents(speed_m_s: Floats, power_kw: Floats, rated_speed_m_s: float) -> Floats:
    """The exponents of XM's calculator, which it uses for both power and thrust.

    Args:
        speed_m_s, power_kw: The points of the maker's power curve.

    Returns:
        n for each point: 1/8 below the design speed, rising linearly to 1/3 at the rated speed, and 1/3 beyond.
    """
    design_m_s, towards_rated = _towards_rated(speed_m_s, power_kw, rated_speed_m_s)
    # The calculator gives the design speed itself the exponent of the rated speed.
    return 1 / 8 + (1 / 3 - 1 / 8) * np.where(speed_m_s == design_m_s, 1, towards_rated)


def power_exponents(speed_m_s: Floats, power_kw: Floats, rated_speed_m_s: float) -> Floats:
    """The exponents of model ``physical`` for the power curve.

    Args:
        speed_m_s, power_kw: The points of the maker's power curve.

    Returns:
        n for each point: 1/3 up to the design speed, rising linearly to 2/3 at the rated speed, and 2/3 beyond.

    References:
        After Svenningsen (2010), "Power curve air density correction and other power curve options in WindPRO", EMD
            International.
    """
    _, towards_rated = _towards_rated(speed_m_s, power_kw, rated_speed_m_s)
    return (1 + towards_rated) / 3


def shifted_m_s(speed_m_s: Floats, density_ratio: float, exponents: Floats, cut_out_m_s: float) -> Floats:
    """A curve's speeds in air of another density: min(u × ratio^n, cut-out).

    Args:
        density_ratio: The curve's density over the site's, so above 1 in thinner air.
        exponents: n for each speed.
    """
    return np.minimum(speed_m_s * density_ratio**exponents, cut_out_m_s)


def _towards_rated(speed_m_s: Floats, power_kw: Floats, rated_speed_m_s: float) -> tuple[float, Floats]:
    """The speed of best efficiency, and how far each speed is from it to the rated one."""
    efficiency = np.divide(power_kw, speed_m_s**3, out=np.zeros_like(speed_m_s), where=speed_m_s > 0)
    design_m_s = speed_m_s[np.argmax(efficiency)]
    return design_m_s, np.clip((speed_m_s - design_m_s) / max(rated_speed_m_s - design_m_s, 1e-9), 0, 1)
