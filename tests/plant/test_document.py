"""YAML and JSON: what is forgiven, and how a slip of syntax is told."""

import re
from pathlib import Path

import pytest
import yaml

from enficc.plant import document
from tests.plant.support import TEXT, english_in, loaded, refusal_of
from tests.support import run


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encoding_letter_case_and_decimal_commas(encoding):
    clean = TEXT["solar"].replace("Cesar solar", "Peñón del Cesar")
    typed = re.sub(r"(?m)^( *)([a-z_]+):", lambda key: f"{key[1]}{key[2].upper()}:", clean)
    typed = (
        typed.replace("19.9", "19,9")
        .replace("0.0074", "0,0074")
        .replace("monosi", "MonoSi")
        .replace(": solar", ": Solar")
        .replace(": true", ": Sí")
    )
    assert loaded(typed.replace("\n", "\r\n").encode(encoding)) == loaded(clean)
    assert loaded(clean).id == "penon-del-cesar"


def test_a_windows_path_in_double_quotes():
    Path("plant.yaml").write_text('name: x\nseries: {site: "datos\\mast.csv"}\n')
    assert "single quotes" in run("plant.yaml").json["reason"]


@pytest.mark.parametrize("loader", ["SafeLoader", "CSafeLoader"])
@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a:\n\tb: 1", "línea 2: no es YAML válido (hay un carácter que no puede ir al comienzo"),
        ("a: b: c", "aquí no pueden ir dos puntos"),
        ("a: - b", "aquí no puede empezar una lista"),
        ("a: 1\nb\nc: 2", "falta ':'"),
        ("a:\n    b: 1\n  c: 2", "se esperaba una clave"),
        ("a: [1, 2\nb: 3", "se esperaba ',' o ']'"),
        ("a: {b: 2\nc: 3", "se esperaba ',' o '}'"),
        ("a: [,]", "se esperaba un valor"),
        ('a: "b', "comillas sin cerrar"),
        ("a: *.csv", "empieza por * o & necesita comillas"),
        ("a: *csv", "*csv no corresponde a ningún ancla"),
        ('a: "datos\\mast.csv"', "comillas simples"),
        ('a: "C:\\Users\\ana"', "comillas simples"),
        ("a: |x\n  b", "hay texto inesperado"),
        ("a: \x07", "caracteres de control"),
        ("a: 1\nA: 2", "línea 2: la clave 'a' aparece dos veces"),
        ("a: {b: 1,5}", "dentro de { }, la coma termina el valor"),
        ("[a]: 1", "una clave debe ser texto simple"),
        ("a: " + "[" * 40 + "]" * 40, "supera el límite"),
        (" ", "está vacío"),
    ],
)
def test_a_slip_in_yaml_is_told_in_spanish_by_either_parser(text, words, loader, monkeypatch):
    monkeypatch.setattr(document, "_LOADER", getattr(yaml, loader, yaml.SafeLoader))
    said = refusal_of(text).text("es")
    assert words in said, said
    assert english_in(said) == [], said


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"a": }', "línea 1: no es JSON válido (se esperaba un valor)"),
        ('{"a": 1\n"b": 2}', "línea 2: no es JSON válido (se esperaba el separador ',')"),
        ('{"a" 1}', "se esperaba el separador ':'"),
        ("{a: 1}", "entre comillas dobles"),
        ("{} {}", "sobra texto"),
        ('{"a": "b', "comillas sin cerrar"),
        ('{"a": "b\n"}', "salto de línea"),
        ('{"a": "C:\\datos"}', "secuencia de escape"),
        ('{"a": 1, "a": 2}', "dos veces con valores distintos"),
    ],
)
def test_a_slip_in_json_is_told_in_spanish(text, words):
    error = refusal_of(text, "request.json")
    said = error.text("es")
    assert error.code == "bad_json", said
    assert words in said, said
    assert english_in(said) == [], said
