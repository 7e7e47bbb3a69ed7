"""Episodes by NOAA's rule, and a plant's months by phase."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from enficc.base.errors import InputError
from enficc.physics.enso import SHIPPED, Episode
from enficc.pipeline.result import Result
from enficc.rules.firm_energy import Month
from enficc.uncertainty.el_nino import by_phase
from enficc.uncertainty.oceanic_nino_index import read_index
from tests.support import cli, decade, write_plant

SEASONS = "DJF JFM FMA MAM AMJ MJJ JJA JAS ASO SON OND NDJ".split()  # noqa: SIM905


def index_file(anomalies, first_year=2011):
    rows = [f"  {SEASONS[n % 12]} {first_year + n // 12}  26.50  {value:.2f}" for n, value in enumerate(anomalies)]
    Path("oni.txt").write_text("\r\n".join([" SEAS  YR   TOTAL   ANOM", *rows, ""]))
    return "oni.txt"


def result_of(first, em_of):
    months = [str(np.datetime64(first) + later) for later in range(120)]
    monthly = [Month(month, 0, em_of(month)) for month in months]
    critical = min(monthly, key=lambda month: month.em_kwh_day)
    return Result("p", "r", "ok", enficc_kwh_day=critical.em_kwh_day, critical_month=critical.month, monthly=monthly)


def test_the_shipped_dates_are_what_the_rule_finds_in_noaas_file(shared):
    assert replace(read_index(str(shared / "data/oni.ascii.txt")), file=None) == SHIPPED


def test_an_episode_takes_five_seasons_at_half_a_degree_when_rounded():
    found = read_index(index_file([0, *[0.46] * 5, 0.44, *[2] * 4, 0, *[-0.5] * 6, -0.44]))
    assert found.listed == [Episode("el_nino", "2011-02", "2011-06"), Episode("la_nina", "2012-01", "2012-06")]
    assert [found.phase_of(month) for month in ("2010-12", "2011-09", "2012-07", "2012-08")] == [
        "unknown",
        "neutral",
        "neutral",
        "unknown",
    ]


def test_a_warm_run_that_the_file_cuts_short_is_unknown_and_not_neutral():
    found = read_index(index_file([-1, -1, 0, 0, 1, 1, 1, 1]))
    assert (found.first_month, found.last_month, found.listed) == ("2011-03", "2011-04", [])
    assert read_index(index_file([0, 0, 1, 1, 1, 1, 1])).phase_of("2011-07") == "el_nino"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("DJF 2011 26.5 0.1\nFMA 2011 26.5 0.1", "line 2: the season centred on 2011-02"),
        ("DJF 2011 26.5 0.1\nJFM 2011 26.5 -99.90", "line 2"),
        ("DJF 2011 26.50", "line 1"),
        ("<html>", "is not a row"),
        ("SEAS YR TOTAL ANOM\n", "too few seasons"),
    ],
)
def test_a_file_that_is_not_the_index_is_refused(text, words):
    Path("oni.txt").write_text(text)
    with pytest.raises(InputError, match=words):
        read_index("oni.txt")


def test_months_are_summed_up_by_phase():
    special = {"2015-11": 600, "2013-05": 500}
    found = by_phase(result_of("2010-12", lambda month: special.get(month, 1000)))
    # By hand: October 2014 to April 2016 is 19 months, and September 2018 to June 2019 is 10.
    warm = found.phases[0]
    assert (warm.phase, warm.months, warm.episodes) == ("el_nino", 29, 2)
    assert warm.mean_em_kwh_day == pytest.approx(1000 - 400 / 29, abs=0.01)
    assert (found.lowest_month, found.lowest_em_kwh_day, found.above_enficc_pct) == ("2015-11", 600, 20)
    assert sum(phase.months for phase in found.phases) == 120
    assert "only 2 episodes (2014-10 to 2016-04 and 2018-09 to 2019-06)" in str(found.summary[1])


def test_a_seasons_own_swing_is_not_put_down_to_el_nino():
    found = by_phase(result_of("2010-12", lambda month: 2000 if month[-2:] in ("12", "01", "02") else 1000))
    assert found.phases[0].mean_em_kwh_day > found.phases[1].mean_em_kwh_day
    assert [phase.against_usual_pct for phase in found.phases] == [0, 0, 0]


def test_months_past_the_index_are_unknown():
    found = by_phase(result_of("2015-12", lambda month: 1000))
    assert (found.phases[-1].phase, found.phases[-1].months, found.known_until) == ("unknown", 8, "2025-03")
    assert "8 months is unknown" in " ".join(map(str, found.summary))


@pytest.mark.slow
def test_risk_shows_the_phases_and_takes_another_index():
    plant = write_plant("solar", secondary=decade("solar").secondary)
    assert "El Niño" in cli("risk", plant).out
    assert "solo 2 episodios" in cli("risk", plant, "--lang", "es").out
    found = cli("risk", plant, "--oni", index_file([0] * 24), "--json").json["el_nino"]
    assert [(phase["phase"], phase["months"]) for phase in found["phases"]] == [("neutral", 24), ("unknown", 96)]
    assert (found["lowest_month"], cli("risk", plant, "--oni", plant).status) == (None, 2)
