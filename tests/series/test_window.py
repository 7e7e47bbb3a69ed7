"""Which months are modelled, against the measured year and the newest data."""

from datetime import datetime

import polars as pl
import pytest

from enficc.lake.lake import Lake
from enficc.reports.dossier import Dossier
from tests.support import TIME, cli, codes, counts, decade, run, run_on, site_year, write_plant

pytestmark = pytest.mark.slow


def on_fourteen_years(site_from, **settings):
    """The secondary source runs from December 2006 to November 2020."""
    weather, start = decade("solar", first="2006-12-01"), datetime(*site_from, 1)
    site = weather.site.filter(TIME.is_between(start, start.replace(year=start.year + 1), closed="left"))
    return run_on("solar", site=site, secondary=weather.secondary, series={"settings": settings}).json


def test_the_window_grows_back_to_hold_an_older_measured_year():
    result = on_fourteen_years((2009, 3))
    assert result["first_month"] == "2008-12"
    assert result["last_month"] == "2020-11"
    assert "window_grown" in codes(result)


def test_a_fixed_window_with_part_of_the_measured_year_is_warned_of():
    result = on_fourteen_years((2019, 6), window_end="2019-11")
    (found,) = (one for one in result["findings"] if one["code"] == "site_year_partly_outside")
    assert result["status"] == "ok"
    assert found["severity"] == "warning"
    assert "183 days" in found["message"]
    assert "measured days" not in found["message"]


def test_the_warning_counts_what_was_measured_outside_that_year_too():
    weather = decade("solar", first="2006-12-01")
    campaigns = TIME.is_between(datetime(2015, 1, 1), datetime(2015, 4, 11), closed="left")
    campaigns |= TIME.is_between(datetime(2019, 6, 1), datetime(2020, 6, 1), closed="left")
    sources = {"site": weather.site.filter(campaigns), "secondary": weather.secondary}
    result = run_on("solar", **sources, series={"settings": {"window_end": "2019-11"}}).json
    (found,) = (one for one in result["findings"] if one["code"] == "site_year_partly_outside")
    assert "the window holds 283 measured days" in found["message"]


def test_a_window_of_other_months_is_told_to_whoever_signs_and_whoever_files():
    assert "not_december_to_november" not in codes(on_fourteen_years((2015, 1)))
    result = on_fourteen_years((2015, 1), window_first_month=7)
    (found,) = (one for one in result["findings"] if one["code"] == "not_december_to_november")
    assert found["severity"] == "info"
    assert found["message"] in [one.message for one in Dossier(Lake("lake").run("plant", result["run_id"])).caveats]
    assert "For an expansion auction" in " ".join(cli("export", "plant.yaml").text.split())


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


def on_twenty_years(site):
    return run_on("solar", site=site, secondary=decade("solar", first="2000-12-01").secondary).json


def test_rows_of_a_logger_whose_clock_was_reset_are_dropped_and_leave_the_window_alone():
    year = decade("solar", first="2000-12-01").site.filter(TIME.dt.year() == 2019)
    reset = year.slice(8, 4).with_columns(TIME.dt.offset_by("-18y"))
    sound, result = on_twenty_years(year), on_twenty_years(pl.concat([reset, year]))
    assert result["first_month"] == "2010-12"
    assert result["monthly"] == sound["monthly"]
    assert "stray_stamps" in codes(result) - codes(sound)
    assert counts(result)["ghi", "stray_stamp"] == 4


def test_two_campaigns_far_apart_are_not_a_record_of_over_ten_years():
    site = decade("solar", first="2000-12-01").site.filter(TIME.dt.year().is_in([2003, 2019]))
    result = on_twenty_years(site)
    assert result["first_month"] == "2010-12"
    assert "stray_stamps" not in codes(result)


@pytest.mark.parametrize("order", [("long", "short"), ("short", "long")])
def test_a_secondary_that_correlates_best_but_cannot_fill_the_window_displaces_none(order):
    weather = decade("solar")
    closer = (weather.secondary.drop("time") + weather.site.drop("time")) / 2
    closer.with_columns(weather.site["time"]).filter(TIME.dt.year() >= 2016).write_parquet("short.parquet")
    weather.secondary.write_parquet("long.parquet")
    sources = [{"name": name, "files": f"{name}.parquet"} for name in order]
    result = run_on("solar", site=site_year("solar"), series={"secondary": sources}).json
    r_of = {one["secondary"]: one["r"] for one in result["correlations"] if one["variable"] == "ghi"}
    assert r_of["short"] > r_of["long"]
    assert result["monthly"] == run_on("solar", site=site_year("solar"), secondary=weather.secondary).json["monthly"]


def test_a_rejection_for_want_of_the_secondary_that_the_flag_set_aside_says_so():
    plant = write_plant("solar", site=site_year("solar"), secondary=decade("solar").secondary)
    stuck = pl.when(TIME.dt.ordinal_day().is_between(40, 44)).then(25.0).otherwise("temp_air_c")
    site_year("solar").with_columns(temp_air_c=stuck).write_parquet("other.parquet")
    result = run(plant, "--site", "other.parquet").json
    assert result["status"] == "rejected"
    assert "--secondary" in result["reason"]
    assert "temp_air_c" not in result["reason"]
