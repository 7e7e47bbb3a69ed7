"""Modules and inverters from PVsyst's files. Expected values are the files' own, converted by hand."""

import contextlib
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from enficc.base.errors import InputError
from enficc.plant.equipment.inverter_points import InverterRating
from enficc.plant.equipment.ond import read_ond
from enficc.plant.equipment.pan import read_pan
from enficc.solar.inverter import fit_inverter, unclipped_ac_w
from tests.plant.imported import MODULE, OND, PAN, changed, group_of, keys_of, load, refused, solar_content, written

TYPED_MODULE = {
    "name": "Made-up 600 W bifacial",
    "technology": "monosi",
    "cells_in_series": 66,
    "v_mp_v": 40.2,
    "i_mp_a": 14.93,
    "v_oc_v": 48.2,
    "i_sc_a": 15.8,
    "alpha_sc_a_per_c": 0.00711,
    "beta_oc_v_per_c": -0.122,
    "gamma_pmp_pct_per_c": -0.31,
    "rated_power_w": 600,
    "max_system_voltage_v": 1500,
    "bifaciality": 0.75,
} | {key: value for key, value in MODULE.items() if key != "file"}


def module_from(data, **keys):
    return MODULE | {"file": written("m.PAN", data)} | keys


def inverter_from(data, **keys):
    return {"file": written("i.OND", data)} | keys


def without_profiles(pattern):
    return re.sub(rf"(?s)ProfilPIOV{pattern}=.*?End of TCubicProfile", "", changed(OND))


def test_a_pan_file_gives_the_plant_of_the_same_values_typed():
    imported = load(solar_content())
    assert imported.plant == load(solar_content(TYPED_MODULE)).plant
    assert "alpha_sc_a_per_c: 0.00711; beta_oc_v_per_c: -0.122" in imported.findings[0].message
    assert [file.name for file in imported.contents][1:] == [PAN, OND]


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace("MADE UP", "TÜV SÜD").encode("cp1252"),
        lambda text: re.sub(r"(?<=\d)\.(?=\d)", ",", text).encode(),
        lambda text: re.sub(r"(?<=\d)\.(?=\d)", ",", re.sub(r"(?<=\d),", ";", text)).encode(),
        lambda text: re.sub(r"(?m)^ *(\w+)=", lambda key: key[1].upper() + " =", text).encode(),
    ],
    ids=["mark", "utf-16", "windows", "commas", "commas-and-semicolons", "flat-upper-case"],
)
def test_however_the_files_were_saved(saved):
    assert group_of(module=module_from(saved(changed(PAN))), inverter=inverter_from(saved(changed(OND)))) == group_of()


def test_what_the_file_lacks_is_asked_for_all_at_once():
    error = refused(solar_content({"file": PAN}))
    assert error.code == "equipment_lacks"
    assert all(key in str(error) for key in ("solar.groups[1].module", "noct_c", "row_height_m", "row_width_m"))


@pytest.mark.parametrize(
    ("old", "new", "key"),
    [
        ("muVocSpec=-122.0", "muVocSpec=0.0", "beta_oc_v_per_c"),
        ("muVocSpec=-122.0", "muVocSpec=-0.122", "beta_oc_v_per_c"),
        ("mtSiMono", "mtNotSpec", "technology"),
        ("Imp=14.930", "", "i_mp_a"),
    ],
)
def test_a_value_that_nobody_entered_is_not_taken(old, new, key):
    text = changed(PAN, (old, new))
    assert f"does not give {key}" in str(refused(solar_content(module_from(text))))
    assert group_of(module=module_from(text, **{key: TYPED_MODULE[key]})) == group_of()


def test_keys_beside_the_file_override_it_and_that_is_said():
    loaded = load(solar_content(MODULE | {"gamma_pmp_pct_per_c": -0.35}))
    assert loaded.plant.solar.groups[0].module.gamma_pmp_pct_per_c == -0.35
    assert loaded.findings[1].message.endswith("gamma_pmp_pct_per_c: -0.31.")
    assert group_of(module={"file": PAN, "noct_c": 44, "bifaciality": 0}).module.bifaciality is None
    assert "noct_c" in str(refused(solar_content({"file": PAN, "noct": 44, "bifaciality": 0})))


def test_half_cells_counted_as_in_series():
    loaded = load(solar_content(module_from(changed(PAN, ("NCelS=66", "NCelS=132"), ("NCelP=2", "NCelP=1")))))
    assert loaded.plant.solar.groups[0].module.cells_in_series == 66
    assert "equipment_derived.half_cells" in keys_of(loaded)


@pytest.mark.parametrize(
    ("data", "key"),
    [
        (b"\x09\x00\x12\x05;Acme;AS-200;\x00\x00\x88\x00\x00\x00\x00\x48" * 9, "equipment_format.binary"),
        (b"", "file_empty"),
        (changed(OND), "equipment_format"),
        (changed(PAN)[:-80], "equipment_damaged.cut_short"),
        (changed(PAN, ("Voc=48.20", "Voc=48.2O")), "equipment_damaged.value"),
        (changed(PAN, ("Voc=48.20", "Voc=48.20\nVoc=49")), "equipment_damaged.repeated"),
        (changed(PAN, ("TRef=25.0", "TRef=20.0")), "equipment_format.not_stc"),
    ],
    ids=lambda value: value if len(value) < 40 else "",
)
def test_a_module_file_that_cannot_be_used_is_named(data, key):
    error = refused(solar_content(module_from(data)))
    assert (error.said.key, error.fields["file"]) == (key, "m.PAN")


def efficiency_error(inverter, volts, dc_w, ac_w):
    dc_w = np.array(dc_w, dtype=float)
    modelled_w = unclipped_ac_w(inverter, fit_inverter(inverter), [(np.full(len(dc_w), volts), dc_w)])
    return np.abs((modelled_w - ac_w) / dc_w).max()


def test_an_ond_files_curves_are_moved_to_xms_voltages():
    inverter = group_of().inverter
    stated = (300_000, 304_650, 1100, 1500, 450, 6)
    keys = ("ac_power_w", "dc_power_w", "dc_voltage_v", "max_dc_voltage_v", "start_power_w", "night_power_w")
    assert tuple(getattr(inverter, key) for key in keys) == stated
    # At full load the file has 306,130 W at 900 V and 304,650 W at 1,100 V; XM's low voltage is 971.33 V.
    assert inverter.curve_dc_w[6] == pytest.approx(306_130 - 1480 * 71.33 / 200, abs=0.1)
    assert efficiency_error(inverter, 1100, [30_654, 151_950, 304_650], [30_000, 150_000, 300_000]) < 0.001


def test_a_rating_beside_the_file_moves_along_its_curve():
    derated = group_of(inverter={"file": OND, "ac_power_w": 225_000}).inverter
    assert (derated.dc_power_w, derated.curve_ac_w[-1]) == (228_150, 225_000)
    assert refused(solar_content(inverter={"file": OND, "ac_power_w": 300})).said.key == "equipment_damaged.reach"


def test_one_curve_serves_every_voltage():
    text = without_profiles("[13]").replace("ProfilPIOV2", "ProfilPIO")
    inverter = group_of(inverter=inverter_from(text)).inverter
    assert inverter.curve_dc_w == group_of().inverter.curve_dc_w[7:14] * 3


def test_with_no_curve_the_european_efficiency_stands_in():
    inverter = group_of(inverter=inverter_from(without_profiles("[123]"))).inverter
    assert (inverter.curve_dc_w, inverter.dc_power_w) == ([], pytest.approx(300_000 / 0.985))


def test_a_point_that_gives_more_than_it_takes_is_named():
    error = refused(solar_content(inverter=inverter_from(changed(OND, ("30654.0,30000.0", "29654.0,30000.0")))))
    assert (error.code, error.fields["key"]) == ("equipment_damaged", "Point_3")


@pytest.mark.slow
@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.integers(0, 1600), st.integers(0, 12), st.sampled_from([b"", b"0", b"-", b",", b"\n", b"=", b"\0", b"e99"]))
def test_damage_is_read_or_refused(start, length, put):
    for sample, read in ((PAN, read_pan), (OND, lambda *file: read_ond(*file, InverterRating()))):
        data = Path(sample).read_bytes()
        with contextlib.suppress(InputError):
            sheet = read(data[:start] + put + data[start + length :], "x")
            assert all(np.isfinite(value).all() for value in sheet.values.values() if isinstance(value, float | list))


def test_the_makers_files_agree_with_pvlibs_reader(shared):
    from pvlib.iotools import read_panond

    for path in (shared / "data/equipment").glob("*.PAN"):
        theirs, ours = read_panond(path)["PVObject_"], group_of(module=MODULE | {"file": str(path)}).module
        assert (ours.v_mp_v, ours.i_mp_a, ours.v_oc_v, ours.i_sc_a, ours.cells_in_series) == tuple(
            theirs[key] for key in ("Vmp", "Imp", "Voc", "Isc", "NCelS")
        )
        coefficients = (1000 * ours.alpha_sc_a_per_c, 1000 * ours.beta_oc_v_per_c, ours.gamma_pmp_pct_per_c)
        assert coefficients == pytest.approx((theirs["muISC"], theirs["muVocSpec"], theirs["muPmpReq"]))


def test_the_model_follows_a_makers_own_curves(shared):
    inverter = group_of(inverter={"file": str(shared / "data/equipment/CPS-SCH275KTL.OND")}).inverter
    assert (inverter.ac_power_w, inverter.dc_power_w, inverter.dc_voltage_v) == (250_000, 253_138.9, 1174)
    ac_w = [50_000, 125_000, 250_000]
    assert efficiency_error(inverter, 1174, [50_581.7, 126_211.6, 253_138.9], ac_w) < 0.001
    assert efficiency_error(inverter, 1300, [50_679.1, 126_441.4, 253_472.6], ac_w) < 0.003
