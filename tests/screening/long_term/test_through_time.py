"""Steps, drift and clocks: their dates and sizes, and the cause of a rejection."""

import numpy as np
import pytest

from enficc.screening.changes import beyond_the_cycle, departures, strongest_change
from enficc.screening.solar.clock import check_clock
from tests.screening.faults import KINDS, scaled
from tests.screening.support import day_s, days_apart, middle_s, only_doubt, sound_kwh_day, station, warned

NOISE = np.random.default_rng(0).normal(0, 0.02, 400)
DAY = np.arange(400)


@pytest.mark.parametrize(
    ("pattern", "shape", "rows"),
    [
        (DAY >= 250, "step", (250, 400)),
        (DAY / 399, "drift", (0, 400)),
        ((DAY >= 90) & (DAY < 150), "stretch", (90, 150)),
    ],
)
def test_the_shape_the_rows_and_the_size_of_a_change(pattern, shape, rows):
    change = strongest_change(NOISE + 0.15 * pattern, 0.05, 15, 15)
    assert (change.shape, (change.rows.start, change.rows.stop)) == (shape, rows)
    assert change.size == pytest.approx(0.15, abs=0.01)
    assert beyond_the_cycle(NOISE + 0.15 * pattern, change, 15, 365.25).significance > 4


def test_noise_is_no_change_and_nor_is_half_a_season():
    assert (strongest_change(NOISE, 0.05, 15, 15), departures(NOISE, 0.05, 7)) == (None, [])
    seasons = NOISE + 0.06 * np.sin(2 * np.pi * DAY / 365.25)
    change = strongest_change(seasons, 0.05, 15, 15)
    assert beyond_the_cycle(seasons, change, 15, 365.25).significance < 2


@pytest.mark.slow
def test_a_step_has_its_date_and_size():
    result = scaled(station(), "site", ["ghi"], 1.15, middle_s(station())).result()
    doubt = only_doubt(result, "step")
    assert (doubt.source, doubt.sensor) == ("site", "ghi")
    assert days_apart(np.datetime64(doubt.said.fields["date"]).item(), middle_s(station())) <= 10
    assert doubt.said.fields["value"] == pytest.approx(0.14, abs=0.04)


@pytest.mark.slow
def test_soiling_is_a_drift_and_is_priced_without_it():
    doubt = only_doubt(KINDS["a pyranometer drifts"].spoil(station(), None, 25).result(), "drift")
    assert doubt.price_kwh_day < 0
    assert doubt.enficc_without_kwh_day == pytest.approx(sound_kwh_day(station), rel=0.05)


def test_early_years_in_another_unit_are_priced_at_the_level_of_the_rest():
    alone = station().without_site_data()
    doubt = only_doubt(scaled(alone, "secondary", ["ghi"], 0.8, to_s=day_s(2014, 1, 1)).result(), "years_differ")
    assert doubt.said.fields["date"].startswith("2014-01")
    assert doubt.enficc_without_kwh_day == pytest.approx(alone.result().enficc_kwh_day, rel=0.04)


def moved(site, source, hours, from_s, to_s):
    def change(one):
        inside = (one.start_s >= from_s) & (one.start_s < to_s)
        return one.with_values(np.where(inside, np.roll(one.values, hours), one.values))

    return site.changed(source, None, change)


def test_a_year_in_utc_is_named_and_29_february_is_not_blamed():
    alone = station().without_site_data()
    result = moved(alone, "secondary", 5, day_s(2016, 1, 1), day_s(2017, 1, 1)).result()
    doubt = next(doubt for doubt in result.doubts if doubt.code == "clock_shift")
    assert (doubt.start.date().isoformat(), doubt.end.date().isoformat()) == ("2016-01-01", "2016-12-31")
    assert result.status == "rejected"
    assert "utc_offset_h: 0" in result.reason and "29 February" not in result.reason
    assert doubt.enficc_without_kwh_day == pytest.approx(alone.result().enficc_kwh_day, rel=0.005)


def test_an_offset_at_night_is_no_shift_of_the_clock():
    ghi = station().sensor("site", "ghi")
    mornings_missing = ghi.start_s % 86_400 < 5 * 3600
    offset = ghi.with_values(np.where(mornings_missing, np.nan, ghi.values + 33))
    assert check_clock(offset, station().plant.site, station().plant.series.site[0]) == []


def test_a_sensor_change_on_record_is_named_beside_the_step():
    site, when = station(), str(np.datetime64(middle_s(station()), "s"))
    series = site.plant.series.model_dump(exclude_defaults=True)
    series["site"][0]["instruments"] = {
        "sensors": [
            {"column": "ghi", "variable": "ghi", "serial": "1"},
            {"column": "ghi", "variable": "ghi", "serial": "2", "start": when},
        ]
    }
    result = scaled(site.with_keys(series=series), "site", ["ghi"], 1.15, middle_s(site)).result(series_only=True)
    assert f"replaced on {when[:10]}" in warned(result)["step"].message


def test_the_side_of_a_step_that_is_doubted_takes_in_the_scraps_at_the_records_end():
    site = station()
    start_s = site.channels["site"][0].start_s
    scraps = (start_s < start_s[0] + 20 * 86_400) & (start_s % 86_400 >= 12 * 3600)
    site = site.changed("site", ["ghi"], lambda one: one.with_values(np.where(scraps, np.nan, one.values)))
    result = scaled(site, "site", ["ghi"], 0.8, 0, middle_s(site)).result(series_only=True)
    assert days_apart(next(doubt.start for doubt in result.doubts if doubt.code == "step"), start_s[0]) < 1
