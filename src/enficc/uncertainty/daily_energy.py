"""A plant's energy day by day, which is how an obligation is called."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import get_args

import numpy as np
from numpy.typing import NDArray

from enficc.base.channels import Floats, Ints
from enficc.pipeline.computation import Computation
from enficc.pipeline.energy_model import Model, stamps_s
from enficc.pipeline.firm_figures import Figures
from enficc.rules.firm_energy import monthly_energy


@dataclass(frozen=True)
class DailyEnergy:
    """Every day of the window, on the plant's clock, by one model."""

    dates: NDArray[np.datetime64]
    energy_kwh: Floats
    enficc_kwh_day: int
    """By that model."""

    @classmethod
    def of(cls, figures: Figures, hourly_kwh: Floats) -> "DailyEnergy":
        day_of_hour = stamps_s(figures.series.frames).astype("datetime64[s]").astype("datetime64[D]")
        dates, day = np.unique(day_of_hour, return_inverse=True)
        firm = figures.firm(monthly_energy(figures.calendar, hourly_kwh))
        return cls(dates, np.bincount(day, weights=hourly_kwh).astype(np.float64), firm.enficc_kwh_day)

    @cached_property
    def calendar_month(self) -> Ints:
        """From 1 to 12."""
        return self.dates.astype("datetime64[M]").astype(np.int64) % 12 + 1

    def biased(self, bias_pct: float) -> "DailyEnergy":
        """The ENFICC stays: it is the resolution's figure, whatever the meter says."""
        return replace(self, energy_kwh=self.energy_kwh * (1 + bias_pct / 100))

    def shortfall_kwh(self, obligation_kwh_day: float) -> Floats:
        """A good day makes up for no other (CREG 071 of 2006, annex 7, numeral 6)."""
        return np.maximum(obligation_kwh_day - self.energy_kwh, 0)


def daily_energy(done: Computation) -> dict[Model, DailyEnergy]:
    """By both models, of a plant that has a figure; by its own alone if the user replaced its energy."""
    assert done.production is not None
    by_model = {}
    for model in get_args(Model):
        figures = Figures(replace(done.job, model=model), done.series)
        if model == done.job.model:
            by_model[model] = DailyEnergy.of(figures, done.production.energy_kwh)
        elif not done.job.has_replaced_energy:
            by_model[model] = DailyEnergy.of(figures, figures.production().energy_kwh)
    return by_model
