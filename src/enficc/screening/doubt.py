"""A doubt is a warning that also says how to find what it is worth."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from enficc.base.channels import Channel, Floats, to_datetime
from enficc.base.channels import Channels as Channels
from enficc.base.evidence import Finding
from enficc.base.words import Facts, Message, msg
from enficc.plant.schema import Plant
from enficc.plant.sources import BASES
from enficc.screening.traces import Trace

ALL_TIME = range(-(2**40), 2**40)
# As ``slight_under_pct``: a note, whatever its price.
ANY_PRICE = math.inf


@dataclass(frozen=True)
class Remedy:
    """The plant, or its channels as read, without what is doubted. It only sets the price, and changes no result."""

    said: Message
    """Fits "ENFICC would be … kWh/day {said}"."""
    plant: Plant | None = None
    mend: Callable[[Channels], Channels] | None = None


@dataclass(frozen=True)
class Suspicion(Finding):
    """A doubt before it is priced. Its fields ``source``, ``sensor``, ``start`` and ``end`` say where it lies."""

    remedy: Remedy | None = field(default=None, compare=False)
    trace: Trace | None = field(default=None, compare=False)
    slight_under_pct: float = 0
    """With a price under this share of the ENFICC, it is only a note."""


def doubt(
    key: str, /, *, remedy: Remedy | None = None, trace: Trace | None = None, slight_under_pct: float = 0, **fields: Any
) -> Suspicion:
    said = msg(key, **fields)
    return Suspicion(said.code, "warning", str(said), key, said.fields, [], remedy, trace, slight_under_pct)


def period(span_s: range) -> Facts:
    """As a doubt's fields, with both ends included."""
    return {"start": to_datetime(span_s.start), "end": to_datetime(span_s.stop - 1)}


def with_settings(plant: Plant, **changes: object) -> Plant:
    settings = plant.series.settings.model_copy(update=changes)
    return plant.model_copy(update={"series": plant.series.model_copy(update={"settings": settings})})


def with_source(plant: Plant, name: str, **changes: object) -> Plant:
    sources: dict[str, Any] = {
        basis: [one.model_copy(update=changes) if one.name == name else one for one in getattr(plant.series, basis)]
        for basis in BASES
    }
    return plant.model_copy(update={"series": plant.series.model_copy(update=sources)})


def on_channels(said: Message, source: str, change: Callable[[Channel], Channel]) -> Remedy:
    return Remedy(said, mend=lambda channels: {**channels, source: [change(one) for one in channels[source]]})


def on_values(
    said: Message,
    source: str,
    sensors: Collection[Channel],
    change: Callable[[Floats], Floats],
    span_s: range = ALL_TIME,
) -> Remedy:
    chosen = {(sensor.name, sensor.variable) for sensor in sensors}

    def changed(channel: Channel) -> Channel:
        if (channel.name, channel.variable) not in chosen:
            return channel
        inside = (channel.start_s >= span_s.start) & (channel.start_s < span_s.stop)
        return channel.with_values(np.where(inside, change(channel.values), channel.values))

    return on_channels(said, source, changed)


def without(said: Message, source: str, sensors: Collection[Channel], span_s: range = ALL_TIME) -> Remedy:
    return on_values(said, source, sensors, lambda values: np.full(len(values), np.nan), span_s)
