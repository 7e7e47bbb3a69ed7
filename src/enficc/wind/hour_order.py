"""The order of the hours that brings like directions together, for the batches of ``wakes``."""

import numpy as np

from enficc.base.channels import Floats, Ints
from enficc.wind.farm_arrays import HourOrder

_VEER_CLASS_DEG = 2.5
_BETWEEN_CLASSES_DEG = 1000


def hour_order(direction_deg: Floats, turbines_on: Ints, xm_ranking: bool) -> HourOrder:
    """Sort the hours by the farm's mean direction; with several series, first by how far one veers from that mean.

    Args:
        direction_deg: [series, hour], clockwise from north.
        turbines_on: How many run on each series.
        xm_ranking: The mean is XM's, of the numbers, and not that of unit vectors.

    Returns:
        The order, and each hour's mean direction, along which its turbines are ranked.
    """
    used = np.flatnonzero(turbines_on)
    line_deg = _ranking_line_deg(direction_deg[used], turbines_on[used], xm_ranking)
    key_deg = line_deg
    if len(used) > 1:
        veer_deg = direction_deg[used[np.argmin(turbines_on[used])]] - line_deg
        key_deg = line_deg + _BETWEEN_CLASSES_DEG * np.rint(veer_deg / _VEER_CLASS_DEG)
    return HourOrder(np.argsort(key_deg).astype(np.uint32), key_deg, line_deg)


def _ranking_line_deg(direction_deg: Floats, turbines_on: Ints, xm_ranking: bool) -> Floats:
    """The mean of the turbines' directions: XM's is of the numbers, so 359° and 1° give 180°."""
    weights = turbines_on[:, None]
    if xm_ranking or len(direction_deg) == 1:
        return np.sum(weights * direction_deg, axis=0, dtype=float) / weights.sum()
    angle = np.radians(direction_deg)
    return (
        np.degrees(np.arctan2(np.sum(weights * np.sin(angle), axis=0), np.sum(weights * np.cos(angle), axis=0))) % 360
    )
