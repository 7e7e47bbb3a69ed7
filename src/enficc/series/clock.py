"""Checking a file's clock against the sun."""

import numpy as np

from enficc import sun
from enficc.evidence import Evidence
from enficc.measurements import DAY_S, HOUR_S, Channel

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


def check_clock(ghi: Channel, site: sun.Site, name: str, evidence: Evidence) -> None:
    shift_h = daylight_shift_h(ghi, site)
    if shift_h is None or abs(shift_h) < _SUSPECT_SHIFT_H:
        return
    if abs(shift_h + site.utc_offset_h) < 1.3 and abs(shift_h) > 2:
        cure = "It looks like UTC read as local time: set `utc_offset_h: 0`."
    elif 0 < shift_h < 1.5:
        cure = "If each stamp ends its interval, set `label: end`; otherwise check `utc_offset_h`."
    else:
        cure = "Check `utc_offset_h`, `label` and the longitude."
    evidence.warn(
        "clock_shift",
        f"{name}: daylight in {ghi.name!r} comes {abs(shift_h):.1f} h {'later' if shift_h > 0 else 'earlier'} than the "
        f"sun at longitude {site.longitude_deg:g}°. {cure}",
    )
