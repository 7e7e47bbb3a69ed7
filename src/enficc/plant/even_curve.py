"""A curve at speeds that XM's spline always follows.

A stored run with an imported curve is verified by importing it again, so what this gives must not change.
"""

import numpy as np

from enficc.base.channels import Floats
from enficc.plant.wind import CurvePoint, TurbineType

# Thin air moves the last points up, and XM holds them to cut-out. This leaves room down to 0.76 kg/m³.
_LAST_SHARE_OF_CUT_OUT = 0.85


def with_sound_curve(kind: TurbineType) -> TurbineType:
    """The turbine with its curve read off at every whole m/s from 0, without overshoot, and then at cut-out."""
    from scipy.interpolate import PchipInterpolator  # Slow to import, and most plant files need none of it.

    speed, power, thrust = np.array([(p.speed_m_s, p.power_kw, p.thrust_coefficient) for p in kind.curve]).T
    # Zeros outside operation mark a stop, and are not to be interpolated towards.
    working = np.flatnonzero((power > 0) & (speed <= kind.cut_out_m_s))
    if len(working) > 1:
        speed, power, thrust = (values[working[0] : working[-1] + 1] for values in (speed, power, thrust))
    even = even_speeds(kind)
    values = PchipInterpolator(speed, np.column_stack([power, thrust]))(np.clip(even, speed[0], speed[-1]))
    # From cut-in to the first point with power, a straight line.
    values[:, 0] *= np.clip((even - kind.cut_in_m_s + 1e-6) / max(speed[0] - kind.cut_in_m_s + 1e-6, 1e-6), 0, 1)
    values[even < kind.cut_in_m_s] = 0
    curve = [
        CurvePoint(speed_m_s=speed_m_s, power_kw=round(power_kw, 2), thrust_coefficient=round(coefficient, 4))
        for speed_m_s, (power_kw, coefficient) in zip(even.tolist(), np.maximum(values, 0).tolist(), strict=True)
    ]
    return kind.model_copy(update={"curve": curve})


def even_speeds(kind: TurbineType) -> Floats:
    return np.append(np.arange(np.floor(_LAST_SHARE_OF_CUT_OUT * kind.cut_out_m_s) + 1), kind.cut_out_m_s)
