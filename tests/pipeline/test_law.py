"""The edges of the law, through `enficc run`. Expected values follow from the resolutions' text."""

from datetime import datetime

import numpy as np
import polars as pl
import pytest

from enficc.rules.declaration import verdict_on_change
from enficc.rules.firm_energy import Month, firm_energy
from enficc.series import correlation
from tests.support import (
    SITE_YEAR,
    TIME,
    cli,
    codes,
    counts,
    current,
    decade,
    every_ten_minutes,
    run_on,
    site_year,
    write_plant,
)

THRESHOLDS = [
    ("wind", "wind_speed", "wind_speed_m_s", 0.85),
    ("solar", "ghi", "ghi_w_m2", 0.9),
    ("solar", "temp_air", "temp_air_c", 0.84),
]


def during(first, end):
    return TIME.is_between(datetime(*first), datetime(*end), closed="left")


def assert_rejected(ran, code, *words):
    result = ran.json
    assert (ran.status, result["status"], result["enficc_kwh_day"], result["findings"][0]["code"]) == (
        3,
        "rejected",
        None,
        code,
    )
    assert all(word in result["reason"] for word in words), result["reason"]
    assert current("enficc")["status"].to_list() == ["rejected"]


def secondary_with_r(technology, column, r):
    """The site's own series with noise mixed in until r over the site year is the one asked for."""
    site = decade(technology).site
    values, year = site[column].to_numpy(), site.select(SITE_YEAR).to_series().to_numpy()
    noise = np.random.default_rng(0).uniform(0, 2, len(values))
    other = noise * (values * 0.6 if column == "ghi_w_m2" else values.mean())
    if column == "ghi_w_m2":
        other = values * (noise > 1.4)

    def mixed(share):
        return (1 - share) * values + share * other

    low, high = 0.0, 1.0
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if np.corrcoef(values[year], mixed(middle)[year])[0, 1] > r else (low, middle)
    return decade(technology).secondary.with_columns(pl.Series(column, mixed(low)))


@pytest.mark.slow
@pytest.mark.parametrize(("technology", "variable", "column", "minimum"), THRESHOLDS)
def test_r_just_over_and_just_under(technology, variable, column, minimum):
    over = run_on(
        technology, site=site_year(technology), secondary=secondary_with_r(technology, column, minimum + 1e-6)
    )
    assert (over.status, over.json["pearson"][variable]) == (0, pytest.approx(minimum + 1e-6, abs=1e-8))
    under = run_on(
        technology, site=site_year(technology), secondary=secondary_with_r(technology, column, minimum - 1e-6)
    )
    assert_rejected(
        under, "pearson_too_low", f"{minimum - 1e-6:.6f}", f"needs {minimum}", "art. 3.4", "another secondary source"
    )
    assert under.json["data_basis"] == "site"


@pytest.mark.slow
@pytest.mark.parametrize(("technology", "variable", "column", "minimum"), THRESHOLDS)
def test_r_exactly_at_the_threshold_passes(monkeypatch, technology, variable, column, minimum):
    monkeypatch.setitem(
        correlation.LEGAL_MINIMUM_R, technology, {variable: correlation.LEGAL_MINIMUM_R[technology][variable]}
    )
    for name, r, status in (("at", minimum, 0), ("under", np.nextafter(minimum, 0), 3)):
        monkeypatch.setattr(correlation, "pearson_r", lambda x, y, r=r: (float(r), len(x)))
        assert (
            run_on(technology, plant_id=name, site=site_year(technology), secondary=decade(technology).secondary).status
            == status
        )


@pytest.mark.slow
def test_a_constant_secondary_has_no_r():
    ran = run_on("wind", site=site_year("wind"), secondary=decade("wind").secondary.with_columns(wind_speed_m_s=7.3))
    assert_rejected(ran, "too_few_concurrent_hours", "one value is held")
    assert ran.json["pearson"] == {"wind_speed": None}
    assert np.isnan(correlation.pearson_r(np.arange(9.0), np.full(9, 7.3))[0])


def test_a_constant_site_sensor_is_no_measurement():
    ran = run_on("wind", site=site_year("wind").with_columns(wind_speed_m_s=7.3), secondary=decade("wind").secondary)
    assert_rejected(ran, "site_year_too_short", "art. 3.2", "mend the sensor")
    assert counts(ran.json)["wind_speed", "stuck"] == 365 * 144


@pytest.mark.slow
@pytest.mark.parametrize("technology", ["wind", "solar"])
def test_a_site_year_one_day_short(technology):
    secondary = decade(technology).secondary
    assert run_on(technology, site=site_year(technology), secondary=secondary).status == 0
    ran = run_on(technology, site=site_year(technology).filter(datetime(2019, 12, 31) > TIME), secondary=secondary)
    assert_rejected(ran, "site_year_too_short", "365", "364", "art. 3.2", "Measure 1 more, until 2019-12-31")


def test_an_hourly_mast_does_not_qualify():
    ran = run_on("wind", site=decade("wind").site.filter(SITE_YEAR), secondary=decade("wind").secondary)
    assert_rejected(ran, "site_step_too_long", "10 minutes", "Supply")


@pytest.mark.slow
def test_later_site_data_may_be_hourly():
    site = pl.concat([site_year("wind"), decade("wind").site.filter(during((2020, 1, 1), (2020, 3, 1)))])
    assert run_on("wind", site=site, secondary=decade("wind").secondary).status == 0
    assert current("hourly").filter(origin="measured").height == (365 + 60) * 24


@pytest.mark.slow
@pytest.mark.parametrize(
    ("lost", "status"),
    [
        (during((2019, 6, 1), (2019, 6, 15)), 0),
        (during((2019, 6, 1), (2019, 6, 15, 1)), 3),
        ((TIME.dt.hour() == 3) & (TIME.dt.day() > 1), 0),
        (TIME.dt.hour().is_in([3, 4]) & (TIME.dt.day() > 1), 3),
    ],
    ids=["14 days", "an hour more", "4 %", "8 %"],
)
def test_gaps_in_the_site_year(lost, status):
    ran = run_on("solar", site=site_year("solar").filter(~lost), secondary=decade("solar").secondary)
    assert ran.status == status
    if status:
        assert_rejected(ran, "site_year_incomplete", "enficc default", "Recover")


@pytest.mark.parametrize("basis", ["secondary", "declared"])
def test_nine_years(basis):
    ran = run_on("solar", **{basis: decade("solar").site.filter(datetime(2011, 12, 1) <= TIME)})
    assert_rejected(ran, "series_too_short", "art. 3.1", "10", "Add" if basis == "secondary" else "Extend")


@pytest.mark.parametrize(
    ("basis", "code", "cure"),
    [("secondary", "gap_too_long", "Add secondary"), ("declared", "declared_incomplete", "Complete it")],
)
def test_a_missing_month(basis, code, cure):
    ran = run_on("wind", **{basis: decade("wind").site.filter(~during((2015, 4, 1), (2015, 5, 1)))})
    assert_rejected(ran, code, "720 hours", "2015-04-01", cure)


def test_a_declared_series_must_end_on_a_whole_month():
    assert_rejected(run_on("solar", declared=decade("solar").site.head(-1)), "declared_incomplete", "2020-11-30 23:00")


def steady_wind(speed):
    return decade("wind").site.with_columns(
        wind_speed_m_s=speed, wind_direction_deg=90.0, temp_air_c=25.0, pressure_hpa=1000.0
    )


def test_a_leap_february_has_29_days():
    result = run_on("wind", declared=steady_wind(8.0)).json
    by_month = {row["month"]: row for row in result["monthly"]}
    assert by_month["2016-02"]["energy_kwh"] == pytest.approx(by_month["2015-02"]["energy_kwh"] * 29 / 28)
    assert len({row["em_kwh_day"] for row in result["monthly"]}) == 1
    assert result["critical_month"] == "2010-12", "the earliest of a tie"


@pytest.mark.slow
def test_a_missing_leap_day_does_not_make_february_critical():
    flutter = pl.Series(np.random.default_rng(0).uniform(-0.02, 0.02, decade("wind").site.height))
    frame = steady_wind(pl.when(during((2013, 7, 1), (2013, 8, 1))).then(7.98).otherwise(8.0) + flutter)
    result = run_on("wind", secondary=frame.filter(TIME.dt.strftime("%m-%d") != "02-29")).json
    assert (result["critical_month"], counts(result)["wind_speed", "neighbouring_days"]) == ("2013-07", 72)


@pytest.mark.slow
@pytest.mark.parametrize(("month", "year_opens"), [((2014, 12), "2014-12"), ((2014, 11), "2013-12")])
def test_a_critical_december_opens_its_year(month, year_opens):
    calm = (TIME.dt.year() == month[0]) & (TIME.dt.month() == month[1])
    result = run_on("wind", declared=steady_wind(pl.when(calm).then(6.0).otherwise(8.0))).json
    em = {row["month"]: row["em_kwh_day"] for row in result["monthly"]}
    assert (result["critical_month"], result["eda"][0]["month"], len(result["eda"])) == (
        "{}-{}".format(*month),
        year_opens,
        12,
    )
    assert [row["eda_kwh_day"] for row in result["eda"]] == pytest.approx(
        [em[row["month"]] - min(em.values()) for row in result["eda"]], abs=0.01
    )


@pytest.mark.slow
def test_a_binding_cap_and_the_factor_after_it():
    result = run_on("wind", declared=steady_wind(15.0)).json
    assert (result["enficc_kwh_day"], result["cap_kwh_day"], result["binding"]) == (453_600, 24 * 21 * 900, "cap")
    assert result["eda"][0]["eda_kwh_day"] == pytest.approx(result["lowest_em_kwh_day"] - 453_600)
    result = run_on("wind", declared=steady_wind(15.0), series={"rests_on_site_data": False}).json
    assert (result["enficc_kwh_day"], result["secondary_factor"]) == (272_160, 0.6)
    assert [row["eda_kwh_day"] for row in result["eda"]] == [0] * 12


def test_the_solar_cap_is_twelve_hours_and_holds_at_either_factor():
    result = run_on("solar", secondary=decade("solar").site, keys={"cen_mw": 5}).json
    assert (result["cap_kwh_day"], result["enficc_kwh_day"], result["alternatives_kwh_day"]) == (
        54_000,
        32_400,
        {"at_factor_0_8": 43_200},
    )


def test_eda_is_from_the_unrounded_enficc_and_blank_outside_the_series():
    firm = firm_energy([Month("2020-01", 0, 100.6), Month("2020-02", 0, 110.0)], cap=1000)
    assert (firm.enficc_kwh_day, [month.eda_kwh_day for month in firm.eda[:4]]) == (101, [None, 0, 9.4, None])


def test_measured_hours_prevail_and_keep_their_origin():
    run_on("solar", site=site_year("solar"), secondary=decade("solar").secondary)
    hourly = current("hourly")
    assert hourly.filter(SITE_YEAR)["ghi_w_m2"].to_list() == site_year("solar")["ghi_w_m2"].to_list()
    assert dict(hourly["origin"].value_counts().rows()) == {"measured": 8760, "extrapolated": hourly.height - 8760}


@pytest.mark.slow
def test_all_site_years_count_past_ten_and_need_no_pearson_check():
    twelve = decade("solar", first="2008-12-01")
    unrelated = twelve.secondary.with_columns(pl.col("temp_air_c").reverse())
    for sources in ({}, {"secondary": unrelated}):
        result = run_on("solar", site=twelve.site, **sources).json
        assert (result["status"], result["first_month"], len(result["monthly"])) == ("ok", "2008-12", 144)


def test_a_hole_in_twelve_site_years_is_not_passed_over():
    site = decade("solar", first="2008-12-01").site.filter(~during((2009, 6, 1), (2009, 7, 1)))
    assert_rejected(run_on("solar", site=site), "gap_too_long", "2009-06-01")


@pytest.mark.slow
def test_the_window_is_the_latest_that_can_be_completed():
    twelve = decade("solar", first="2008-12-01").secondary
    assert run_on("solar", secondary=twelve).json["first_month"] == "2010-12"
    result = run_on("solar", secondary=twelve.filter(~during((2020, 6, 1), (2020, 7, 1)))).json
    assert result["last_month"] == "2019-11"
    assert "window_not_latest" in codes(result)
    for settings, months in (
        ({"window_years": 12}, ("2008-12", "2020-11")),
        ({"window_first_month": 1}, ("2010-01", "2019-12")),
        ({"window_end": "2019-06"}, ("2009-07", "2019-06")),
    ):
        result = run_on("solar", secondary=twelve, series={"settings": settings}).json
        assert (result["first_month"], result["last_month"]) == months


@pytest.mark.slow
def test_the_best_passing_secondary_is_used():
    for name, r in (("poor", 0.7), ("best", 0.97), ("fair", 0.9)):
        secondary_with_r("wind", "wind_speed_m_s", r).write_parquet(f"{name}.parquet")
    sources = [{"name": name, "files": f"{name}.parquet"} for name in ("poor", "best", "fair")]
    result = run_on("wind", site=site_year("wind"), series={"secondary": sources}).json
    assert [found["secondary"] for found in result["correlations"] if found["used"]] == ["best"]
    assert result["pearson"]["wind_speed"] == pytest.approx(0.97, abs=1e-6)


@pytest.mark.slow
def test_a_setting_makes_the_non_zero_hours_the_gate():
    sources = {"site": site_year("solar"), "secondary": secondary_with_r("solar", "ghi_w_m2", 0.91)}
    assert "pearson_nonzero_low" in codes(run_on("solar", **sources).json)
    assert_rejected(
        run_on("solar", **sources, series={"settings": {"gate_on_nonzero_ghi": True}}),
        "pearson_too_low",
        "plant setting",
    )


def test_a_declared_series_is_reported_and_never_changed():
    odd = decade("solar").site.with_columns(
        ghi_w_m2=pl.when(datetime(2015, 3, 3, 12) == TIME).then(3000.0).otherwise("ghi_w_m2")
    )
    result = run_on("solar", declared=odd).json
    assert "odd_values_kept" in codes(result)
    assert current("hourly")["ghi_w_m2"].max() == 3000


@pytest.mark.slow
def test_ihf_facts_give_the_first_year_and_the_later_ones():
    series = decade("solar").site
    at = {ihf: run_on("solar", declared=series, keys={"ihf": ihf}).json["enficc_kwh_day"] for ihf in (0.10, 0.07, 0.06)}
    result = run_on("solar", declared=series, keys={"ihf": None, "ihf_facts": {"months_in_operation": 0}}).json
    assert (result["ihf"], result["enficc_kwh_day"], result["alternatives_kwh_day"]) == (
        0.10,
        at[0.10],
        {"from_year_2": at[0.06]},
    )
    result = run_on("solar", declared=series, keys={"ihf": 0.07, "ihf_facts": {"months_in_operation": 0}}).json
    assert (result["enficc_kwh_day"], result["alternatives_kwh_day"]["without_guarantee"]) == (at[0.07], at[0.10])
    assert "guarantee_needed" in codes(result)


@pytest.mark.parametrize(
    ("new", "growth", "verdict"),
    [
        (110, None, "stands"),
        (111, None, "may_redeclare"),
        (90, None, "stands"),
        (89, None, "must_redeclare"),
        (103, 20, "may_redeclare"),
        (102, 20, "stands"),
    ],
)
def test_article_21(new, growth, verdict):
    assert verdict_on_change(100, new, growth) == verdict


def test_the_terminal_shows_the_figure_what_binds_and_each_check():
    plant = write_plant(
        "solar", site=site_year("solar"), secondary=decade("solar").secondary, keys={"declared_enficc_kwh_day": 500_000}
    )
    result, ran = cli("run", plant, "--json").json, cli("run", plant)
    for words in (
        f"{result['enficc_kwh_day']:,} kWh/day",
        result["critical_month"],
        "← binds",
        "≥ 0.84",
        "enficc default",
        "requires a new declaration",
    ):
        assert words in ran.out


def test_check_lists_all_that_a_campaign_lacks():
    site = every_ten_minutes(decade("wind").site.filter(during((2019, 1, 1), (2019, 5, 1))))
    ran = cli(
        "check",
        write_plant("wind", site=site, secondary=decade("wind").secondary.filter(datetime(2014, 1, 1) <= TIME)),
        "--json",
    )
    assert ran.status == 3
    assert "Measure 245 more" in ran.json["missing"][0]
    assert "6 whole years" in ran.json["missing"][1]
    assert ran.json["pearson"]["wind_speed"] > 0.85
    assert cli("check", write_plant("wind", site=site_year("wind"), secondary=decade("wind").secondary)).status == 0


@pytest.mark.slow
def test_model_xm_says_that_it_leaves_ihf_out_of_the_winds_energy():
    plant = write_plant("wind", declared=steady_wind(8.0))
    by_xm, physical = (cli("run", plant, "--model", model, "--json").json for model in ("xm", "physical"))
    (found,) = (one for one in by_xm["findings"] if one["code"] == "ihf_left_out")
    assert "11%" in found["message"], "1 / (1 - 0.10)"
    assert "ihf_left_out" not in codes(physical)
    assert "IHF" in cli("run", plant).out.split("kWh/day")[-1]


@pytest.mark.slow
def test_a_secondary_source_is_said_to_need_the_cnos_list():
    assert "secondary_must_be_listed" in codes(run_on("solar", secondary=decade("solar").site).json)
    assert "secondary_must_be_listed" not in codes(run_on("solar", site=decade("solar").site).json)
