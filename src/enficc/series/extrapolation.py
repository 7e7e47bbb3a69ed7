"""Step 6, measure-correlate-predict (MCP): the site's values, predicted from a secondary source.

Article 3.4 leaves the method to the CNO. The variance ratio is our default.
"""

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
    """site = slope × secondary + offset, in the variable's unit."""

    slope: float
    offset: float

    def __call__(self, x: Floats) -> Floats:
        return self.slope * x + self.offset


def variance_ratio(x: Floats, y: Floats) -> Line:
    """MCP by the variance ratio, ŷ = ȳ + (s_y / s_x)(x − x̄), which keeps the site's mean and variance.

    Args:
        x, y: The secondary source's values and the site's, on concurrent hours with none missing.

    Returns:
        The line. Its slope is 1 if x is constant.

    References:
        Rogers, Rogers and Manwell (2005), "Comparison of the performance of four measure-correlate-predict algorithms",
            Journal of Wind Engineering and Industrial Aerodynamics 93(3), 243–264.
    """
    slope = y.std() / x.std() if np.ptp(x) > 0 else 1.0
    return Line(float(slope), float(y.mean() - slope * x.mean()))


def least_squares(x: Floats, y: Floats) -> Line:
    """MCP by ordinary least squares, with slope cov(x, y) / var(x). It keeps the mean, but only r² of the variance.

    Args:
        x, y: As for ``variance_ratio``.

    Returns:
        The line. Its slope is 1 if x is constant.
    """
    slope = np.mean((x - x.mean()) * (y - y.mean())) / x.var() if np.ptp(x) > 0 else 1.0
    return Line(float(slope), float(y.mean() - slope * x.mean()))


def quantile_mapping(x: Floats, y: Floats) -> Callable[[Floats], Floats]:
    """MCP by matching distributions: each quantile of the secondary source becomes the same quantile of the site.

    The quantiles are ours: 0.5 % to 99.5 %, every 0.5 %. Past them it goes on at the variance ratio, so that a few
    extremes do not set the tails.

    Args:
        x, y: As for ``variance_ratio``.

    Returns:
        A function from the secondary's values to the site's.
    """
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
        """The hours in which both have a value."""
        return ~(np.isnan(self.site) | np.isnan(self.secondary))

    def predict(self, method: Extrapolation, left_out: Mask | None = None) -> tuple[Floats, Line | None]:
        """Fit on the concurrent hours, and predict the site's value for every hour that the secondary source has.

        These rules are ours. Direction is turned by the mean circular difference and pressure is moved by the mean
        difference, whatever the method. GHI is fitted and predicted only where the secondary's is not 0, and stays 0
        elsewhere. By sectors, each of twelve with 48 concurrent hours has its own line, and the rest take the overall
        one.

        Args:
            method: The plant's ``series.settings.extrapolation``.
            left_out: Hours to keep out of the fit, for a back-test.

        Returns:
            The predictions, in the variable's unit and not yet held to its range; and the line, where a single one made
            them.
        """
        x = self.secondary
        y = self.site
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
        fit = least_squares if method == "least_squares" else variance_ratio
        line = fit(x[known], y[known])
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
