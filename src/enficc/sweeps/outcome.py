"""A finished sweep, and which of its designs answer the user's question."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePath

from enficc.base.evidence import Finding, warning
from enficc.base.files import base_name
from enficc.base.words import Message, msg, shown
from enficc.pipeline.result import Result
from enficc.sweeps.figures import Row
from enficc.sweeps.grid import Axis, Value


def as_typed(value: Value) -> str:
    if value is None or isinstance(value, bool):
        return "null" if value is None else str(value).lower()
    return shown(value, "raw")


def number_of(row: Row, axis: Axis) -> float:
    value = row.design[axis.key.typed]
    assert isinstance(value, int | float)
    return value


def sound_if_any(rows: Sequence[Row]) -> list[Row]:
    return [row for row in rows if not row.doubts] or list(rows)


@dataclass(frozen=True)
class Sweep:
    id: str
    base: Result
    """The plant as its file has it, with its doubts priced."""
    axes: list[Axis]
    rows: list[Row]
    shared: list[Finding]
    """The plant's own warnings. No row repeats one that all have."""
    target_kwh_day: float | None = None

    @property
    def varied(self) -> list[Axis]:
        return [axis for axis in self.axes if len(axis.values) > 1] or self.axes[:1]

    @property
    def fixed(self) -> list[str]:
        """What every design has, as it was typed."""
        return [f"{axis.key.typed}={as_typed(axis.values[0])}" for axis in self.axes if axis not in self.varied]

    def values_of(self, row: Row) -> dict[str, str]:
        return {axis.key.typed: _short(row.design[axis.key.typed], axis) for axis in self.varied}

    def described(self, row: Row) -> Message:
        values = [f"{key}={value}" for key, value in self.values_of(row).items()]
        return msg("sweep.design", number=row.number, values=values)

    @cached_property
    def computed(self) -> list[Row]:
        return [row for row in self.rows if row.status == "ok"]

    @property
    def estimating(self) -> list[Axis]:
        """The keys that vary how the energy is estimated, and not what is built."""
        return [axis for axis in self.axes if len(axis.values) > 1 and axis.key.is_of_the_estimate]

    def estimated_alike(self, apart_from: Sequence[Axis | None] = ()) -> list[Row]:
        """The rows of one way of estimating: the plant file's, as far as it has a figure, and otherwise the first."""
        held = [axis for axis in self.estimating if axis not in apart_from]
        if not held or not self.computed:
            return self.computed
        nearest = max(self.computed, key=lambda row: sum(row.design[axis.key.typed] == axis.own for axis in held))
        return [row for row in self.computed if _values(row, held) == _values(nearest, held)]

    @cached_property
    def _rivals(self) -> list[Row]:
        """The designs among which one can be the best. Ways of estimating one design have none."""
        return [] if self.estimating == self.varied else sound_if_any(self.estimated_alike())

    @cached_property
    def _candidates(self) -> list[Row]:
        """For the answer. A target may be asked of any key."""
        return self.estimated_alike(apart_from=[] if self.target_kwh_day is None else self.varied[:1])

    @cached_property
    def best_for_enficc(self) -> Row | None:
        return max(self._rivals, key=lambda row: (row.figure, row.annual_mwh), default=None)

    @cached_property
    def best_for_energy(self) -> Row | None:
        return max(self._rivals, key=lambda row: (row.annual_mwh, row.figure), default=None)

    @cached_property
    def backing(self) -> list[Row]:
        """The designs that reach the target, from the least value of the first key."""
        if self.target_kwh_day is None:
            return []
        reach = [row for row in self._candidates if row.figure >= self.target_kwh_day]
        return sorted(reach, key=lambda row: (number_of(row, self.varied[0]), -row.figure))

    @cached_property
    def chosen(self) -> Row | None:
        if self.target_kwh_day is not None:
            return next(iter(sound_if_any(self.backing)), None)
        return self.best_for_enficc or next(iter(self._candidates), None)

    @property
    def answer(self) -> list[Row]:
        """Every design; or, with a target, the one that was asked for."""
        return self.rows if self.target_kwh_day is None else [self.chosen] if self.chosen else []

    def conclusions(self) -> list[Message]:
        return [*self._of_the_target(), *self._of_the_best(), *self._of_the_estimates()]

    def _of_the_target(self) -> list[Message]:
        chosen, target = self.chosen, self.target_kwh_day
        if target is None or chosen is None:
            return []
        key = self.varied[0].key.typed
        return [msg("sweep.least", key=key, target=target, design=self.described(chosen), value=chosen.figure)]

    def _of_the_estimates(self) -> list[Message]:
        """How far the ways of estimating move the answer's figure."""
        answer = self.chosen or next(iter(self._candidates), None)
        if answer is None or not self.estimating:
            return []
        built = [axis for axis in self.varied if axis not in self.estimating]
        figures = [row.figure for row in self.computed if _values(row, built) == _values(answer, built)]
        keys = [axis.key.typed for axis in self.estimating]
        facts = {"keys": keys, "count": len(keys), "low": min(figures), "high": max(figures)}
        if not built:
            return [msg("sweep.estimates", **facts)]
        compared_at = self.values_of(self.estimated_alike()[0])
        values = [f"{key}={compared_at[key]}" for key in keys]
        return [msg("sweep.estimates.held", values=values, number=answer.number, **facts)]

    def _of_the_best(self) -> list[Message]:
        firm, energy = self.best_for_enficc, self.best_for_energy
        if firm is None or energy is None:
            return []
        said = [msg("sweep.best_for_enficc", design=self.described(firm), value=firm.figure, energy=firm.annual_mwh)]
        if firm is energy:
            return [*said, msg("sweep.same_best")]
        said.append(
            msg("sweep.best_for_energy", design=self.described(energy), value=energy.figure, energy=energy.annual_mwh)
        )
        return [
            *said,
            msg(
                "sweep.trade", gain=firm.figure - energy.figure, loss=(energy.annual_mwh or 0) - (firm.annual_mwh or 0)
            ),
        ]

    def cautions(self) -> list[Finding]:
        """What the conclusions must not be read without."""
        chosen = self.chosen
        if not self.computed:
            return [warning("sweep_no_figure", reason=self.rows[0].findings[0].said)]
        found = [warning("sweep_key_idle", key=axis.key.typed) for axis in self.varied if self._changes_nothing(axis)]
        if chosen is None:
            highest = max(self._candidates, key=lambda row: row.figure)
            facts = {"target": self.target_kwh_day, "design": self.described(highest), "value": highest.figure}
            at_limit = highest.binding == "cap" or bool(highest.connection_clipping_pct)
            return [*found, warning("sweep_target_missed.limited" if at_limit else "sweep_target_missed", **facts)]
        rival = self.backing[0] if self.backing else max(self._candidates, key=lambda row: (row.figure, not row.doubts))
        if chosen.doubts:
            found.append(
                warning("sweep_doubtful", design=self.described(chosen), doubts=[one.said for one in chosen.doubts])
            )
        elif rival.doubts:
            doubts = [one.said for one in rival.doubts]
            found.append(
                warning("sweep_doubtful.passed_over", design=self.described(rival), value=rival.figure, doubts=doubts)
            )
        if remarks := [one.said for one in chosen.findings if one not in chosen.doubts]:
            found.append(warning("sweep_doubtful.remarks", design=self.described(chosen), remarks=remarks))
        return found + self._of_the_search(chosen)

    def _of_the_search(self, chosen: Row) -> list[Finding]:
        if self.target_kwh_day is None:
            return []
        axis, found = self.varied[0], []
        others = _apart_from(axis)
        line = sorted(
            (row for row in self.computed if others(row) == others(chosen)), key=lambda row: number_of(row, axis)
        )
        after = line[line.index(chosen) + 1 :]
        if short := next((row for row in after if row.figure < self.target_kwh_day), None):
            found.append(warning("sweep_more_is_less", design=self.described(short), value=short.figure))
        if len(axis.values) > 1 and number_of(chosen, axis) == min(number_of(row, axis) for row in self.rows):
            found.append(warning("sweep_range_starts_high", key=axis.key.typed))
        return found

    def _changes_nothing(self, axis: Axis) -> bool:
        figures: dict[object, list[object]] = {}
        for row in self.computed:
            figures.setdefault(_apart_from(axis)(row), []).append((row.figure, row.annual_mwh))
        return any(len(line) > 1 for line in figures.values()) and all(len(set(line)) == 1 for line in figures.values())


def _short(value: Value, axis: Axis) -> str:
    """A file without its folders, where its name tells it from the others."""
    if not isinstance(value, str) or not PurePath(value).suffix[1:].isalpha():
        return as_typed(value)
    return base_name(value) if len({base_name(str(one)) for one in axis.values}) == len(axis.values) else value


def _values(row: Row, axes: Sequence[Axis]) -> list[Value]:
    return [row.design[axis.key.typed] for axis in axes]


def _apart_from(axis: Axis) -> Callable[[Row], tuple[Value, ...]]:
    return lambda row: tuple(value for key, value in row.design.items() if key != axis.key.typed)
