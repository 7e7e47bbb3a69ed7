"""Step 9: the last gaps."""

import numpy as np
import polars as pl

from enficc.base.channels import COLUMN, Floats, Ints, Mask, Variable, runs_of, tally_of, to_datetime
from enficc.base.collector import Collector
from enficc.base.errors import Rejection
from enficc.physics.atmosphere import standard_pressure_hpa
from enficc.plant.masts import Target
from enficc.plant.schema import Plant
from enficc.series.hourly import direction_of, frame_of, starts_s
from enficc.series.merge import FILLED, MODEL_VARIABLES, ORIGINS, Merged, within_range

ORIGIN_COLUMN: dict[Variable, str] = {
    "wind_speed": "origin",
    "ghi": "origin",
    "wind_direction": "wind_direction_origin",
    "temp_air": "temp_air_origin",
    "pressure": "pressure_origin",
}


def origin_names(codes: np.ndarray) -> pl.Series:
    return pl.Series(ORIGINS).gather(codes)


def complete(merged: Merged, window: range, target: Target, plant: Plant, evidence: Collector) -> pl.DataFrame:
    """The window, with no value missing."""
    settings = plant.series.settings
    reach_days = settings.fill_max_hours // 24 + 7
    margin = 24 * reach_days
    padded = range(window.start - margin, window.stop + margin)
    rows = np.arange(padded.start, padded.stop) - merged.hours.start
    known, rows = (rows >= 0) & (rows < len(merged.hours)), np.clip(rows, 0, len(merged.hours) - 1)
    columns: dict[str, np.ndarray | pl.Series] = {}
    merged.count_clipped(window, evidence)
    for variable in MODEL_VARIABLES[plant.technology]:
        around = np.where(known, merged.values[variable][rows], np.nan)
        values, origins = around[margin:-margin], merged.origins[variable][rows[margin:-margin]]
        missing = np.isnan(values)
        if variable == "pressure":
            values = with_pressure(values, starts_s(window), target, evidence)
        elif missing.any():
            filled, interpolated = _fill(variable, around, settings.interpolate_max_hours, reach_days)
            values = np.where(missing, within_range(variable, filled[margin:-margin], window, plant), values)
            _account(merged.name, variable, values, starts_s(window), missing, interpolated[margin:-margin], evidence)
        columns[COLUMN[variable]] = values
        columns[ORIGIN_COLUMN[variable]] = origin_names(np.where(missing, FILLED, origins))
    return frame_of(window, columns)


def with_pressure(pressure_hpa: Floats, stamps_s: Ints, target: Target, evidence: Collector) -> Floats:
    """Where pressure is missing: the mean of the rest or, with none at all, the standard atmosphere."""
    missing = np.isnan(pressure_hpa)
    if not missing.any():
        return pressure_hpa
    if missing.all():
        stand_in, code = standard_pressure_hpa(target.hub_elevation_m), "standard_atmosphere"
        how = f"the standard atmosphere at the hub's {target.hub_elevation_m:,.0f} m"
    else:
        stand_in, code, how = float(np.nanmean(pressure_hpa)), "mean_pressure", "the mean of the other hours"
    evidence.note(
        "pressure_assumed",
        f"{target.name}: {missing.sum():,} hours have no pressure and take {how}, {stand_in:.1f} hPa.",
    )
    evidence.tallies += tally_of(target.name, "pressure", "pressure", code, "filled", stamps_s[missing])
    return np.where(missing, stand_in, pressure_hpa)


def _fill(variable: Variable, values: Floats, interpolate_max_hours: int, reach_days: int) -> tuple[Floats, Mask]:
    missing = np.isnan(values)
    short = np.zeros(len(values), dtype=bool)
    for start, stop in zip(*runs_of(missing), strict=True):
        short[start:stop] = stop - start <= interpolate_max_hours and start > 0 and stop < len(values)

    def fill(part: Floats) -> Floats:
        between = np.interp(np.arange(len(part)), np.flatnonzero(~missing), part[~missing])
        days = pl.DataFrame(part.reshape(-1, 24), nan_to_null=True, orient="row")
        before = days.select(pl.all().forward_fill(reach_days)).to_numpy().ravel()
        after = days.select(pl.all().backward_fill(reach_days)).to_numpy().ravel()
        return np.where(short, between, (np.fmin(before, after) + np.fmax(before, after)) / 2)

    if variable != "wind_direction":
        return fill(values), short
    filled = direction_of(fill(np.sin(np.radians(values))), fill(np.cos(np.radians(values))))
    # Opposite neighbours have no mean; the wind then keeps its last direction.
    return pl.Series(filled, nan_to_null=True).forward_fill(24).to_numpy(), short


def _account(
    name: str,
    variable: Variable,
    values: Floats,
    stamps_s: Ints,
    missing: Mask,
    interpolated: Mask,
    evidence: Collector,
) -> None:
    if (unfilled := np.isnan(values)).any():
        raise Rejection(
            "gap_too_long",
            f"{name}: {variable} is missing at {to_datetime(stamps_s[unfilled][0]):%Y-%m-%d %H:%M} and at that hour "
            "on all the days around it, so we cannot fill it (enficc default). Add secondary data for that period.",
        )
    for code, rows in (("interpolated", missing & interpolated), ("neighbouring_days", missing & ~interpolated)):
        evidence.tallies += tally_of(name, variable, variable, code, "filled", stamps_s[rows])
    days, counts = np.unique(stamps_s[missing].astype("datetime64[s]").astype("datetime64[D]"), return_counts=True)
    if leap_years := [str(day)[:4] for day in days[counts >= 12] if str(day).endswith("-02-29")]:
        evidence.note(
            "leap_day_filled",
            f"{name}: 29 February is missing in {', '.join(leap_years)} and takes the mean of the neighbouring days.",
        )
