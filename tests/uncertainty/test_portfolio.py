"""The worst month of a sum of plants. The expected values are worked by hand."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from enficc.base.errors import InputError
from enficc.pipeline.result import Result
from enficc.rules.firm_energy import Month
from enficc.uncertainty.portfolio import Gain, portfolio
from tests.audit.support import on_secondary
from tests.support import cli, current, decade, run, write_plant


def plant(name, lows, first="2010-12", factor=1):
    months = [str(np.datetime64(first) + later) for later in range(120)]
    monthly = [Month(month, 0, lows.get(month, 1000)) for month in months]
    figure = factor * min(month.em_kwh_day for month in monthly)
    return Result(name, name, "ok", model="xm", enficc_kwh_day=figure, monthly=monthly)


def test_plants_that_fail_in_the_same_month_gain_nothing():
    found = portfolio([plant("a", {"2015-03": 400}), plant("b", {"2015-03": 700})])
    assert (found.worst_month, found.worst_month_kwh_day, found.gain_kwh_day, found.findings) == (
        "2015-03",
        1100,
        0,
        [],
    )


def test_the_gain_is_split_by_where_it_comes_from():
    a = plant("a", {"2011-01": 300, "2015-03": 400})
    b = plant("b", {"2016-04": 500}, first="2012-12", factor=0.6)
    found = portfolio([a, b])
    assert (found.common_months, found.worst_month, found.worst_month_kwh_day) == (96, "2015-03", 1400)
    assert (found.sum_of_enficc_kwh_day, found.gain_kwh_day, found.gain_from) == (600, 800, Gain(200, 100, 500))
    assert [finding.code for finding in found.findings] == ["portfolio_short"]


def test_what_weakens_the_sum_is_warned_of_and_a_plant_named_twice_counts_once():
    a, b = plant("a", {}), replace(plant("b", {}), model="physical", open_doubts=2, synthetic=True)
    found = portfolio([a, b, a, Result("c", "c", "rejected")])
    assert found.worst_month_kwh_day == 2000
    assert [finding.code.removeprefix("portfolio_") for finding in found.findings] == [
        "without_figure",
        "mixed",
        "doubted",
        "synthetic",
    ]


@pytest.mark.parametrize(
    ("other", "words"),
    [
        (Result("b", None, "error"), "this has 1. b has no figure"),
        (replace(plant("a", {}), run_id="older"), "two runs of one plant"),
        (plant("b", {}, first="2020-06"), "share 6 months"),
    ],
)
def test_plants_that_cannot_be_added_up_are_refused(other, words):
    with pytest.raises(InputError, match=words):
        portfolio([plant("a", {}), other])


@pytest.mark.slow
def test_the_command_agrees_with_a_query_of_the_lake_and_says_that_it_is_no_legal_figure():
    run(on_secondary(plant_id="sun"))
    run(write_plant("wind", plant_id="wind", secondary=decade("wind").secondary))
    lowest = current("monthly").group_by("month").agg(pl.col("em_kwh_day").sum()).sort("em_kwh_day").row(0)
    found = cli("portfolio", "--lake", "lake", "--json").json
    assert (found["worst_month"], found["worst_month_kwh_day"]) == (lowest[0], pytest.approx(lowest[1]))
    assert found["sum_of_enficc_kwh_day"] == current("enficc")["enficc_kwh_day"].sum()
    assert found["legal_figure"] is False
    assert "no legal figure" in cli("portfolio", "sun", "wind", "--lake", "lake").out
    assert "no tiene valor regulatorio" in cli("portfolio", "--lake", "lake", "--lang", "es").out
    assert cli("portfolio", "sun", "--lake", "lake").status == 2
