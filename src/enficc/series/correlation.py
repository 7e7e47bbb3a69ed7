"""Step 5: Pearson's r between the site and each secondary source, and the choice among them."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from enficc.base.channels import COLUMN, HOUR_S, Floats, Mask, Variable
from enficc.base.evidence import OUR_SETTING, Evidence, check, note, rejection, rejections_in, warning
from enficc.base.words import Message, msg
from enficc.plant.schema import Plant
from enficc.series.clock_cure import cure_for_source
from enficc.series.hourly import has, hours_of, values_on
from enficc.series.law import Method, law_of
from enficc.series.mast import Mast

# Article 3.4 of CREG 101 006 and 101 007.
LEGAL_MINIMUM_R: dict[str, dict[Variable, float]] = {
    "wind": {"wind_speed": 0.85},
    "solar": {"ghi": 0.9, "temp_air": 0.84},
}

_WIDEST_SHIFT_H = 12
_TELLING_GAIN_IN_R = 0.01


@dataclass(frozen=True)
class Correlation:
    series: str
    secondary: str
    variable: Variable
    r: float | None
    hours: int
    best_shift_h: int
    """Hours to add to the secondary's stamps for the highest r."""
    best_shift_r: float | None
    used: bool = False
    slope: float | None = None
    offset: float | None = None


def pearson_r(x: Floats, y: Floats) -> tuple[float, int]:
    """Pearson's correlation coefficient: Σ(x − x̄)(y − ȳ) / √(Σ(x − x̄)² Σ(y − ȳ)²).

    Args:
        x, y: On the same hours. Only those that have both count.

    Returns:
        r, unrounded, and the number of those hours. r is NaN with under three, or if either series is constant.
    """
    both = ~(np.isnan(x) | np.isnan(y))
    x = x[both]
    y = y[both]
    if len(x) < 3 or np.ptp(x) == 0 or np.ptp(y) == 0:
        return math.nan, len(x)
    x = x - x.mean()
    y = y - y.mean()
    return float(np.sum(x * y) / math.sqrt(np.sum(x * x) * np.sum(y * y))), len(x)


def _finite(r: float) -> float | None:
    return r if math.isfinite(r) else None


def _centred(values: Floats, known: Mask) -> Floats:
    """Less their mean, and 0 where one is missing."""
    return np.where(known, values - values[known].sum() / max(known.sum(), 1), 0)


def r_by_shift(measured: Floats, padded: Floats) -> Floats:
    """Pearson's r at every lag at once, to find the best one. No threshold is held to these.

    Args:
        measured: Hourly values.
        padded: The other series, with some hours more at each end.

    Returns:
        r against each slice of ``padded`` as long as ``measured``, the earliest first. NaN where it is undefined.
    """
    x_known = ~np.isnan(measured)
    y_known = ~np.isnan(padded)
    x = _centred(measured, x_known)
    y = _centred(padded, y_known)

    def total(of_x: np.ndarray, of_y: np.ndarray) -> Floats:
        return np.correlate(of_y.astype(float, copy=False), of_x.astype(float, copy=False), "valid")

    count = total(x_known, y_known)
    sum_x = total(x, y_known)
    sum_y = total(x_known, y)
    spreads = (count * total(x * x, y_known) - sum_x**2) * (count * total(x_known, y * y) - sum_y**2)
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.where(count >= 3, (count * total(x, y) - sum_x * sum_y) / np.sqrt(spreads), np.nan)


def correlate(site: pl.DataFrame, secondary: pl.DataFrame, variable: Variable, names: tuple[str, str]) -> Correlation:
    """Pearson's r on hourly values (article 3.4), over all concurrent hours and before any gap is filled.

    Args:
        site, secondary: Hourly tables.
        names: Of the series and of the secondary source.

    Returns:
        r as the stamps stand; and the shift within ±12 h that gives the highest, which hints at a wrong clock and is
        never applied.
    """
    hours = hours_of(site)
    column = COLUMN[variable]
    measured = values_on(site, column, hours)
    padded = values_on(secondary, column, range(hours.start - _WIDEST_SHIFT_H, hours.stop + _WIDEST_SHIFT_H))

    def r_at(shift_h: int) -> tuple[float, int]:
        first = _WIDEST_SHIFT_H - shift_h
        return pearson_r(measured, padded[first : first + len(hours)])

    r, concurrent_hours = r_at(0)
    r_of_shifts = np.nan_to_num(r_by_shift(measured, padded), nan=-2, posinf=-2, neginf=-2)
    best_shift_h = _WIDEST_SHIFT_H - int(np.argmax(r_of_shifts))
    best_r = r_at(best_shift_h)[0] if best_shift_h else r
    if math.isnan(best_r) or best_r <= r:
        best_shift_h = 0
        best_r = r
    return Correlation(*names, variable, _finite(r), concurrent_hours, best_shift_h, _finite(best_r))


@dataclass(frozen=True)
class Choice:
    """The secondary source of each checked variable. The evidence holds a rejection if one of them fails."""

    sources: dict[Variable, str]
    pearson: dict[str, float | None]
    evidence: Evidence


@dataclass(frozen=True)
class PearsonCheck:
    """Of one site series against every secondary source."""

    name: str
    site: pl.DataFrame
    secondaries: Mapping[str, pl.DataFrame]
    plant: Plant
    method: Method = "creg-2023"
    masts: Mapping[str, Mast] = field(default_factory=dict)
    """The sensors behind those tables, by source, which know how their stamps were read."""

    def correlations(self) -> list[Correlation]:
        """The r of each variable that article 3.4 names, against each secondary source that has it."""
        return [
            correlate(self.site, secondary, variable, (self.name, source))
            for variable in LEGAL_MINIMUM_R[self.plant.technology]
            for source, secondary in self.secondaries.items()
            if has(secondary, variable)
        ]

    def choose(self, correlations: list[Correlation], too_short: Collection[tuple[str, Variable]] = ()) -> Choice:
        """Hold each r to article 3.4, and choose each variable's secondary source.

        A source passes with r ≥ 0.85 for wind speed (CREG 101 006), or 0.9 for GHI and 0.84 for temperature (101 007),
        over at least ``min_concurrent_hours`` (ours). The order among those that pass is ours: one that can complete
        the window; then the one taken for the other variable; then one that fails in no variable; then the highest r.

        Args:
            correlations: From ``correlations``.
            too_short: Each source and variable that cannot complete the window.

        Returns:
            The choice. Where no source passes, it is the one with the highest r, and the evidence holds a rejection.
        """
        judged = {found: self._judge(found) for found in correlations}
        passes = {found: not rejections_in(evidence) for found, (_, evidence) in judged.items()}
        failing = {found.secondary for found in correlations if not passes[found]}
        chosen: dict[Variable, str] = {}
        pearson: dict[str, float | None] = {}
        evidence: Evidence = []
        contests = []
        for variable in LEGAL_MINIMUM_R[self.plant.technology]:
            rivals = [found for found in correlations if found.variable == variable]
            if not rivals:
                law = law_of(self.plant, self.method).pearson
                evidence.insert(0, rejection("no_secondary_variable", source=self.name, rule=law, variable=variable))
                break
            best = max(
                rivals,
                key=lambda found: (
                    passes[found],
                    passes[found] and (found.secondary, variable) not in too_short,
                    passes[found] and found.secondary in chosen.values(),
                    passes[found] and found.secondary not in failing,
                    -2 if found.r is None else found.r,
                ),
            )
            if len(rivals) > 1:
                scores = [msg("pearson.score", source=found.secondary, r=_shown(found.r)) for found in rivals]
                contests.append(msg("pearson.contest", variable=variable, scores=scores, source=best.secondary))
            displaced = [found for found in rivals if passes[found] and (found.secondary, variable) in too_short]
            if displaced and best not in displaced:
                contests.append(
                    msg("pearson.too_short", sources=[found.secondary for found in displaced], count=len(displaced))
                )
            chosen[variable] = best.secondary
            best_r, best_evidence = judged[best]
            pearson |= best_r
            evidence += best_evidence
        if contests:
            evidence.append(note("secondary_chosen", source=self.name, contests=contests))
        return Choice(chosen, pearson, evidence)

    def _nonzero_r(self, secondary: str) -> float:
        """Over the hours in which both have irradiance."""
        hours = hours_of(self.site)
        measured = values_on(self.site, COLUMN["ghi"], hours)
        modelled = values_on(self.secondaries[secondary], COLUMN["ghi"], hours)
        lit = (measured > 0) & (modelled > 0)
        return pearson_r(measured[lit], modelled[lit])[0]

    def _shift_hint(self, found: Correlation) -> Message:
        """r cannot tell whose clock is wrong, so each source has its cure."""
        cures = []
        for name, mast in self.masts.items():
            is_compared = name == found.secondary or name not in self.secondaries
            if is_compared and found.variable in mast.channels:
                move_h = found.best_shift_h if name == found.secondary else -found.best_shift_h
                channel = mast.channels[found.variable]
                offset_h = self.plant.series.utc_offset_h
                if keys := cure_for_source(channel, mast.source, move_h * HOUR_S, offset_h):
                    cures.append(msg("pearson.clock", source=name, keys=keys))
        hint = msg("pearson.hint", variable=found.variable, value=found.best_shift_r, hours=found.best_shift_h)
        return msg("list.sentences", parts=[hint, *cures])

    def _judge(self, found: Correlation) -> tuple[dict[str, float | None], Evidence]:
        """One correlation's r, under the keys that the result shows; and its checks, with a rejection if one fails."""
        settings = self.plant.series.settings
        law = law_of(self.plant, self.method)
        variable = found.variable
        minimum = LEGAL_MINIMUM_R[self.plant.technology][variable]
        pair = msg("pearson.pair", source=self.name, secondary=found.secondary)
        facts = {"pair": pair, "source": self.name, "variable": variable}
        evidence: Evidence = []
        hints = []
        if found.best_shift_h and found.best_shift_r is not None and found.r is not None:
            hints = [self._shift_hint(found)]
            if found.best_shift_r - found.r >= _TELLING_GAIN_IN_R:
                evidence.append(warning("shift_hint", hint=hints[0], **facts))
            else:
                evidence.append(note("shift_hint", hint=hints[0], **facts))
        needed = settings.min_concurrent_hours
        whose = settings.rule("min_concurrent_hours")
        overlap = check(f"concurrent_{variable}", pair, found.hours, ">=", needed, "hours", whose)
        strength = check(
            f"pearson_{variable}", pair, math.nan if found.r is None else found.r, ">=", minimum, "", law.pearson
        )
        evidence += [overlap, strength]
        if not overlap.passed:
            evidence.append(
                rejection("too_few_concurrent_hours", value=found.hours, threshold=needed, whose=whose, **facts)
            )
        if not strength.passed:
            figures = {"r": _shown(found.r, minimum), "value": found.r, "threshold": minimum}
            advice = [*hints, msg("pearson.cure", secondary_only=law.secondary_only)]
            evidence.append(rejection("pearson_too_low", rule=law.pearson, advice=advice, **figures, **facts))
        if variable != "ghi":
            return {variable: found.r}, evidence
        nonzero_r = self._nonzero_r(found.secondary)
        evidence += self._judge_nonzero(nonzero_r, pair, minimum)
        return {"ghi": found.r, "ghi_nonzero": _finite(nonzero_r)}, evidence

    def _judge_nonzero(self, r: float, pair: Message, minimum: float) -> Evidence:
        """Nights raise r and article 3.4 excludes none, so a low r by day only warns, unless a setting gates on it."""
        facts = {"pair": pair, "r": _shown(_finite(r), minimum), "value": _finite(r), "threshold": minimum}
        if not self.plant.series.settings.gate_on_nonzero_ghi:
            return [] if r >= minimum else [warning("pearson_nonzero_low", **facts)]
        gate = check("pearson_ghi_nonzero", pair, r, ">=", minimum, "", OUR_SETTING)
        return [gate] if gate.passed else [gate, rejection("pearson_too_low.nonzero", **facts)]


def weakest(*masts: Mapping[str, float | None]) -> dict[str, float | None]:
    """The r that the result shows for a plant with several masts.

    Args:
        masts: Each one's r, by variable.

    Returns:
        The lowest of each variable; None if any is undefined.
    """
    lowest: dict[str, float | None] = {}
    for mast in masts:
        for key, r in mast.items():
            known = lowest.get(key, r)
            lowest[key] = None if r is None or known is None else min(r, known)
    return lowest


def _shown(r: float | None, minimum: float = math.inf) -> Message:
    """Enough decimals that a failing r never looks like the threshold."""
    if r is None:
        return msg("pearson.undefined")
    return msg("pearson.r", value=r, digits=next((n for n in range(4, 17) if round(r, n) != minimum), 17))
