"""Step 9: the last gaps."""

import numpy as np
import polars as pl

from enficc.base.channels import (
    COLUMN,
    ORIGIN_COLUMN,
    ORIGINS,
    Floats,
    Ints,
    Mask,
    Variable,
    runs_of,
    tally_of,
    to_datetime,
)
from enficc.base.evidence import Evidence, note, rejection
from enficc.physics.atmosphere import standard_pressure_hpa
from enficc.plant.masts import Target
from enficc.plant.schema import Plant
from enficc.series.hourly import direction_of, frame_of, starts_s
from enficc.series.merge import FILLED, MODEL_VARIABLES, Merged, within_range


def origin_names(codes: np.ndarray) -> pl.Series:
    """Each value's origin, by name.

    Args:
        codes: ``merge.MEASURED``, ``merge.FILLED`` and the like.
    """
    return pl.Series(ORIGINS).gather(codes)


def complete(merged: Merged, window: range, target: Target, plant: Plant) -> tuple[pl.DataFrame, Evidence]:
    """Cut a series to the window and fill its last gaps. These rules are ours.

    A gap of up to ``interpolate_max_hours`` (3 by default) is interpolated linearly. A longer one takes the mean of the
    same hour on the nearest days before and after that have it. Directions are filled as unit vectors.

    Args:
        merged: From ``merge``.
        window: From ``choose_window``, which has already limited how much there is to fill.

    Returns:
        The window's hourly table, with each value's origin; and the counts of what was clipped or filled. No value is
        missing unless the evidence holds a rejection.
    """
    settings = plant.series.settings
    reach_days = settings.fill_max_hours // 24 + 7
    margin = 24 * reach_days
    padded = range(window.start - margin, window.stop + margin)
    rows = np.arange(padded.start, padded.stop) - merged.hours.start
    known = (rows >= 0) & (rows < len(merged.hours))
    rows = np.clip(rows, 0, len(merged.hours) - 1)
    columns: dict[str, np.ndarray | pl.Series] = {}
    evidence = merged.clipped_within(window)
    leap_years: dict[Variable, list[str]] = {}
    for variable in MODEL_VARIABLES[plant.technology]:
        around = np.where(known, merged.values[variable][rows], np.nan)
        values = around[margin:-margin]
        origins = merged.origins[variable][rows[margin:-margin]]
        missing = np.isnan(values)
        if variable == "pressure":
            values, assumed = with_pressure(values, starts_s(window), target)
            evidence += assumed
        elif missing.any():
            filled, interpolated = _fill(variable, around, settings.interpolate_max_hours, reach_days)
            values = np.where(missing, within_range(variable, filled[margin:-margin], window, plant), values)
            evidence += _account(merged.name, variable, values, starts_s(window), missing, interpolated[margin:-margin])
            leap_years[variable] = _leap_years_among(starts_s(window)[missing & ~np.isnan(values)])
        columns[COLUMN[variable]] = values
        columns[ORIGIN_COLUMN[variable]] = origin_names(np.where(missing, FILLED, origins))
    return frame_of(window, columns), evidence + _leap_day_notes(merged.name, leap_years)


def with_pressure(pressure_hpa: Floats, stamps_s: Ints, target: Target) -> tuple[Floats, Evidence]:
    """Fill missing pressure with the mean of the rest or, with none at all, the standard atmosphere. This is ours.

    Args:
        pressure_hpa: At hub height.
        stamps_s: Of each value, to date the counts.
        target: Gives the hub's elevation.

    Returns:
        The pressure in hPa with none missing, and a note and a count of what was filled.
    """
    missing = np.isnan(pressure_hpa)
    if not missing.any():
        return pressure_hpa, []
    facts = {"source": target.name, "count": missing.sum()}
    if missing.all():
        stand_in = standard_pressure_hpa(target.hub_elevation_m)
        code = "standard_atmosphere"
        said = note("pressure_assumed.standard", elevation_m=target.hub_elevation_m, value=stand_in, **facts)
    else:
        stand_in = float(np.nanmean(pressure_hpa))
        code = "mean_pressure"
        said = note("pressure_assumed.mean", value=stand_in, **facts)
    tallies = tally_of(target.name, "pressure", "pressure", code, "filled", stamps_s[missing])
    return np.where(missing, stand_in, pressure_hpa), [said, *tallies]


def _fill(variable: Variable, values: Floats, interpolate_max_hours: int, reach_days: int) -> tuple[Floats, Mask]:
    """A stand-in for every hour, and which hours are in gaps short enough to be interpolated."""
    missing = np.isnan(values)
    short = np.zeros(len(values), dtype=bool)
    for start, stop in zip(*runs_of(missing), strict=True):
        short[start:stop] = stop - start <= interpolate_max_hours and start > 0 and stop < len(values)

    def fill(part: Floats) -> Floats:
        between = np.interp(np.arange(len(part)), np.flatnonzero(~missing), part[~missing])
        days = pl.DataFrame(part.reshape(-1, 24), nan_to_null=True, orient="row")
        before = days.select(pl.all().forward_fill(reach_days)).to_numpy().ravel()
        after = days.select(pl.all().backward_fill(reach_days)).to_numpy().ravel()
        # fmin and fmax pass over NaN, so this is the mean of the two days, or the only one that there is.
        return np.where(short, between, (np.fmin(before, after) + np.fmax(before, after)) / 2)

    if variable != "wind_direction":
        return fill(values), short
    filled = direction_of(fill(np.sin(np.radians(values))), fill(np.cos(np.radians(values))))
    # Opposite neighbours have no mean; the wind then keeps its last direction.
    return pl.Series(filled, nan_to_null=True).forward_fill(24).to_numpy(), short


def _account(
    name: str, variable: Variable, values: Floats, stamps_s: Ints, missing: Mask, interpolated: Mask
) -> Evidence:
    unfilled = np.isnan(values)
    if unfilled.any():
        start = to_datetime(stamps_s[unfilled][0])
        return [rejection("gap_too_long.no_neighbours", source=name, variable=variable, start=start)]
    evidence: Evidence = []
    for code, rows in (("interpolated", missing & interpolated), ("neighbouring_days", missing & ~interpolated)):
        evidence += tally_of(name, variable, variable, code, "filled", stamps_s[rows])
    return evidence


def _leap_years_among(stamps_s: Ints) -> list[str]:
    days, counts = np.unique(stamps_s.astype("datetime64[s]").astype("datetime64[D]"), return_counts=True)
    return [str(day)[:4] for day in days[counts >= 12] if str(day).endswith("-02-29")]


def _leap_day_notes(name: str, filled: dict[Variable, list[str]]) -> Evidence:
    """One note, unless the variables lack the day in different years."""
    filled = {variable: years for variable, years in filled.items() if years}
    if len({tuple(years) for years in filled.values()}) == 1:
        return [note("leap_day_filled", source=name, years=next(iter(filled.values())))]
    return [note("leap_day_filled.of", source=name, variable=one, years=years) for one, years in filled.items()]
