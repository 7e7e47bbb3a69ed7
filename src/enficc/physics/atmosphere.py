"""The standard atmosphere."""

from enficc.base.channels import Floats

LAPSE_K_PER_M = 0.0065
ZERO_CELSIUS_K = 273.15
_BAROMETRIC_EXPONENT = 5.25588


def standard_pressure_hpa(elevation_m: float) -> float:
    return float(1013.25 * (1 - LAPSE_K_PER_M * elevation_m / 288.15) ** _BAROMETRIC_EXPONENT)


def pressure_above_hpa(pressure_hpa: Floats, upper_temp_c: Floats, rise_m: float) -> Floats:
    """The barometric formula, given the temperature at the upper level."""
    upper_k = upper_temp_c + ZERO_CELSIUS_K
    return pressure_hpa * (upper_k / (upper_k + LAPSE_K_PER_M * rise_m)) ** _BAROMETRIC_EXPONENT
