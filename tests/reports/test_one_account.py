"""A report gives one account of a run: of its site year, of what was dropped, and of its annual energy."""

import re
from datetime import datetime
from pathlib import Path

import numpy as np
import polars as pl
import pytest

from enficc.base.channels import to_seconds
from enficc.lake.lake import Lake
from enficc.reports.charts.plot import RED
from enficc.reports.dossier import Dossier
from enficc.reports.pages import run_page
from enficc.rules.firm_energy import Month, annual_energy_mwh
from tests.reports.support import words_of
from tests.support import SITE_YEAR, TIME, cli, decade, run, run_on, write_plant

MARCH = TIME.dt.strftime("%Y-%m") == "2019-03"
APRIL = TIME.dt.strftime("%Y-%m") == "2019-04"


def stored():
    return Lake("lake").find_run("plant")


@pytest.mark.slow
def test_the_site_year_of_the_warning_is_the_one_that_was_checked():
    """Of the years that qualify, the most complete starts after the gap, and the one most in the window before it."""
    site = decade("solar", first="2009-12-01").site.filter(TIME.is_between(datetime(2019, 3, 1), datetime(2020, 6, 1)))
    site = site.filter(~TIME.is_between(datetime(2019, 3, 20), datetime(2019, 4, 1), closed="left"))
    secondary = decade("solar", first="2009-12-01").secondary
    run_on("solar", site=site, secondary=secondary, series={"settings": {"window_end": "2019-11"}})
    words = words_of(run_page(stored(), "en"))
    assert "only 244 days of the measured year, 2019-04-01 to 2020-03-30" in words
    assert re.search(r"year on site, which the checks are of, starts on (\S+)\.", words)[1] == "2019-04-01"
    assert "Longest gap in the site year 0 days" in words


@pytest.mark.slow
@pytest.mark.parametrize("dropped_by", ["flagging log", "rating"])
def test_values_dropped_while_reading_are_drawn_as_dropped_and_blanks_as_no_data(dropped_by):
    speed = "Wind speed 100 m (m/s)"
    table = decade("wind").site.filter(SITE_YEAR).rename({"wind_speed_m_s": speed})
    table = table.with_columns(pl.when(~APRIL).then(speed).alias(speed))
    source = {"files": "site.csv"}
    if dropped_by == "rating":
        table = table.with_columns(pl.when(MARCH).then(20).otherwise(100).alias("Availability 100 m (%)"))
    else:
        log = f"Data Column\tFlag Name\tStart Time\tEnd Time\n{speed}\tIcing\t2019-03-01 00:00\t2019-04-01 00:00\n"
        Path("log.txt").write_text(log)
        source["faults"] = "log.txt"
    table.write_csv("site.csv")
    run_on("wind", secondary=decade("wind").secondary, series={"site": [source]})
    (sensor,) = [one for one in Dossier(stored()).coverage["site"] if one.name == speed]
    kept, dropped = sensor.shares_between(np.array([to_seconds(datetime(2019, month, 1)) for month in (2, 3, 4, 5)]))
    assert kept.tolist() == [1, 0, 0]
    assert dropped.tolist() == [0, 1, 0]
    strips = run_page(stored(), "en").split("Coverage of each sensor: ")
    assert strips[1].count(RED) == strips[2].split("<h3")[0].count(RED) + 1


@pytest.mark.slow
def test_the_report_and_the_sweep_give_one_annual_energy():
    plant = write_plant("solar", secondary=decade("solar").secondary)
    annual_mwh = sum(month["energy_kwh"] for month in run(plant).json["monthly"]) / 10 / 1000
    (row,) = cli("sweep", plant, "--vary", "ihf=0.1", "--lake", "lake", "--json").json
    assert row["annual_mwh"] == pytest.approx(annual_mwh, abs=0.001)
    assert Dossier(stored()).energy.annual_mwh == pytest.approx(annual_mwh, abs=0.001)


def test_a_part_year_does_not_weigh_its_season_twice():
    year = [Month(f"2019-{month:02}", 1000.0 * month, 0) for month in range(1, 13)]
    assert annual_energy_mwh([*year, Month("2020-01", 1000, 0)]) == annual_energy_mwh(year) == 78
