"""Each height against the profile, the shear that they give, and how far it is carried."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from enficc.base.channels import Channel, Floats
from enficc.base.evidence import Finding
from enficc.base.words import Facts, msg
from enficc.plant.schema import Plant
from enficc.screening.changes import departure, strongest_change
from enficc.screening.days import Daily, Days, log_ratio, median
from enficc.screening.doubt import Remedy, doubt, on_channels, period, with_source, without
from enficc.screening.traces import by_height, through_time
from enficc.screening.wind.boom_pairs import anemometer_levels
from enficc.series.mast import DEFAULT_SHEAR_EXPONENT, Mast, levels_of_the_shear

_FEWEST_DAYS = 20
_BLOCK_DAYS = 15
_SWAPPED_UNDER = -0.04
# Of the ratio of two anemometers from day to day. Air is never this steady.
_LEAST_SCATTER = 2e-4


class _Profile:
    """The levels that the shear is fitted to, as the logarithm of each day's mean: [level, day], from the top."""

    def __init__(self, mast: Mast, levels: list[list[Channel]], least_m_s: float) -> None:
        self.source, self.levels, grid = mast.source.name, levels, levels[0][0]
        days = Days(grid)
        self.first_day = days.first_day
        self.logs = log_ratio(days.means([_mean_of(booms, grid) for booms in levels], least_m_s), np.ones(1))
        self.log_heights = np.log([booms[0].height_m or 1 for booms in levels])

    def bend(self, level: int) -> Floats:
        """How far a level lies off the line through its neighbours, scaled to neighbours a factor of two apart."""
        above, own, below = self.log_heights[level - 1 : level + 2]
        share = (own - below) / (above - below)
        off = self.logs[level] - share * self.logs[level - 1] - (1 - share) * self.logs[level + 1]
        return off / max(1, (above - below) / np.log(2))

    def without(self, level: int, days: np.ndarray) -> tuple[float, float, float]:
        """Of the line through the other levels on those days: its exponent, their misfit, and this level's error."""
        logs, others = np.nanmean(self.logs[:, days], axis=1), np.arange(len(self.levels)) != level
        line = np.polyfit(self.log_heights[others], logs[others], 1)
        off = logs - np.polyval(line, self.log_heights)
        return float(line[0]), float(np.abs(off[others]).max()), float(off[level])


def _mean_of(booms: list[Channel], grid: Channel) -> Floats:
    """Two booms' shadows fall in different sectors, so their mean bends the profile less."""
    first, last = booms[0].values_at(grid), booms[-1].values_at(grid)
    return first if len(booms) == 1 else (np.fmin(first, last) + np.fmax(first, last)) / 2


def check_profile(mast: Mast, plant: Plant, hub_height_m: float) -> list[Finding]:
    every = anemometer_levels(mast)
    used = levels_of_the_shear([booms[0] for booms in every], hub_height_m)
    if len(used) < 2:
        return []
    profile = _Profile(mast, [booms for booms in every if booms[0] in used], plant.series.settings.shear_min_speed_m_s)
    if np.count_nonzero(~np.isnan(profile.logs.sum(axis=0))) < _FEWEST_DAYS:
        return []
    return _two_heights(profile, plant) if len(used) == 2 else _derived(profile) or _off_the_line(profile, plant)


def _off_the_line(profile: _Profile, plant: Plant) -> list[Finding]:
    threshold, known = plant.screening.profile_departure_pct / 100, ~np.isnan(profile.logs.sum(axis=0))
    bends = [profile.bend(level) for level in range(1, len(profile.levels) - 1)]
    changes = [change for bend in bends if (change := departure(bend - median(bend), threshold, _FEWEST_DAYS))]
    if changes:
        inside = np.isin(np.arange(len(known)), max(changes, key=lambda change: abs(change.size)).rows)
        # A fault that has lasted for most of the record is the usual state, and the rest is what departs.
        if max(abs(median(bend[inside])) for bend in bends) < max(abs(median(bend[~inside])) for bend in bends):
            inside = ~inside
    elif any(abs(median(bend)) > threshold for bend in bends):
        inside = known
    else:
        return []
    levels, rest = range(len(profile.levels)), known & ~inside
    usual = [profile.without(level, rest) if rest.any() else (DEFAULT_SHEAR_EXPONENT, 0, 0) for level in levels]
    fits = [profile.without(level, known & inside) for level in levels]
    # The level without which the others lie best in line, and give the least surprising shear.
    bad = min(levels, key=lambda level: fits[level][1] + 0.1 * abs(fits[level][0] - usual[level][0]))
    daily = Daily(profile.first_day, np.where(inside, profile.logs[bad], np.nan))
    span_s, booms = daily.span_s(daily.known), profile.levels[bad]
    remedy = without(msg("remedy.other_heights"), profile.source, booms, span_s)
    speeds = np.exp(np.nanmean(profile.logs[:, known & inside], axis=1))
    trace = by_height(msg("trace.mean_speed"), np.exp(profile.log_heights).round(1), speeds)
    sound = [level[0].name for level in profile.levels if level is not booms]
    facts: Facts = {"source": profile.source, "sensor": booms[0].name, "others": sound, **period(span_s)}
    return [doubt("off_the_profile", remedy=remedy, trace=trace, value=np.expm1(fits[bad][2] - usual[bad][2]), **facts)]


def _two_heights(profile: _Profile, plant: Plant) -> list[Finding]:
    """Their ratio may follow the seasons, but should not step."""
    daily, limits = Daily(profile.first_day, profile.logs[0] - profile.logs[1]), plant.screening
    change = strongest_change(daily.values, 2 * limits.profile_departure_pct / 100, _BLOCK_DAYS, _FEWEST_DAYS)
    if change is None or change.significance < limits.change_standard_errors:
        return []
    (upper, *_), lower = profile.levels
    span_s = daily.span_s(change.rows[len(change.rows) // 2 :] if change.shape == "drift" else change.rows)
    remedy = without(msg("remedy.without_period"), profile.source, [*profile.levels[0], *lower], span_s)
    label = msg("trace.ratio", one=upper.name, other=lower[0].name)
    trace = through_time(label, Daily(daily.first_day, np.exp(daily.values)))
    facts: Facts = {"source": profile.source, "sensor": upper.name, "other": lower[0].name, **period(span_s)}
    return [doubt("off_the_profile.two", remedy=remedy, trace=trace, value=np.expm1(change.size), **facts)]


def _derived(profile: _Profile) -> list[Finding]:
    """A top level that is a fixed multiple of another, where the rest differ as measurements do."""
    steady = [np.nanstd(profile.logs[0] - other) < _LEAST_SCATTER for other in profile.logs[1:]]
    if sum(steady) != 1:
        return []
    top, original = profile.levels[0], profile.levels[1 + steady.index(True)][0]
    remedy = without(msg("remedy.other_heights"), profile.source, top)
    facts: Facts = {"source": profile.source, "sensor": top[0].name, "other": original.name}
    return [doubt("perhaps_not_measured.multiple", remedy=remedy, **facts)]


def check_shear(mast: Mast, plant: Plant, hub_height_m: float) -> list[Finding]:
    """Of a fitted exponent that is in use."""
    usual, fitted, lead = plant.screening.shear_exponent_range, mast.fitted_shear, mast.channels["wind_speed"]
    if fitted is None or mast.source.shear_exponent is not None or usual.low <= fitted <= usual.high:
        return []
    levels = levels_of_the_shear([booms[0] for booms in anemometer_levels(mast)], hub_height_m)
    means = np.array([np.nanmean(level.values) for level in levels])
    trace = by_height(msg("trace.mean_speed"), np.array([level.height_m for level in levels]), means)
    if fitted < _SWAPPED_UNDER:
        remedy = on_channels(msg("remedy.heights_reversed"), mast.source.name, _upside_down(anemometer_levels(mast)))
    else:
        other = with_source(plant, mast.source.name, shear_exponent=DEFAULT_SHEAR_EXPONENT)
        remedy = Remedy(msg("remedy.shear", value=DEFAULT_SHEAR_EXPONENT), plant=other)
    facts: Facts = {
        "source": mast.source.name,
        "sensor": lead.name,
        "value": fitted,
        "low": usual.low,
        "high": usual.high,
    }
    return [
        doubt(
            "shear_unusual.negative" if fitted < _SWAPPED_UNDER else "shear_unusual",
            remedy=remedy,
            trace=trace,
            **facts,
        )
    ]


def _upside_down(levels: list[list[Channel]]) -> Callable[[Channel], Channel]:
    heights_m = {
        boom.name: other[0].height_m for booms, other in zip(levels, levels[::-1], strict=True) for boom in booms
    }
    return lambda one: (
        replace(one, height_m=heights_m.get(one.name, one.height_m)) if one.variable == "wind_speed" else one
    )


def check_reach(mast: Mast, plant: Plant, hub_height_m: float, *, on_site: bool) -> list[Finding]:
    """MEASNET's guideline is to measure at two thirds of the hub's height or more. A reanalysis gives 50 or 100 m."""
    lead, limits = mast.channels["wind_speed"], plant.screening
    most = limits.hub_over_anemometer if on_site else limits.hub_over_secondary
    if not lead.height_m or hub_height_m <= most * lead.height_m:
        return []
    exponent = DEFAULT_SHEAR_EXPONENT if mast.shear_exponent is None else mast.shear_exponent
    shorter = float(exponent * np.log(most) / np.log(hub_height_m / lead.height_m))
    said = msg("remedy.reach", height_m=most * lead.height_m)
    remedy = Remedy(said, plant=with_source(plant, mast.source.name, shear_exponent=shorter))
    facts: Facts = {
        "source": mast.source.name,
        "sensor": lead.name,
        "height_m": lead.height_m,
        "hub_height_m": hub_height_m,
    }
    key = "hub_far_above_mast" if on_site else "hub_far_above_mast.secondary"
    return [doubt(key, remedy=remedy, value=hub_height_m / lead.height_m, threshold=most, **facts)]
