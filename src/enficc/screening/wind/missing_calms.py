"""Wind that never drops: an amount added to every anemometer, or calms that were raised."""

import numpy as np

from enficc.base.channels import DAY_S, Channel, Floats
from enficc.base.evidence import Finding
from enficc.base.words import msg
from enficc.plant.screening import Screening
from enficc.screening.doubt import Remedy, doubt, on_values
from enficc.screening.long_term.against_secondary import Pairing

# A cup that stands still reads its calibration's offset.
_CUP_AT_REST_M_S = 0.3
# So that a few stray zeros hide nothing.
_STRAY_SHARE = 2e-4
_AT_THE_FLOOR_M_S, _NEAR_THE_FLOOR_M_S = 0.3, 1.0
# Of all readings. Cups that meet calms put 0.6 % or more there; a wind that never drops thins out, to under 0.2 %.
_PILED_SHARE, _FEWEST_PILED = 0.004, 40
# Coarser values pile up at each of their steps.
_FEWEST_STEPS = 8
# A windy season has no calms, and a narrow range of speeds.
_FEWEST_DAYS = 180


def _lowest_m_s(speed_m_s: Floats) -> float:
    known = speed_m_s[~np.isnan(speed_m_s)]
    strays = int(_STRAY_SHARE * len(known))
    return float(np.partition(known, strays)[strays]) if len(known) else 0


def _lowered(source: str, anemometers: list[Channel], by_m_s: float) -> Remedy:
    said = msg("remedy.lowered", value=by_m_s)
    return on_values(said, source, anemometers, lambda speed: np.maximum(speed - by_m_s, 0))


def check_floor(lead: Channel, anemometers: list[Channel], source: str, limits: Screening) -> list[Finding]:
    """Where there are calms, readings pile up at the lowest, which is then what the sensor says at rest."""
    floor_m_s = _lowest_m_s(lead.values)
    if floor_m_s <= limits.most_at_rest_m_s or lead.step_s[lead.valid].sum() < _FEWEST_DAYS * DAY_S:
        return []
    piled = np.count_nonzero(np.abs(lead.values - floor_m_s) < _AT_THE_FLOOR_M_S)
    near = lead.values[lead.values < floor_m_s + _NEAR_THE_FLOOR_M_S]
    if piled < max(_FEWEST_PILED, _PILED_SHARE * lead.valid.sum()) or len(np.unique(near)) < _FEWEST_STEPS:
        return []
    remedy = _lowered(source, anemometers, max(floor_m_s - _CUP_AT_REST_M_S, 0))
    return [doubt("calms_missing.floor", remedy=remedy, source=source, sensor=lead.name, value=floor_m_s, count=piled)]


def check_offset(pair: Pairing, limits: Screening) -> list[Finding]:
    """Terrain multiplies the wind, and its changes with it. An added amount raises the mean and leaves the changes.

    No reading can be under that amount, so a site that has calms is never doubted.
    """
    changes = np.diff([pair.own, pair.other])
    changes = changes[:, ~np.isnan(changes.sum(axis=0))]
    if changes.shape[1] < _FEWEST_DAYS or not changes[1].any():
        return []
    own_m_s, other_m_s = np.nanmean(pair.own), np.nanmean(pair.other)
    offset_m_s = float(own_m_s - other_m_s * changes[0].std() / changes[1].std())
    least_m_s = own_m_s * limits.wind_offset_pct / 100
    if offset_m_s <= least_m_s or (lowest_m_s := _lowest_m_s(pair.lead.values)) <= least_m_s:
        return []
    offset_m_s = min(offset_m_s, lowest_m_s)
    remedy = _lowered(pair.source, pair.sensors, offset_m_s)
    return [doubt("calms_missing", remedy=remedy, value=offset_m_s, lowest=lowest_m_s, **pair.facts)]
