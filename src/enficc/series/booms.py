"""Anemometers of one level, by direction: where one stands in the mast's shadow."""

import numpy as np

from enficc.base.channels import Channel, Floats, Ints

SECTORS = 36

_SAMPLES_TO_JUDGE_A_SECTOR = 30
# Beyond how booms differ in open flow.
_SHADOW_LOG_RATIO = 0.03


def sectors_of(direction_deg: Floats) -> Ints:
    """From 0, which starts at north. An unknown direction has the sector after the last."""
    known = np.fmin(direction_deg * (SECTORS / 360), SECTORS + 0.5)  # fmin turns NaN into the second.
    sectors = known.astype(np.int64)
    sectors[known == SECTORS] = 0
    return sectors


def log_ratio_by_sector(one_m_s: Floats, other_m_s: Floats, sectors: Ints, least_m_s: float) -> tuple[Floats, Floats]:
    """The logarithm of one boom's mean over the other's, NaN with too few samples; and the samples."""
    windy = np.flatnonzero(one_m_s + other_m_s >= 2 * least_m_s)
    where = sectors[windy]
    counts, one, other = (
        np.bincount(where, weights, SECTORS + 1)[:SECTORS] for weights in (None, one_m_s[windy], other_m_s[windy])
    )
    judged = (counts >= _SAMPLES_TO_JUDGE_A_SECTOR) & (one > 0) & (other > 0)
    return np.log(np.divide(one, other, out=np.full(SECTORS, np.nan), where=judged)), counts.astype(float)


def in_open_flow(log_ratio: Floats) -> float:
    """The booms' ratio where neither is shadowed: a shadow takes few of the sectors."""
    return float(np.nanmedian(log_ratio)) if not np.isnan(log_ratio).all() else 0.0


def selective_mean(booms: list[Channel], direction: Channel | None, least_m_s: float) -> Channel:
    """The booms' mean, each left out in the sectors where it reads low, unless no other has a value."""
    lead = booms[0]
    speeds = np.array([boom.values_at(lead) for boom in booms])
    clear = ~np.isnan(speeds)
    if direction is not None:
        sectors, shadowed = sectors_of(direction.values_at(lead)), np.zeros(speeds.shape, dtype=bool)
        for one in range(len(booms)):
            for other in (other for other in range(len(booms)) if other != one):
                ratio, _ = log_ratio_by_sector(speeds[one], speeds[other], sectors, least_m_s)
                low = np.append(ratio - in_open_flow(ratio) < -_SHADOW_LOG_RATIO, False)
                shadowed[one] |= low[sectors] & clear[other]
        clear &= ~shadowed
    count = clear.sum(axis=0)
    return lead.with_values(np.divide(speeds.sum(axis=0, where=clear), count, out=lead.values.copy(), where=count > 0))
