"""The fast solar model against a plain chain of pvlib calls, an outside reference."""

import numpy as np
import pytest
from hypothesis import given, settings

from enficc.demo import weather
from enficc.pipeline.energy_model import switches_of
from enficc.plant.schema import Plant
from enficc.plant.solar import SolarSwitches
from enficc.rules.firm_energy import Calendar
from enficc.solar.model import solar_production
from tests.physics.support import colombian_place, seeds
from tests.plain.solar import pvlib_energy_kwh
from tests.support import SITE_YEAR, decade, plant_content, reference_plant

pytestmark = pytest.mark.slow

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
def test_random_one_sided_plants_agree(seed):
    assert_solar_agrees(seed, bifacial=False)


@settings(max_examples=40)
@given(seeds)
def test_random_bifacial_plants_agree(seed):
    assert_solar_agrees(seed, bifacial=True)


@pytest.mark.parametrize("case", ["solar-fixed", "solar-tracker", "solar-bifacial-tracker"])
def test_every_month_of_model_physical_agrees(case):
    plant = reference_plant(case)
    plant = plant.model_copy(update={"solar": plant.solar.model_copy(update={"ground_cover_ratio": 0.45})})
    year, switches = decade("solar").site.filter(SITE_YEAR), switches_of(plant, "physical")
    arrays = (year["time"].dt.epoch("s").to_numpy(), year["ghi_w_m2"].to_numpy(), year["temp_air_c"].to_numpy())
    totals = Calendar(arrays[0]).totals
    assert totals(solar_production(plant, 0.1, *arrays, switches).energy_kwh) == pytest.approx(
        totals(pvlib_energy_kwh(plant, 0.1, *arrays, switches)), rel=0.001
    )
