"""Input that was made to look better, in ways that leave every sensor agreeing with the others."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from enficc.pipeline.plant_checks import check_plausibility
from enficc.plant.schema import Plant
from enficc.plant.screening import Acceptance
from tests.screening.faults import scaled
from tests.screening.sites import wind_site
from tests.screening.support import mast, only_doubt, sound_kwh_day, station, warned
from tests.support import reference_plant


def with_speeds(site, source, change):
    return site.changed(
        source, None, lambda one: replace(one, values=change(one.values)) if one.variable == "wind_speed" else one
    )


@pytest.mark.slow
def test_an_amount_added_to_every_anemometer_is_found_and_priced():
    doubt = only_doubt(with_speeds(mast(), "site", lambda speed: speed + 1.5).result(), "calms_missing")
    assert doubt.said.fields["value"] == pytest.approx(1.5, abs=0.4)
    assert doubt.enficc_without_kwh_day == pytest.approx(sound_kwh_day(mast), rel=0.2)


@pytest.mark.parametrize(("at_rest_m_s", "doubted"), [(0.35, False), (1.2, True)])
def test_calms_that_pile_up_above_a_cup_at_rest_need_no_other_source(at_rest_m_s, doubted):
    site = with_speeds(wind_site(2).without_site_data(), "secondary", lambda v: np.maximum(v - 3, 0) + at_rest_m_s)
    found = warned(site.result(series_only=True)).get("calms_missing")
    assert (found and found.fields["value"]) == (at_rest_m_s if doubted else None)


def test_speeds_in_whole_metres_a_second_are_no_pile():
    site = with_speeds(wind_site(2).without_site_data(), "secondary", lambda v: np.maximum(v, 3).round())
    assert "calms_missing" not in warned(site.result(series_only=True))


def test_a_steady_site_that_has_calms_is_not_doubted():
    def steady(speed):
        return np.where(np.arange(len(speed)) % 500 == 0, 0.3, speed + 1.5)

    assert "calms_missing" not in warned(with_speeds(mast(), "site", steady).result(series_only=True))


def test_the_worst_months_scaled_up_are_named():
    site = station().without_site_data()
    sound = site.result()
    worst = sorted(month.month for month in sorted(sound.monthly, key=lambda month: month.em_kwh_day)[:8])
    for month in worst:
        first, stop = (np.datetime64(month) + np.arange(2)).astype("datetime64[s]").astype(int)
        site = scaled(site, "secondary", ["ghi"], 1.12, first, stop)
    doubt = only_doubt(site.result(), "months_scaled")
    assert (f"{doubt.start:%Y-%m}", f"{doubt.end:%Y-%m}", doubt.said.fields["count"]) == (worst[0], worst[-1], 8)
    gain_kwh_day = doubt.enficc_without_kwh_day + doubt.price_kwh_day - sound.enficc_kwh_day
    assert gain_kwh_day / 3 < doubt.price_kwh_day <= gain_kwh_day, "a cloudy month's brightest hour hides some of it"


@pytest.mark.slow
def test_a_secondary_source_that_was_dimmed_while_the_site_was_measured_is_named():
    start_s = station().channels["site"][0].start_s
    doubt = only_doubt(scaled(station(), "secondary", ["ghi"], 0.92, start_s[0], start_s[-1]).result(), "months_scaled")
    assert doubt.enficc_without_kwh_day == pytest.approx(sound_kwh_day(station), rel=0.03)


@pytest.mark.parametrize("make", [mast, station])
def test_months_that_were_drawn_towards_their_usual_level_are_doubted(make):
    def evened(one):
        if one.variable not in ("wind_speed", "ghi"):
            return one
        month = np.unique(one.start_s.astype("datetime64[s]").astype("datetime64[M]"), return_inverse=True)[1]
        means = (np.bincount(month, one.values) / np.bincount(month)).reshape(-1, 12)
        return replace(one, values=one.values * ((means.mean(axis=0) / means) ** 0.8).ravel()[month])

    doubt = only_doubt(make().without_site_data().changed("secondary", None, evened).result(), "months_too_even")
    assert doubt.price_kwh_day > 0


def test_a_reanalysis_said_to_be_at_ten_metres_is_carried_too_far():
    site = mast().without_site_data().changed("secondary", ["speed"], lambda one: replace(one, height_m=10))
    doubt = only_doubt(site.result(), "hub_far_above_mast")
    assert doubt.said.fields["value"] == 10
    assert doubt.price_kwh_day > 0


def test_an_acceptance_takes_dates_as_the_messages_print_them():
    assert Acceptance(code="step", reason="Seen", start="4 feb 2017").start == date(2017, 2, 4)


def doubt_and_cure(content, code):
    """The plant that prices the doubt is also what its cure asks for."""
    (found,) = check_plausibility(Plant.model_validate(content))
    assert found.code == code
    assert check_plausibility(found.remedy.plant) == []
    return found


def test_a_curve_that_no_turbine_attains_is_doubted_short_of_betzs_limit():
    content = reference_plant("wind-small").model_dump()
    kind = content["wind"]["turbine_types"][0]
    for point in kind["curve"]:
        point["power_kw"] = min(1.12 * point["power_kw"], kind["rated_power_kw"])
    assert doubt_and_cure(content, "curve_too_good").fields["value"] == pytest.approx(1.12 * 0.47, abs=0.005)


def test_an_array_that_loses_nothing_is_doubted():
    content = reference_plant("solar-fixed").model_dump()
    content["solar"]["dc_losses_pct"] = 0
    assert check_plausibility(Plant.model_validate(content)) == [], "all its losses may be under soiling"
    content["solar"]["groups"][0]["module"]["soiling_pct"] = 0
    doubt_and_cure(content, "losses_left_out")


@pytest.mark.slow
def test_a_silicon_module_that_hardly_minds_the_heat_is_doubted():
    content = reference_plant("solar-fixed").model_dump()
    content["solar"]["groups"][0]["module"]["gamma_pmp_pct_per_c"] = -0.15
    doubt_and_cure(content, "gamma_unusual")
