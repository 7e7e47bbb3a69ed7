"""Sorting secondary files into sources: those that follow each other are one, those of the same hours are rivals."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from enficc.base.channels import HOUR_S, Channel

# Ours. Downloads by the year or the month repeat up to a day at each end, by their clocks.
_SEAM_HOURS = 48
# Ours. Two downloads of one node differ by their rounding, and by the last days that the service has revised.
_SAME_VALUE, _SAME_SHARE = 0.051, 0.95


@dataclass(frozen=True, eq=False)
class Hours:
    """One variable's hourly means, by hours since 1970."""

    numbers: NDArray[np.int64]
    means: NDArray[np.float64]

    @classmethod
    def of(cls, channel: Channel) -> "Hours":
        numbers, hour_of_value = np.unique(channel.start_s[channel.valid] // HOUR_S, return_inverse=True)
        return cls(numbers, np.bincount(hour_of_value, channel.values[channel.valid]) / np.bincount(hour_of_value))

    def contradicts(self, other: "Hours") -> bool:
        """Whether the two give other values for the same hours, beyond a seam."""
        common, own, others = np.intersect1d(self.numbers, other.numbers, assume_unique=True, return_indices=True)
        if len(common) <= min(_SEAM_HOURS, len(self.numbers) // 2, len(other.numbers) // 2):
            return False
        return bool(np.mean(np.abs(self.means[own] - other.means[others]) < _SAME_VALUE) < _SAME_SHARE)


@dataclass(frozen=True)
class Piece:
    """A file, folder or pattern of the call."""

    path: str
    place: tuple[float, ...] | None = None
    hours: dict[str, Hours] = field(default_factory=dict)
    """By variable. Empty if it could not be read."""

    @property
    def family(self) -> str:
        """Its path without the years and dates in it."""
        return re.sub(r"(19|20)\d\d([-_.]?\d\d){0,2}", "", self.path.lower())

    def is_rival_of(self, other: "Piece") -> bool:
        if not self.hours or not other.hours:
            return self.family != other.family
        return any(self.hours[name].contradicts(other.hours[name]) for name in self.hours.keys() & other.hours.keys())


def sources_among(pieces: Sequence[Piece]) -> list[list[int]]:
    """The pieces' places in the sequence, by source. One that could join several joins the most alike."""
    sources: list[list[int]] = []
    for number, piece in enumerate(pieces):
        open_to_it = [source for source in sources if not any(piece.is_rival_of(pieces[other]) for other in source)]
        if open_to_it:
            max(open_to_it, key=lambda source: _likeness(piece, pieces[source[0]])).append(number)
        else:
            sources.append([number])
    return sources


def _likeness(piece: Piece, other: Piece) -> tuple[bool, bool]:
    return piece.place is not None and piece.place == other.place, piece.family == other.family
