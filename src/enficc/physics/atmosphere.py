"""The troposphere of the International Standard Atmosphere: 1013.25 hPa and 15 °C at sea level, cooling 6.5 K/km."""

from enficc.base.channels import Floats

LAPSE_K_PER_M = 0.0065
ZERO_CELSIUS_K = 273.15
_BAROMETRIC_EXPONENT = 5.25588


def standard_pressure_hpa(elevation_m: float) -> float:
    """The standard atmosphere's pressure, 1013.25 (1 − 0.0065 z / 288.15)^5.25588 hPa.

    Args:
        elevation_m: z, above sea level. The formula holds up to 11 km.
    """
    return float(1013.25 * (1 - LAPSE_K_PER_M * elevation_m / 288.15) ** _BAROMETRIC_EXPONENT)


def pressure_above_hpa(pressure_hpa: Floats, upper_temp_c: Floats, rise_m: float) -> Floats:
    """The barometric formula at the standard lapse rate: p (T / (T + 0.0065 Δz))^5.25588, in hPa.

    Args:
        pressure_hpa: p, at the sensor.
        upper_temp_c: T, at the level wanted.
        rise_m: Δz, from the sensor up to that level; negative if it is lower.
    """
    upper_k = upper_temp_c + ZERO_CELSIUS_K
    return pressure_hpa * (upper_k / (upper_k + LAPSE_K_PER_M * rise_m)) ** _BAROMETRIC_EXPONENT
