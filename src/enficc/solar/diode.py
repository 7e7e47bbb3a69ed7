"""The CEC single-diode model of a module."""

import math
from dataclasses import dataclass

import numpy as np

from enficc.base.channels import Floats
from enficc.physics.atmosphere import ZERO_CELSIUS_K

XM_BAND_GAP_SLOPE_PER_K = 0.0002677
DE_SOTO_BAND_GAP_SLOPE_PER_K = -0.0002677

_BAND_GAP_EV = 1.121
_BOLTZMANN_EV_K = 8.617333262e-5
REFERENCE_K = 25 + ZERO_CELSIUS_K
_NEWTON_STEPS = 60

# How the fit reads the datasheet's coefficients: beta over 5 K, and gamma as the mean slope from −10 to 50 °C.
BETA_WARMING_K = 5
GAMMA_WARMING_K = (-35, 25)
_FIT_KELVIN_PER_EV = 11_600


@dataclass(frozen=True)
class Diode:
    """The six parameters at 1000 W/m² and 25 °C."""

    light_current_a: float
    saturation_current_a: float
    series_ohm: float
    shunt_ohm: float
    thermal_voltage_v: float
    alpha_sc_a_per_c: float


def saturation_growth(warming_k: float) -> float:
    """The factor by which the saturation current grows with temperature, as the fit takes it (De Soto et al. 2006).

    Args:
        warming_k: The cell's temperature less 25 °C.
    """
    cell_k, gap_ev = REFERENCE_K + warming_k, _BAND_GAP_EV * (1 + DE_SOTO_BAND_GAP_SLOPE_PER_K * warming_k)
    return (cell_k / REFERENCE_K) ** 3 * math.exp(_FIT_KELVIN_PER_EV * (_BAND_GAP_EV / REFERENCE_K - gap_ev / cell_k))


def cell_temperature_c(temp_air_c: Floats, irradiance_w_m2: Floats, noct_c: float) -> Floats:
    """The NOCT model: air + (NOCT − 20) / 800 × irradiance, in °C. Wind plays no part.

    Args:
        irradiance_w_m2: On the plane of array.
        noct_c: The nominal operating cell temperature, at 800 W/m² in air at 20 °C.

    References:
        Ross (1981), "Design techniques for flat-plate photovoltaic arrays", 15th IEEE Photovoltaic Specialist
            Conference.
    """
    return temp_air_c + (noct_c - 20) / 800 * irradiance_w_m2


def maximum_power_point(
    diode: Diode, irradiance_w_m2: Floats, cell_c: Floats, band_gap_slope_per_k: float
) -> tuple[Floats, Floats]:
    """One module's maximum power point (MPP), on the single-diode curve.

        I = I_L − I_0 (exp((V + I R_s) / a) − 1) − (V + I R_s) / R_sh

    I_L, I_0, a and R_sh are taken to each hour's light and temperature as De Soto does. The peak is found by Newton's
    method on the diode's voltage V + I R_s, in which Bishop makes the curve explicit.

    Args:
        diode: From ``fit_diode``.
        irradiance_w_m2: What reaches the cells; not negative.
        cell_c: Held within −150 and 400 °C.
        band_gap_slope_per_k: De Soto's is −0.0002677. XM's calculator has the opposite sign, which gives more power
            from a hot cell.

    Returns:
        Volts and watts.

    References:
        De Soto et al. (2006), "Improvement and validation of a model for photovoltaic array performance", Solar Energy
            80, 78–88.
        Bishop (1988), "Computer simulation of the effects of electrical mismatches in photovoltaic cell interconnection
            circuits", Solar Cells 25(1), 73–89.
    """
    suns = irradiance_w_m2 / 1000
    cell_k = np.clip(cell_c, -150, 400) + ZERO_CELSIUS_K
    warming_k = cell_k - REFERENCE_K
    ratio = cell_k / REFERENCE_K
    gap_ev = _BAND_GAP_EV * (1 + band_gap_slope_per_k * warming_k)
    saturation = np.exp((_BAND_GAP_EV / REFERENCE_K - gap_ev / cell_k) / _BOLTZMANN_EV_K)
    saturation *= diode.saturation_current_a * ratio * ratio * ratio
    light = np.maximum(suns * (diode.light_current_a + diode.alpha_sc_a_per_c * warming_k), 0)
    thermal_v = diode.thermal_voltage_v * ratio

    # With voltages in units of thermal_v, x is the diode's; start from a module without resistances.
    series = diode.series_ohm / thermal_v
    leak = thermal_v * suns / diode.shunt_ohm
    open_circuit = np.log1p(light / saturation)
    x = open_circuit - np.log1p(open_circuit - np.log1p(open_circuit))
    for _ in range(_NEWTON_STEPS):
        forward = saturation * np.exp(x)
        current = light + saturation - forward - leak * x
        slope = forward + leak
        lever = x - 2 * series * current
        step = (current - slope * lever) / (2 * slope * (1 + series * slope) + forward * lever)
        x = np.clip(x + step, 0, open_circuit)
        # Convergence is quadratic, so what is left after this step is about its square.
        if np.abs(step).max(initial=0) < 1e-3:
            break
    current = light - saturation * np.expm1(x) - leak * x
    volts = thermal_v * (x - series * current)
    return volts, volts * current
