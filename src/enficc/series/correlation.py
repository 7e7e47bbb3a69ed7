"""Step 5: Pearson's r between the site and each secondary source, and the choice among them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl

from enficc.base.channels import COLUMN, Floats, Variable
from enficc.base.collector import Collector
from enficc.base.errors import Rejection
from enficc.base.evidence import OUR_DEFAULT, OUR_SETTING
from enficc.plant.schema import Plant
from enficc.series.hourly import has, hours_of, values_on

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
    variable: str
    r: float | None
    hours: int
    best_shift_h: int
    """Hours to add to the secondary's stamps for the highest r."""
    best_shift_r: float | None
    used: bool = False
    slope: float | None = None
    offset: float | None = None


def pearson_r(x: Floats, y: Floats) -> tuple[float, int]:
    """r over the hours that have both, and their number. NaN if either is constant."""
    both = ~(np.isnan(x) | np.isnan(y))
    x, y = x[both], y[both]
    if len(x) < 3 or np.ptp(x) == 0 or np.ptp(y) == 0:
        return math.nan, len(x)
    x, y = x - x.mean(), y - y.mean()
    return float(np.sum(x * y) / math.sqrt(np.sum(x * x) * np.sum(y * y))), len(x)


def _finite(r: float) -> float | None:
    return r if math.isfinite(r) else None


def correlate(site: pl.DataFrame, secondary: pl.DataFrame, variable: Variable, names: tuple[str, str]) -> Correlation:
    hours, column = hours_of(site), COLUMN[variable]
    measured = values_on(site, column, hours)
    padded = values_on(secondary, column, range(hours.start - _WIDEST_SHIFT_H, hours.stop + _WIDEST_SHIFT_H))
    by_shift = {
        shift: pearson_r(measured, padded[_WIDEST_SHIFT_H - shift :][: len(hours)])
        for shift in sorted(range(-_WIDEST_SHIFT_H, _WIDEST_SHIFT_H + 1), key=abs)
    }
    best = max(by_shift, key=lambda shift: np.nan_to_num(by_shift[shift][0], nan=-2))
    return Correlation(*names, variable, _finite(by_shift[0][0]), by_shift[0][1], best, _finite(by_shift[best][0]))


@dataclass(frozen=True)
class PearsonCheck:
    """Of one site series against every secondary source."""

    name: str
    site: pl.DataFrame
    secondaries: Mapping[str, pl.DataFrame]
    plant: Plant

    def correlations(self) -> list[Correlation]:
        return [
            correlate(self.site, secondary, variable, (self.name, source))
            for variable in LEGAL_MINIMUM_R[self.plant.technology]
            for source, secondary in self.secondaries.items()
            if has(secondary, variable)
        ]

    def choose(self, correlations: list[Correlation], evidence: Collector) -> dict[Variable, str]:
        """The source of each checked variable: the passing one with the highest r, and one for both if it can be."""
        minimums = LEGAL_MINIMUM_R[self.plant.technology]
        passes = {found: self._passes(found) for found in correlations}
        failing = {found.secondary for found in correlations if not passes[found]}
        chosen: dict[Variable, str] = {}
        rejections = []
        for variable in minimums:
            rivals = [found for found in correlations if found.variable == variable]
            if not rivals:
                raise Rejection(
                    "no_secondary_variable",
                    f"{self.name}: {self.plant.article('3.4')} needs a secondary series of {variable} to extrapolate "
                    "from, and no secondary source has valid values of it. Add one.",
                )
            best = max(
                rivals,
                key=lambda found: (
                    passes[found],
                    passes[found] and found.secondary in chosen.values(),
                    passes[found] and found.secondary not in failing,
                    -2 if found.r is None else found.r,
                ),
            )
            if len(rivals) > 1:
                scores = ", ".join(f"{found.secondary} {_shown(found.r)}" for found in rivals)
                evidence.note(
                    "secondary_chosen", f"{self.name}: r of {variable} is {scores}; {best.secondary} is taken."
                )
            chosen[variable] = best.secondary
            rejections += self._record(best, variable, evidence)
        if rejections:
            raise rejections[0]
        return chosen

    def _nonzero_r(self, secondary: str) -> float:
        """Over the hours in which both have irradiance."""
        hours = hours_of(self.site)
        measured, modelled = (
            values_on(frame, COLUMN["ghi"], hours) for frame in (self.site, self.secondaries[secondary])
        )
        lit = (measured > 0) & (modelled > 0)
        return pearson_r(measured[lit], modelled[lit])[0]

    def _passes(self, found: Correlation) -> bool:
        variable = next(variable for variable in COLUMN if variable == found.variable)
        return not self._record(found, variable, Collector())

    def _record(self, found: Correlation, variable: Variable, evidence: Collector) -> list[Rejection]:
        settings, law = self.plant.series.settings, self.plant.article("3.4")
        minimum, pair = LEGAL_MINIMUM_R[self.plant.technology][variable], f"{self.name} against {found.secondary}"
        r = math.nan if found.r is None else found.r
        hint = ""
        if found.best_shift_h and found.best_shift_r is not None and found.r is not None:
            hint = (
                f"r of {variable} would be {found.best_shift_r:.3f} with the secondary's stamps moved "
                f"{found.best_shift_h:+d} h."
            )
            report = evidence.warn if found.best_shift_r - found.r >= _TELLING_GAIN_IN_R else evidence.note
            report(
                "shift_hint",
                f"{pair}: {hint} No shift is applied; if a clock is wrong, set its `utc_offset_h` or `label`.",
            )
        _keep_lowest(evidence, variable, found.r)
        rejections = []
        needed, rule = settings.min_concurrent_hours, settings.rule("min_concurrent_hours")
        if not evidence.check(f"concurrent_{variable}", pair, found.hours, ">=", needed, "hours", rule):
            rejections.append(
                Rejection(
                    "too_few_concurrent_hours",
                    f"{pair}: they share {found.hours:,} valid hours of {variable}, and {needed:,} are needed "
                    f"({rule}) for the Pearson check of {law}. Download the secondary source for the period measured "
                    "on site.",
                )
            )
        if not evidence.check(f"pearson_{variable}", pair, r, ">=", minimum, "", law):
            rejections.append(
                Rejection(
                    "pearson_too_low",
                    f"{pair}: r of {variable} is {_shown(found.r, minimum)}, and {law} needs {minimum} or more. "
                    f"{hint + ' ' if hint else ''}Check both clocks, try another secondary source, or remove the site "
                    "data to declare on secondary data alone (art. 13).",
                )
            )
        if variable == "ghi":
            rejections += self._record_nonzero(found.secondary, pair, minimum, evidence)
        return rejections

    def _record_nonzero(self, secondary: str, pair: str, minimum: float, evidence: Collector) -> list[Rejection]:
        r, gate = self._nonzero_r(secondary), self.plant.series.settings.gate_on_nonzero_ghi
        _keep_lowest(evidence, "ghi_nonzero", _finite(r))
        found = f"{pair}: over hours of non-zero irradiance, r of GHI is {_shown(_finite(r), minimum)}, under {minimum}"
        if gate and not evidence.check("pearson_ghi_nonzero", pair, r, ">=", minimum, "", OUR_SETTING):
            cure = "Try another secondary source, or turn gate_on_nonzero_ghi off."
            return [Rejection("pearson_too_low", f"{found} ({OUR_SETTING}). {cure}")]
        if not r >= minimum:
            evidence.warn(
                "pearson_nonzero_low",
                f"{found}. Night hours count in the legal check ({OUR_DEFAULT}); an auditor may leave them out.",
            )
        return []


def _keep_lowest(evidence: Collector, key: str, r: float | None) -> None:
    """With several masts, the result shows the weakest."""
    known = evidence.pearson.get(key, r)
    evidence.pearson[key] = None if r is None or known is None else min(r, known)


def _shown(r: float | None, minimum: float = math.inf) -> str:
    """Enough decimals that a failing r never looks like the threshold."""
    if r is None:
        return "undefined (a series is constant or they do not overlap)"
    return next((f"{r:.{digits}f}" for digits in range(4, 16) if round(r, digits) != minimum), repr(r))
