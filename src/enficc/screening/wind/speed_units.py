"""A wind speed too high for its height, as one in km/h or knots is."""

import numpy as np

from enficc.base.channels import Channel, Floats
from enficc.base.evidence import Finding
from enficc.base.words import Facts, msg
from enficc.plant.screening import Screening
from enficc.screening.doubt import doubt, on_values
from enficc.series.mast import DEFAULT_SHEAR_EXPONENT

_PER_M_S = {"knots": 3600 / 1852, "km/h": 3.6}
_REFERENCE_HEIGHT_M = 100
_ORDINARY_MEAN_M_S = 6.5
# A speed with no stated unit has less of the benefit of the doubt.
_SHARE_WITH_NO_UNIT = 0.88


def as_at(height_m: float, speed_m_s: Floats, own_height_m: float | None) -> Floats:
    """By the default shear. A speed with no height is taken to be there already."""
    return speed_m_s * (height_m / (own_height_m or height_m)) ** DEFAULT_SHEAR_EXPONENT


def likeliest_unit(times_too_high: float) -> tuple[str, float]:
    """And how many of it make 1 m/s."""
    return min(_PER_M_S.items(), key=lambda unit: abs(np.log(unit[1] / times_too_high)))


def check_speed(lead: Channel, anemometers: list[Channel], source: str, limits: Screening) -> list[Finding]:
    sample = lead.values[::7]
    if np.isnan(sample).all():
        return []
    mean_m_s = float(np.nanmean(sample))
    lifted_m_s = float(as_at(_REFERENCE_HEIGHT_M, np.array(mean_m_s), lead.height_m))
    most_m_s = limits.highest_mean_speed_m_s * (_SHARE_WITH_NO_UNIT if lead.unit_assumed else 1)
    if lifted_m_s <= most_m_s:
        return []
    unit, factor = likeliest_unit(lifted_m_s / _ORDINARY_MEAN_M_S)
    remedy = on_values(msg("remedy.in_unit", unit=unit), source, anemometers, lambda speed: speed / factor)
    facts: Facts = {
        "source": source,
        "sensor": lead.name,
        "value": mean_m_s,
        "lifted": lifted_m_s,
        "threshold": most_m_s,
    }
    return [doubt("speed_implausible", remedy=remedy, **facts)]
