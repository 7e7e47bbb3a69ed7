"""Equipment by its name in the CEC libraries. The reference is pvlib's own reading and model of them."""

import numpy as np
import pvlib
import pytest

from enficc.plant.equipment import cec
from enficc.plant.load import plant_from_copies
from enficc.solar.inverter import fit_inverter, unclipped_ac_w
from tests.plant.imported import group_of, load, refused, solar_content

MODULE, INVERTER = "Canadian Solar Inc. CS6U-330M", "SMA America: SC-2500-EV-US [550V]"


def test_a_module_by_either_spelling():
    module = group_of(module={"cec": MODULE}).module
    theirs = pvlib.pvsystem.retrieve_sam("CECMod")[spelt := "Canadian_Solar_Inc__CS6U_330M"]
    ours = (module.v_mp_v, module.i_sc_a, module.alpha_sc_a_per_c, module.gamma_pmp_pct_per_c, module.noct_c)
    assert ours == tuple(theirs[key] for key in ("V_mp_ref", "I_sc_ref", "alpha_sc", "gamma_r", "T_NOCT"))
    assert group_of(module={"cec": spelt}).module == module


def test_an_inverter_gives_the_power_of_the_librarys_model():
    inverter = group_of(inverter={"cec": INVERTER}).inverter
    theirs = pvlib.pvsystem.retrieve_sam("CECInverter")["SMA_America__SC_2500_EV_US__550V_"]
    volts, dc_w = np.repeat([880.0, 1000, 1200], 3), np.tile([3e5, 1e6, 2e6], 3)
    ours_w = unclipped_ac_w(inverter, fit_inverter(inverter), [(volts, dc_w)])
    assert ours_w == pytest.approx(pvlib.inverter.sandia(volts, dc_w, theirs), rel=1e-6)


@pytest.mark.parametrize("wrong", ["CS6U-330M", "Canadian Solar CS6U 330M"])
def test_a_wrong_name_gets_near_matches(wrong):
    assert refused(solar_content({"cec": wrong})).fields["choices"][0] == MODULE


def test_a_name_like_no_other_and_two_origins():
    assert refused(solar_content(inverter={"cec": "zzzzqq"})).said.key == "cec_unknown.none_near"
    assert refused(solar_content(inverter={"cec": INVERTER, "file": "x.OND"})).code == "equipment_origin"


@pytest.mark.slow
def test_what_the_library_leaves_open_is_asked_for():
    assert "technology" in str(refused(solar_content({"cec": "ENN Solar Energy EST-115"})))
    assert "bifaciality" in str(refused(solar_content({"cec": "Canadian Solar Inc. CS3U-350MB-AG"})))


def test_the_plant_is_rebuilt_from_the_copies_whatever_pvlib_then_ships(monkeypatch):
    loaded = load(solar_content({"cec": MODULE}, {"cec": INVERTER}))
    copies = {file.name: data for file, data in loaded.contents.items()}
    monkeypatch.setattr(cec, "find_spec", lambda name: None)
    assert plant_from_copies("plant.yaml", copies) == loaded.plant
