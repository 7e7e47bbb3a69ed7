"""Site data that follow a secondary source more closely than any measurement can."""

import numpy as np
import polars as pl

from enficc.base.channels import DAY_S, Channel, Floats, Ints, Variable
from enficc.base.evidence import Finding
from enficc.base.words import Facts, msg
from enficc.plant.schema import Plant
from enficc.screening.days import by_day, days_of
from enficc.screening.doubt import Remedy, doubt
from enficc.screening.unmeasured.removal import Unmeasured
from enficc.series.correlation import Correlation, pearson_r
from enficc.series.prepare import Prepared

_WINDOW_DAYS = 5
_FEWEST_HOURS = 60


def _weather(
    site: pl.DataFrame, secondary: pl.DataFrame, variable: Variable, shift_h: int = 0
) -> tuple[Floats, Floats]:
    """Each hour less the same hour of the day before, which leaves out the sun's course that any two sources share."""
    days = days_of(site)
    return np.diff(by_day(site, variable, days), axis=0), np.diff(by_day(secondary, variable, days, shift_h), axis=0)


def copied_days(item: Prepared, secondary: str, variable: Variable, least_r: float) -> Ints:
    """Any few days in a row that are the secondary source's, or a multiple of them. Counted from 1970."""
    assert item.own is not None
    x, y = _weather(item.own, item.secondaries[secondary], variable)
    if len(x) < _WINDOW_DAYS:
        return np.empty(0, dtype=np.int64)
    both, window = ~np.isnan(x + y), np.ones(_WINDOW_DAYS)
    x, y = np.where(both, x, 0), np.where(both, y, 0)
    xy, xx, yy, hours = (np.convolve(part.sum(axis=1), window, "valid") for part in (x * y, x * x, y * y, both))
    alike = (hours >= _FEWEST_HOURS) & (xy > least_r * np.sqrt(xx * yy) * (1 + 1e-12))
    return np.flatnonzero(np.convolve(alike, np.ones(_WINDOW_DAYS + 1))) + days_of(item.own).start


def on_days(sensor: Channel, days: Ints, secondary: str) -> Unmeasured:
    rows = np.isin(sensor.start_s // DAY_S, days)
    return Unmeasured(sensor, rows, "copy_of_secondary", msg("unmeasured.copied", secondary=secondary))


def check_closeness(item: Prepared, found: Correlation, plant: Plant) -> list[Finding]:
    """Short of a copy: one with noise added, or with its clock moved. A station next door is as close."""
    assert item.own is not None and item.target.mast is not None
    if (found.best_shift_r or 0) < plant.screening.close_r:
        return []
    x, y = _weather(item.own, item.secondaries[found.secondary], found.variable, found.best_shift_h)
    r, _ = pearson_r(x.ravel(), y.ravel())
    if not r > plant.screening.close_r:
        return []
    alone = plant.model_copy(update={"series": plant.series.model_copy(update={"site": []})})
    remedy = Remedy(msg("remedy.no_site_data"), plant=alone)
    facts: Facts = {"source": item.target.mast.name, "sensor": item.own_samples[found.variable].name}
    return [doubt("too_close_to_secondary", remedy=remedy, secondary=found.secondary, value=r, **facts)]
