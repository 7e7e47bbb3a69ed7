"""From stamps as written to ordered intervals: repeats, the step, and what a stamp marks."""

from dataclasses import dataclass

import numpy as np

from enficc.base import limits
from enficc.base.channels import DAY_S, HOUR_S, Floats, Ints, to_datetime
from enficc.base.errors import InputError
from enficc.readers.containers.sheets import Place
from enficc.readers.containers.table import Rows
from enficc.readers.options import Label

# A shorter run of equal gaps is taken for missing samples, not for a new step.
_SAMPLES_THAT_SET_A_STEP = 12
_STRAY_GAP_YEARS = 3
_YEAR_S = int(365.25 * DAY_S)


@dataclass(frozen=True)
class Timeline:
    """A table's distinct stamps in order, and how its rows fall on them."""

    stamps_s: Ints
    gap_steps_s: Ints
    """The step in force between each stamp and the next."""
    usual_step_s: int
    order: Ints | None
    group_starts: Ints | None

    def merge(self, values: Floats) -> tuple[Floats, Ints, Ints]:
        """One value per stamp; then, as indices of their stamps, the rows merged away and those lost to a conflict."""
        values = values if self.order is None else values[self.order]
        if self.group_starts is None:
            return values, np.empty(0, dtype=np.int64), np.empty(0, dtype=np.int64)
        low, high = np.fmin.reduceat(values, self.group_starts), np.fmax.reduceat(values, self.group_starts)
        rows, unlike, stamp = np.diff(self.group_starts, append=len(values)), low < high, np.arange(len(low))
        return np.where(unlike, np.nan, low), np.repeat(stamp, (rows - 1) * ~unlike), np.repeat(stamp, rows * unlike)

    @property
    def is_at_mid_interval(self) -> bool:
        step_s = self.usual_step_s
        return step_s >= 600 and bool(np.mean(np.abs(self.stamps_s[:1000] % step_s - step_s / 2) <= 30) > 0.9)

    def intervals(self, label: Label) -> tuple[Ints, Ints]:
        """Each sample's start and length."""
        gaps = self.gap_steps_s
        if not len(gaps) or gaps.strides == (0,):
            step_s = np.broadcast_to(np.int64(self.usual_step_s), self.stamps_s.shape)
        else:
            before, after = np.concatenate([gaps[:1], gaps]), np.concatenate([gaps, gaps[-1:]])
            step_s = {"start": after, "middle": np.minimum(before, after), "end": before}[label]
        return (self.stamps_s if label == "start" else self.stamps_s - step_s // (1 + (label == "middle"))), step_s


def timeline_of(seconds: Ints, rows: Rows) -> Timeline:
    seconds = _without_jitter(seconds)
    gaps_s = np.diff(seconds)
    order = group_starts = None
    ordered = seconds
    if gaps_s.min(initial=1) <= 0:
        order = np.argsort(seconds, kind="stable")
        ordered = seconds[order]
        starts = np.flatnonzero(np.diff(ordered, prepend=ordered[0] - 1))
        if len(starts) < len(ordered):
            group_starts, ordered = starts, ordered[starts]
        gaps_s = np.diff(ordered)
    _refuse_stray_years(seconds, ordered, gaps_s, rows)
    if len(ordered) <= _SAMPLES_THAT_SET_A_STEP and (not len(gaps_s) or np.median(gaps_s) > HOUR_S):
        # A few scattered rows, as in a correction, show their step only by the clock.
        step_s = min(600 if (ordered % 1800).any() else HOUR_S, int(gaps_s.min(initial=HOUR_S)))
        return Timeline(ordered, np.full_like(gaps_s, step_s), step_s, order, group_starts)
    steps_s, usual_s = _steps(gaps_s, rows.name)
    return Timeline(ordered, steps_s, usual_s, order, group_starts)


def _without_jitter(seconds: Ints) -> Ints:
    """Loggers stamp a second or two late; whole minutes are meant unless the step is shorter."""
    off_the_minute = (seconds // 60 * 60 != seconds).any()
    if off_the_minute and len(seconds) > 1 and np.median(np.abs(np.diff(seconds))) >= 55:
        return (seconds + 30) // 60 * 60
    return seconds


def _refuse_stray_years(seconds: Ints, ordered: Ints, gaps_s: Ints, rows: Rows) -> None:
    def line_of(stamp_s: np.integer) -> int:
        return rows.line(np.argmax(seconds == stamp_s))

    for stamp_s in (ordered[0], ordered[-1]):
        if not limits.FIRST_YEAR <= 1970 + stamp_s / _YEAR_S + 0.003 < limits.LAST_YEAR + 1:
            raise InputError(
                "stray_year.outside",
                file=rows.name,
                line=line_of(stamp_s),
                value=np.datetime64(int(stamp_s), "s"),
                start=limits.FIRST_YEAR,
                end=limits.LAST_YEAR,
            )
    if len(ordered) > 20 and gaps_s.max() > _STRAY_GAP_YEARS * _YEAR_S:
        for gap in np.flatnonzero(gaps_s > _STRAY_GAP_YEARS * _YEAR_S):
            if gap < 3 or gap >= len(gaps_s) - 3:
                stray_s, other_s = ordered[[gap, gap + 1] if gap < 3 else [gap + 1, gap]]
                raise InputError(
                    "stray_year.alone",
                    file=rows.name,
                    line=line_of(stray_s),
                    value=to_datetime(stray_s),
                    nearest=to_datetime(other_s),
                )


def _steps(gaps_s: Ints, name: Place) -> tuple[Ints, int]:
    run_starts = np.concatenate([[0], np.flatnonzero(gaps_s[1:] != gaps_s[:-1]) + 1])
    run_gaps_s, run_lengths = gaps_s[run_starts], np.diff(run_starts, append=len(gaps_s))
    distinct_s, which = np.unique(run_gaps_s, return_inverse=True)
    usual_s = int(distinct_s[np.argmax(np.bincount(which, weights=run_lengths))])
    if usual_s > HOUR_S:
        raise InputError(
            "step_too_coarse.daily" if usual_s == DAY_S else "step_too_coarse.hours", file=name, value=usual_s / HOUR_S
        )
    settled = (run_lengths >= _SAMPLES_THAT_SET_A_STEP) & (run_gaps_s <= HOUR_S)
    if (run_gaps_s[settled] == usual_s).all() and distinct_s[0] == usual_s:
        return np.broadcast_to(np.int64(usual_s), gaps_s.shape), usual_s
    in_force_s = np.full(len(run_starts), usual_s)
    if settled.any():
        latest = np.maximum.accumulate(np.where(settled, np.arange(len(settled)), np.argmax(settled)))
        in_force_s = run_gaps_s[latest]
    return np.repeat(np.minimum(in_force_s, run_gaps_s), run_lengths), usual_s
