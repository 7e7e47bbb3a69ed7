"""Sensors against each other: which one is wrong, since when, and the ENFICC without it."""

from dataclasses import replace

import numpy as np
import pytest

from enficc.base.channels import to_seconds
from tests.screening.faults import KINDS, scaled
from tests.screening.support import days_apart, mast, middle_s, only_doubt, sound_kwh_day, station, warned

pytestmark = pytest.mark.slow


def test_the_boom_that_reads_high_is_named_and_priced_on_the_other():
    site = scaled(mast(), "site", ["100 A"], 1.1, middle_s(mast()))
    result = site.result()
    doubt = only_doubt(result, "booms_disagree")
    assert (doubt.sensor, doubt.said.key, doubt.said.fields["other"]) == ("100 A", "booms_disagree", "100 B")
    assert doubt.said.fields["value"] == pytest.approx(0.1, abs=0.015)
    assert days_apart(doubt.start, middle_s(mast())) <= 1
    on_the_other = scaled(site, "site", ["100 A"], np.nan, to_seconds(doubt.start))
    assert doubt.enficc_without_kwh_day == on_the_other.result().enficc_kwh_day
    assert doubt.price_kwh_day == result.enficc_kwh_day - doubt.enficc_without_kwh_day == result.largest_price_kwh_day


def test_a_faulty_spare_is_named_and_not_the_lead():
    doubt = only_doubt(scaled(mast(), "site", ["100 B"], 0.85).result(series_only=True), "booms_disagree")
    assert doubt.sensor == "100 B"


def test_a_height_that_drags_is_told_from_the_others():
    single = mast(two_booms=False)
    result = scaled(single, "site", ["80 A"], 0.85, middle_s(single)).result(series_only=True)
    assert only_doubt(result, "off_the_profile").sensor == "80 A"


def test_selective_averaging_cures_a_shadow():
    site = KINDS["the leading boom is in the shadow"].spoil(mast(), np.random.default_rng(0), 20)
    doubt = only_doubt(site.result(), "mast_shadow")
    cured = site.with_settings(booms="selective").result()
    assert (cured.enficc_kwh_day, warned(cured)) == (doubt.enficc_without_kwh_day, {})
    assert doubt.price_kwh_day < 0
    assert cured.enficc_kwh_day == pytest.approx(sound_kwh_day(mast), rel=0.06)


def test_swapped_heights_are_priced_the_right_way_up():
    site = KINDS["heights are swapped"].spoil(mast(), None, 1)
    doubt = only_doubt(site.result(), "shear_unusual")
    assert (doubt.said.key, doubt.enficc_without_kwh_day) == ("shear_unusual.negative", sound_kwh_day(mast))


@pytest.mark.parametrize(
    ("change", "key"),
    [(lambda deg: (360 - deg) % 360, "vane_disagrees.mirrored"), (np.radians, "direction_in_radians")],
    ids=["anticlockwise", "radians"],
)
def test_a_vane_that_counts_otherwise(change, key):
    site = mast().changed("site", ["vane 100", "vane 80"], lambda one: one.with_values(change(one.values)))
    found = warned(site.result(series_only=True))
    assert {finding.key for finding in found.values()} == {key}


def test_a_hub_far_above_the_mast_is_doubted():
    result = mast((60, 40), False).result()
    assert only_doubt(result, "hub_far_above_mast").price_kwh_day > 0


def test_the_level_nearest_the_hub_leads_and_those_far_above_it_do_not_count():
    lead = mast().sensor("site", "100 A")
    aloft = replace(lead, name="297", height_m=297, values=lead.values * 1.6)
    site = replace(mast(), channels=mast().channels | {"site": [aloft, *mast().channels["site"]]})
    result = site.result()
    assert (result.enficc_kwh_day, warned(result)) == (sound_kwh_day(mast), {})


def test_an_ordinary_shadow_does_not_hide_a_step():
    site = KINDS["the leading boom is in the shadow"].spoil(mast(), np.random.default_rng(0), 6)
    names = [one.name for one in site.channels["site"] if one.variable == "wind_speed"]
    assert "step" in warned(scaled(site, "site", names, 1.2, middle_s(site)).result(series_only=True))


def test_a_shaded_pyranometer_is_named_with_its_hours_and_priced_in_the_open():
    def shaded(ghi):
        return ghi.with_values(ghi.values * np.where(np.isin(ghi.start_s % 86_400 // 3600, [13, 14]), 0.5, 1))

    doubt = only_doubt(station().changed("site", ["ghi"], shaded).result(), "shaded_hours")
    assert [doubt.said.fields[key] for key in ("first", "last", "value")] == [13, 15, pytest.approx(0.5, abs=0.03)]
    assert doubt.enficc_without_kwh_day == pytest.approx(sound_kwh_day(station), rel=0.01)
