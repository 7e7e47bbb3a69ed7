"""What the seasons or El Niño may explain is a note with a price. A fault of the same size is a warning."""

from functools import cache

import numpy as np
import polars as pl
import pytest

from enficc.base.channels import DAY_S, HOUR_S, Channel
from enficc.plant.screening import Screening
from enficc.screening.long_term.own_years import check_own_years
from enficc.series.hourly import to_hourly
from tests.screening.faults import scaled
from tests.screening.sites import solar_site, wind_site
from tests.screening.support import day_s, days_apart, middle_s, only_doubt, station, warned


@cache
def one_year():
    return solar_site(2, months=12)


def days_in(site, days):
    return int(site.channels["site"][0].start_s[0]) + days * DAY_S


def with_unseen_clouds(site, from_s, to_s):
    """For a season the satellite misses much of the cloud, as over Bogotá. Its clear hours stay as they were."""

    def brightened(ghi):
        inside, hour = (ghi.start_s >= from_s) & (ghi.start_s < to_s), ghi.start_s // HOUR_S % 24
        clear = np.array([ghi.values[inside & (hour == one)].max() for one in range(24)])[hour]
        return ghi.with_values(np.where(inside, ghi.values + 0.5 * (clear - ghi.values), ghi.values))

    return site.changed("secondary", ["ghi"], brightened)


@cache
def seasonal():
    return with_unseen_clouds(one_year(), days_in(one_year(), 150), days_in(one_year(), 240))


def test_a_season_that_leaves_the_clearest_hours_alone_is_a_note_with_a_price():
    result = seasonal().result()
    [note] = result.doubts
    assert warned(result) == {}
    assert (note.code, note.doubt_status) == ("step", "slight")
    assert note.said.fields["value"] < -0.12
    assert abs(note.said.fields["clearest"]) < 0.04
    assert note.price_kwh_day < 0


def test_a_sensor_that_dims_as_much_for_as_long_is_a_warning():
    site = one_year()
    only_doubt(scaled(site, "site", ["ghi"], 0.83, days_in(site, 150), days_in(site, 240)).result(), "step")


@pytest.mark.parametrize("factor", [0.85, 1.2])
def test_a_step_is_found_and_dated_beside_a_stronger_season(factor):
    when_s = days_in(seasonal(), 75)
    doubt = only_doubt(scaled(seasonal(), "site", ["ghi"], factor, when_s).result(series_only=True), "step")
    assert days_apart(np.datetime64(doubt.said.fields["date"]).item(), when_s) <= 20


def test_a_step_of_the_satellite_is_a_warning_though_the_sites_clearest_hours_stay():
    result = scaled(station(), "secondary", ["ghi"], 0.85, middle_s(station())).result(series_only=True)
    assert {"step", "years_differ", "months_scaled"} & set(warned(result))


def test_a_step_is_found_where_the_logger_skips_the_night():
    site = scaled(one_year(), "site", ["ghi"], 1.25, middle_s(one_year()))
    by_day = site.changed("site", ["ghi"], lambda one: one.select(one.values > 0))
    assert "step" in warned(by_day.result(series_only=True))


def test_a_note_on_the_season_hides_no_wrong_level():
    result = scaled(seasonal(), "site", ["ghi"], 1.4).result(series_only=True)
    assert {"ghi_implausible", "far_from_secondary"} & set(warned(result))


@cache
def reanalysis():
    return wind_site(3).without_site_data()


def stronger(site, factor, first, last):
    return scaled(site, "secondary", ["speed"], factor, day_s(*first, 1), day_s(*last, 1))


def test_the_wind_of_an_el_nino_is_a_note_with_a_price():
    site = stronger(reanalysis(), 1.2, (2014, 9), (2016, 6))
    site = stronger(stronger(site, 0.92, (2010, 12), (2012, 5)), 0.92, (2017, 10), (2018, 5))
    result = site.result()
    [note] = [doubt for doubt in result.doubts if doubt.code == "years_differ"]
    assert "years_differ" not in warned(result)
    assert "El Niño" in note.message
    assert note.doubt_status == "slight"
    assert note.enficc_without_kwh_day is not None


@pytest.mark.parametrize(
    ("factor", "first", "last"), [(1.25, (2012, 7), (2014, 4)), (1.94, (2014, 9), (2016, 6))], ids=["neutral", "knots"]
)
def test_as_much_in_neutral_years_or_far_more_in_an_el_nino_is_a_warning(factor, first, last):
    assert "years_differ" in warned(stronger(reanalysis(), factor, first, last).result())


def on_real_wind(time, speed_m_s, first, last):
    """What the check of a series' own years says of those months."""
    start_s = time.dt.epoch("s").to_numpy()
    speed = Channel("speed", "wind_speed", start_s, np.full(len(start_s), HOUR_S), speed_m_s.to_numpy())
    frame, _ = to_hourly({"wind_speed": speed}, 1)
    used_s = range(day_s(*first, 1), day_s(*last, 1))
    return [doubt.key for doubt in check_own_years(frame, speed, "secondary", used_s, Screening())]


def test_tunjas_la_nina_is_a_note(shared):
    table = pl.read_csv(shared / "data/long/andes/u-p-t-c.csv.gz")
    time = table.select(pl.datetime("YEAR", "MO", "DY", "HR")).to_series()
    assert on_real_wind(time, table["WS10M"], (2002, 12), (2012, 12)) == ["years_differ.enso"]


@pytest.mark.slow
def test_a_step_that_only_just_stands_out_in_ireland_is_not_put_down_to_el_nino(shared):
    table = pl.read_csv(shared / "data/mast/merra2-ne.csv.gz", try_parse_dates=True, infer_schema_length=None)
    table = table.filter(pl.col("DateTime").dt.year() >= 2005)
    stepped = table["WS50m_m/s"] * np.where(table["DateTime"].dt.year() <= 2012, 0.9, 1)
    assert on_real_wind(table["DateTime"], stepped, (2006, 12), (2017, 7)) == ["years_differ.step"]
