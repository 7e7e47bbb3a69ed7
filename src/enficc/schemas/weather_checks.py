"""The weather's rules applied to tables: each gives the mask of the rows that break it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
import polars as pl

from enficc.base.channels import COLUMN, HOUR_S, ORIGIN_COLUMN, Floats, Ints, Mask, Variable
from enficc.schemas import weather_rules
from enficc.schemas.model import RowRule
from enficc.schemas.weather_rules import Sky, WeatherRules

# Means and predictions may pass a limit by their last bits.
_ROUNDING = 1e-6
# An hour's samples may overhang it by half an hour at each end.
_OVERHANG_S = 35 * 60
_SERIES_KEYS = ("series", "source", "sensor", "height_m")


@dataclass(frozen=True)
class Record:
    """One sensor's or one series' values of a variable, with the rows of the table that hold them."""

    rows: Ints
    start_s: Ints
    step_s: Ints
    values: Floats
    overhang_s: int = 0
    made_up: Mask | None = None
    """Extrapolated or filled."""

    def sky(self, rules: WeatherRules, overhang_s: int) -> Sky:
        """What the sun allows in each of its intervals.

        Args:
            overhang_s: By which each is widened at both ends.
        """
        return rules.sky(self.start_s - overhang_s, self.step_s + 2 * overhang_s)


Records = Callable[[pl.DataFrame, Variable], Iterator[Record]]


def _parts(frame: pl.DataFrame) -> list[pl.DataFrame]:
    keys = [key for key in _SERIES_KEYS if key in frame and frame[key].ne_missing(frame[key].first()).any()]
    return frame.partition_by(keys) if keys else [frame]


def _seconds(frame: pl.DataFrame) -> Ints:
    if frame["time"].has_nulls():  # pandera reports them, and passes over a check that raises.
        raise ValueError("time")
    return frame["time"].dt.epoch("s").to_numpy()


def of_samples(frame: pl.DataFrame, variable: Variable) -> Iterator[Record]:
    """A variable's records: one for each GHI sensor, whose days are judged apart, and otherwise one for all.

    Args:
        frame: A row per sensor and sample, as ``Samples`` has.
    """
    own = frame.with_row_index("row").filter(pl.col("variable") == variable)
    parts = _parts(own) if variable == "ghi" else [own]
    for part in parts:
        yield Record(part["row"].to_numpy(), _seconds(part), part["step_s"].to_numpy(), part["value"].to_numpy())


def of_hours(frame: pl.DataFrame, variable: Variable) -> Iterator[Record]:
    """A variable's records: one for each series and source of GHI, and otherwise one for all; none if it is all null.

    Args:
        frame: A row per hour and a column per variable. Filled pressure is left out.
    """
    name = COLUMN[variable]
    if frame[name].null_count() == frame.height:
        return
    numbered = frame.with_row_index("row")
    if variable == "pressure" and ORIGIN_COLUMN[variable] in frame:
        numbered = numbered.filter(pl.col(ORIGIN_COLUMN[variable]) != "filled")  # The standard atmosphere stands in.
    parts = _parts(numbered) if variable == "ghi" else [numbered]
    for part in parts:
        made_up = None
        if variable == "ghi" and "origin" in part:
            made_up = part["origin"].is_in(["extrapolated", "filled"]).to_numpy()
        hour_s = np.array([HOUR_S])
        yield Record(part["row"].to_numpy(), _seconds(part), hour_s, part[name].to_numpy(), _OVERHANG_S, made_up)


def of_any_step(frame: pl.DataFrame, variable: Variable) -> Iterator[Record]:
    """A variable's one record, at the usual step of the stamps; none if the column is absent.

    Args:
        frame: A row per stamp, as ``Weather`` has.
    """
    if COLUMN[variable] in frame:
        start_s = _seconds(frame)
        yield Record(np.arange(frame.height), start_s, np.array([_step_s(start_s)]), frame[COLUMN[variable]].to_numpy())


def _step_s(start_s: Ints) -> int:
    """The usual time between stamps, up to an hour."""
    apart_s = np.diff(np.unique(start_s))
    if not len(apart_s):
        return HOUR_S
    lower_median_s = int(np.sort(apart_s)[(len(apart_s) - 1) // 2])
    return min(lower_median_s, HOUR_S)


def value_rules(rules: WeatherRules, records: Records) -> dict[str, RowRule]:
    """The checks of values: ``<variable>_in_range``, ``no_light_at_night`` and ``light_every_day``.

    Args:
        records: ``of_samples``, ``of_hours`` or ``of_any_step``, by the table's shape.
    """

    def in_range(variable: Variable, record: Record) -> Mask:
        low, high = rules.range_of(variable)
        ceiling = record.sky(rules, record.overhang_s).ceiling_w_m2 if variable == "ghi" else high
        return weather_rules.out_of_range(record.values, low - _ROUNDING, ceiling + _ROUNDING)

    def lit_at_night(record: Record) -> Mask:
        return weather_rules.light_at_night(record.values, record.sky(rules, record.overhang_s))

    def dark_all_day(record: Record) -> Mask:
        values = record.values
        if record.made_up is not None:  # A prediction of no light is no sign of a dead sensor.
            values = np.where(record.made_up & (values == 0), np.nan, values)
        return weather_rules.dark_days(values, record.start_s, record.step_s, record.sky(rules, 0))

    def over(variable: Variable, breaks: Callable[[Record], Mask], frame: pl.DataFrame) -> Mask:
        broken = np.zeros(frame.height, dtype=bool)
        for record in records(frame, variable):
            broken[record.rows] = breaks(record)
        return broken

    ranges = {f"{variable}_in_range": partial(over, variable, partial(in_range, variable)) for variable in COLUMN}
    return {
        **ranges,
        "no_light_at_night": partial(over, "ghi", lit_at_night),
        "light_every_day": partial(over, "ghi", dark_all_day),
    }


def filled_gap_rules(rules: WeatherRules) -> dict[str, RowRule]:
    """``gaps_short`` and ``gaps_few`` for a finished series, whose gaps are the hours marked as filled.

    Args:
        rules: Gives ``fill_max_hours`` and ``fill_max_fraction``. Pressure has a fallback, and does not count.
    """
    origins = sorted({name for variable, name in ORIGIN_COLUMN.items() if variable != "pressure"})

    def over(breaks: Callable[[list[Mask]], Mask], frame: pl.DataFrame) -> Mask:
        broken = np.zeros(frame.height, dtype=bool)
        for part in _parts(frame.with_row_index("row")):
            broken[part["row"].to_numpy()] = breaks([part[name].eq_missing("filled").to_numpy() for name in origins])
        return broken

    return {name: partial(over, breaks) for name, breaks in _gap_rules(rules, HOUR_S).items()}


def open_gap_rules(rules: WeatherRules) -> dict[str, RowRule]:
    """``gaps_short`` and ``gaps_few`` for measurements, whose gaps are nulls and skipped stamps.

    The row after skipped stamps answers for them.

    Args:
        rules: Gives ``fill_max_hours`` and ``fill_max_fraction``. Pressure has a fallback, and does not count.
    """

    def over(name: str, frame: pl.DataFrame) -> Mask:
        if frame.is_empty():
            return np.zeros(0, dtype=bool)
        start_s = _seconds(frame)
        step_s = _step_s(start_s)
        place = (start_s - start_s.min()) // step_s
        missing = []
        for variable, column in COLUMN.items():
            if variable != "pressure" and column in frame and frame[column].null_count() < frame.height:
                absent = np.ones(place.max() + 1, dtype=bool)
                absent[place[frame[column].is_not_null().to_numpy()]] = False
                missing.append(absent)
        written = np.unique(place)
        if not missing:
            return np.zeros(frame.height, dtype=bool)
        breaks = _gap_rules(rules, step_s)[name]
        in_gap = np.flatnonzero(breaks(missing))
        return np.isin(place, written[np.searchsorted(written, in_gap)])

    return {name: partial(over, name) for name in _gap_rules(rules, HOUR_S)}


def _gap_rules(rules: WeatherRules, step_s: int) -> dict[str, Callable[[list[Mask]], Mask]]:
    """Each takes the missing steps of every variable."""
    most_steps = rules.fill_max_hours * HOUR_S / step_s

    def too_long(missing: list[Mask]) -> Mask:
        return np.logical_or.reduce([weather_rules.gaps_longer_than(one, most_steps) for one in missing])

    def too_many(missing: list[Mask]) -> Mask:
        return weather_rules.too_many_missing(np.logical_or.reduce(missing), rules.fill_max_fraction)

    return {"gaps_short": too_long, "gaps_few": too_many}


def repeated_or_off_the_hour(frame: pl.DataFrame) -> Mask:
    """True for each row whose stamp is not on the hour, or comes twice in its series and source."""
    broken = _seconds(frame) % HOUR_S != 0
    for part in _parts(frame.select(pl.col(key for key in (*_SERIES_KEYS, "time") if key in frame)).with_row_index()):
        if (np.diff(_seconds(part)) <= 0).any():
            broken[part["index"].to_numpy()] |= part["time"].is_duplicated().to_numpy()
    return broken


def after_a_skipped_hour(frame: pl.DataFrame) -> Mask:
    """True for each row that is not exactly an hour after the one before it in its series."""
    broken = np.zeros(frame.height, dtype=bool)
    for part in _parts(frame.select("series", "time").with_row_index()):
        broken[part["index"].to_numpy()[1:]] = np.diff(_seconds(part)) != HOUR_S
    return broken
