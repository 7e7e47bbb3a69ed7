"""Each sensor's samples, as read and as the value checks left them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from enficc.base.channels import Channel, Floats, Ints
from enficc.base.errors import InputError, TransientError
from enficc.base.evidence import Tally
from enficc.lake.lake import StoredRun
from enficc.pipeline.read_sources import read_sources
from enficc.plant.sources import Source
from enficc.screening.doubt import Channels
from enficc.series.mast import Mast


@dataclass(frozen=True)
class Sensor:
    read: Channel
    checked: Channel

    @property
    def name(self) -> str:
        return self.read.name

    def shares_between(self, edges_s: Ints) -> tuple[Floats, Floats]:
        """Of each period's time, the share with a value that was kept, and with one that was dropped."""
        read, kept = (
            np.histogram(one.start_s, edges_s - 0.5, weights=one.step_s * one.valid)[0] / np.diff(edges_s)
            for one in (self.read, self.checked)
        )
        return kept, np.maximum(read - kept, 0)

    def valid_share(self, span_s: tuple[int, int]) -> float:
        return min(float(self.shares_between(np.array(span_s))[0][0]), 1)


def span_of(sensors: list[Sensor]) -> tuple[int, int]:
    channels = [sensor.read for sensor in sensors]
    return int(min(one.start_s[0] for one in channels)), int(max(one.start_s[-1] + one.step_s[-1] for one in channels))


def sensors_of(channels: Channels, masts: Mapping[str, Mast]) -> dict[str, list[Sensor]]:
    """By source. One with no mast was taken as it is: a declared series, or a mast that serves no turbine."""
    found: dict[str, list[Sensor]] = {}
    for source, read in channels.items():
        checked = {(one.name, one.variable): one for one in masts[source].sensors} if source in masts else {}
        for channel in (one for one in read if len(one.start_s)):
            found.setdefault(source, []).append(Sensor(channel, checked.get((channel.name, channel.variable), channel)))
    return found


def with_values_as_recorded(
    sensors: dict[str, list[Sensor]], run: StoredRun, quality: Sequence[Tally]
) -> dict[str, list[Sensor]]:
    """A flagging log and a lidar's ratings drop values while the files are read, so such a source is read again."""
    rated = {tally.source for tally in quality if tally.code == "low_quality"}
    found = dict(sensors)
    for source in run.manifest.job.plant.series.sources:
        if source.name in sensors and (source.flags or source.name in rated):
            recorded = {(one.name, one.variable, one.height_m): one for one in _unsifted(run, source)}
            found[source.name] = [
                Sensor(recorded.get((one.name, one.read.variable, one.read.height_m), one.read), one.checked)
                for one in sensors[source.name]
            ]
    return found


def _unsifted(run: StoredRun, source: Source) -> list[Channel]:
    """Nothing, if the values that were dropped make the source unreadable."""
    job, every_rating = run.manifest.job, {"min_quality_pct": 0}
    files = [file.model_copy(update=every_rating) for file in source.files]
    whole = source.model_copy(update={"flags": [], "files": files})
    series = job.plant.series.model_copy(update={"site": [whole], "secondary": [], "declared": []})
    try:
        channels, _ = read_sources(
            job.plant.model_copy(update={"series": series}), job.series_files, run.lake.fetch_input
        )
    except TransientError:
        raise
    except InputError:
        return []
    return channels[source.name]
