"""Values that nobody measured count as missing, and the usual rules then decide."""

from dataclasses import replace

import numpy as np
import pytest

from enficc.base.channels import Modelled
from tests.screening.faults import KINDS
from tests.screening.support import day_s, mast, station, warned
from tests.support import TIME, codes, current, decade, run_on


def dropped(result):
    return {tally.code: tally.count for tally in result.quality if tally.action == "dropped"}


def filled(site, name, first_s, hours, fill):
    def change(one):
        first, values = np.searchsorted(one.start_s, first_s), one.values.copy()
        values[first : first + hours] = fill(values, first, first + hours)
        return one.with_values(values)

    return site.without_site_data().changed("secondary", [name], change)


FILLS = {
    "held": lambda values, first, stop: values[first - 1],
    "zeros": lambda values, first, stop: 0,
    "straight_line": lambda values, first, stop: np.linspace(values[first - 1], values[stop], stop - first + 2)[1:-1],
    "repeated": lambda values, first, stop: values[first - 5000 : stop - 5000],
}


@pytest.mark.parametrize("reason", FILLS)
def test_a_long_filled_gap_is_counted_and_rejected_as_the_gap_that_it_is(reason):
    result = filled(mast(), "speed", day_s(2014, 3, 5), 360, FILLS[reason]).result()
    assert dropped(result) == {reason: pytest.approx(360, abs=3)}
    assert result.findings[0].code == "gap_too_long"
    assert "were not measured" in result.reason


def test_a_short_one_is_filled_with_a_note():
    result = filled(mast(), "speed", day_s(2014, 3, 5), 30, FILLS["held"]).result(series_only=True)
    assert (result.status, dropped(result), warned(result)) == ("ok", {"held": 30}, {})
    assert "not_measured" in {finding.code for finding in result.findings}


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda one: replace(one, modelled=(Modelled("NSRDB", 0, 2**40),)), "modelled"),
        (lambda one: replace(one, name=f"{one.name} (synthesized)"), "synthesized"),
    ],
)
def test_site_data_that_admit_to_being_modelled_make_no_site_year(change, reason):
    result = station().changed("site", ["ghi"], change).result()
    assert result.status == "rejected"
    assert reason in dropped(result)


def test_a_copy_of_the_secondary_does_not_lift_the_factor():
    def copied(one):
        return one.with_values(1.02 * station().sensor("secondary", one.name).values_at(one))

    result = station().changed("site", None, copied).result()
    assert result.status == "rejected"
    assert "copy_of_secondary" in dropped(result)


def test_a_copy_with_noise_on_it_is_priced_without_site_data():
    def copied(one):
        noise = np.random.default_rng(0).normal(1, 0.025, len(one.values))
        return one.with_values(noise * station().sensor("secondary", "ghi").values_at(one))

    (doubt,) = station().changed("site", ["ghi"], copied).result().doubts
    assert doubt.code == "too_close_to_secondary"
    assert doubt.enficc_without_kwh_day == station().without_site_data().result().enficc_kwh_day


def test_hourly_means_written_six_times_make_no_qualifying_year():
    site = KINDS["hourly means pose as 10-minute ones"].spoil(mast(), np.random.default_rng(0), 250)
    result = site.result()
    assert (result.status, warned(result)["not_measured"].key) == ("rejected", "not_measured.hourly")


@pytest.mark.slow
def test_a_declared_series_is_warned_of_and_kept():
    held = TIME.dt.strftime("%Y-%m").eq("2014-03")
    series = decade("wind").site.with_columns(wind_speed_m_s=held * 9.0 + ~held * decade("wind").site["wind_speed_m_s"])
    result = run_on("wind", declared=series).json
    assert result["status"] == "ok"
    assert "perhaps_not_measured" in codes(result)
    assert current("hourly").filter(held)["wind_speed_m_s"].unique().to_list() == [9.0]
