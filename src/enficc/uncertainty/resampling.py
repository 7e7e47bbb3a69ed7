"""Many versions of the ten years that the site might really have had, given the extrapolation's errors."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d

from enficc.base.channels import DAY_S, ORIGIN_COLUMN, Floats
from enficc.pipeline.computation import Computation
from enficc.pipeline.energy_model import stamps_s
from enficc.rules.firm_energy import Calendar
from enficc.uncertainty.backtest import Trials

BLOCK_DAYS = 30

_FEWEST_HOURS_IN_A_DAY = 20
_FEWEST_BLOCKS = 4
# A day's error is sized by the fifth of the days that are most like it.
_LIKE_DAYS_SHARE = 0.2
# Overlapping blocks tell a variance as well as half as many again that are apart (Meketon and Schmeiser 1984).
_OVERLAP_GAIN = 1.5


@dataclass(frozen=True)
class ErrorModel:
    """A month's true mean energy is a line in its predicted one, plus an error in proportion to its days' scale."""

    scale_kwh: Callable[[Floats], Floats]
    line: Floats
    """Offset and slope."""
    line_spread: Floats
    """A square root of their covariance, for an error of 1."""
    error: float
    freedom: float


def fit_errors(measured_kwh: Floats, predicted_kwh: Floats) -> ErrorModel:
    """From daily energy. It is fitted to running means, so errors that persist count as they do in a month."""
    scale_kwh = _scale_by_level(measured_kwh, predicted_kwh)
    days = len(measured_kwh)
    block_days = max(1, min(BLOCK_DAYS, days // _FEWEST_BLOCKS))
    blocks = max(days / block_days, _FEWEST_BLOCKS)
    measured, predicted, scale = (
        uniform_filter1d(daily, block_days, mode="wrap")
        for daily in (measured_kwh, predicted_kwh, scale_kwh(predicted_kwh))
    )
    x, y = np.column_stack([1 / scale, predicted / scale]), measured / scale
    inverse = np.linalg.pinv(x)
    line = np.array([0.0, 1.0]) + inverse @ (y - x[:, 1])  # What the days leave open stays as predicted.
    error = np.sqrt(np.mean((y - x @ line) ** 2) * blocks / (blocks - 2))
    axes, sizes, _ = np.linalg.svd(inverse, full_matrices=False)
    return ErrorModel(
        scale_kwh, line, axes * sizes * np.sqrt(days / blocks), float(error), _OVERLAP_GAIN * (blocks - 2)
    )


def _scale_by_level(measured_kwh: Floats, predicted_kwh: Floats) -> Callable[[Floats], Floats]:
    """How far off a day of each predicted energy is. Cloudy days err most, as do winds on the steep of the curve."""
    x = np.column_stack([np.ones(len(predicted_kwh)), predicted_kwh])
    squares = (measured_kwh - x @ np.linalg.lstsq(x, measured_kwh)[0]) ** 2
    order = np.argsort(predicted_kwh)
    local = uniform_filter1d(squares[order], max(1, int(_LIKE_DAYS_SHARE * len(order))), mode="reflect")
    # Days at the plant's limit can be exact, and must not take all the weight.
    rms_kwh = np.sqrt(np.maximum(local, max(0.01 * squares.mean(), 1e-6)))
    return lambda daily_kwh: np.interp(daily_kwh, predicted_kwh[order], rms_kwh)


def limit_kwh_day(done: Computation) -> float:
    """A day with every hour as high as the window's highest, which no month can pass."""
    assert done.production is not None
    return 24 * float(done.production.energy_kwh.max())


def resampled_em_kwh_day(done: Computation, trials: int, generator: np.random.Generator) -> Floats:
    """E_m as [trial, month].

    Each trial draws the size of the error and the line, both of which a short overlap leaves in doubt, and then an
    error for each month. Measured hours stay as they are.
    """
    assert done.production is not None
    model = fit_errors(*_days_tested(done))
    daily_kwh = done.production.energy_kwh.reshape(-1, 24).sum(axis=1)
    origins = [frame[ORIGIN_COLUMN["ghi"]] for frame in done.series.frames.values()]
    unmeasured = np.mean([(origin != "measured").to_numpy() for origin in origins], axis=0).reshape(-1, 24).mean(axis=1)
    calendar = Calendar(stamps_s(done.series.frames)[::24])
    known, share, predicted, scale = (
        calendar.totals(daily) / calendar.days
        for daily in (
            (1 - unmeasured) * daily_kwh,
            unmeasured,
            unmeasured * daily_kwh,
            unmeasured * model.scale_kwh(daily_kwh),
        )
    )
    error = model.error * np.sqrt(model.freedom / generator.chisquare(model.freedom, (trials, 1)))
    lines = model.line + error * (generator.standard_normal((trials, 2)) @ model.line_spread.T)
    drawn = lines @ np.array([share, predicted]) + error * scale * generator.standard_normal((trials, len(scale)))
    em: Floats = known + np.minimum(_above_zero(drawn, predicted), share * limit_kwh_day(done))
    return em


def _above_zero(drawn_kwh: Floats, predicted_kwh: Floats) -> Floats:
    """Under half the prediction, an error takes a share of what is left, so it cannot make a month with no energy."""
    half_kwh = np.maximum(predicted_kwh / 2, 1e-9)
    shrunk_kwh = half_kwh * np.exp(np.minimum(drawn_kwh / half_kwh - 1, 0))
    return np.where(drawn_kwh < half_kwh, shrunk_kwh, drawn_kwh)


def _days_tested(done: Computation) -> tuple[Floats, Floats]:
    """The back-test's whole days: their measured energy, and what a fit without their month predicts."""
    tested = Trials(done)
    _, day, hours = np.unique(tested.start_s // DAY_S, return_inverse=True, return_counts=True)
    full = hours >= min(_FEWEST_HOURS_IN_A_DAY, np.median(hours))
    predicted_kwh = tested.predicted_kwh(done.job.plant.series.settings.extrapolation)
    measured, predicted = (
        (np.bincount(day, weights=kwh) * 24 / hours)[full] for kwh in (tested.measured_kwh, predicted_kwh)
    )
    return measured, predicted
