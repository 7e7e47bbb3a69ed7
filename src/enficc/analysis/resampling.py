"""Many versions of the ten years that the site might really have had, given the extrapolation's errors."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from enficc.analysis.backtest import Trials
from enficc.base.channels import DAY_S, Floats, Ints
from enficc.pipeline.energy_model import stamps_s
from enficc.pipeline.stages import Computation
from enficc.rules.firm_energy import Calendar
from enficc.series.gaps import ORIGIN_COLUMN

BLOCK_DAYS = 30

_FEWEST_HOURS_IN_A_DAY = 20


def _blocks(generator: np.random.Generator, pool: int, length: int) -> Ints:
    """Indices into a pool, in runs of consecutive days that wrap around its end."""
    starts = generator.integers(pool, size=length // BLOCK_DAYS + 2)
    skip = generator.integers(BLOCK_DAYS)
    return ((starts[:, None] + np.arange(BLOCK_DAYS)) % pool).ravel()[skip : skip + length]


def _predictors(predicted_kwh: Floats, typical_kwh: float) -> tuple[Floats, Floats]:
    """What the true energy is regressed on, the day's prediction and its month's; and the scale of the error."""
    slow_kwh = uniform_filter1d(predicted_kwh, BLOCK_DAYS, mode="reflect")
    return np.column_stack([np.ones(len(slow_kwh)), predicted_kwh, slow_kwh]), np.sqrt(
        predicted_kwh + 0.1 * typical_kwh
    )


def resampled_em_kwh_day(done: Computation, trials: int, generator: np.random.Generator) -> Floats:
    """E_m as [trial, month].

    Each trial refits measured on predicted daily energy over a block resample of the back-test's days, which
    carries the doubt that a short overlap leaves about the bias; then it adds that fit's residuals, in blocks,
    to every extrapolated day. Measured hours stay as they are.
    """
    assert done.production is not None
    tested = Trials(done)
    _, day, hours = np.unique(tested.start_s // DAY_S, return_inverse=True, return_counts=True)
    full = hours >= min(_FEWEST_HOURS_IN_A_DAY, np.median(hours))
    predicted_kwh = tested.predicted_kwh(done.job.plant.series.settings.extrapolation)
    measured, predicted = (
        (np.bincount(day, weights=kwh) * 24 / hours)[full] for kwh in (tested.measured_kwh, predicted_kwh)
    )
    typical_kwh = max(float(predicted.mean()), 1e-9)
    known_x, known_scale = _predictors(predicted, typical_kwh)
    known_x, known_y = known_x / known_scale[:, None], measured / known_scale

    daily_kwh = done.production.energy_kwh.reshape(-1, 24).sum(axis=1)
    unmeasured = np.mean(
        [(frame[ORIGIN_COLUMN["ghi"]] != "measured").to_numpy() for frame in done.series.frames.values()], axis=0
    )
    doubt = unmeasured.reshape(-1, 24).mean(axis=1)
    x, scale = _predictors(daily_kwh, typical_kwh)
    calendar, most_kwh = Calendar(stamps_s(done.series.frames)[::24]), 24_000 * done.job.plant.connection_limit_mw
    em = np.empty((trials, len(calendar.names)))
    whole_fit = np.linalg.lstsq(known_x, known_y)[0]
    # A year holds only twelve blocks, and the fit's slow terms take up two: resampling alone would run narrow.
    blocks = max(len(known_y) / BLOCK_DAYS, 4)
    widening = np.sqrt(blocks / (blocks - 2))
    for trial in range(trials):
        days = _blocks(generator, len(known_y), len(known_y))
        fit = whole_fit + widening * (np.linalg.lstsq(known_x[days], known_y[days])[0] - whole_fit)
        residuals = widening * (known_y - known_x @ fit)
        drawn_kwh = x @ fit + scale * (residuals - residuals.mean())[_blocks(generator, len(residuals), len(x))]
        em[trial] = calendar.totals(daily_kwh + doubt * (np.clip(drawn_kwh, 0, most_kwh) - daily_kwh)) / calendar.days
    return em
