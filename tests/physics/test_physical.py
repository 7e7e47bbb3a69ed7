"""Model physical. PyWake and pvlib are outside references; the rest is worked out by hand."""

import warnings

import numpy as np
import polars as pl
import pytest
import yaml

import enficc
from enficc.pipeline.energy_model import switches_of
from enficc.plant.schema import Plant
from enficc.rules.firm_energy import Calendar
from enficc.solar.model import solar_production
from enficc.wind.model import HubWeather, wind_production
from tests.plain.solar import pvlib_energy_kwh
from tests.support import SITE_YEAR, cli, codes, decade, plant_content, reference_plant, run, write_plant


def wind(content, hub, model="physical"):
    plant = Plant.model_validate(content)
    return wind_production(
        plant,
        0.1,
        hub,
        {turbine.id: 0 for turbine in plant.wind.turbines},
        switches_of(plant, model),
    )


def steady(speeds, direction_deg=0.0):
    ones = np.ones((1, len(speeds)))
    return HubWeather(ones * speeds, ones * direction_deg, ones * 15, ones * 1019.9)  # 1.225 kg/m³


def in_a_line(count):
    """Turbines 700 m apart, from north to south."""
    content = plant_content("wind")
    line = [
        {"id": f"T{n}", "latitude_deg": 12.2 - 0.0063 * n, "longitude_deg": -72, "elevation_m": 20}
        for n in range(count)
    ]
    content["wind"] |= {"turbines": line, "circuits": []}
    return content


@pytest.mark.parametrize("case", ["wind-small", "wind-mixed", "with neighbours and roughness"])
def test_every_month_agrees_with_pywake(case):
    from tests.plain.pywake import matched_kwh

    content = plant_content("wind", case if case.startswith("wind") else "wind-large")
    farm = content["wind"]
    for kind in farm["turbine_types"]:
        kind["max_temp_c"] = 50
    if not case.startswith("wind"):
        farm |= {
            "turbines": farm["turbines"][:12],
            "neighbours": farm["turbines"][12:24],
            "circuits": [],
            "roughness_length_m": 0.01,
        }
    year = decade("wind").site.filter(SITE_YEAR).with_columns((pl.col("wind_direction_deg") * 5).round(2) % 360)
    hub, calendar = (
        HubWeather(*(column.to_numpy()[None] for column in year.drop("time"))),
        Calendar(year["time"].dt.epoch("s").to_numpy()),
    )
    chain = wind(content, hub).chain
    assert chain["wakes"].kwh.sum() < 0.98 * chain["temperature_limits"].kwh.sum()
    assert calendar.totals(chain["wakes"].kwh) == pytest.approx(
        calendar.totals(matched_kwh(Plant.model_validate(content), hub)), rel=0.005
    )


@pytest.mark.parametrize("case", ["solar-fixed", "solar-tracker", "solar-bifacial-tracker"])
def test_every_month_agrees_with_pvlib(case):
    plant = reference_plant(case)
    plant = plant.model_copy(update={"solar": plant.solar.model_copy(update={"ground_cover_ratio": 0.45})})
    year, switches = decade("solar").site.filter(SITE_YEAR), switches_of(plant, "physical")
    arrays = (year["time"].dt.epoch("s").to_numpy(), year["ghi_w_m2"].to_numpy(), year["temp_air_c"].to_numpy())
    totals = Calendar(arrays[0]).totals
    assert totals(solar_production(plant, 0.1, *arrays, switches).energy_kwh) == pytest.approx(
        totals(pvlib_energy_kwh(plant, 0.1, *arrays, switches)), rel=0.001
    )


@pytest.mark.parametrize("name", ["IEA_Reference_15MW_240", "IEA_Reference_3.4MW_130", "NREL_Reference_5MW_126"])
def test_published_turbines_from_calm_to_storm(shared, name):
    facts = yaml.safe_load((shared / "data/turbines" / f"{name}.yaml").read_text())
    keys = {
        "hub_height_m": "hub_height",
        "rotor_diameter_m": "rotor_diameter",
        "rated_power_kw": "rated_power",
        "rated_speed_m_s": "rated_wind_speed",
    }
    keys |= {"cut_in_m_s": "cut_in_wind_speed", "cut_out_m_s": "cut_out_wind_speed"}
    content = in_a_line(3) | {"cen_mw": 3 * facts["rated_power"] / 1000, "connection_limit_mw": 100, "losses": {}}
    content["wind"]["turbine_types"] = [
        {"name": name, "curve": str(shared / "data/turbines" / f"{name}.csv")}
        | {ours: facts[theirs] for ours, theirs in keys.items()}
    ]
    speed = np.arange(0, 40.01, 0.05)
    series = decade("wind").site.head(len(speed)).with_columns(wind_speed_m_s=speed, wind_direction_deg=0.0)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        kw, by_xm = (
            enficc.simulate(content, series=series, model=model)["energy_kwh"].to_numpy()
            for model in ("physical", "xm")
        )
    running, full_kw = (
        (speed >= facts["cut_in_wind_speed"]) & (speed <= facts["cut_out_wind_speed"]),
        3 * 0.9 * facts["rated_power"],
    )
    assert np.isfinite(by_xm).all()
    assert not kw[~running].any()
    assert (kw[running] > 0).all()
    assert kw.max() <= full_kw * (1 + 1e-9)
    assert kw[running & (speed > 16)] == pytest.approx(full_kw, rel=0.002)
    assert (np.diff(kw[running & (speed > 6)]) > -0.002 * full_kw).all()


def test_thin_air_costs_its_share_under_physical_and_almost_nothing_under_xm():
    thin = HubWeather(*(np.array([[value]]) for value in (7.0, 0.0, 30.0, 950.0)))  # 1.074 kg/m³
    for model, kept in (("xm", 1), ("physical", 1.074 / 1.225)):
        ratio = wind(in_a_line(1), thin, model).energy_kwh / wind(in_a_line(1), steady([7.0]), model).energy_kwh
        assert ratio[0] == pytest.approx(kept, abs=0.02)


def test_a_full_wake_by_hand():
    apart_m, thrust = 6_371_000 * np.radians(0.0063), 0.82
    waked = 8 * (1 - (1 - np.sqrt(1 - thrust)) * (68 / (68 + 0.075 * apart_m)) ** 2)
    alone = wind(in_a_line(1), steady([8, waked])).energy_kwh
    assert wind(in_a_line(2), steady([8])).energy_kwh[0] == pytest.approx(alone.sum(), rel=1e-4)


def test_a_neighbour_wakes_and_earns_nothing():
    content = in_a_line(2)
    both, first = wind(content, steady([8])).energy_kwh, wind(in_a_line(1), steady([8])).energy_kwh
    content["wind"]["neighbours"] = [content["wind"]["turbines"].pop(0)]
    assert wind(content, steady([8])).energy_kwh == pytest.approx(both - first)
    assert wind(content, steady([8]), "xm").energy_kwh == pytest.approx(
        wind(in_a_line(1), steady([8]), "xm").energy_kwh
    )


@pytest.mark.parametrize(("direction_deg", "factor"), [(350, 1.1), (44, 1.1), (46, 0.9), (180, 1.0)])
def test_speed_ups_go_by_sector(direction_deg, factor):
    content = in_a_line(1)
    level = wind(content, steady([7 * factor])).energy_kwh
    content["wind"]["turbines"][0]["speed_ups"] = [1.1, 0.9, 1.0, 1.0]
    assert wind(content, steady([7], direction_deg)).energy_kwh == pytest.approx(level)


def test_offshore_slowing_starts_at_the_turbine_furthest_upwind():
    content = in_a_line(2)
    content["wind"] |= {"offshore": True}
    content["wind"]["turbines"][1] |= {
        "latitude_deg": 12.14,
        "longitude_deg": -71.97,
    }  # Far downwind, and clear of the wake.
    both, first = wind(content, steady([8])).energy_kwh[0], wind(in_a_line(1), steady([8])).energy_kwh[0]
    assert 1.5 * first < both < 1.99 * first


def test_xm_warns_where_the_calculator_has_no_answer():
    content = in_a_line(1)
    curve = content["wind"]["turbine_types"][0]["curve"]
    curve[:3] = [{"speed_m_s": 3.0, "power_kw": 190, "thrust_coefficient": 0.8}]
    curve.insert(-1, curve[-1] | {"speed_m_s": 24.9})
    hub = HubWeather(*(np.array([[value]]) for value in (0.0, 0.0, 30.0, 950.0)))
    production = wind(content, hub, "xm")
    assert production.energy_kwh[0] > 0
    assert {"curve_points_dropped", "power_in_a_calm"} <= {finding.code for finding in production.findings}


@pytest.mark.parametrize("technology", ["wind", "solar"])
def test_explain_adds_up_exactly_and_xm_says_what_it_ignores(technology):
    content = plant_content(technology)
    plain = run(write_plant(technology, declared=decade(technology).site)).json
    own = {"roughness_length_m": 0.2} if technology == "wind" else {"ground_cover_ratio": 0.5}
    plant = write_plant(technology, declared=decade(technology).site, keys={technology: content[technology] | own})
    official, physical, explained = (
        run(plant).json,
        run(plant, "--model", "physical").json,
        cli("explain", plant, "--json").json,
    )
    assert (official["monthly"], "inputs_ignored" in codes(official)) == (plain["monthly"], True)
    assert (explained["xm_enficc_kwh_day"], explained["physical_enficc_kwh_day"]) == (
        official["enficc_kwh_day"],
        physical["enficc_kwh_day"],
    )
    assert (
        sum(step["change_kwh_day"] for step in explained["steps"])
        == physical["enficc_kwh_day"] - official["enficc_kwh_day"]
        < 0
    )
    assert explained["physical_losses"][-1]["critical_month_kwh_day"] == pytest.approx(
        physical["lowest_em_kwh_day"], abs=0.02
    )
    assert "physical" in cli("explain", plant).out


def test_physical_with_every_switch_off_is_xm():
    farm = plant_content("solar")["solar"] | {
        "switches": dict.fromkeys(switches_of(reference_plant("solar-fixed"), "physical"), False)
    }
    plant = write_plant("solar", declared=decade("solar").site, keys={"solar": farm})
    assert run(plant, "--model", "physical").json["monthly"] == run(plant).json["monthly"]


def test_two_axis_trackers_are_marked_as_outside_xm():
    farm = plant_content("solar")["solar"]
    fixed = run(write_plant("solar", declared=decade("solar").site)).json
    farm["groups"][0]["subarrays"][0]["mounting"] = "two_axis"
    result = run(write_plant("solar", declared=decade("solar").site, keys={"solar": farm})).json
    assert ("outside_xm" in codes(result), result["enficc_kwh_day"] > fixed["enficc_kwh_day"]) == (True, True)
