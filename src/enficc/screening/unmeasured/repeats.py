"""Days or years that repeat others of the same sensor."""

from collections import Counter

import numpy as np

from enficc.base.channels import Channel, Floats, Mask, runs_of, to_datetime
from enficc.base.words import msg
from enficc.screening.unmeasured.removal import Resolution, Unmeasured
from enficc.series.correlation import pearson_r

_MOST_LAGS = 60
_SAMPLES_COMPARED = 16
# A stretch of one value equals any other such stretch, and is no copy.
_FEWEST_CHANGES = 15


def repeats(channel: Channel, resolution: Resolution, hours: float, witness: Channel | None) -> list[Unmeasured]:
    """The later of two equal stretches is the copy, unless another source follows it the more closely."""
    values, fewest = channel.values, resolution.samples_for(hours, channel)
    copies, original_s = np.zeros(len(values), dtype=bool), None
    for lag in _likely_lags(values):
        for later in _equal_stretches(values, lag, fewest):
            copy, original = later, slice(later.start - lag, later.stop - lag)
            if witness is not None and _agreement(channel, witness, copy) > _agreement(channel, witness, original):
                copy, original = original, copy
            copies[copy] = True
            original_s = channel.start_s[original.start] if original_s is None else original_s
    if original_s is None:
        return []
    return [Unmeasured(channel, copies, "repeated", msg("unmeasured.repeated", original=to_datetime(original_s)))]


def _likely_lags(values: Floats) -> list[int]:
    """In rows. Three peaks in a row, with their spacing, mark a place in the series wherever it is pasted."""
    inner = values[1:-_SAMPLES_COMPARED]
    peaks = np.flatnonzero((inner > values[: len(inner)]) & (inner >= values[2 : len(inner) + 2])) + 1
    tops = values[peaks]
    marks = tops[:-2] + np.pi * tops[1:-1] + np.exp(3) * tops[2:] + np.sqrt(2) * (peaks[2:] - peaks[:-2])
    ordered = np.sort(marks)
    if not (twice := ordered[1:] == ordered[:-1]).any():
        return []
    order = np.argsort(marks)
    one, other = peaks[order[:-1][twice]], peaks[order[1:][twice]]
    for ahead in range(1, _SAMPLES_COMPARED, 2):
        alike = values[one + ahead] == values[other + ahead]
        one, other = one[alike], other[alike]
    return [lag for lag, _ in Counter(np.abs(one - other).tolist()).most_common(_MOST_LAGS)]


def _equal_stretches(values: Floats, lag: int, fewest: int) -> list[slice]:
    later, earlier = values[lag:], values[:-lag]
    same: Mask = later == earlier
    starts, stops = runs_of(same | (np.isnan(later) & np.isnan(earlier)))
    stretches = []
    for run in np.flatnonzero(stops - starts >= fewest):
        rows = slice(starts[run], stops[run])
        changes = np.flatnonzero(np.diff(later[rows]) != 0)
        if same[rows].sum() >= fewest and len(changes) >= _FEWEST_CHANGES:
            # Equal nights at its ends are not part of the copy.
            stretches.append(slice(lag + rows.start + changes[0], lag + rows.start + changes[-1] + 2))
    return stretches


def _agreement(channel: Channel, witness: Channel, rows: slice) -> float:
    part = channel.select(np.arange(rows.start, rows.stop))
    return pearson_r(part.values, witness.values_at(part))[0]
