"""Help and usage errors, in both languages."""

import re

import pytest
import typer

from enficc.base.catalogues import templates_of
from enficc.cli.main import app
from enficc.cli.options import amount
from tests.cli.spanish import english_in
from tests.support import cli, command


def commands(outer, path=()):
    yield path, outer
    for name, inner in getattr(outer, "commands", {}).items():
        yield from commands(inner, (*path, name))


COMMANDS = {" ".join(path): found for path, found in commands(typer.main.get_command(app))}


def flowed(text):
    return " ".join(re.sub("[│╭╮╰╯─]", " ", text).split())


@pytest.mark.parametrize("name", COMMANDS)
def test_each_help_is_spanish_and_shows_the_common_options(name):
    found = COMMANDS[name]
    assert {f"help.{found.name}", *(parameter.help for parameter in found.params)} <= set(templates_of("es"))
    ran = cli(*name.split(), "--help", "--language", "es")
    assert (ran.status, english_in(ran.out, but={"run"})) == (0, [])
    assert ran.out.count("--language") == 1
    assert ran.out.count("--verbose") == 1
    assert "help." not in ran.out


def test_a_subcommand_s_help_imports_no_heavy_library():
    ran = command("-X", "importtime", "-m", "enficc", "--language", "es", "obligations", "gas", "-h", program="python")
    imported = {line.split("|")[-1].strip() for line in ran.err.splitlines()}
    assert (ran.status, imported & {"typer", "pydantic", "numpy", "polars"}) == (0, {"typer"})


def test_help_is_in_the_language_of_each_call():
    spanish, english = cli("--language", "es", "run", "-h").out, cli("run", "-h").out
    assert "Uso: enficc run [OPCIONES] {planta}" in spanish
    assert "[por defecto: xm]" in spanish
    assert "Usage: enficc run [OPTIONS] {plant}" in english
    assert "[default: xm]" in english
    assert "<bool>" not in english


@pytest.mark.parametrize(
    ("call", "english", "spanish"),
    [
        ("run", "Missing argument 'plant'.", "Falta el argumento 'planta'."),
        ("init", "Choose from: wind, solar", "Elija entre: wind, solar"),
        ("simulate a", "Missing option '--out'.", "Falta la opción '--out'."),
        ("", "Missing command.", "Falta el comando."),
        ("zzzz", "No such command 'zzzz'.", "No existe el comando 'zzzz'."),
        ("availability drw", "Did you mean 'draw'?", "¿Quiso decir 'draw'?"),
        ("run a --zzzz", "No such option: --zzzz", "No existe la opción --zzzz"),
        ("run a --flw", "(Possible options: --flow", "(opciones posibles: --flow"),
        ("run a b", "unexpected extra argument(s) (b)", "Sobran argumentos (b)"),
        ("run a --lake", "'--lake' requires an argument.", "'--lake' necesita un valor."),
        ("run a --json=1", "'--json' does not take a value.", "'--json' no lleva valor."),
        ("run a --model x", "'x' is not one of 'xm', 'physical'.", "'x' no está entre 'xm', 'physical'."),
        ("run a --language fr", "'fr' is not one of 'es', 'en'.", "'fr' no está entre 'es', 'en'."),
        ("risk a --trials 1", "greater than or equal to 100", "mayor o igual que 100"),
        ("risk a --trials 99999", "less than or equal to 50000", "menor o igual que 50000"),
        ("risk a --trials x", "a valid integer", "un número entero"),
        ("serve a --every x", "a valid number", "un número, con punto decimal"),
        ("risk a --obligation 1.500", "may have decimals", "puede tener decimales"),
    ],
)
def test_usage_errors(call, english, spanish):
    for language, expected in (("en", english), ("es", spanish)):
        ran = cli("--language", language, *call.split())
        assert (ran.status, ran.out) == (2, "")
        assert expected in flowed(ran.err)
    assert english_in(ran.err, but={"run"}) == []


@pytest.mark.parametrize("text", ["1.500", "1,500", " 47.512 ", "1.500.000", "1,500,000", "1.500,5", "5 kWh"])
def test_an_amount_with_separators_is_refused(text):
    with pytest.raises(typer.BadParameter):
        amount(text)


def test_an_amount_takes_either_decimal_mark():
    assert [amount(text) for text in ("1500", "1,5", "0.500", "1500,125")] == [1500, 1.5, 0.5, 1500.125]
