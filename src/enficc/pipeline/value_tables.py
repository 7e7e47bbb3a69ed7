"""From the stages' own shapes to the tables that users see, and back; and how two such tables differ."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import timedelta

import numpy as np
import polars as pl

from enficc.base import limits
from enficc.base.channels import COLUMN, HOUR_S, Channel, Channels
from enficc.base.evidence import Evidence, Tally
from enficc.schemas.stage_tables import HourlyMeans
from enficc.series.hourly import frame_of, values_on
from enficc.series.prepare import Prepared

SENSOR = ("source", "sensor", "variable", "height_m")

# Thirty years of a mast are 30 million samples, which need never be one table.
_ROWS_IN_A_PART = 2_000_000


def of_channels(channels: Channels) -> Iterator[pl.DataFrame]:
    """The sensors as rows of ``Samples``, in tables of whole sensors and about two million rows each."""
    part: list[pl.DataFrame] = []
    for source, sensors in channels.items():
        for channel in sensors:
            if sum(map(len, part)) >= _ROWS_IN_A_PART:
                yield pl.concat(part)
                part = []
            part.append(_of_channel(source, channel))
    if part:
        yield pl.concat(part)


def _of_channel(source: str, channel: Channel) -> pl.DataFrame:
    samples = {"time": channel.start_s * 1_000_000, "step_s": channel.step_s, "value": channel.values}
    return pl.DataFrame(samples, nan_to_null=True).select(
        source=pl.lit(source),
        sensor=pl.lit(channel.name),
        variable=pl.lit(channel.variable),
        height_m=pl.lit(channel.height_m, pl.Float64),
        time=pl.col("time").cast(pl.Datetime("us")),
        step_s=pl.col("step_s").cast(pl.Int64),
        value="value",
    )


def as_channels(table: pl.DataFrame, known: Channels) -> Channels:
    """A table of samples as sensors again.

    Args:
        table: Rows of ``Samples``, each sensor's in order of time.
        known: The sensors that it was made from, which give what it does not hold. One with no rows is left out.
    """
    parts = table.partition_by(SENSOR, as_dict=True)
    channels: dict[str, list[Channel]] = {source: [] for source in known}
    for source, sensors in known.items():
        for channel in sensors:
            rows = parts.get((source, channel.name, channel.variable, channel.height_m))
            if rows is None:
                continue
            start_s = rows["time"].dt.epoch("s").to_numpy()
            step_s = rows["step_s"].to_numpy()
            if not (np.array_equal(start_s, channel.start_s) and np.array_equal(step_s, channel.step_s)):
                channel = replace(channel, start_s=start_s, step_s=step_s)
            channels[source].append(channel.with_values(rows["value"].to_numpy()))
    return channels


def _by_source(item: Prepared) -> dict[str, pl.DataFrame]:
    if item.own is None or item.target.mast is None:
        return item.secondaries
    return {item.target.mast.name: item.own} | item.secondaries


def of_prepared(prepared: list[Prepared]) -> pl.DataFrame:
    """The targets' hourly tables as rows of ``HourlyMeans``, with ``series`` only if there are several."""
    parts = []
    for item in prepared:
        for source, frame in _by_source(item).items():
            part = HourlyMeans.from_columns(frame.with_columns(source=pl.lit(source)))
            parts.append(part.select(pl.lit(item.target.name).alias("series"), pl.all()))
    table = pl.concat(parts)
    return table if len(prepared) > 1 else table.drop("series")


def as_prepared(table: pl.DataFrame, known: list[Prepared]) -> list[Prepared]:
    """A table of hourly means as each target's tables again.

    Args:
        table: Rows of ``HourlyMeans``, each source's in order of time. An hour that it skips is a gap.
        known: The targets that it was made from, which alone say which hours were sampled every ten minutes.
    """
    prepared = []
    for item in known:
        own = table.filter(series=item.target.name) if "series" in table else table
        frames = {name: _on_the_calendar(own.filter(source=name), was) for name, was in _by_source(item).items()}
        site = None
        if item.own is not None and item.target.mast is not None:
            site = frames.pop(item.target.mast.name)
        prepared.append(replace(item, own=site, secondaries=frames))
    return prepared


def _on_the_calendar(rows: pl.DataFrame, was: pl.DataFrame) -> pl.DataFrame:
    hour = rows["time"].dt.epoch("s").to_numpy() // HOUR_S
    hours = range(hour[0], hour[-1] + 1)
    columns: dict[str, np.ndarray] = {}
    for name in COLUMN.values():
        if name in was or rows[name].null_count() < rows.height:
            columns[name] = np.full(len(hours), np.nan)
            columns[name][hour - hours.start] = rows[name].to_numpy()
    if "ten_minute" in was:  # No replacement makes an hour one that was sampled every ten minutes.
        sampled = ~np.isnan(values_on(was, COLUMN["wind_speed"], hours))
        columns["ten_minute"] = sampled & (values_on(was, "ten_minute", hours) == 1)
    return frame_of(hours, columns)


def names_in(table: pl.DataFrame) -> list[str]:
    """Which of the columns ``series`` and ``source`` the table has."""
    return [name for name in ("series", "source") if name in table]


def not_among(table: pl.DataFrame, own: pl.DataFrame, keys: Sequence[str]) -> pl.Series:
    """True for each row of ``table`` whose keys no row of ``own`` has.

    Args:
        table, own: The user's, and the stage's that it replaces.
        keys: The columns to match on. A null matches a null.
    """
    known = own.select(keys).unique().with_columns(known=True)
    joined = table.select(keys).join(known, on=keys, how="left", nulls_equal=True, maintain_order="left")
    return joined["known"].is_null()


def left_out(table: pl.DataFrame, own: pl.DataFrame, keys: Sequence[str]) -> pl.DataFrame:
    """The keys of ``own`` that no row of ``table`` has, each once.

    Args:
        table, own, keys: As for ``not_among``.
    """
    wanted = own.select(keys).unique(maintain_order=True)
    return wanted.filter(not_among(wanted, table, keys))


def far_in_time(table: pl.DataFrame, own: pl.DataFrame) -> pl.Series:
    """True for each row of ``table`` that would make the record longer than ``limits.SPAN_YEARS``.

    Args:
        table, own: The user's, and the stage's that it replaces.
    """
    longest = timedelta(days=366 * limits.SPAN_YEARS)
    first, last = own.select(first=pl.col("time").min(), last=pl.col("time").max()).row(0)
    return (table["time"] < last - longest) | (table["time"] > first + longest)


def changes(table: pl.DataFrame, own: pl.DataFrame, keys: Sequence[str], column: str) -> pl.DataFrame:
    """Where a column differs between two tables.

    Args:
        table, own, keys: As for ``not_among``.

    Returns:
        The keys of each value that differs, and the ``action``: dropped, filled or replaced.
    """
    new = pl.col(column)
    old = pl.col("was")
    both = table.select(*keys, column).join(
        own.select(*keys, was=column), on=keys, how="full", coalesce=True, nulls_equal=True
    )
    action = pl.when(new.is_null()).then(pl.lit("dropped")).when(old.is_null()).then(pl.lit("filled"))
    return both.filter(new.ne_missing(old)).select(*keys, action=action.otherwise(pl.lit("replaced")))


def changes_in_weather(
    table: pl.DataFrame, own: pl.DataFrame, keys: Sequence[str], source: str
) -> tuple[int, Evidence]:
    """Count the differences in every weather column.

    Args:
        table, own, keys: As for ``not_among``.
        source: The column that names whose values they are.

    Returns:
        How many values differ, and their ``tallies``.
    """
    found = pl.concat(
        changes(table, own, keys, column).select(
            "time", "action", source=source, channel=pl.lit(column), variable=pl.lit(variable)
        )
        for variable, column in COLUMN.items()
    )
    return found.height, tallies(found)


def tallies(found: pl.DataFrame) -> Evidence:
    """A count for each source, sensor and action, under the reason ``table_replaced``.

    Args:
        found: A row per changed value, with ``time``, ``source``, ``channel``, ``variable`` and ``action``.
    """
    kinds = ("source", "channel", "variable", "action")
    counted = found.group_by(kinds).agg(count=pl.len(), first=pl.col("time").min(), last=pl.col("time").max())
    return [Tally(code="table_replaced", **row) for row in counted.sort(kinds).iter_rows(named=True)]
