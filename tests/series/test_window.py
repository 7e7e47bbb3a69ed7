"""Which months are modelled, against the measured year and the newest data."""

from datetime import datetime

import pytest

from tests.support import TIME, codes, decade, run_on


def on_fourteen_years(site_from, **settings):
    """The secondary source runs from December 2006 to November 2020."""
    weather, start = decade("solar", first="2006-12-01"), datetime(*site_from, 1)
    site = weather.site.filter(TIME.is_between(start, start.replace(year=start.year + 1), closed="left"))
    return run_on("solar", site=site, secondary=weather.secondary, series={"settings": settings}).json


def test_the_window_grows_back_to_hold_an_older_measured_year():
    result = on_fourteen_years((2009, 3))
    assert (result["first_month"], result["last_month"], "window_grown" in codes(result)) == (
        "2008-12",
        "2020-11",
        True,
    )


def test_a_fixed_window_with_part_of_the_measured_year_is_warned_of():
    result = on_fourteen_years((2019, 6), window_end="2019-11")
    (found,) = (one for one in result["findings"] if one["code"] == "site_year_partly_outside")
    assert (result["status"], found["severity"], "183 days" in found["message"]) == ("ok", "warning", True)


def test_a_fixed_window_with_none_of_it_is_rejected():
    result = on_fourteen_years((2019, 6), window_end="2017-11")
    assert (result["status"], result["findings"][0]["code"]) == ("rejected", "site_year_outside_window")


def test_leaving_out_the_newest_data_is_a_doubt_priced_on_the_default_window():
    default, older = on_fourteen_years((2015, 1)), on_fourteen_years((2015, 1), window_end="2017-11")
    assert [(doubt["code"], doubt["enficc_without_kwh_day"]) for doubt in older["doubts"]] == [
        ("newest_data_left_out", default["enficc_kwh_day"])
    ]


@pytest.mark.parametrize(("settings", "status"), [({}, "rejected"), ({"window_first_month": 1}, "ok")])
def test_ten_calendar_years_are_told_the_setting_that_takes_them(settings, status):
    years = decade("solar", first="2008-12-01").secondary.filter(TIME.dt.year().is_between(2010, 2019))
    result = run_on("solar", secondary=years, series={"settings": settings}).json
    assert result["status"] == status
    assert status == "ok" or all(words in result["reason"] for words in ("window_first_month: 1", "expansion"))
