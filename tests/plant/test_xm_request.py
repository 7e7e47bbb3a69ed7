"""XM's request JSON, in and out."""

import json
import re
from pathlib import Path

import pytest

from enficc.base.catalogues import LANGUAGES, templates_of
from enficc.plant.load import load_plant
from enficc.plant.xm_request import to_request, xm_name
from tests.pipeline.test_reference_cases import SOLAR
from tests.plant.support import english_in, refusal_of
from tests.support import MONTH, reference_plant, run


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"Cen"', '"Capacidad"', "ParametrosTransversales.Cen is missing"),
        ('"Ihf": 10.0', '"Ihf": 110', "Ihf must be a percentage"),
        ('"Vmpstc": 41.96', '"Vmpstc": 60', "Vmpstc must be below Vocstc"),
        ('"NSubarrays": 1', '"NSubarrays": 2', "Make them agree"),
        ("}", "", "not valid JSON"),
    ],
)
def test_a_request_is_refused_in_xm_terms(old, new, words):
    Path("request.json").write_text(
        json.dumps(json.loads((MONTH / "solar-fixed.plant.json").read_text())).replace(old, new, 1)
    )
    ran = run("request.json")
    assert ran.status == 2, ran.text
    assert words in ran.json["reason"], ran.text


@pytest.mark.parametrize("case", [*SOLAR, "wind-secondary"])
def test_our_request_is_the_one_that_xm_was_given(case):
    assert to_request(reference_plant(case)) == json.loads((MONTH / f"{case}.plant.json").read_text())


@pytest.mark.parametrize(
    ("case", "key", "value", "words"),
    [
        ("solar-fixed", "Vmpstc", "60", "ParametrosModulo: Vmpstc debe ser menor que Vocstc."),
        ("solar-fixed", "PDCnominal", "1e9", "PACnominal debe estar entre el 70 y el 100 % de PDCnominal"),
        ("solar-fixed", "Cen", "null", "falta ParametrosTransversales.Cen."),
        ("solar-fixed", "Cen", "true", "Cen: se esperaba un número o un texto"),
        (
            "solar-fixed",
            "Cen",
            '"cen_mw"',
            "sin unidades ni otro texto (se encontró 'cen_mw')",
        ),
        ("solar-fixed", "NSubarrays", "2", "NSubarrays es 2, pero CantidadPanelConectados enumera 1."),
        ("wind-small", "AlturaBuje", "10", "AlturaBuje debe superar la mitad de DiametroRotor."),
        ("wind-small", "VelocidadCorteInferior", "30", "VelocidadNominal y VelocidadCorteSuperior deben ser"),
        ("wind-small", "SerieVelocidad", "50", "CurvasDelFabricante: las velocidades deben ser crecientes"),
    ],
)
def test_a_request_is_refused_in_xm_terms_in_spanish_too(case, key, value, words):
    request = json.dumps(json.loads((MONTH / f"{case}.plant.json").read_text()))
    said = refusal_of(re.sub(rf'"{key}": [^,}}]+', f'"{key}": {value}', request, count=1), "request.json").text("es")
    assert words in said, said
    assert english_in(said) == [], said


@pytest.mark.parametrize("language", LANGUAGES)
def test_no_objection_spells_out_a_key_that_xm_calls_otherwise(language):
    """It must be a field, to be renamed."""
    text = " ".join(forms[1] for key, forms in templates_of(language).items() if key.startswith("bad_setting."))
    keys = re.findall(r"\b[a-z0-9]+(?:_[a-z0-9]+)+\b", text)
    assert keys
    assert [key for key in keys if xm_name(key) != key] == []


def test_turbines_out_of_order_are_renumbered_with_a_warning():
    request = json.dumps(json.loads((MONTH / "wind-small.plant.json").read_text()))
    Path("request.json").write_text(request.replace('"Aerogenerador": 1,', '"Aerogenerador": 77,'))
    found = load_plant("request.json")
    assert (found.plant.wind.turbines[0].id, [one.code for one in found.findings]) == ("1", ["turbines_renumbered"])
