"""Checking a file's clock against the sun."""

import numpy as np

from enficc.base.channels import DAY_S, HOUR_S, Channel
from enficc.base.evidence import Finding, warning
from enficc.base.words import msg
from enficc.physics import sun

_DAYLIGHT_W_M2 = 25
_SUSPECT_SHIFT_H = 0.6


def daylight_shift_h(ghi: Channel, site: sun.Site) -> float | None:
    """How far the middle of the lit hours falls after solar noon. Lit or not, since clouds skew the amounts."""
    lit = ghi.select(ghi.values > _DAYLIGHT_W_M2)
    if lit.step_s.sum() < DAY_S:
        return None
    hour_angle, _ = sun.hour_angle_and_declination_rad(lit.start_s + lit.step_s // 2, site)
    mean_rad = np.arctan2(np.sum(np.sin(hour_angle) * lit.step_s), np.sum(np.cos(hour_angle) * lit.step_s))
    return float(mean_rad / (2 * np.pi) * DAY_S / HOUR_S)


def check_clock(ghi: Channel, site: sun.Site, name: str) -> list[Finding]:
    shift_h = daylight_shift_h(ghi, site)
    if shift_h is None or abs(shift_h) < _SUSPECT_SHIFT_H:
        return []
    if abs(shift_h + site.utc_offset_h) < 1.3 and abs(shift_h) > 2:
        cure = msg("clock_cure.utc")
    else:
        cure = msg("clock_cure.label" if 0 < shift_h < 1.5 else "clock_cure.other")
    key = "clock_shift.late" if shift_h > 0 else "clock_shift.early"
    return [warning(key, source=name, sensor=ghi.name, value=abs(shift_h), longitude=site.longitude_deg, cure=cure)]
