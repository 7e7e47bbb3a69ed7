"""The offer, against a calculation by hand from the lake's hourly table. The weather is synthetic."""

from collections import defaultdict
from dataclasses import dataclass
from statistics import fmean

import polars as pl
import pytest
from pytest import approx

import enficc
from enficc.base.errors import InputError
from enficc.plant.offer import OfferTerms
from enficc.runs.study import study
from enficc.uncertainty.daily_energy import daily_energy
from enficc.uncertainty.offer import assess_offer
from tests.cli.spanish import english_in
from tests.support import cli, decade, run, write_plant

PRICE, RATE, BIAS, DAYS, MONTHS, EXCESS = 18.2, 4100, -17, 90, (9, 10, 11, 12), 400
SCENARIO = {"scarcity_days": DAYS, "scarcity_months": MONTHS, "scarcity_excess": EXCESS}
# NOAA's episodes within the window.
EL_NINO = (("2014-10", "2016-04"), ("2018-09", "2019-06"))


@dataclass
class Stored:
    path: str
    lake: str
    enficc: dict
    mwh_by_date: dict

    def risk(self, **arguments):
        return enficc.risk(self.path, trials=100, **arguments)


def stored(technology, folder, **series):
    path, lake = str(write_plant(technology, folder=folder, **series)), str(folder / "lake")
    figures, energies = {}, {}
    for model in ("physical", "xm"):
        result = enficc.run(path, lake=lake, model=model)
        hours = defaultdict(float)
        for time, kwh in pl.read_parquet(f"{lake}/current/hourly/plant.parquet")["time", "energy_kwh"].rows():
            hours[time.date()] += kwh / 1000
        figures[model], energies[model] = result.enficc_kwh_day, dict(sorted(hours.items()))
    return Stored(path, lake, figures, energies)


@pytest.fixture(scope="module")
def wind(tmp_path_factory):
    return stored("wind", tmp_path_factory.mktemp("wind"), declared=decade("wind").site)


@pytest.fixture(scope="module")
def solar(tmp_path_factory):
    """Under article 13."""
    return stored("solar", tmp_path_factory.mktemp("solar"), secondary=decade("solar").secondary)


@pytest.fixture(scope="module")
def computed(wind):
    done = study(wind.path)
    return done, daily_energy(done)


def short_mwh(mwh_by_date, kwh_day, bias=0, keep=lambda date: True):
    return [max(kwh_day / 1000 - mwh * (1 + bias / 100), 0) for date, mwh in mwh_by_date.items() if keep(date)]


def assert_short(found, short, days_in_a_year=365):
    assert found["days_short_pct"] == approx(100 * sum(mwh > 0 for mwh in short) / len(short), abs=1e-3)
    assert found["shortfall_mwh_year"] == approx(fmean(short) * days_in_a_year, abs=1e-3)


def in_el_nino(date):
    return any(first <= f"{date:%Y-%m}" <= last for first, last in EL_NINO)


def in_scenario(date):
    return date.month in MONTHS


@pytest.mark.slow
@pytest.mark.parametrize("technology", ["wind", "solar"])
def test_the_curve_of_the_contract_is_the_hand_calculation(technology, request):
    plant = request.getfixturevalue(technology)
    curve = cli("risk", "plant", "--lake", plant.lake, "--price", PRICE, "--json").json["offer"]["curve"]
    assert curve[-1]["obligation_kwh_day"] == plant.enficc["xm"]
    assert curve[-1]["days_short_pct"] > 0
    assert len(curve) == 10
    for row in curve:
        assert row["revenue_usd_year"] == approx(row["obligation_kwh_day"] * 365 * PRICE / 1000, abs=0.01)
        assert_short(row, short_mwh(plant.mwh_by_date["xm"], row["obligation_kwh_day"]))


@pytest.mark.slow
def test_a_scenario_and_a_bias_by_both_models_are_the_hand_calculation(wind):
    offer = wind.risk(price=PRICE, exchange_rate=RATE, bias=BIAS, **SCENARIO)["offer"]
    for model, energy in wind.mwh_by_date.items():
        for row in offer["by_model"][model]["curve"][3::4]:
            kwh_day, revenue = row["obligation_kwh_day"], row["obligation_kwh_day"] * 0.365 * PRICE
            assert row["revenue_cop_year"] == approx(revenue * RATE, abs=1)
            assert_short(row, short_mwh(energy, kwh_day, BIAS))
            assert_short(row["el_nino"], short_mwh(energy, kwh_day, BIAS, in_el_nino))
            assert_short(row["by_calendar_month"]["10"], short_mwh(energy, kwh_day, BIAS, lambda d: d.month == 10), 31)
            short = short_mwh(energy, kwh_day, BIAS, in_scenario)
            worst_run = max(sum(short[first : first + DAYS]) for first in range(len(short) - DAYS + 1))
            cost = row["cost"]
            assert cost["expected_usd_year"] == approx(DAYS * fmean(short) * EXCESS, abs=0.01)
            assert cost["bad_year_usd"] == approx(worst_run * EXCESS, abs=0.01)
            assert cost["net_usd_year"] == approx(revenue - DAYS * fmean(short) * EXCESS, abs=0.01)
            assert cost["forgone_usd_year"] == approx(DAYS * (kwh_day / 1000 - fmean(short)) * EXCESS, abs=0.01)


@pytest.mark.parametrize(("excess", "is_whole"), [(0, True), (80, True), (800, False), (5000, False)])
def test_no_obligation_earns_more_than_the_one_recommended(wind, computed, excess, is_whole):
    terms = OfferTerms(price_usd_mwh=PRICE, scarcity_days=DAYS, scarcity_months=MONTHS, scarcity_excess_usd_mwh=excess)
    best = assess_offer(computed[0], terms, energy=computed[1]).recommended

    def net(kwh_day):
        short = short_mwh(wind.mwh_by_date["physical"], kwh_day, keep=in_scenario)
        return kwh_day * 0.365 * PRICE - DAYS * fmean(short) * excess

    assert (best.obligation_kwh_day == wind.enficc["xm"]) is is_whole
    assert best.cost.net_usd_year == approx(net(best.obligation_kwh_day), abs=0.01)
    assert best.cost.net_usd_year > max(net(wind.enficc["xm"] * step / 200) for step in range(201)) - 1


@pytest.mark.parametrize(("excess", "is_a_loss"), [(20, False), (80, True)])
def test_a_spot_seller_is_told_when_its_net_would_be_negative(wind, computed, excess, is_a_loss):
    """At the whole ENFICC, it pays or gives up the excess on all of the obligation."""
    terms = OfferTerms(price_usd_mwh=PRICE, scarcity_days=DAYS, scarcity_months=MONTHS, scarcity_excess_usd_mwh=excess)
    summary = assess_offer(computed[0], terms, energy=computed[1]).summary
    losses = [said.fields["usd"] for said in summary if said.key == "offer.forgone_over_net"]
    by_hand = wind.enficc["xm"] / 1000 * (DAYS * excess - 365 * PRICE)
    assert losses == ([approx(by_hand, abs=0.02)] if is_a_loss else [])


def test_the_whole_enficc_is_best_up_to_the_turning_excess(wind, computed):
    def offer(excess):
        terms = OfferTerms(price_usd_mwh=PRICE, scarcity_days=DAYS, scarcity_excess_usd_mwh=excess)
        return assess_offer(computed[0], terms, energy=computed[1])

    turning = offer(1).by_model["physical"].turning_excess_usd_mwh
    assert offer(turning * 0.99).recommended.obligation_kwh_day == wind.enficc["xm"]
    assert offer(turning * 1.01).recommended.obligation_kwh_day < wind.enficc["xm"]


def test_an_obligation_above_the_enficc_is_said_to_be_and_stays_off_the_curve(wind, computed):
    done, energy = computed
    above = assess_offer(done, OfferTerms(price_usd_mwh=PRICE), wind.enficc["xm"] + 1, energy=energy)
    assert [finding.code for finding in above.findings] == ["obligation_above_enficc"]
    assert above.by_model["xm"].asked.above_enficc
    assert above.curve[-1].obligation_kwh_day == wind.enficc["xm"]
    within = assess_offer(done, OfferTerms(price_usd_mwh=PRICE), 1234, energy=energy)
    assert within.findings == []
    assert within.curve[0].obligation_kwh_day == 1234


def test_by_the_physical_model_no_more_than_the_official_enficc_is_recommended(wind):
    offer = wind.risk(price=PRICE, model="physical")["offer"]
    assert offer["curve"][-1]["obligation_kwh_day"] == wind.enficc["physical"]
    assert offer["recommended"]["obligation_kwh_day"] == min(wind.enficc.values())


@pytest.mark.slow
def test_measuring_is_worth_the_revenue_of_its_gain_less_the_shortfalls(solar):
    rows = solar.risk(price=PRICE, exchange_rate=RATE, **SCENARIO | {"scarcity_excess": 100})["worth_of_measuring"]
    (same,) = [row for row in rows if row["resource_change_pct"] == 0]
    assert same["gain_usd_year"] == approx(same["gain_kwh_day"] * 0.365 * PRICE, abs=0.01)
    assert same["gain_cop_year"] == approx(same["gain_usd_year"] * RATE, rel=1e-6)
    before, after = (
        fmean(short_mwh(solar.mwh_by_date["physical"], kwh_day, keep=in_scenario))
        for kwh_day in (solar.enficc["xm"], same["enficc_kwh_day"])
    )
    assert same["net_gain_usd_year"] == approx(same["gain_usd_year"] - DAYS * (after - before) * 100, abs=0.05)


@pytest.mark.slow
def test_the_plant_file_gives_the_terms_and_a_flag_takes_the_place_of_one(solar):
    assert "offer" not in solar.risk()
    terms = {"price_usd_mwh": "18,2", "scarcity_days": 30, "scarcity_months": "dic-feb", "scarcity_excess_usd_mwh": 90}
    plant = write_plant("solar", keys={"offer": terms}, secondary=decade("solar").secondary)
    assert run(plant).json["enficc_kwh_day"] == solar.enficc["xm"]
    offer = cli("risk", "plant", "--lake", "lake", "--scarcity-days", 45, "--json").json["offer"]
    assert offer["price_usd_mwh"] == 18.2
    assert offer["scarcity_months"] == [12, 1, 2]
    assert offer["scarcity_days"] == 45
    said = cli("--language", "es", "risk", plant, "--exchange-rate", RATE).out
    assert "millones de pesos" in said
    assert "anexo 7" in said
    assert english_in(said) == []


@pytest.mark.parametrize(
    ("typed", "months"),
    [("1,2, 3", [1, 2, 3]), ("11 - 2", [11, 12, 1, 2]), ("Dec-Jan; junio", [12, 1, 6]), (7, [7]), (["ago", 8], [8])],
)
def test_months_are_read_as_people_write_them(typed, months):
    assert OfferTerms(scarcity_days=1, scarcity_months=typed, scarcity_excess_usd_mwh=1).months == months


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({"price": -1}, "--price"),
        ({"price": float("nan")}, "--price"),
        ({"price": True}, "--price"),
        ({"bias": -5}, "we ship none"),
        ({"price": 18, "bias": -100}, "--bias"),
        ({"price": 18, "exchange_rate": 4.1}, "such as 4100"),
        ({"price": 18, "scarcity_days": 30}, "needs both"),
        ({"price": 18, "scarcity_months": "1-3"}, "needs both"),
        ({"price": 18, **SCENARIO, "scarcity_months": "13"}, "--scarcity-months"),
        ({"price": 18, **SCENARIO, "scarcity_months": ""}, "--scarcity-months"),
        ({"price": 18, **SCENARIO, "scarcity_months": "feb"}, "which have 28"),
    ],
)
def test_bad_terms_are_refused_with_their_cure(given, said):
    with pytest.raises(InputError, match=said):
        OfferTerms().with_arguments(given, as_flags=True)


def test_a_price_in_another_unit_is_warned_of(computed):
    offer = assess_offer(computed[0], OfferTerms(price_usd_mwh=0.0182), energy=computed[1])
    assert [finding.code for finding in offer.findings] == ["price_unusual"]
