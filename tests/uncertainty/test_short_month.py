"""The chance of a short month. Expected values come from probability theory, not from our own output."""

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import expit

from benchmarks import real_short_months
from enficc.runs.study import study
from enficc.uncertainty.resampling import resampled_em_kwh_day
from enficc.uncertainty.risk import assess_risk, likely_range, shortfall_of
from enficc.uncertainty.short_month import chances_of_a_short_month
from tests.support import SITE_YEAR, decade, every_ten_minutes, write_plant

LIMIT = 100_000


def years(seed, count, level=-0.5, spread=0.3):
    """E_m as [year, month], with a weak season in the fourth and fifth months."""
    season = -0.6 * np.isin(np.arange(12), (3, 4))
    return LIMIT * expit(level + season + spread * np.random.default_rng(seed).standard_normal((count, 12)))


def chances(em, obligation):
    return chances_of_a_short_month(em.reshape(1, -1), LIMIT, obligation)


def studied(technology, **options):
    return study(str(write_plant(technology, **options)), lake="lake", model="xm", site=(), secondary=())


@pytest.mark.parametrize("count", [10, 20])
@pytest.mark.parametrize("level", [-3, -0.5, 2])
def test_a_new_year_falls_under_the_least_of_n_once_in_n_plus_one(count, level):
    windows = [years(seed, count, level) for seed in range(200)]
    assert np.mean([chances(em, em.min()).in_a_year for em in windows]) == pytest.approx(1 / (count + 1), abs=0.015)


@pytest.mark.parametrize("share", [0.8, 0.9, 1.1, 1.3, 1.6])
def test_the_stated_chance_comes_true_at_other_obligations(share):
    windows, future = [years(seed, 10) for seed in range(200)], years(1000, 5000).min(axis=1)
    stated = np.mean([chances(em, share * em.min()).in_a_year for em in windows])
    came = np.mean([future < share * em.min() for em in windows])
    # The least of twelve is skewed and the fit is not, which costs up to five points near the median.
    assert stated == pytest.approx(came, abs=0.025, rel=0.12)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.integers(0, 999), st.floats(-4, 6), st.floats(0, 1))
def test_the_chances_rise_with_the_obligation_and_the_months_add_up_to_the_year(seed, level, spread):
    em = years(seed, 10, level, spread)
    found = [chances(em, obligation) for obligation in (0, 1, *np.sort(em.ravel())[::17], LIMIT + 1)]
    yearly = [one.in_a_year for one in found]
    assert yearly == sorted(yearly)
    assert (yearly[0], yearly[-1]) == (0, 1)
    assert yearly[1] < 0.001
    for one in found:
        assert one.by_month.max() - 1e-12 <= one.in_a_year <= one.by_month.sum() + 1e-12


def test_a_year_with_a_dead_month_counts_once_and_leaves_the_others_fit_alone():
    em = years(0, 10)
    usual = chances(em[1:], em.min()).in_a_year
    em[0, 7] = 0
    assert chances(em, 1).in_a_year == pytest.approx(0.1, abs=1e-4)
    assert chances(em, 1).by_month.argmax() == 7
    assert chances(em, years(0, 10).min()).in_a_year == pytest.approx(0.1 + 0.9 * usual)


def test_a_critical_month_in_a_part_year_counts():
    em = years(0, 11).ravel()[:126]
    usual = chances(em[:120], 0.8 * em.min()).in_a_year
    em[123] = 0.7 * em.min()
    assert chances(em, em[123] / 0.7 * 0.8).in_a_year > 2 * usual


@pytest.mark.parametrize(("em", "obligation", "chance"), [(0, 1, 1), (0, 0, 0), (LIMIT, 0.99 * LIMIT, 0), (50, 51, 1)])
def test_months_that_are_all_the_same_leave_no_doubt(em, obligation, chance):
    assert chances(np.full(120, float(em)), obligation).in_a_year == pytest.approx(chance, abs=1e-9)


@pytest.mark.parametrize(("technology", "strength"), [("solar", 1), ("wind", 1), ("wind", 0.5)])
def test_the_range_and_the_chance_agree(technology, strength):
    """The range is of the least of ten years, which a new year falls under once in eleven."""
    both = decade(technology)
    site, secondary = (
        frame.with_columns(pl.selectors.by_name("wind_speed_m_s", require_all=False) * strength)
        for frame in (both.site.filter(SITE_YEAR), both.secondary)
    )
    done = studied(technology, site=every_ten_minutes(site) if technology == "wind" else site, secondary=secondary)
    trials = resampled_em_kwh_day(done, 1000, np.random.default_rng(0))
    spread = likely_range(done, trials)
    found = assess_risk(done, spread.p50_kwh_day, trials=1000)
    assert found.range == spread
    at_p90, at_p10, of_no_energy = (
        shortfall_of(done, trials, obligation).chance_in_a_year
        for obligation in (spread.p90_kwh_day, spread.p10_kwh_day, 1)
    )
    assert at_p90 < 1 / 11 < at_p10
    assert at_p90 < found.shortfall.chance_in_a_year < at_p10
    assert 0.05 < found.shortfall.chance_in_a_year < 0.14
    assert trials.min() > 0
    assert of_no_energy < 0.001


def test_the_months_are_named_right_whichever_one_opens_the_window():
    """The synthetic trade winds are weakest in October."""
    series = {"settings": {"window_first_month": 6}}
    done = studied("wind", declared=decade("wind", first="2010-06-01").site, series=series)
    by_month = assess_risk(done).shortfall.chance_by_calendar_month
    assert done.result.first_month == "2010-06"
    assert list(by_month) == [12, *range(1, 12)]
    assert max(by_month, key=by_month.get) == 10


@pytest.mark.slow
@pytest.mark.parametrize("keys", [{"ihf": 0.95}, {}], ids=["cap", "article 13"])
def test_an_enficc_well_under_the_lowest_month_is_seldom_missed(keys):
    basis = "declared" if keys else "secondary"
    done = studied("wind", keys=keys, **{basis: decade("wind").site})
    assert done.result.enficc_kwh_day < 0.61 * done.result.lowest_em_kwh_day
    at_the_lowest = assess_risk(done, done.result.lowest_em_kwh_day).shortfall.chance_in_a_year
    assert assess_risk(done).shortfall.chance_in_a_year < 0.02 < at_the_lowest


@pytest.mark.slow
def test_on_real_wind_the_chance_is_near_one_in_eleven_and_no_energy_is_unheard_of(shared):
    series = [one for one in real_short_months.wind_series() if len(one.em_kwh_day) > 10]
    decades = [real_short_months.decade_of(one, np.arange(10)) for one in series]
    assert 0.06 < real_short_months.tried(decades, 1)[0].mean() < 0.13
    assert real_short_months.tried(decades, 1e-4)[0].max() < 0.001
