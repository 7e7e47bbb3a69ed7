"""The chance that a future year has a month under an obligation.

A month's energy lies between none and the plant's limit, so it is fitted as the logit of its share of that limit.
The fit is to each year's lowest month. Twelve fits, one to each calendar month, would add up twelve tails that ten
values leave in doubt, and state twice the chance that real weather shows.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import logit, stdtr

from enficc.base.channels import Floats

# The logit has no value at 0: a share under this is no energy.
_LEAST_SHARE = 1e-6
# Nor at 1, and a month held at the limit would stretch the fit's low tail. Chosen on synthetic farms that clip.
_ROOM_OVER_THE_LIMIT = 1.02
# Of logits. It makes years that are all the same a step.
_LEAST_SPREAD = 1e-9


@dataclass(frozen=True)
class Chances:
    in_a_year: float
    """That one month or more of twelve is short."""
    by_month: Floats
    """That each of the twelve is, from the window's first."""


def chances_of_a_short_month(em_kwh_day: Floats, limit_kwh_day: float, obligation_kwh_day: float) -> Chances:
    """From E_m as [trial, month]. No month can give more than ``limit_kwh_day``."""
    if obligation_kwh_day <= 0:
        return Chances(0.0, np.zeros(12))
    if obligation_kwh_day > limit_kwh_day:
        return Chances(1.0, np.ones(12))
    top_kwh_day = _ROOM_OVER_THE_LIMIT * limit_kwh_day
    shares = _by_year(em_kwh_day) / top_kwh_day
    obligation_share = obligation_kwh_day / top_kwh_day
    in_a_year = float(_chance_under(shares.min(axis=2), obligation_share).mean())
    alone = _chance_under(shares, obligation_share).mean(axis=0)
    # The months' own fits say only which of them are short, given that the year has one that is.
    any_of_them = max(1 - np.prod(1 - alone), alone.max())
    if any_of_them == 0:
        return Chances(in_a_year, np.full(12, in_a_year / 12))
    return Chances(in_a_year, in_a_year * alone / any_of_them)


def _by_year(em_kwh_day: Floats) -> Floats:
    """As [trial, year, month]. A month left over stands in for the last year's if it is lower: it may be critical."""
    trials, months = em_kwh_day.shape
    left_over = months % 12
    years = em_kwh_day[:, : months - left_over].reshape(trials, -1, 12).copy()
    years[:, -1, :left_over] = np.minimum(years[:, -1, :left_over], em_kwh_day[:, months - left_over :])
    return years


def _chance_under(shares: Floats, obligation_share: float) -> Floats:
    """That one more year is under the obligation, from shares as [trial, year, ...].

    One more of n normal values lies at their mean plus s √(1 + 1/n) times Student's t, with n − 1 degrees of freedom.
    Years with no energy are outside the fit, and recur as often as they came.
    """
    has_energy = shares > _LEAST_SHARE
    years = np.maximum(has_energy.sum(axis=1), 1)
    freedom = np.maximum(years - 1, 1)
    logits = _logit(shares)
    mean = np.sum(logits, axis=1, where=has_energy) / years
    variance = np.sum((logits - mean[:, None]) ** 2, axis=1, where=has_energy) / freedom
    spread = np.maximum(np.sqrt(variance * (1 + 1 / years)), _LEAST_SPREAD)
    under = stdtr(freedom, (_logit(np.array(obligation_share)) - mean) / spread)
    without_energy = 1 - has_energy.mean(axis=1)
    chance: Floats = without_energy + (1 - without_energy) * under
    return chance


def _logit(shares: Floats) -> Floats:
    logits: Floats = logit(np.maximum(shares, _LEAST_SHARE))
    return logits
