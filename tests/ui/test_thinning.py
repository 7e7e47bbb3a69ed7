"""What is drawn of a long record. All of it is synthetic."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from enficc.base.channels import Channel
from enficc.ui.comparisons import compared
from enficc.ui.record import Sensor
from enficc.ui.screens.timeline import through_time
from enficc.ui.thinning import Line, one_to_a_cell

COUNT = 200_000
STAMPS_S = 600 * np.arange(COUNT)
NOISE = np.random.default_rng(0).uniform(4, 9, COUNT)


def channel(values, stamps_s=STAMPS_S, step_s=600, variable="wind_speed"):
    return Channel("one", variable, stamps_s, np.full(len(stamps_s), step_s), np.asarray(values, dtype=float))


def drawn(one, span_s):
    sensor = Sensor("site", "site", one, Line.of(one.start_s, one.values), [])
    return through_time([sensor], [sensor], span_s, [])["series"]


@pytest.mark.slow
@given(st.integers(0, COUNT - 1), st.integers(0, COUNT), st.integers(1, COUNT), st.sampled_from([0.0, 30.0]))
def test_a_lone_spike_is_drawn_in_its_place_at_any_zoom(row, before, after, value):
    values = NOISE.copy()
    values[row] = value
    bands = Line.of(STAMPS_S, values).bands(600 * (row - before), 600 * (row + after), 300)
    (place,) = np.flatnonzero((bands.highest if value else bands.lowest) == value)
    assert bands.first_s[place] <= 600 * row <= bands.last_s[place]
    assert len(bands.lowest) <= 600


@given(st.integers(0, COUNT - 2), st.integers(1, COUNT))
def test_each_band_has_the_extremes_of_just_its_own_samples(first, length):
    bands = Line.of(STAMPS_S, NOISE).bands(600 * first, 600 * (first + length), 40)
    rows = [NOISE[start // 600 : end // 600 + 1] for start, end in zip(bands.first_s, bands.last_s, strict=True)]
    assert np.array_equal(np.concatenate(rows), NOISE[first : first + length])
    assert bands.highest.tolist() == [part.max() for part in rows]


def test_a_gap_breaks_the_line_and_a_sample_alone_in_it_gets_a_dot():
    kept = np.r_[:50_000, 100_000, 150_000:COUNT]
    line, dots, _ = drawn(channel(NOISE[kept], STAMPS_S[kept]), (0, 600 * COUNT))
    assert len({stamp for stamp, value in line["data"] if value is None}) == 2
    assert set(dots["data"]) == {(1000 * 600 * 100_000, round(NOISE[100_000], 3))}


def test_an_hour_shows_each_sample_as_it_is():
    line, _ = drawn(channel(NOISE), (6000, 9600))
    assert line["data"] == [(600_000 * row, round(NOISE[row], 3)) for row in range(9, 17)]


def test_a_period_with_no_samples_draws_nothing():
    assert drawn(channel(NOISE), (-90_000, -50_000))[0]["data"] == []


def test_a_scatter_keeps_its_outlier():
    other = NOISE.copy()
    other[777] = 0
    rows = one_to_a_cell(NOISE, other, 90)
    assert 777 in rows
    assert len(rows) < 200


def test_ten_minute_samples_meet_an_hourly_source_as_hourly_means():
    hourly = channel(NOISE[:1200].reshape(-1, 6).mean(axis=1), 3600 * np.arange(200), 3600)
    found = compared(channel(NOISE), hourly, None, (0, 600 * COUNT), 3)
    assert found.pairs == 200
    assert found.one == pytest.approx(found.other)


def test_a_shadow_shows_in_its_sector_alone():
    heading = np.random.default_rng(1).uniform(0, 360, COUNT)
    shadowed = NOISE * np.where((heading >= 90) & (heading < 100), 0.8, 1)
    found = compared(
        channel(shadowed), channel(NOISE), channel(heading, variable="wind_direction"), (0, 600 * COUNT), 3
    )
    assert found.ratio_by_sector == pytest.approx([0.8 if sector == 9 else 1 for sector in range(36)])


def test_the_daily_profile_of_a_vane_about_north_is_north():
    vane = channel(np.resize([350, 10], COUNT), variable="wind_direction")
    assert compared(vane, vane, None, (0, 600 * COUNT), 3).by_hour[0] == pytest.approx(np.zeros(24))
