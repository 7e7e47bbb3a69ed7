"""Slips in a plant's equipment: each is named, and its remedy gives a plant that is no longer doubted."""

import numpy as np
import pytest

from enficc.pipeline.plant_checks import check_plausibility
from enficc.plant.load import load_plant
from enficc.plant.schema import Plant
from enficc.screening.doubt import Suspicion
from tests.support import MONTH, ROOT, decade, plant_content, run_on


def doubts(plant):
    plant = plant if isinstance(plant, Plant) else Plant.model_validate(plant)
    return {found.key: found for found in check_plausibility(plant) if isinstance(found, Suspicion)}


def mended(content, key):
    """The remedy's plant, where that is the only doubt and the remedy lifts it."""
    found = doubts(content)
    assert list(found) == [key]
    plant = Plant.model_validate(found[key].remedy.plant.model_dump())
    assert doubts(plant) == {}
    return plant


def solar(*, place=None, farm=None, module=None, inverter=None, rows=None, **keys):
    content = plant_content("solar") | keys
    content["location"] |= place or {}
    content["solar"] |= farm or {}
    group = content["solar"]["groups"][0]
    group["module"] |= module or {}
    group["inverter"] |= inverter or {}
    group["subarrays"][0] |= rows or {}
    return content


def wind(case=None, **farm):
    content = plant_content("wind", case)
    content["wind"] |= farm
    return content


@pytest.mark.parametrize(
    "path",
    [*sorted(MONTH.glob("*.plant.json")), *(ROOT / "tests/format_1" / name for name in ("wind.yaml", "solar.yaml"))],
    ids=lambda path: path.name,
)
def test_sound_plants_raise_no_doubt(path):
    # That plant has the coefficients of XM's own example, which are in %/°C.
    expected = ["alpha_looks_like_percent"] if "bifacial-fixed" in path.name else []
    assert list(doubts(load_plant(str(path)).plant)) == expected


@pytest.mark.parametrize(
    "slip",
    [
        {"farm": {"dc_losses_pct": 0.08}},
        {"module": {"soiling_pct": 0.02}},
        {"losses": {"transmission_pct": 0.008, "transformer_pct": 0.006, "interconnection_pct": 0.005}},
    ],
)
def test_a_loss_typed_as_a_fraction_is_multiplied_back(slip):
    assert mended(solar(**slip), "losses_look_like_fractions") == Plant.model_validate(solar())


def test_degradation_and_a_wind_farms_losses_can_be_fractions_too():
    plant = mended(solar(farm={"degradation_pct_per_year": 0.005}), "losses_look_like_fractions")
    assert plant.solar.degradation_pct_per_year == 0.5
    plant = mended(wind() | {"losses": {"transmission_pct": 0.03}}, "losses_look_like_fractions")
    assert plant.losses.transmission_pct == 3


@pytest.mark.parametrize("losses", [{}, {"transmission_pct": 0.02, "transformer_pct": 0.6}])
def test_no_loss_or_one_short_line_is_no_slip(losses):
    assert doubts(solar(losses=losses)) == {}


@pytest.mark.parametrize(
    ("latitude_deg", "tilt_deg", "azimuth_deg", "key"),
    [
        (9.8, 10, 0, "north"),
        (4.6, 10, 345, "north"),
        (2, 25, 0, "north"),
        (-4.2, 15, 180, "south"),
        (2, 8, 0, None),
        (11, 0, 0, None),
        (11, 15, 90, None),
        (-4.2, 15, 0, None),
    ],
)
def test_facing_the_pole_is_judged_by_the_light_lost(latitude_deg, tilt_deg, azimuth_deg, key):
    content = solar(place={"latitude_deg": latitude_deg}, rows={"tilt_deg": tilt_deg, "azimuth_deg": azimuth_deg})
    if key is None:
        assert doubts(content) == {}
    else:
        turned = mended(content, f"faces_the_pole.{key}").solar.groups[0].subarrays[0]
        assert turned.azimuth_deg == (azimuth_deg + 180) % 360


@pytest.mark.parametrize(
    ("changes", "key", "most"),
    [
        # At 17.5 °C the module has 49.9 + 0.137 × 7.5 = 50.9 V; at 4,000 m and −8 °C, 54.4 V.
        ({"rows": {"modules_per_string": 30}}, "string_voltage_too_high.assumed", 29),
        ({"place": {"elevation_m": 4000}}, "string_voltage_too_high.assumed", 27),
        ({"inverter": {"max_dc_voltage_v": 1300}}, "string_voltage_too_high", 25),
        ({"module": {"max_system_voltage_v": 1400}}, "string_voltage_too_high", 27),
    ],
)
def test_a_string_over_the_equipments_voltage(changes, key, most):
    assert mended(solar(**changes), key).solar.groups[0].subarrays[0].modules_per_string == most


def test_equipment_may_allow_more_than_1500_v():
    limits = {"module": {"max_system_voltage_v": 2000}, "inverter": {"max_dc_voltage_v": 2000}}
    assert doubts(solar(rows={"modules_per_string": 33}, **limits)) == {}


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"farm": {"albedo": 0.8}}, "albedo_unusual"),
        ({"module": {"noct_c": 25}}, "noct_unusual"),
        ({"module": {"rated_power_w": 500}}, "module_power_mismatch"),
        ({"ihf": 0.001}, "ihf_unusual"),
        ({"secondary_factor": 1}, "secondary_factor_changed"),
    ],
)
def test_a_flattering_value_has_a_remedy(changes, key):
    mended(solar(**changes), key)


def test_coefficients_in_percent_are_converted():
    module = mended(plant_content("solar", "solar-bifacial-fixed"), "alpha_looks_like_percent").solar.groups[0].module
    assert module.beta_oc_v_per_c == pytest.approx(-0.25 / 100 * 45.7)


def test_a_cable_loss_is_blamed_on_its_cause():
    assert mended(wind(collector_voltage_kv=0.69), "cable_loss_unusual.voltage").wind.collector_voltage_kv == 34.5
    for ohm_km, key in ((9.5, "cable_loss_unusual.resistance"), (0.00016, "cable_loss_unusual.none")):
        circuits = [circuit | {"resistance_ohm_km": ohm_km} for circuit in wind("wind-large")["wind"]["circuits"]]
        mended(wind("wind-large", circuits=circuits), key)
    far = wind()
    far["location"]["latitude_deg"] -= 1
    found = doubts(far)
    assert list(found) == ["cable_loss_unusual.length"]
    # Its remedy lowers the loss and leaves the farm where it is.
    assert list(doubts(found["cable_loss_unusual.length"].remedy.plant)) == ["farm_far_away"]


@pytest.mark.parametrize("share", [0, 0.55])  # 0.55 leaves about the power coefficient.
def test_too_little_thrust(share):
    content = wind()
    for point in content["wind"]["turbine_types"][0]["curve"]:
        point["thrust_coefficient"] *= share
    curve = mended(content, "thrust_too_low").wind.turbine_types[0].curve
    assert max(point.thrust_coefficient for point in curve) == pytest.approx(0.8)
    assert curve[-1].thrust_coefficient < 0.1


def on_ground(case, ground_m):
    content = wind(case)
    for turbine, elevation_m in zip(content["wind"]["turbines"], ground_m, strict=False):
        turbine["elevation_m"] = float(elevation_m)
    return content


@pytest.mark.parametrize("count", [3, 4, 50])
@pytest.mark.parametrize("wrong_m", [0, 45, 560, 1476, 4500])
def test_one_turbines_ground_far_from_the_rest(count, wrong_m):
    content = on_ground("wind-large", [450, wrong_m, *[450] * 48])
    content["wind"] |= {"turbines": content["wind"]["turbines"][:count], "circuits": []}
    plant = mended(content | {"cen_mw": 3 * count, "connection_limit_mw": 3 * count}, "ground_unusual")
    assert {turbine.elevation_m for turbine in plant.wind.turbines} == {450}


@pytest.mark.parametrize("case", ["wind-small", "wind-large"])
def test_slopes_and_hills_are_no_slip(case):
    turbines = wind(case)["wind"]["turbines"]
    north_m, east_m = np.array([(one["latitude_deg"], one["longitude_deg"]) for one in turbines]).T * 111_000
    for ground_m in (0.2 * (north_m - north_m.min()), 300 + 150 * np.sin(east_m / 700) * np.cos(north_m / 900)):
        assert doubts(on_ground(case, ground_m)) == {}


def test_thresholds_are_settings():
    assert doubts(wind(collector_voltage_kv=0.69) | {"screening": {"most_cable_loss_pct": 100}}) == {}


@pytest.mark.slow
def test_the_price_of_fractions_is_the_figure_of_the_plant_that_was_meant():
    series = decade("solar").site
    meant = run_on("solar", declared=series).json
    slipped = run_on("solar", declared=series, keys={"solar": solar(farm={"dc_losses_pct": 0.08})["solar"]}).json
    prices = {doubt["code"]: doubt["enficc_without_kwh_day"] for doubt in slipped["doubts"]}
    assert prices["losses_look_like_fractions"] == meant["enficc_kwh_day"] < slipped["enficc_kwh_day"]


@pytest.mark.parametrize(("method", "rule"), [("creg-2023", "art. 13"), ("creg-201", "art. 20")])
def test_a_changed_factor_cites_its_own_methods_article(method, rule):
    (found,) = check_plausibility(Plant.model_validate(solar(secondary_factor=1)), method)
    assert found.fields["rule"] == f"CREG 101 007 {rule}"
