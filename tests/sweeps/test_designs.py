"""Keys, values and the plants that they make. No series is read."""

from pathlib import Path

import pytest
import yaml

from enficc.base.errors import InputError
from enficc.sweeps.grid import designs_of
from enficc.sweeps.study import Study
from tests.support import MONTH, ROOT, plant_content, write_plant


def study(technology, *vary, **options):
    return Study(str(write_plant(technology, **options)), vary)


def plants(asked):
    return [asked.designer.plant(design)[0] for design in designs_of(asked.axes)]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("dc_ac_ratio=1:1.3:0.1", [1, 1.1, 1.2, 1.3]),
        ("tilt_deg=0:10:4", [0, 4, 8, 10]),
        ("tilt_deg=10:0:-5", [10, 5, 0]),
        ("count=3:5", [3, 4, 5]),
        ("bifaciality=null, 0.7", [None, 0.7]),
        ("band_gap=sí,false", [True, False]),
        ('module="Maker Co., Ltd X",b.PAN', ["Maker Co., Ltd X", "b.PAN"]),
    ],
)
def test_values_are_read_with_both_ends(text, values):
    assert study("solar", text).axes[0].values == values


@pytest.mark.parametrize(
    ("vary", "key"),
    [
        (["tilt=1"], "sweep_key.misspelt"),
        (["format_version.[=2"], "sweep_key"),
        (["=1"], "sweep_key"),
        (["module.name=a", "inverter.name=a", "groups.module.name=b"], "sweep_key.twice"),
        (["strings=1,2", "dc_ac_ratio=1.2"], "sweep_key.twice"),
        (["groups[0].count=1"], "sweep_key.no_item"),
        (["low=1"], "sweep_key.ambiguous"),
        (["tilt_deg"], "sweep_values.form"),
        (["tilt_deg=1,,2"], "sweep_values.empty"),
        (["tilt_deg=0:10:0"], "sweep_values.range"),
        (["tilt_deg=10:0:1"], "sweep_values.range"),
        (["tilt_deg=nan"], "sweep_values.not_a_number"),
        (["dc_ac_ratio=1,2:1,5:0,1"], "sweep_values.not_a_number"),
        (["dc_ac_ratio=1,2,1,3"], "sweep_values.repeated"),
        (["tilt_deg=0:90:1e-12"], "sweep_too_large"),
        (["tilt_deg=0:90:1", "azimuth_deg=0:360:1"], "sweep_too_large"),
    ],
)
def test_a_wrong_call_is_refused_before_any_series_is_read(vary, key):
    with pytest.raises(InputError) as refusal:
        study("solar", *vary)
    assert refusal.value.said.key == key


def test_a_name_sets_every_item_and_a_number_sets_one_even_under_a_yaml_alias():
    solar = plant_content("solar")["solar"]
    solar["groups"] = [solar["groups"][0]] * 2
    (plant,) = plants(study("solar", "noct_c=50", "solar.groups[2].subarrays.tilt_deg=33", keys={"solar": solar}))
    assert [group.module.noct_c for group in plant.solar.groups] == [50, 50]
    assert [group.subarrays[0].tilt_deg == 33 for group in plant.solar.groups] == [False, True]


def test_a_whole_path_wins_over_the_end_of_another():
    (plant,) = plants(study("wind", "ihf=0.2"))
    assert plant.ihf == 0.2
    assert plant.wind.switches.ihf is True


def test_only_a_tracker_keeps_the_rotation():
    made = plants(study("solar", "mounting=fixed,one_axis", "max_rotation_deg=50"))
    assert [plant.solar.groups[0].subarrays[0].max_rotation_deg for plant in made] == [None, 50]


def test_another_module_keeps_the_soiling_and_nothing_of_the_old_datasheet():
    module = plant_content("solar")["solar"]["groups"][0]["module"]
    Path("other.yaml").write_text(yaml.safe_dump({"cec": "Canadian Solar Inc. CS6X-300M"}))
    vary = "module=other.yaml,Canadian Solar Inc. CS6X-300M"
    by_file, by_name = plants(study("solar", vary, "dc_ac_ratio=1.3", case="solar-bifacial-tracker"))
    assert by_file == by_name
    new = by_name.solar.groups[0].module
    soiling_pct = plant_content("solar", "solar-bifacial-tracker")["solar"]["groups"][0]["module"].get("soiling_pct", 0)
    assert (new.cells_in_series, new.bifaciality, new.soiling_pct) == (72, None, soiling_pct)
    assert new.v_oc_v != module["v_oc_v"]


def test_cen_can_follow_the_number_of_turbines():
    (plant,) = plants(study("wind", "turbine_count=2", "cen_mw=installed"))
    assert plant.cen_mw == 2 * plant.wind.turbine_types[0].rated_power_kw / 1000
    assert {one for circuit in plant.wind.circuits for one in circuit.turbines} <= {
        one.id for one in plant.wind.turbines
    }


def test_a_farm_of_xms_request_can_be_put_on_one_of_its_types():
    request = str(MONTH / "wind-mixed.plant.json")
    second = Study(request, ["ihf=0.1"]).loaded.plant.wind.turbine_types[1]
    (plant,) = plants(Study(request, {"turbine_type": [second.name]}))
    assert {plant.wind.type_of(turbine).name for turbine in plant.wind.turbines} == {second.name}


@pytest.mark.parametrize(("more", "borrowed"), [((), True), (("noct_c=47.5",), False)])
def test_a_pan_file_borrows_the_noct_and_says_so(more, borrowed):
    asked = study("solar", f"module={ROOT}/data/equipment/made-up-module.PAN", *more, case="solar-bifacial-tracker")
    plant, findings = asked.designer.plant(designs_of(asked.axes)[0])
    new, old = plant.solar.groups[0].module, asked.loaded.plant.solar.groups[0].module
    assert (new.rated_power_w, new.noct_c) == (600, old.noct_c if borrowed else 47.5)
    assert ("sweep_noct_kept" in {finding.code for finding in findings}) == borrowed


def test_a_layout_that_the_circuits_do_not_fit_is_told_how_to_leave_them_out():
    layout = f"layout={ROOT}/data/equipment/made-up-layout.kmz"
    place = {"location": {"latitude_deg": 11.9, "longitude_deg": -72.1, "elevation_m": 20}}
    with pytest.raises(InputError, match="--vary circuits=null"):
        plants(study("wind", layout, keys=place))
    assert plants(study("wind", layout, "circuits=null", keys=place))[0].wind.circuits == []
