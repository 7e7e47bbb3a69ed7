"""Finding when a series of days or months departs from its level."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from enficc.base.channels import Floats
from enficc.screening.days import median

# A stretch has two ends to choose where a step has one, so chance finds larger ones.
_STRETCH_HANDICAP = 1.3
# A few blocks understate persistence, and weather always has some.
_LEAST_PERSISTENCE, _MOST_PERSISTENCE = 0.15, 0.6
_FEWEST_BLOCKS = 10
# Steps are the commoner fault, so another shape must fit clearly better.
_PREFERENCE = {"step": 1.0, "drift": 0.88, "stretch": 0.88}


@dataclass(frozen=True)
class Change:
    shape: Literal["step", "drift", "stretch"]
    rows: range
    """After a step, all of a drift, or the stretch itself."""
    size: float
    """Against the other rows; for a drift, from its first row to its last."""
    significance: float = np.inf
    """The size, in standard errors."""
    as_a_step: "Change | None" = None
    """For a drift: noise can make one of the other."""


def departure(values: Floats, threshold: float, fewest: int) -> Change | None:
    """The stretch in which values that should be near 0 most clearly pass the threshold, either way."""
    found = [_above(sign * values, threshold) for sign in (1, -1)]
    sizes = [(rows, median(values[rows.start : rows.stop])) for rows in found]
    counts = [np.count_nonzero(~np.isnan(values[rows.start : rows.stop])) for rows in found]
    clear = [
        (count * abs(size), Change("stretch", rows, size))
        for (rows, size), count in zip(sizes, counts, strict=True)
        if count >= fewest and abs(size) >= threshold
    ]
    return max(clear, key=lambda pair: pair[0])[1] if clear else None


def departures(values: Floats, threshold: float, fewest: int, most: int = 3) -> list[Change]:
    found: list[Change] = []
    values = values.copy()
    while len(found) < most and (change := departure(values, threshold, fewest)):
        found.append(change)
        values[change.rows.start : change.rows.stop] = 0
    return found


def _above(values: Floats, threshold: float) -> range:
    """The run with the largest excess. Its ends are then settled at half its own level, where they are sharpest."""
    rows = _largest_excess(values, threshold)
    if not len(rows):
        return rows
    level = median(values[rows.start : rows.stop])
    return _largest_excess(values, level / 2) if level > 2 * threshold else rows


def _largest_excess(values: Floats, threshold: float) -> range:
    # Capped, so that one wild day neither makes a stretch nor breaks one.
    excess = np.nan_to_num(np.clip(values - threshold, -2 * threshold, 2 * threshold), nan=-1e-9 * threshold)
    total = np.concatenate([[0], np.cumsum(excess)])
    stop = int(np.argmax(total - np.minimum.accumulate(total)))
    return range(int(np.argmin(total[: stop + 1])), stop)


def strongest_change(values: Floats, least_size: float, block: int, fewest: int) -> Change | None:
    """The step, drift or stretch that best fits a series whose own level is unknown.

    Its error comes from the scatter of what the fit leaves, in blocks of ``block`` values and with their persistence.
    A step or a stretch takes at least ``fewest`` values.
    """
    rows = np.flatnonzero(~np.isnan(values))
    if len(rows) < _FEWEST_BLOCKS * block:
        return None
    known = values[rows] - values[rows].mean()
    after = np.arange(1, len(known))
    gains = np.cumsum(known)[:-1] ** 2 / (after * after[::-1])
    step = fewest + int(np.argmax(gains[fewest - 1 : len(gains) - fewest + 1]))
    fits = [
        _fitted("step", range(rows[step], rows[-1] + 1), (rows >= rows[step]).astype(float), known, block),
        _fitted("drift", range(rows[0], rows[-1] + 1), np.interp(rows, rows[[0, -1]], [0.0, 1.0]), known, block),
    ]
    if stretch := departure(values - median(values), least_size, fewest):
        inside = (rows >= stretch.rows.start) & (rows < stretch.rows.stop)
        if not inside.all():
            fits.append(_fitted("stretch", stretch.rows, inside.astype(float), known, block))
    # A drift spreads its size over the record, so the same effect takes twice a step's.
    large = [fit for fit in fits if abs(fit[1].size) >= least_size * (2 if fit[1].shape == "drift" else 1)]
    best = max(large, key=lambda fit: fit[0])[1] if large else None
    return replace(best, as_a_step=fits[0][1]) if best is not None and best.shape == "drift" else best


def beyond_the_cycle(values: Floats, change: Change, block: int, period: float) -> Change:
    """The same change, as far as a smooth cycle of ``period`` rows does not explain it too."""
    angle = 2 * np.pi * np.arange(len(values)) / period
    return beyond(values, change, block, [np.cos(angle), np.sin(angle)])


def beyond(values: Floats, change: Change, block: int, causes: list[Floats]) -> Change:
    """The same change, fitted together with other causes, each of which has a value for every row."""
    rows = np.flatnonzero(~np.isnan(values))
    others = np.column_stack([np.ones(len(values)), *causes])[rows]
    inside = (rows >= change.rows.start) & (rows < change.rows.stop)
    both = np.column_stack([(rows - rows[0]) / len(change.rows) if change.shape == "drift" else inside, values[rows]])
    pattern, left = (both - others @ np.linalg.lstsq(others, both)[0]).T
    return _fitted(change.shape, change.rows, pattern, left, block)[1]


def _fitted(
    shape: Literal["step", "drift", "stretch"], rows: range, pattern: Floats, known: Floats, block: int
) -> tuple[float, Change]:
    """With the sum of squares that it explains."""
    pattern = pattern - pattern.mean()
    weight = float(pattern @ pattern)
    size = float(pattern @ known) / weight
    left = (known - size * pattern)[: len(known) // block * block].reshape(-1, block).mean(axis=1)
    scatter = max(float(left @ left), 1e-18)
    persistence = np.clip(left[1:] @ left[:-1] / scatter, _LEAST_PERSISTENCE, _MOST_PERSISTENCE)
    variance = block * scatter / (len(left) - 3) * (1 + persistence) / (1 - persistence)
    handicap = _STRETCH_HANDICAP if shape == "stretch" else 1
    significance = abs(size) * np.sqrt(weight / variance) / handicap
    return size * size * weight * _PREFERENCE[shape], Change(shape, rows, size, float(significance))
