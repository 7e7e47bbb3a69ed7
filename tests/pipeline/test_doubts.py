"""A doubt's price, its acceptance, `--strict`, and settings that depart from ours."""

from datetime import date

import pytest

from enficc.pipeline import pricing
from tests.screening.faults import scaled
from tests.screening.support import mast, middle_s, only_doubt, sound_kwh_day, station, warned
from tests.support import cli, current, decade, run, run_on, write_plant

pytestmark = pytest.mark.slow


def high_boom():
    return scaled(mast(), "site", ["100 A"], 1.1, middle_s(mast()))


def test_a_warning_changes_no_value():
    lenient = high_boom().with_keys(screening={"boom_difference_pct": 50, "profile_departure_pct": 50})
    assert lenient.result().enficc_kwh_day == high_boom().result().enficc_kwh_day > sound_kwh_day(mast)


@pytest.mark.parametrize(
    ("scope", "status"),
    [
        ({}, "accepted"),
        ({"sensor": "100 a", "source": "site"}, "accepted"),
        ({"sensor": "100 B"}, "open"),
        ({"end": date(2015, 1, 1)}, "open"),
    ],
)
def test_an_acceptance_covers_only_what_it_names(scope, status):
    accept = [{"code": "booms_disagree", "reason": "B was recalibrated."} | scope]
    result = high_boom().with_keys(accept=accept).result(series_only=True)
    (doubt,) = (doubt for doubt in result.doubts if doubt.code == "booms_disagree")
    assert doubt.doubt_status == status
    assert result.open_doubts == (1 if status == "open" else 0)
    assert doubt.accepted_because == ("B was recalibrated." if status == "accepted" else None)
    assert bool(warned(result)) == (status == "open")
    assert ("acceptance_unused" in {finding.code for finding in result.findings}) == (status == "open")


def test_accepting_a_plain_warning_is_warned_of():
    accept = [{"code": "synthetic", "reason": "Known."}]
    result = run_on("solar", secondary=decade("solar").secondary, keys={"synthetic": True, "accept": accept}).json
    (found,) = (one for one in result["findings"] if one["code"] == "acceptance_unused")
    assert found["severity"] == "warning"
    assert "only a doubt can be accepted" in found["message"]


def test_strict_fails_on_an_open_doubt_until_it_is_accepted():
    keys = {"secondary_factor": 1}
    plant = write_plant("solar", secondary=decade("solar").site, keys=keys)
    plain, strict = run(plant), run(plant, "--strict")
    assert (plain.status, strict.status, strict.json["status"]) == (0, 3, "ok")
    figure = plain.json["enficc_kwh_day"]
    assert plain.json["largest_price_kwh_day"] == pytest.approx(0.4 * figure, abs=1)
    assert current("doubts").select("code", "doubt_status").rows() == [("secondary_factor_changed", "open")]

    keys["accept"] = [{"code": "secondary_factor_changed", "reason": "Asked for by <the lender>."}]
    accepted = run(write_plant("solar", secondary=decade("solar").site, keys=keys), "--strict")
    assert (accepted.status, accepted.json["enficc_kwh_day"], accepted.json["open_doubts"]) == (0, figure, 0)
    assert cli("report", "plant", "--lake", "lake", "--out", "plant.html").status == 0
    with open("plant.html", encoding="utf-8") as page:
        assert "Asked for by &lt;the lender&gt;." in page.read()


def test_a_setting_is_priced_against_our_default():
    result = station().with_settings(extrapolation="least_squares").result()
    (doubt,) = result.doubts
    assert (doubt.code, doubt.enficc_without_kwh_day) == ("setting_changed", sound_kwh_day(station))
    assert (doubt.doubt_status == "open") == (abs(doubt.price_kwh_day) >= 0.01 * result.enficc_kwh_day)


def test_a_given_shear_is_priced_against_the_fitted_one():
    site = mast((80, 60, 40))
    series = site.plant.series.model_dump(exclude_defaults=True)
    series["site"][0]["shear_exponent"] = 0.45
    doubt = only_doubt(site.with_keys(series=series).result(), "shear_overruled")
    assert doubt.enficc_without_kwh_day == site.result().enficc_kwh_day


def test_looser_screening_shows_in_the_result():
    result = station().with_keys(screening={"ghi_change_pct": 50}).result(series_only=True)
    assert ["ghi_change_pct" in doubt.message for doubt in result.doubts] == [True]


def test_a_doubt_past_those_that_are_priced_stays_open(monkeypatch):
    settings = {"settings": {"stuck_temp_hours": 25, "temp_spike_c": 11}}
    plant = write_plant("solar", secondary=decade("solar").site, series=settings)
    assert run(plant, "--strict").status == 0
    monkeypatch.setattr(pricing, "_MOST_PRICED", 1)
    ran = cli("run", plant, "--strict", "--lake", "other", "--json")
    doubts = [(one["doubt_status"], one["price_kwh_day"]) for one in ran.json["doubts"]]
    assert doubts == [
        ("slight", 0),
        ("open", None),
    ]
    assert ran.status == 3
