"""What a plant's report says, and that its figures are those of the lake and of the other commands."""

import re
import shutil
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import weibull_min

from enficc.base.channels import to_seconds
from enficc.plant.schema import Plant
from enficc.reports import dossier, pages, resource
from enficc.reports.departures import as_typed, departures_of
from enficc.reports.rendering import environment
from enficc.reports.sensors import span_of
from enficc.uncertainty.risk import Range
from tests.reports.support import BOOM, section, words_of
from tests.support import ROOT, cli, current, plant_content

pytestmark = pytest.mark.slow


def test_the_parts_come_in_the_order_that_a_reader_needs(plants):
    words, result = words_of(plants.page("wind")), plants.results["wind"]
    landmarks = [
        f"ENFICC {result['enficc_kwh_day']:,}",
        "Set by the critical month",
        "Recommended offer",
        "Sources",
        "1. The offer",
        "Open doubts",
        "Settings that depart from the default",
        "3. The plant",
        "The mean year",
        "Weibull k",
        "Daily profile",
        "Shear profile",
        "XM's spline",
        "Wake loss by turbine",
        "Loss diagram",
        "E_m by year and month",
        "Coverage of each sensor",
        "Doubt D1",
        "Measured against predicted",
        "Each secondary source and method",
        "From XM's model to the physical one",
        "P90",
        "Audited by",
        plants.run("wind").manifest.job.inputs[-1].sha256,
    ]
    words += plants.page("wind").rpartition('id="annex"')[2]
    places = [words.index(landmark) for landmark in landmarks]
    assert places == sorted(places)


def test_the_review_prices_open_and_accepted_doubts_and_a_changed_setting(plants):
    result, review = plants.results["bold"], section(plants.page("bold"), "review")
    prices = {doubt["code"]: doubt["price_kwh_day"] for doubt in result["doubts"]}
    assert prices["secondary_factor_changed"] == pytest.approx(0.4 * result["enficc_kwh_day"], abs=1)
    _, still_open, accepted, settings = re.split("Open doubts|Accepted doubts|Settings that depart", review)
    assert f"+{prices['secondary_factor_changed']:,} (+40.0" in still_open
    assert f"+{prices['ihf_unusual']:,} (+10.0" in accepted
    assert re.search(rf"secondary_factor<.*>1<.*>0\.6<.*\+{prices['secondary_factor_changed']:,}", settings)


def test_every_setting_that_departs_is_found_and_no_fact_of_the_plant():
    content = plant_content("wind")
    assert departures_of(Plant.model_validate(content | {"connection_limit_mw": None})) == []
    files = [{"path": name, "label": "end"} for name in ("a.csv", "b.csv")]
    place = {"latitude_deg": 11.5, "longitude_deg": -72.5, "elevation_m": 550}
    content["wind"]["switches"] = {"ihf": False}
    content |= {
        "connection_limit_mw": 1.5,
        "screening": {"slight_price_pct": 9},
        "series": {
            "site": [{"name": "M", "files": files, "shear_exponent": 0.3, "units": {"wind_speed": "kn"}, **place}],
            "settings": {"window_years": 11, "wind_speed_range_m_s": {"low": 2, "high": 60}, "calm_m_s": 2},
        },
    }
    found = {
        one.key: (as_typed(one.value), as_typed(one.default)) for one in departures_of(Plant.model_validate(content))
    }
    assert found == {
        "wind.switches.ihf": ("false", "true"),
        "series.settings.wind_speed_range_m_s": ("{low: 2, high: 60}", "{low: 0, high: 60}"),
        "series.settings.window_years": ("11", "10"),
        "screening.slight_price_pct": ("9", "1"),
        "connection_limit_mw": ("1.5", f"{content['cen_mw']:g}"),
        "M: units.wind_speed": ("kn", "—"),
        "M: shear_exponent": ("0.3", "—"),
        "M: latitude_deg": ("11.5", "—"),
        "M: longitude_deg": ("-72.5", "—"),
        "M: elevation_m": ("550", "—"),
        "M, a.csv (+1): label": ("end", "—"),
    }


@pytest.mark.parametrize(
    ("plant_id", "said", "unsaid"),
    [
        (
            "sun",
            "that set it (CREG 101 007 art. 8). Taking that year from December to November is XM's practice",
            "art. 13",
        ),
        (
            "bold",
            "by 1, a factor that the plant file sets and no resolution does: CREG 101 007 art. 13 allows at most 0.6",
            "art. 20)",
        ),
        ("old", "multiplied by 0.6 and EDA is zero (CREG 101 007 art. 20)", "art. 13"),
    ],
)
def test_an_article_is_credited_only_with_what_it_says(plants, plant_id, said, unsaid):
    words = words_of(plants.page(plant_id))
    assert said in words
    assert unsaid not in words


def test_the_2017_method_takes_its_eda_from_its_own_article(plants, monkeypatch):
    run = plants.run("sun")
    monkeypatch.setattr(run, "result", lambda stored=run.result(): replace(stored, method="creg-201"))  # noqa: B008
    words = words_of(pages.run_page(run, "en"))
    assert "(CREG 201 art. 2)" in words
    assert "art. 8" not in words


def test_solar_yield_agrees_with_the_hourly_table(plants):
    report = plants.dossier("sun")
    hours = current("hourly", plants.lake).filter(plant_id="sun")
    (group,), mean_kw = report.plant.solar.groups, hours["energy_kwh"].mean()
    strings = sum(array.strings * array.modules_per_string for array in group.subarrays)
    kwp = group.count * strings * group.module.v_mp_v * group.module.i_mp_a / 1000
    assert report.size.dc_mwp == pytest.approx(kwp / 1000)
    assert report.energy.annual_mwh == pytest.approx(hours["energy_kwh"].sum() / 10 / 1000)
    assert report.energy.capacity_factor == pytest.approx(mean_kw / 1000 / report.plant.cen_mw)
    assert report.energy.kwh_per_kwp == pytest.approx(hours["energy_kwh"].sum() / 10 / kwp)
    # Near the equator, a plane of little tilt gets about the GHI.
    on_ghi = mean_kw / (1 - report.result.ihf) / (hours["ghi_w_m2"].mean() / 1000 * kwp)
    assert report.energy.performance_ratio == pytest.approx(on_ghi, rel=0.03)
    assert f"{report.energy.kwh_per_kwp:,.0f} kWh/kWp" in words_of(plants.page("sun"))


def test_the_table_of_years_holds_each_month_once_and_frames_the_critical_one(plants):
    result, table = plants.results["sun"], plants.page("sun").partition("E_m by year")[2].partition("</table>")[0]
    assert re.findall(r">([\d,]{5,})</td>", table) == [f"{month['em_kwh_day']:,.0f}" for month in result["monthly"]]
    assert re.findall(r'class="n critical"[^>]*>([\d,]+)<', table) == [f"{result['lowest_em_kwh_day']:,.0f}"]


def test_weibull_agrees_with_scipy_and_gives_up_on_a_constant_wind():
    speeds = 8 * np.random.default_rng(1).weibull(2.3, 3000)
    k, _, scale = weibull_min.fit(speeds, floc=0)
    assert resource.fit_weibull(np.append(speeds, 0)) == pytest.approx((k, scale), rel=1e-4)
    assert resource.fit_weibull(np.full(9, 7.0)) == resource.fit_weibull(np.zeros(9)) == (None, None)


def test_wakes_by_turbine_add_up_to_the_stored_loss_and_the_shear_is_the_one_used(plants):
    report = plants.dossier("wind")
    steps = {loss.step: loss.mean_kwh_day for loss in report.result.losses}
    lost_pct = 100 * (1 - steps["wakes"] / steps["temperature_limits"])
    assert np.mean(list(report.wake_loss_pct.values())) == pytest.approx(lost_pct, abs=1e-4)
    assert np.ptp(list(report.wake_loss_pct.values())) > 1
    (used,) = [found.fields["value"] for found in report.result.findings if found.key == "shear.fitted"]
    assert report.shear["<i>mast"].exponent == pytest.approx(used)


def test_a_dead_month_shows_in_its_sensors_coverage(plants):
    sensors = plants.dossier("wind").sensors["<i>mast"]
    (boom,) = [sensor for sensor in sensors if sensor.name == BOOM]
    edges_s = np.array([to_seconds(datetime(2019, month, 1)) for month in (3, 4, 5)])
    kept, dropped = boom.shares_between(edges_s)
    assert (kept.tolist(), dropped.tolist()) == ([1, 0], [0, 1])
    assert boom.valid_share(span_of(sensors)) == pytest.approx(335 / 365)


@pytest.mark.parametrize("plant_id", ["wind", "bold"])
def test_each_doubt_has_a_picture(plants, plant_id):
    doubts = re.findall(r'(?s)<section class="keep" id="doubt-.*?</section>', plants.page(plant_id))
    assert len(doubts) == len(plants.results[plant_id]["doubts"]) > 0
    assert all("<svg" in doubt for doubt in doubts)


def test_a_boom_that_departs_is_drawn_against_the_other_with_its_period_shaded(plants):
    (picture,) = re.findall(r"(?s)<code>booms_disagree</code>.*?</section>", plants.page("wind"))
    assert all(text in picture for text in (BOOM, "Speed 100 m S", "In doubt", "With sound data"))


def test_the_annex_names_the_table_that_e_m_comes_from_and_the_page_that_traces_it(plants):
    named = re.findall(r"<code>((?:runs|docs)/[^<]+)</code>", plants.page("sun"))
    assert len(named) == 2
    assert Path(plants.lake, named[0]).is_file()
    assert (ROOT / named[1]).is_file()


def test_the_way_and_the_range_are_those_of_explain_and_risk(plants):
    way, risk = (cli(command, "sun", "--lake", plants.lake, "--json").json for command in ("explain", "risk"))
    words = words_of("<p>" + section(plants.page("sun"), "trust"))
    assert all(f"{step['enficc_kwh_day']:,}" in words for step in way["steps"])
    assert all(f"{name[:3].upper()} {value:,} kWh/day" in words for name, value in risk["range"].items())
    assert "El Niño" in words
    assert "row spacing: no ground cover ratio was given, so XM's 2/7 stands" in words


@pytest.mark.parametrize(
    ("low", "high", "said"),
    [
        (-900, -40, "above the range, 40 kWh"),
        (25, 900, "below the range, 25 kWh"),
        (-9, 9, "within the range"),
        (0, 0, "has no width"),
    ],
)
def test_a_figure_outside_its_range_is_explained(plants, monkeypatch, low, high, said):
    report = plants.dossier("sun")
    figure = report.result.enficc_kwh_day
    monkeypatch.setattr(report, "risk", replace(report.risk, range=Range(figure + low, figure + low, figure + high)))
    monkeypatch.setattr(pages, "Dossier", lambda run: report)
    assert said in words_of(pages.run_page(plants.run("sun"), "en"))


def test_a_run_that_recomputes_otherwise_keeps_its_figure_and_loses_the_recomputed_parts(plants, monkeypatch):
    def otherwise(*given, real=dossier.compute):
        done = real(*given)
        return replace(done, result=replace(done.result, enficc_kwh_day=123_456))

    monkeypatch.setattr(dossier, "compute", otherwise)
    words = words_of(pages.run_page(plants.run("wind"), "en"))
    assert f"ENFICC {plants.results['wind']['enficc_kwh_day']:,}" in words
    assert "no longer gives" in words
    assert "123,456" in words
    assert "Weibull k" in words
    assert [
        part for part in ("P90", "Coverage of each sensor", "Wake loss by turbine", "XM's spline") if part in words
    ] == []


def test_the_same_figure_from_other_months_does_not_count_as_recomputed(plants):
    run = plants.run("bold")
    stored = run.result()
    months = [replace(stored.monthly[0], em_kwh_day=stored.monthly[0].em_kwh_day + 5), *stored.monthly[1:]]
    assert dossier.recompute(run, replace(stored, monthly=months)).key == "page.left_out.other_series"


def test_a_lake_without_its_inputs_still_gives_a_report_that_says_so(plants):
    shutil.copytree(plants.lake, "lake", ignore=shutil.ignore_patterns("inputs", "current"))
    assert cli("report", "sun", "--lake", "lake", "--out", "sun.html", "--language", "en").status == 0
    words = words_of("sun.html")
    assert "cannot be recomputed from the lake" in words
    assert "Annual energy" in words
    assert "P90" not in words


def test_a_lake_of_release_1_0_gives_its_reports_and_claims_no_screening():
    shutil.copytree(ROOT / "tests/format_1/lake", "lake")
    ran = cli("report", "--lake", "lake", "--language", "en")
    assert (ran.status, [Path(path).stem.split("-")[0] for path in ran.out.split()]) == (0, ["solar", "wind", "index"])
    solar = words_of(ran.out.split()[0])
    assert f"ENFICC {current('enficc').filter(plant_id='solar')['enficc_kwh_day'].item():,.0f}" in solar
    assert "did not screen its input" in solar
    assert cli("report", "--lake", "lake", "--format", "xlsx").status == 0


def test_keys_in_a_message_are_set_as_code_and_users_text_stays_text(plants):
    assert "<code>faults</code>" in plants.page("wind")
    assert "`" not in words_of(plants.page("wind"))
    assert environment().filters["with_code"]("`<b>` & <i>") == "<code>&lt;b&gt;</code> &amp; &lt;i&gt;"
