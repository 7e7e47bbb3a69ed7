"""A plant file's unknown keys and impossible values are refused by name, in either language."""

import json
from pathlib import Path

import pytest
import yaml

from enficc.base.errors import InputError
from enficc.base.strict import validated
from enficc.base.words import Message
from enficc.plant import document
from enficc.plant.load import plant_from_mapping
from enficc.readers.options import ReadOptions
from tests.plant.support import TEXT, english_in, loaded, refusal_of
from tests.support import plant_content, run, write_plant


@pytest.mark.parametrize(
    ("technology", "old", "new", "words"),
    [
        ("solar", "cen_mw:", "cen:", "line 8: cen: unknown key. Write cen_mw"),
        ("solar", "cen_mw: 19.9", "cen_mw: -1", "line 8: cen_mw: must be over 0"),
        ("solar", "cen_mw: 19.9", "cen_mw: .nan", "cen_mw"),
        ("solar", "cen_mw: 19.9", "cen_mw: 19,900", "the comma can mean either"),
        ("solar", "cen_mw: 19.9", "cen_mw: 19.9\ncen_mw: 20", "line 9: the key 'cen_mw' is given twice"),
        ("solar", "cen_mw: 19.9", "cen_mw: 19.9\nihf: 10", "for 10 %, write 0.10"),
        ("solar", "cen_mw: 19.9", "cen_mw: 19.9\nihf: 0.03", "must be above 0.05"),
        ("solar", "cen_mw: 19.9", "cen_mw: 19.9\nid: ../../x", "id: use up to 64 letters"),
        ("solar", "format_version: 1", "format_version: 2", "upgrade enficc"),
        ("solar", "connection_limit_mw: 19.9", "connection_limit_mw: 19900", "far from the CEN"),
        ("solar", "v_mp_v: 38.2", "v_mp_v: 48.2", "v_mp_v must be below v_oc_v"),
        ("solar", "v_mp_v: 38.2", "v_mp_v: 45.2", "'example 660 W' cannot be fitted"),
        ("solar", "row_width_m: 2.4", "row_width_m: 6", "would hit the ground"),
        ("solar", "mounting: one_axis, ", "", "max_rotation_deg goes with mounting: one_axis"),
        ("solar", "max_rotation_deg: 55", "max_rotation_deg: 55,5", "a comma ends the value"),
        ("solar", "months_in_operation: 0", "months_in_operation: 14", "first_year_record"),
        ("solar", "  albedo", "\talbedo", "not valid YAML"),
        ("wind", "hub_height_m: 110", "hub_height_m: 60", "blades would hit the ground"),
        ("wind", "rated_power_kw: 5000", "rated_power_kw: 5", "give both in kW"),
        ("wind", "speed_m_s: 7.0", "speed_m_s: 5.5", "speeds must rise"),
        ("wind", "[T4, T3", "[T44, T3", "no turbine 'T44'"),
        ("wind", "id: T2", "id: T1", "'T1' is there twice"),
        ("wind", "longitude_deg: -72.1,", "longitude_deg: 72.1,", "turbine T1 is"),
    ],
)
def test_slips_are_refused_by_name_before_any_series_is_read(technology, old, new, words):
    assert old in TEXT[technology]
    Path("plant.yaml").write_text(TEXT[technology].replace(old, new, 1))  # Its series are not here at all.
    ran = run("plant.yaml")
    assert ran.status == 2
    assert ran.json["status"] == "error"
    assert ran.json["reason"].startswith("plant.yaml")
    assert words in ran.json["reason"]


def test_gamma_as_a_fraction():
    content = yaml.safe_load(write_plant("solar").read_text())
    content["solar"]["groups"][0]["module"]["gamma_pmp_pct_per_c"] = -0.0034
    Path("plant.yaml").write_text(yaml.safe_dump(content))
    assert "gamma_pmp_pct_per_c is in %/°C" in run("plant.yaml").json["reason"]


FAULT = "series: {site: {files: a.csv, faults: [{start: %s, end: %s}]}}"


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("cen_mw: 0", "cen_mw: debe ser mayor que 0 (se encontró '0')."),
        ("cen_mw: 20000", "debe ser menor o igual que 10000"),
        ("cen_mw: 20 MW", "debe ser un número, sin unidades"),
        ("cen_mw: inf", "debe ser un número finito"),
        ("cen_mw: [1]", "cen_mw: debe ser un número."),
        ("cen_mw: 1,500", "escriba 1.500 (con punto decimal) o 1500"),
        ("cen_mw:", "cen_mw: falta esta clave"),
        ("cen: 1", "clave desconocida. Escriba cen_mw"),
        ("zzzz: 1", "clave desconocida. Elimínela"),
        ("albedo: 1", "va en otra sección"),
        ("technology: hidro", "debe ser 'wind' o 'solar'"),
        ("technology: wind", "una planta eólica necesita la sección `wind`"),
        ("synthetic: tal vez", "debe ser true o false"),
        ("name: ''", "al menos 1 carácter "),
        (f"name: {'x' * 201}", "como máximo 200 caracteres"),
        ("name: [a]", "debe ser un texto"),
        ("location: Cesar", "una sección de claves y valores, no 'Cesar'"),
        ("ihf: 10", "para 10 %, escriba 0.10"),
        ("ihf_facts: {months_in_operation: 1.5}", "debe ser un número entero"),
        ("ihf_facts: {months_in_operation: -1}", "debe ser mayor o igual que 0"),
        ("solar: {dc_losses_pct: 100, groups: []}", "debe ser menor que 100"),
        ("solar: {dc_losses_pct: 1, groups: []}", "al menos 1 elemento, y tiene 0"),
        ("solar: {dc_losses_pct: 1, groups: x}", "debe ser una lista"),
        (f"series: {{site: [{'{}, ' * 51}]}}", "como máximo 50 elementos, y tiene 51"),
        ("series: {settings: {window_end: 2020}}", "un año y un mes"),
        ("series: {site: {decimal: x}}", "debe ser '.' o ','"),
        (FAULT % ("ayer", "2024-03-01"), "start: debe ser una fecha válida"),
        (FAULT % ("2024-03-01", "31/04/2024"), "end: debe ser una fecha válida"),
        (FAULT % ("04/02/2024", "2024-12-31"), "start: puede ser 2024-02-04 o 2024-04-02"),
        (FAULT % ("2024-03-01T00:00Z", "2024-03-02"), "sin zona horaria"),
        (FAULT % ("2024-03-02", "2024-03-01"), "end es anterior a start"),
        ("losses: {" + ", ".join(f"z{number}: 1" for number in range(10)) + "}", "… y 2 más."),
    ],
)
def test_each_kind_of_refusal_reads_wholly_in_spanish(keys, words):
    content = plant_content("solar") | document.parse_settings([keys])
    with pytest.raises(InputError) as caught:
        plant_from_mapping(content)
    said = caught.value.text("es")
    assert caught.value.code == "invalid_plant", said
    assert words in said, said
    assert english_in(said) == [], said
    assert english_in(str(caught.value)), "the English of the same refusal is told from it"


def test_a_refusal_gives_the_line_in_spanish_after_it_is_stored():
    error = refusal_of(TEXT["solar"].replace("cen_mw: 19.9", "cen_mw: -1"))
    stored = Message(error.said.key, json.loads(json.dumps(error.fields)))
    assert stored.text("es") == "plant.yaml, línea 8: cen_mw: debe ser mayor que 0 (se encontró '-1')."


@pytest.mark.parametrize(("typed", "value"), [("1.500", 1.5), ("0,500", 0.5), ("1,50", 1.5), ("1.500,5", 1500.5)])
def test_a_point_is_decimal_and_so_is_a_comma_that_cannot_mark_thousands(typed, value):
    assert loaded(TEXT["solar"].replace("cen_mw: 19.9", f"cen_mw: {typed}")).cen_mw == value


def test_a_setting_from_the_command_line_is_refused_in_the_same_words():
    with pytest.raises(InputError) as caught:
        validated(ReadOptions, {"label": "fin"})
    assert str(caught.value) == "label: must be 'start', 'middle' or 'end' (found 'fin')."
    assert caught.value.text("es") == "label: debe ser 'start', 'middle' o 'end' (se encontró 'fin')."
