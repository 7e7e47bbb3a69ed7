"""The large-farm effect offshore: the wind slows under a boundary layer that grows over the farm."""

import numpy as np
from scipy.special import lambertw

from enficc.base.channels import Floats
from enficc.plant.wind import TurbineType

_SEA_ROUGHNESS_M, _FARM_ROUGHNESS_M = 0.0002, 0.03


def speed_factor(downwind_m: Floats, kind: TurbineType, mean_hub_height_m: float) -> Floats:
    """For a turbine so far downwind of the farm's first."""
    sea, farm = _SEA_ROUGHNESS_M, _FARM_ROUGHNESS_M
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
