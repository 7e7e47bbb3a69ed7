"""Each sensor's samples, as read and as the value checks left them."""

from dataclasses import dataclass

import numpy as np

from enficc.base.channels import Channel, Floats, Ints
from enficc.plant.schema import Plant
from enficc.screening.doubt import Channels
from enficc.series.value_checks import ValueChecks


@dataclass(frozen=True)
class Sensor:
    read: Channel
    checked: Channel

    @property
    def name(self) -> str:
        return self.read.name

    def shares_between(self, edges_s: Ints) -> tuple[Floats, Floats]:
        """Of each period's time, the share with a value that was kept, and with one that was dropped."""
        kept, dropped = (
            np.histogram(self.read.start_s, edges_s - 0.5, weights=self.read.step_s * rows)[0] / np.diff(edges_s)
            for rows in (self.checked.valid, self.read.valid & ~self.checked.valid)
        )
        return kept, dropped

    def valid_share(self, span_s: tuple[int, int]) -> float:
        return min(float(self.shares_between(np.array(span_s))[0][0]), 1)


def span_of(sensors: list[Sensor]) -> tuple[int, int]:
    channels = [sensor.read for sensor in sensors]
    return int(min(one.start_s[0] for one in channels)), int(max(one.start_s[-1] + one.step_s[-1] for one in channels))


def sensors_of(plant: Plant, channels: Channels) -> dict[str, list[Sensor]]:
    """By source. A declared series is taken as it is."""
    found = {}
    for source in plant.series.sources:
        checked = read = [channel for channel in channels[source.name] if len(channel.start_s)]
        if not plant.series.declared:
            checked, _ = ValueChecks(source, source in plant.series.site, plant.site, plant.series.settings).apply(read)
        if read:
            found[source.name] = list(map(Sensor, read, checked))
    return found
