"""A typed layout, so that nothing here rests on a file's format."""

import pytest

from enficc.pipeline.plant_checks import check_plausibility
from enficc.plant.schema import Plant
from tests.plant.imported import load, wind_content

SOUND = {"AG1": (11.9, -72.1), "AG2": (11.9052, -72.1), "AG3": (11.9, -72.088), "AG4": (11.9052, -72.088)}
PACKED = {"AG1": (11.54, -72.06), "AG2": (11.541872, -72.06), "AG3": (11.54, -72.05168), "AG4": (11.541872, -72.05168)}


def farm(places=SOUND, turbines_of_cen=4, at=(11.9, -72.1), stated=None, **kind):
    turbines = [
        {"id": name, "latitude_deg": latitude, "longitude_deg": longitude, "stated": stated}
        for name, (latitude, longitude) in places.items()
    ]
    location = {"latitude_deg": at[0], "longitude_deg": at[1], "elevation_m": 20}
    content = load(wind_content(turbines=turbines, location=location)).plant.model_dump(exclude={"connection_limit_mw"})
    content["cen_mw"] = turbines_of_cen * content["wind"]["turbine_types"][0]["rated_power_kw"] / 1000
    content["wind"]["turbine_types"][0] |= kind
    return Plant.model_validate(content)


def doubts(plant):
    return {finding.key: finding for finding in check_plausibility(plant) if finding.code != "no_cable_loss"}


@pytest.mark.parametrize(
    ("keys", "key"),
    [
        ({"places": PACKED}, "degrees_packed"),
        ({"places": PACKED, "at": (11.54, -72.06)}, "degrees_packed.spacing"),
        ({"at": (11.9, -72.4)}, "farm_far_away"),
        ({"places": SOUND | {"Met mast": (11.92, -72.1)}}, "point_not_a_turbine"),
        ({"places": SOUND | {"X": (11.92, -72.1)}}, "point_not_a_turbine"),
        ({"places": SOUND | {"AG5": (11.92, -72.1)}}, "far_from_cen.turbines"),
        ({"hub_height_m": 328}, "hub_unusual.feet"),
        ({"hub_height_m": 210}, "hub_unusual"),
    ],
)
def test_a_slip_is_doubted_and_its_remedy_is_sound(keys, key):
    found = doubts(farm(**keys))
    assert list(found) == [key]
    left = list(doubts(found[key].remedy.plant))
    assert left == (["farm_far_away"] if key == "degrees_packed.spacing" else [])


def test_unpacking_gives_the_true_places():
    mended = doubts(farm(PACKED))["degrees_packed"].remedy.plant.wind.turbines
    assert {one.id: (one.latitude_deg, one.longitude_deg) for one in mended} == SOUND


def test_the_layouts_hub_is_what_its_doubt_is_priced_on():
    mended = doubts(farm(stated={"hub_height_m": 85}))["layout_against_type"].remedy.plant.wind
    assert {mended.type_of(turbine).hub_height_m for turbine in mended.turbines} == {85}


@pytest.mark.parametrize(
    ("place", "key"), [((11.9025, -72.1), "turbines_too_close"), ((11.6, -72.1), "farm_far_away.turbine")]
)
def test_one_turbine_out_of_place(place, key):
    assert list(doubts(farm(SOUND | {"AG2": place}))) == [key]


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"turbines_of_cen": 3.5},
        {"at": (11.9, -72.2)},
        {"places": SOUND | {"Norte": (11.92, -72.1)}, "turbines_of_cen": 5},
        {"places": {name: (at[0] - 0.6, at[1]) for name, at in SOUND.items()}, "at": (11.33, -72.12)},
    ],
)
def test_a_sound_layout_is_not_doubted(keys):
    assert doubts(farm(**keys)) == {}
