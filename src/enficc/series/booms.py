"""Anemometers of one level, by direction: where one stands in the mast's shadow."""

import numpy as np

from enficc.base.channels import Channel, Floats, Ints

SECTORS = 36

_SAMPLES_TO_JUDGE_A_SECTOR = 30
# Beyond how booms differ in open flow.
_SHADOW_LOG_RATIO = 0.03


def sectors_of(direction_deg: Floats) -> Ints:
    """The 10° sector of each direction.

    Args:
        direction_deg: Clockwise from north, 0 to 360.

    Returns:
        0 for 0° to 10°, up to 35; and ``SECTORS`` where the direction is missing.
    """
    known = np.fmin(direction_deg * (SECTORS / 360), SECTORS + 0.5)  # fmin turns NaN into the second.
    sectors = known.astype(np.int64)
    sectors[known == SECTORS] = 0
    return sectors


def log_ratio_by_sector(one_m_s: Floats, other_m_s: Floats, sectors: Ints, least_m_s: float) -> tuple[Floats, Floats]:
    """Compare two booms sector by sector, which shows the mast's shadow.

    Args:
        one_m_s, other_m_s: Their speeds, on the same samples.
        sectors: Of each sample, from ``sectors_of``.
        least_m_s: Samples in which the two average less are left out.

    Returns:
        By sector, ln(mean of one / mean of the other), NaN with under 30 samples (ours); and the number of samples.
    """
    windy = np.flatnonzero(one_m_s + other_m_s >= 2 * least_m_s)
    where = sectors[windy]
    counts = np.bincount(where, minlength=SECTORS)[:SECTORS]
    one = np.bincount(where, one_m_s[windy], SECTORS)[:SECTORS]
    other = np.bincount(where, other_m_s[windy], SECTORS)[:SECTORS]
    judged = (counts >= _SAMPLES_TO_JUDGE_A_SECTOR) & (one > 0) & (other > 0)
    return np.log(np.divide(one, other, out=np.full(SECTORS, np.nan), where=judged)), counts.astype(float)


def in_open_flow(log_ratio: Floats) -> float:
    """The booms' log ratio where neither is shadowed.

    Args:
        log_ratio: From ``log_ratio_by_sector``.

    Returns:
        Its median, since a shadow takes few of the sectors; 0 if no sector has a value.
    """
    return float(np.nanmedian(log_ratio)) if not np.isnan(log_ratio).all() else 0.0


def selective_mean(booms: list[Channel], direction: Channel | None, least_m_s: float) -> Channel:
    """Selective averaging: the booms' mean speed, each left out where the mast shadows it.

    A boom is shadowed in a sector where it reads about 3 % (ours) lower against another than it does in open flow. It
    still counts there if that other has no value.

    Args:
        booms: The anemometers of one level, the leading one first.
        direction: The vane. Without one, this is the plain mean.
        least_m_s: Lighter wind is not used to find shadows.

    Returns:
        The mean in m/s, on the leading boom's samples.
    """
    lead = booms[0]
    speeds = np.array([boom.values_at(lead) for boom in booms])
    clear = ~np.isnan(speeds)
    if direction is not None:
        sectors = sectors_of(direction.values_at(lead))
        shadowed = np.zeros(speeds.shape, dtype=bool)
        for one in range(len(booms)):
            for other in range(len(booms)):
                if other == one:
                    continue
                ratio, _ = log_ratio_by_sector(speeds[one], speeds[other], sectors, least_m_s)
                low = np.append(ratio - in_open_flow(ratio) < -_SHADOW_LOG_RATIO, False)
                shadowed[one] |= low[sectors] & clear[other]
        clear &= ~shadowed
    count = clear.sum(axis=0)
    return lead.with_values(np.divide(speeds.sum(axis=0, where=clear), count, out=lead.values.copy(), where=count > 0))
