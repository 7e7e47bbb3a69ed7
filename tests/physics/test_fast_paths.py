"""Seeded property tests: the fast models against the plain ones, over random plants."""

import numpy as np
import pandas as pd
import pvlib
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from enficc.demo import weather
from enficc.physics import sun
from enficc.plant.schema import Plant
from enficc.plant.solar import SolarSwitches
from enficc.solar.model import solar_production
from enficc.wind.model import HubWeather, wind_production
from tests.plain.solar import pvlib_energy_kwh
from tests.plain.wind import plain_energy_kwh
from tests.support import plant_content, reference_plant

seeds = st.integers(0, 2**31)
MODULES = [
    group.module.model_dump()
    for case in ("solar-tracker", "solar-bifacial-fixed", "solar-bifacial-tracker")
    for group in reference_plant(case).solar.groups
]
THIN_FILM = {
    "technology": "cdte",
    "cells_in_series": 264,
    "v_mp_v": 184.7,
    "i_mp_a": 2.38,
    "v_oc_v": 220.0,
    "i_sc_a": 2.55,
    "alpha_sc_a_per_c": 0.001,
    "beta_oc_v_per_c": -0.62,
    "gamma_pmp_pct_per_c": -0.32,
    "noct_c": 45,
}


def colombian_place(generator):
    return {
        "latitude_deg": generator.uniform(-4.2, 13.4),
        "longitude_deg": generator.uniform(-81.7, -67),
        "elevation_m": generator.uniform(0, 4000),
    }


@settings(max_examples=20)
@given(seeds)
def test_sun_position(seed):
    generator = np.random.default_rng(seed)
    site = sun.Site(**colombian_place(generator), utc_offset_h=-5)
    local_s = generator.integers(-600_000_000, 2_500_000_000) + generator.integers(0, 40_000_000, 200)
    expected = pvlib.solarposition.spa_python(
        pd.to_datetime(local_s + 5 * 3600, unit="s", utc=True), site.latitude_deg, site.longitude_deg, delta_t=67
    )
    zenith, azimuth = np.radians(expected[["zenith", "azimuth"]].to_numpy().T)
    ours = sun.true_direction(local_s, site)
    theirs = [np.sin(zenith) * np.sin(azimuth), np.sin(zenith) * np.cos(azimuth), np.cos(zenith)]
    assert np.abs(np.array([ours.east, ours.north, ours.up]) - theirs).max() < 2e-6


def random_solar_plant(generator, bifacial):
    content = plant_content("solar") | {"location": colombian_place(generator), "connection_limit_mw": 1000}
    group = content["solar"]["groups"][0]
    module = [*MODULES, THIN_FILM][generator.integers(len(MODULES) + 1)]
    width_m = generator.uniform(1, 6)
    rows = {
        "bifaciality": generator.uniform(0.3, 1),
        "row_width_m": width_m,
        "row_height_m": width_m / 2 + generator.uniform(0.01, 2.5),
    }
    group["module"] = module | (rows if bifacial else {"bifaciality": None})
    in_series = round(1100 / module["v_mp_v"] * generator.uniform(0.9, 1.1))
    group["subarrays"] = []
    for _ in range(2):
        mounting = str(generator.choice(["fixed", "one_axis", "two_axis"], p=[0.45, 0.45, 0.1]))
        group["subarrays"].append(
            {"modules_per_string": in_series, "strings": round(1200 / module["i_mp_a"]), "mounting": mounting}
            | {
                "tilt_deg": generator.choice([0, generator.uniform(0, 90 if mounting == "fixed" else 30)]),
                "azimuth_deg": generator.uniform(0, 360),
            }
            | ({"max_rotation_deg": generator.uniform(20, 90)} if mounting == "one_axis" else {})
        )
    content["solar"] |= {"albedo": generator.uniform(0.05, 0.8), "ground_cover_ratio": generator.uniform(0.2, 0.9)}
    content["solar"] |= {"degradation_pct_per_year": 0.5, "years_in_service": generator.integers(20).item()}
    return Plant.model_validate(content)


def assert_solar_agrees(seed, bifacial):
    generator = np.random.default_rng(seed)
    plant = random_solar_plant(generator, bifacial)
    switches = [name for name in SolarSwitches.model_fields if generator.random() < 0.5]
    start_s = weather.hours_between("2019-01-01", "2020-01-01").reshape(-1, 24)[::18].ravel()
    ghi, temp = (column.to_numpy() for column in weather.sunshine(seed, start_s, plant.site).site.drop("time"))
    ghi = ghi * generator.uniform(0.05, 1.25, len(ghi))
    ours = solar_production(plant, 0.1, start_s, ghi, temp, switches).energy_kwh
    theirs = pvlib_energy_kwh(plant, 0.1, start_s, ghi, temp, switches)
    # Perez's bins have edges, so one hour may tip over.
    assert np.sort(np.abs(ours - theirs))[-2] <= 1e-4 * theirs.max()
    assert ours.sum() == pytest.approx(theirs.sum(), rel=1e-4)


@settings(max_examples=60)
@given(seeds)
def test_one_sided_solar(seed):
    assert_solar_agrees(seed, bifacial=False)


@settings(max_examples=40)
@given(seeds)
def test_bifacial_solar(seed):
    assert_solar_agrees(seed, bifacial=True)


@settings(max_examples=60)
@given(seeds)
def test_wind(seed):
    generator = np.random.default_rng(seed)
    content, place = plant_content("wind", "wind-mixed"), colombian_place(generator)
    farm, count, masts = content["wind"], generator.integers(1, 25), generator.integers(1, 4)
    kinds = [kind["name"] for kind in farm["turbine_types"]][: generator.integers(1, 3)]
    spread_deg, relief_m = generator.choice([0.004, 0.03, 0.2]), generator.choice([0, 30, 300])
    farm["offshore"] = bool(generator.random() < 0.4)
    farm["turbines"] = [
        {
            "id": f"T{number}",
            "type": str(generator.choice(kinds)),
            "latitude_deg": place["latitude_deg"] + generator.uniform(0, spread_deg),
            "longitude_deg": place["longitude_deg"] + generator.uniform(0, spread_deg),
            "elevation_m": place["elevation_m"] + generator.uniform(0, relief_m),
        }
        for number in range(count)
    ]
    farm["circuits"] = [
        {
            "resistance_ohm_km": generator.uniform(0, 0.5),
            "turbines": [f"T{n}" for n in generator.permutation(count)[: 1 + count // 2]],
        }
        for _ in range(2)
    ]
    plant = Plant.model_validate(content | {"location": place})
    shape = (masts, 60)
    directions = generator.choice(np.append(generator.uniform(0, 360, 25).round(2), [0, 360]), shape)
    hub = HubWeather(
        generator.weibull(2, shape) * 10,
        directions,
        generator.uniform(5, 35, shape),
        generator.uniform(750, 1020) + generator.normal(0, 3, shape),
    )
    series_of = {turbine.id: int(generator.integers(masts)) for turbine in plant.wind.turbines}
    ours = wind_production(plant, 0.1, hub, series_of)
    theirs = plain_energy_kwh(plant, hub, series_of)
    assert np.abs(ours.energy_kwh - theirs).max() <= 2e-5 * theirs.max()
    assert np.sum(ours.shares_kwh, axis=0) == pytest.approx(ours.energy_kwh)
