"""Steps 6 and 7: the site's values predicted from the secondary source, and measured ones laid over them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from enficc.base.channels import Floats, Mask, Variable
from enficc.plant.series_settings import Extrapolation
from enficc.series.hourly import mean_turn_deg

_SECTORS = 12
_HOURS_TO_FIT_A_SECTOR = 48
_QUANTILES = np.linspace(0, 1, 201)[1:-1]


@dataclass(frozen=True)
class Line:
    slope: float
    offset: float

    def __call__(self, x: Floats) -> Floats:
        return self.slope * x + self.offset


def variance_ratio(x: Floats, y: Floats) -> Line:
    """Keeps the site's mean and variance (Rogers, Rogers and Manwell 2005)."""
    slope = y.std() / x.std() if np.ptp(x) > 0 else 1.0
    return Line(float(slope), float(y.mean() - slope * x.mean()))


def least_squares(x: Floats, y: Floats) -> Line:
    slope = np.mean((x - x.mean()) * (y - y.mean())) / x.var() if np.ptp(x) > 0 else 1.0
    return Line(float(slope), float(y.mean() - slope * x.mean()))


def quantile_mapping(x: Floats, y: Floats) -> Callable[[Floats], Floats]:
    """Past the outer quantiles it goes on at the variance ratio, so that a few extremes do not set the tails."""
    knots, which = np.unique(np.quantile(x, _QUANTILES), return_inverse=True)
    levels = np.bincount(which, weights=np.quantile(y, _QUANTILES)) / np.bincount(which)
    slope = variance_ratio(x, y).slope
    return lambda new: np.interp(new, knots, levels) + slope * (new - np.clip(new, knots[0], knots[-1]))


@dataclass(frozen=True)
class Pairing:
    """One variable at the site and in its secondary source, on the same hours."""

    variable: Variable
    site: Floats
    secondary: Floats
    secondary_direction_deg: Floats | None = None

    @property
    def concurrent(self) -> Mask:
        return ~(np.isnan(self.site) | np.isnan(self.secondary))

    def predict(self, method: Extrapolation, left_out: Mask | None = None) -> tuple[Floats, Line | None]:
        """For every hour that the secondary has, before any clipping; and the line, if the method is one."""
        x, y = self.secondary, self.site
        known = self.concurrent if left_out is None else self.concurrent & ~left_out
        if self.variable == "wind_direction":
            turn_deg = mean_turn_deg(x[known], y[known])
            return (x + turn_deg) % 360, Line(1.0, turn_deg)
        if self.variable == "pressure":
            # Two barometers near each other differ by their height; a slope would only magnify a faulty one.
            offset = float(np.mean(y[known] - x[known]))
            return x + offset, Line(1.0, offset)
        dark = (x == 0) & (self.variable == "ghi")
        known = known & ~dark
        line = (least_squares if method == "least_squares" else variance_ratio)(x[known], y[known])
        if method == "quantile_mapping":
            return np.where(dark, 0, quantile_mapping(x[known], y[known])(x)), None
        predicted = np.where(dark, 0, line(x))
        if method != "sector_variance_ratio" or self.secondary_direction_deg is None:
            return predicted, line
        sectors = np.floor(self.secondary_direction_deg * _SECTORS / 360 + 0.5) % _SECTORS
        for sector in range(_SECTORS):
            inside = sectors == sector
            if np.sum(inside & known) >= _HOURS_TO_FIT_A_SECTOR:
                predicted[inside] = variance_ratio(x[inside & known], y[inside & known])(x[inside])
        return predicted, None
