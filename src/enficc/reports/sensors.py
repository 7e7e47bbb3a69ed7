"""Each sensor's samples, as read and as the value checks left them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from enficc.base.channels import Channel, Floats, Ints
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
