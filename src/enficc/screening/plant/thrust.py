"""Has a curve the thrust that casts its wakes? A blank column, or the power coefficient's, leaves too little."""

import numpy as np

from enficc.base.channels import Floats
from enficc.base.evidence import Finding
from enficc.base.words import msg
from enficc.plant.schema import Plant
from enficc.plant.wind import TurbineType, WindFarm
from enficc.screening.doubt import Remedy, doubt
from enficc.screening.plant.mended_plant import with_turbine_type

_USUAL_THRUST = 0.8
_NEAR_ITS_BEST = 0.8


def check_thrust(plant: Plant, farm: WindFarm, kind: TurbineType) -> list[Finding]:
    """Judged where the rotor works near its best, and only for a type that has something to wake."""
    everyone = [*farm.turbines, *farm.neighbours]
    if len(everyone) < 2 or all(farm.type_of(turbine) is not kind for turbine in everyone):
        return []
    thrust = np.array([point.thrust_coefficient for point in kind.curve])
    working = np.median(thrust[_share_of_best(kind) >= _NEAR_ITS_BEST])
    if working >= plant.screening.least_thrust_coefficient:
        return []
    remedy = Remedy(msg("remedy.usual_thrust"), with_turbine_type(plant, kind.name, _with_usual_thrust))
    return [doubt("thrust_too_low", remedy=remedy, name=kind.name, value=working, usual=_USUAL_THRUST)]


def _share_of_best(kind: TurbineType) -> Floats:
    """Each point's power coefficient over the curve's highest."""
    per_cube = np.array([point.power_kw / point.speed_m_s**3 if point.speed_m_s else 0 for point in kind.curve])
    return per_cube / per_cube.max()


def _with_usual_thrust(kind: TurbineType) -> TurbineType:
    """By momentum theory, with induction a: thrust is 4a(1 − a), and power goes as a(1 − a)²."""
    induction = np.linspace(0, (1 - np.sqrt(1 - _USUAL_THRUST)) / 2)
    power = induction * (1 - induction) ** 2
    thrust = np.interp(_share_of_best(kind), power / power[-1], 4 * induction * (1 - induction))
    curve = [
        point.model_copy(update={"thrust_coefficient": coefficient})
        for point, coefficient in zip(kind.curve, thrust.tolist(), strict=True)
    ]
    return kind.model_copy(update={"curve": curve})
