"""Hourly means written as 10-minute values, by repeating them or by drawing lines between them."""

import numpy as np

from enficc.base.channels import HOUR_S, Channel, Mask, to_datetime
from enficc.base.evidence import Evidence, warning
from enficc.base.words import Facts
from enficc.screening.days import Days
from enficc.series.hourly import TEN_MINUTES_S

_FEWEST_BENDS_IN_A_DAY = 14
_PHASES = HOUR_S // TEN_MINUTES_S


def as_hourly_where_it_is(speed: Channel, straight: Mask, source: str) -> tuple[Channel, Evidence]:
    """Those days become what they are, hourly data, which make no qualifying year.

    ``straight`` is from ``zero_second_difference``.
    """
    rows = _hourly_rows(speed, straight)
    if rows is None:
        return speed, []
    false = speed.select(rows & speed.valid)
    hours, which, counts = np.unique(false.start_s // HOUR_S, return_inverse=True, return_counts=True)
    means = np.bincount(which, false.values) / counts
    hourly = Channel(speed.name, speed.variable, hours * HOUR_S, np.full(len(hours), HOUR_S), means)
    start, end = to_datetime(false.start_s[0]), to_datetime(false.start_s[-1])
    facts: Facts = {"source": source, "sensor": speed.name, "sensors": [speed.name], "start": start, "end": end}
    said = warning("not_measured.hourly", value=len(hours), **facts)
    return speed.select(~rows).joined(hourly), [
        *speed.tally(source, "hourly_means", "merged", rows & speed.valid),
        said,
    ]


def _hourly_rows(speed: Channel, straight: Mask) -> Mask | None:
    """Measured wind bends at every sample. Spread-out hours bend only at one or two places in each."""
    days, known = Days(speed), speed.valid
    bent = np.concatenate([[False], ~straight & known[2:] & known[:-2] & known[1:-1], [False]])
    bends = days.totals(bent)
    suspect = (bends >= _FEWEST_BENDS_IN_A_DAY) & (bends <= 0.4 * days.counts) & (days.counts > 24 * 4)
    if not suspect.any():
        return None
    day, phase = np.repeat(np.arange(len(bends)), days.counts)[bent], speed.start_s[bent] % HOUR_S // TEN_MINUTES_S
    by_phase = np.bincount(day * _PHASES + phase, minlength=len(bends) * _PHASES).reshape(-1, _PHASES)
    hourly = suspect & (np.sort(by_phase)[:, -2:].sum(axis=1) >= 0.96 * bends)
    return np.repeat(hourly, days.counts) if hourly.any() else None
