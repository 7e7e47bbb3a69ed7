"""CREG 201 of 2017. Expected values are worked by hand from its text."""

import numpy as np
import polars as pl
import pytest

from tests.support import MONTH, ROOT, TIME, codes, current, decade, run, site_year, write_plant


def by_2017(structure, cell_type="crystalline", *, own=None, keys=None, **sources):
    section = {"structure": structure, "cell_type": cell_type} | (own or {})
    return run(
        write_plant("solar", keys={"solar": None, "creg_201": section} | (keys or {}), **sources),
        "--method",
        "creg-201",
    )


def even_sun():
    """5 kWh/m² a day at 30 °C, with nights at 10 °C that must not count."""
    lit = TIME.dt.hour().is_between(7, 16)
    return decade("solar").site.with_columns(ghi_w_m2=lit * 500.0, temp_air_c=10.0 + lit * 20.0)


def as_weather(sun):
    """Equal days would be taken for copies, so the hours vary and each month keeps its total."""
    ghi, month = pl.col("ghi_w_m2"), TIME.dt.truncate("1mo")
    sun = sun.with_columns(varied=ghi * np.random.default_rng(0).uniform(0.9, 1.1, sun.height))
    scale = ghi.sum().over(month) / pl.col("varied").sum().over(month)
    return sun.with_columns(ghi_w_m2=pl.col("varied") * scale).drop("varied")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("structure", "base", "on_site", "secondary"),
    [("fixed", 68_395.75, 60_865.38, 35_854.42), ("one_axis_horizontal", 86_611.50, 77_075.58, 45_403.48)],
)
def test_201_worked_figures(shared, structure, base, on_site, secondary):
    for rests, expected in ((True, on_site), (False, secondary)):
        series = {"declared": str(shared / "reference/decade/el-paso-10y.csv.gz"), "rests_on_site_data": rests}
        result = by_2017(structure, series=series).json
        assert (result["critical_month"], result["cap_kwh_day"]) == ("2020-11", None)
        assert (result["lowest_em_kwh_day"], result["enficc_kwh_day"]) == pytest.approx((base, expected), abs=0.011)
    assert {month["eda_kwh_day"] for month in result["eda"]} == {0}


@pytest.mark.parametrize(
    ("structure", "cell_type", "k_inc", "v_at_30_c"),
    [
        ("fixed", "crystalline", 0.9688, 0.8789),
        ("fixed", "thin_film", 0.9688, 0.9216),
        ("one_axis_horizontal", "crystalline", 1.1981, 0.8937),
        ("one_axis_inclined", "crystalline", 1.2078, 0.8937),
        ("one_axis_horizontal", "thin_film", 1.1981, 0.9469),
        ("one_axis_inclined", "thin_film", 1.2078, 0.91089),
        ("two_axis", "crystalline", 1.2695, 0.832),
    ],
)
def test_201_every_row(structure, cell_type, k_inc, v_at_30_c):
    result = by_2017(structure, cell_type, declared=even_sun()).json
    assert result["enficc_kwh_day"] == pytest.approx(0.9139 * k_inc * v_at_30_c * 5 * 0.9 * 19_900 * 0.8899, abs=0.02)
    assert ("creg_201_printed_b" in codes(result)) == (cell_type == "thin_film" and structure != "fixed")


def test_201_two_axis_thin_film_needs_its_own_constants():
    assert "no coefficients" in by_2017("two_axis", "thin_film", declared=even_sun()).json["reason"]
    result = by_2017(
        "two_axis", "thin_film", own={"a": 0, "b": 0, "c": 0, "d": 0.5, "k_c": 1, "k_inc": 1}, declared=even_sun()
    ).json
    assert result["lowest_em_kwh_day"] == 0.5 * 5 * 0.9 * 19_900


@pytest.mark.slow
def test_201_years_renewal_and_eda():
    own = {"operation_year": 2022, "renewal_years": [2032]}
    result = by_2017("fixed", own=own, declared=even_sun(), keys={"declared_enficc_kwh_day": 50_000}).json
    years = result["yearly"]
    assert [year["t"] for year in years] == [*range(1, 11), *range(1, 11)]
    assert (years[0]["start_date"], years[-1]["end_date"], years[9]["k_med"]) == ("2022-12-01", "2042-11-30", 0.8387)
    assert result["eda"][0]["eda_kwh_day"] == pytest.approx(result["lowest_em_kwh_day"] - 50_000)
    assert current("yearly").height == 20
    result = by_2017("fixed", declared=even_sun(), keys={"declared_enficc_kwh_day": 99_000}).json
    assert result["eda"][0]["eda_kwh_day"] == pytest.approx(
        result["lowest_em_kwh_day"] - result["enficc_kwh_day"], abs=0.01
    )


@pytest.mark.slow
def test_201_from_a_request_beside_the_2023_figure():
    as_weather(even_sun()).write_parquet("sun.parquet")
    arguments = (MONTH / "solar-bifacial-tracker.plant.json", "--secondary", "sun.parquet")
    result = run(*arguments, "--method", "creg-201").json
    assert result["enficc_kwh_day"] == pytest.approx(
        0.9139 * 1.1981 * 0.8937 * 5 * 0.9 * 99_000 * 0.8737 * 0.6, abs=0.02
    )
    assert result["alternatives_kwh_day"] == {"by_2023_method": run(*arguments).json["enficc_kwh_day"]}
    assert "mixes" in run(MONTH / "solar-tracker.plant.json", *arguments[1:], "--method", "creg-201").json["reason"]
    assert run(MONTH / "wind-small.plant.json", "--method", "creg-201").status == 2


def test_201_in_an_auction_leaves_wind_on_its_own_method():
    from enficc.lake.lake import Lake
    from enficc.runs.auction import Planner

    planned = Planner(Lake("lake", create=True), method="creg-201").plan(str(ROOT / "data/auction"))
    assert [request.job.method for request in planned.pending] == ["creg-201", "creg-2023"]


def test_201_takes_the_minimum_of_the_whole_series():
    """A dull month in the first of twelve years: 4 kWh/m² a day, where the others have 5."""
    twelve, lit = decade("solar", first="2008-12-01").site, TIME.dt.hour().is_between(7, 16)
    dull = TIME.dt.strftime("%Y-%m") == "2009-05"
    sun = as_weather(twelve.with_columns(ghi_w_m2=lit * (500.0 - 100 * dull), temp_air_c=10.0 + lit * 20.0))
    result = by_2017("fixed", secondary=sun).json
    assert (result["critical_month"], len(result["monthly"])) == ("2009-05", 144)
    assert result["lowest_em_kwh_day"] == pytest.approx(0.9139 * 0.9688 * 0.8789 * 4 * 0.9 * 19_900, abs=0.02)


def test_201_year_2_has_one_figure_with_its_own_ihf_and_k_med():
    result = by_2017("fixed", declared=even_sun(), keys={"ihf": None, "ihf_facts": {"months_in_operation": 0}}).json
    year_2 = pytest.approx(0.9139 * 0.9688 * 0.8789 * 5 * 19_900 * 0.94 * 0.8744, abs=0.02)
    assert (result["alternatives_kwh_day"]["from_year_2"], result["yearly"][1]["enficc_kwh_day"]) == (year_2, year_2)


@pytest.mark.slow
def test_201_cites_nothing_of_the_2023_series():
    result = by_2017("fixed", site=site_year("solar"), secondary=decade("solar").secondary).json
    rules = {check["code"]: check["rule"] for check in result["checks"]}
    assert (rules["series_years"], rules["pearson_ghi"]) == ("CREG 201 art. 1", "enficc default")
    assert not [rule for rule in rules.values() if "101 007" in rule]
    alone = by_2017("fixed", secondary=decade("solar").secondary, keys={"secondary_factor": 0.8}).json
    said = " ".join(finding["message"] for finding in alone["findings"])
    assert "101 007 art. 20" in said and "art. 13" not in said
