"""A plant's sensors as they are drawn: the values that count, and those that were dropped, changed or filled."""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import polars as pl

from enficc.base.channels import COLUMN, HOUR_S, Channel, Ints
from enficc.base.evidence import Tally, tallies_in
from enficc.pipeline.computation import Computation
from enficc.ui.thinning import Line

Basis = Literal["site", "secondary", "declared", "series"]

# These leave the values as they are.
_NOT_MARKED = ("stood_in", "averaged", "merged")


@dataclass(frozen=True)
class Mark:
    """The values that one reason touched. One that was never a number is NaN."""

    code: str
    action: str
    values: Line


@dataclass(frozen=True)
class Sensor:
    source: str
    basis: Basis
    """``series`` is the hourly series that the model runs on."""
    channel: Channel
    line: Line
    marks: list[Mark]

    @property
    def span_s(self) -> tuple[int, int]:
        return int(self.channel.start_s[0]), int(self.channel.start_s[-1] + self.channel.step_s[-1])


def sensors_of(done: Computation, stamps: dict[Tally, Ints]) -> list[Sensor]:
    """``stamps`` are those behind each count of the computation's stages."""
    counted: dict[tuple[str, str, str], list[Tally]] = defaultdict(list)
    for tally in dict.fromkeys(tallies_in(done.evidence)):
        if tally in stamps and tally.action not in _NOT_MARKED:
            counted[tally.source, tally.channel, tally.variable].append(tally)

    def sensor(source: str, basis: Basis, read: Channel, kept: Channel, tallies: list[Tally]) -> Sensor:
        return Sensor(source, basis, kept, Line.of(kept.start_s, kept.values), _marks(read, tallies, stamps))

    series, sensors = done.job.plant.series, []
    of_series = []
    for name, frame in done.series.frames.items():
        for channel in _channels_of(frame):
            tallies = counted[name, channel.variable, channel.variable]
            own = [tally for tally in tallies if tally.action == "filled" or tally.code == "prediction_out_of_range"]
            counted[name, channel.variable, channel.variable] = [tally for tally in tallies if tally not in own]
            of_series.append(sensor(name, "series", channel, channel, own))
    for source in series.sources:
        basis: Basis = "secondary" if source in series.secondary else "declared" if series.declared else "site"
        checked = {(one.name, one.variable): one for one in done.validated.checked.get(source.name, [])}
        for read in done.channels[source.name]:
            kept = checked.get((read.name, read.variable), read)
            if len(kept.start_s):
                sensors.append(sensor(source.name, basis, read, kept, counted[source.name, read.name, read.variable]))
    return [*sensors, *of_series]


def _channels_of(frame: pl.DataFrame) -> list[Channel]:
    start_s = frame["time"].dt.epoch("s").to_numpy()
    blank = Channel("", "ghi", start_s, np.full(len(start_s), HOUR_S), np.empty(0))
    return [
        replace(blank, name=variable, variable=variable, values=frame[column].to_numpy())
        for variable, column in COLUMN.items()
        if column in frame.columns
    ]


def _marks(read: Channel, tallies: list[Tally], stamps: dict[Tally, Ints]) -> list[Mark]:
    by_reason: dict[tuple[str, str], list[Ints]] = defaultdict(list)
    for tally in tallies:  # A reader counts file by file.
        by_reason[tally.code, tally.action].append(stamps[tally])
    marks = []
    for (code, action), parts in by_reason.items():
        stamps_s = np.unique(np.concatenate(parts))
        at = replace(read, start_s=stamps_s, step_s=np.ones_like(stamps_s))
        marks.append(Mark(code, action, Line.of(stamps_s, read.values_at(at))))
    return marks
