"""The large-farm effect offshore: the wind slows under a boundary layer that grows over the farm."""

import numpy as np
from scipy.special import lambertw

from enficc.base.channels import Floats
from enficc.plant.wind import TurbineType

_SEA_ROUGHNESS_M = 0.0002
_FARM_ROUGHNESS_M = 0.03


def speed_factor(downwind_m: Floats, kind: TurbineType, mean_hub_height_m: float) -> Floats:
    """The large-farm effect, as XM's calculator takes it offshore.

    With roughness lengths z₁ = 0.0002 m (sea) and z₂ = 0.03 m (farm), the internal boundary layer's height h solves h
    (ln(h / z₂) − 1) = 0.9 X, and h′ = h + 2/3 of the mean hub height. At the rotor's lowest tip z, the factor is
    ln(h′/z₁) ln(z/z₂) / (ln(h′/z₂) ln(z/z₁)) below 0.09 h′ and 1 above 0.3 h′, with the profile blended in ln z
    between. Past 60 rotor diameters, the slowing halves every 40.

    Args:
        downwind_m: X, from the first-ranked turbine; not negative.
        mean_hub_height_m: Of all the turbines.

    Returns:
        What multiplies the free wind speed, at each distance.
    """
    sea = _SEA_ROUGHNESS_M
    farm = _FARM_ROUGHNESS_M
    # The root of h (ln(h / farm) - 1) = 0.9 X.
    layer_m = farm * np.exp(1 + lambertw(0.9 * downwind_m / (farm * np.exp(1))).real) + 2 / 3 * mean_hub_height_m
    tip_m = kind.hub_height_m - kind.rotor_diameter_m / 2
    friction = np.log(layer_m / sea) / np.log(layer_m / farm)
    blend = np.log(tip_m / (0.09 * layer_m)) / np.log(0.3 / 0.09)
    between = friction * np.log(0.09 * layer_m / farm) * (1 - blend) + np.log(0.3 * layer_m / sea) * blend
    profile = np.where(blend < 0, friction * np.log(tip_m / farm), between)
    slowing = np.where(blend > 1, 0, 1 - profile / np.log(tip_m / sea))
    recovery: Floats = 0.5 ** np.maximum((downwind_m / kind.rotor_diameter_m - 60) / 40, 0)
    return 1 - slowing * recovery
