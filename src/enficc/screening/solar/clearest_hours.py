"""The brightest hours of high sun. A sensor's error scales them with the rest; a season only makes them rarer."""

from dataclasses import replace

import numpy as np
import polars as pl

from enficc.base.channels import HOUR_S, Floats, Mask
from enficc.physics import sun
from enficc.screening.changes import Change
from enficc.screening.days import by_day, days_of

# The sun 37° up: lower, the air and the horizon count for more than the sensor.
_HIGH_SUN_COS = 0.6
# A cloudless sky's light goes nearly as cos z to this power.
_CLEAR_SKY_POWER = 1.15
# Of the hours, from the dimmest. The last hundredth has the spikes.
_CLEAREST_SHARES = (0.95, 0.99)
_FEWEST_HOURS = 50
# A rainy month may have no clear hour at all.
_FEWEST_DAYS_BESIDE_A_STEP = 60
_DAYS_BETWEEN_TRIES = 5


class ClearestHours:
    """Of a site and of its secondary source, over the hours that both have. Rows are the days of the site's table."""

    def __init__(self, own: pl.DataFrame, other: pl.DataFrame, place: sun.Site) -> None:
        days = days_of(own)
        middle_s = np.arange(24 * days.start, 24 * days.stop) * HOUR_S + HOUR_S // 2
        height = sun.true_direction(middle_s, place).up.reshape(-1, 24)
        clear = sun.distance_factor(middle_s).reshape(-1, 24) * np.maximum(height, _HIGH_SUN_COS) ** _CLEAR_SKY_POWER
        own_w_m2, other_w_m2 = by_day(own, "ghi", days), by_day(other, "ghi", days)
        both = ~np.isnan(own_w_m2 + other_w_m2)
        # Of every day with some light, since many loggers skip the night.
        self._daily_wh_m2 = np.where(both, own_w_m2, 0).sum(axis=1), np.where(both, other_w_m2, 0).sum(axis=1)
        used = both & (height > _HIGH_SUN_COS)
        self._day = np.nonzero(used)[0]
        self._clearness = own_w_m2[used] / clear[used], other_w_m2[used] / clear[used]

    def moved_by(self, change: Change) -> tuple[float, float]:
        """How far the site's and the secondary's move with a change, as logarithms. NaN if too few hours show it."""
        start, stop = change.rows.start, change.rows.stop
        if change.shape == "drift":
            third = (stop - start) / 3
            # The middles of its first and last thirds are two thirds of it apart.
            inside, outside, scale = self._day >= stop - third, self._day < start + third, 1.5
        else:
            inside = (self._day >= start) & (self._day < stop)
            outside, scale = ~inside, 1
        own, other = (scale * (_level(one, inside) - _level(one, outside)) for one in self._clearness)
        return own, other

    def step(self, least_size: float, least_in_all_hours: float) -> Change | None:
        """The plainest step of the site's clearest hours against the secondary's. All its light must go the same way.

        Sizes are logarithms. The step's own is that of the clearest hours, which has less of the season in it.
        """
        known = np.flatnonzero(np.minimum(*self._daily_wh_m2) > 0)
        own_total, other_total = (np.cumsum(wh_m2[known]) for wh_m2 in self._daily_wh_m2)
        best, best_evidence = None, 0.0
        for count in range(_FEWEST_DAYS_BESIDE_A_STEP, len(known) - _FEWEST_DAYS_BESIDE_A_STEP, _DAYS_BETWEEN_TRIES):
            own_before, other_before = own_total[count - 1], other_total[count - 1]
            own_after, other_after = own_total[-1] - own_before, other_total[-1] - other_before
            size = float(np.log(own_after / other_after) - np.log(own_before / other_before))
            if abs(size) < least_in_all_hours:
                continue
            change = Change("step", range(known[count], known[-1] + 1), size)
            own, other = np.sign(size) * np.array(self.moved_by(change))
            # As in any fit of a step, a size counts for more with many days on both sides.
            evidence = (abs(size) + own) * np.sqrt(count * (len(known) - count))
            if own >= least_size and own - other >= least_size and evidence > best_evidence:
                best, best_evidence = replace(change, size=float(np.sign(size) * own)), evidence
        return best


def _level(clearness: Floats, chosen: Mask) -> float:
    values = np.sort(clearness[chosen])
    if len(values) < _FEWEST_HOURS:
        return np.nan
    first, last = (int(share * len(values)) for share in _CLEAREST_SHARES)
    level = values[first : last + 1].mean()
    return float(np.log(level)) if level > 0 else np.nan
