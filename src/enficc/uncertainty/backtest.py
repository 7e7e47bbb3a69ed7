"""How well each extrapolation method predicts a measured month that it has not seen."""

from dataclasses import dataclass, replace
from typing import get_args

import numpy as np

from enficc.base.channels import COLUMN, Floats, Ints, Mask, Variable
from enficc.base.errors import InputError
from enficc.pipeline.computation import Computation
from enficc.pipeline.firm_figures import Figures
from enficc.plant.schema import Plant
from enficc.plant.series_settings import Extrapolation
from enficc.rules.firm_energy import Calendar
from enficc.series.gaps import with_pressure
from enficc.series.hourly import frame_of, starts_s
from enficc.series.merge import MODEL_VARIABLES, Merged, within_range

# A month with fewer concurrent hours says little about a month's energy.
_FEWEST_HOURS_IN_A_MONTH = 360


@dataclass(frozen=True)
class MethodError:
    method: Extrapolation
    in_use: bool
    rms_error_pct: float
    mean_error_pct: float
    worst_error_pct: float
    error_pct_by_month: dict[str, float]


class Trials:
    """The hours that have both site and secondary values, and the plant's energy in them."""

    def __init__(self, done: Computation) -> None:
        self._done, self._plant = done, done.job.plant
        main = MODEL_VARIABLES[self._plant.technology][0]
        series = done.series.merged
        if not has_extrapolation(done):
            raise InputError("nothing_to_back_test.no_extrapolation", plant=self._plant.name)
        known = [
            ~np.isnan(values)
            for merged in series
            for variable, values in merged.values.items()
            if variable != "pressure"
        ]
        paired = [merged.pairings[main].concurrent for merged in series if main in merged.pairings]
        self._rows: Mask = np.all(known + paired, axis=0)
        self._month = Calendar(starts_s(series[0].hours)).index
        self.start_s: Ints = starts_s(series[0].hours)[self._rows]
        if len(np.unique(self._month[self._rows])) < 3:
            raise InputError("nothing_to_back_test.short", plant=self._plant.name)
        self.measured_kwh = self._energy([merged.values for merged in series])

    def predicted_kwh(self, method: Extrapolation) -> Floats:
        """Each month from a fit that left it out."""
        return self._energy([self._held_out(merged, method) for merged in self._done.series.merged])

    def kwh_day_by_month(self, method: Extrapolation) -> dict[str, tuple[float, float]]:
        """On the measured weather and on the predicted, over the concurrent hours of each month that has enough."""
        calendar = Calendar(self.start_s)
        hours, measured = calendar.totals(np.ones(len(self.start_s))), calendar.totals(self.measured_kwh)
        judged = np.flatnonzero((hours >= _FEWEST_HOURS_IN_A_MONTH) & (measured > 0))
        if not len(judged):
            raise InputError("nothing_to_back_test.thin", plant=self._plant.name, threshold=_FEWEST_HOURS_IN_A_MONTH)
        predicted, days = calendar.totals(self.predicted_kwh(method)), hours / 24
        return {calendar.names[at]: (float(measured[at] / days[at]), float(predicted[at] / days[at])) for at in judged}

    def error_of(self, method: Extrapolation) -> MethodError:
        months = self.kwh_day_by_month(method)
        pct = np.array([100 * (predicted / measured - 1) for measured, predicted in months.values()])
        rms, mean, worst = np.round([np.sqrt(np.mean(pct**2)), pct.mean(), pct[np.abs(pct).argmax()]], 2).tolist()
        in_use = method == self._plant.series.settings.extrapolation
        return MethodError(method, in_use, rms, mean, worst, dict(zip(months, pct.round(2).tolist(), strict=True)))

    def _held_out(self, merged: Merged, method: Extrapolation) -> dict[Variable, Floats]:
        values = dict(merged.values)
        for variable, whole in merged.pairings.items():
            rows = np.flatnonzero(whole.concurrent)
            sector = whole.secondary_direction_deg
            pairing = replace(
                whole,
                site=whole.site[rows],
                secondary=whole.secondary[rows],
                secondary_direction_deg=None if sector is None else sector[rows],
            )
            predicted = values[variable].copy()
            for month in np.unique(self._month[rows]):
                left_out = self._month[rows] == month
                if not left_out.all():
                    predicted[rows[left_out]] = pairing.predict(method, left_out)[0][left_out]
            values[variable] = within_range(variable, predicted, merged.hours, self._plant)
        return values

    def _energy(self, weather: list[dict[Variable, Floats]]) -> Floats:
        series, frames = self._done.series, {}
        for target, merged, values in zip(series.targets, series.merged, weather, strict=True):
            columns = {COLUMN[variable]: array for variable, array in values.items()}
            if "pressure" in values:
                columns[COLUMN["pressure"]], _ = with_pressure(values["pressure"], starts_s(merged.hours), target)
            frames[target.name] = frame_of(merged.hours, columns).filter(self._rows)
        return Figures(self._done.job, replace(series, frames=frames)).production().energy_kwh


def has_extrapolation(done: Computation) -> bool:
    main = MODEL_VARIABLES[done.job.plant.technology][0]
    return any(main in merged.pairings for merged in done.series.merged)


def methods_for(plant: Plant) -> list[Extrapolation]:
    return [method for method in get_args(Extrapolation) if plant.wind is not None or method != "sector_variance_ratio"]


def backtest(done: Computation) -> list[MethodError]:
    trials = Trials(done)
    return [trials.error_of(method) for method in methods_for(done.job.plant)]
