"""Who chooses the language, and what the terminal then says."""

import os
import shutil
from pathlib import Path

import pytest

from enficc.cli import common_options
from tests.cli.spanish import english_in
from tests.support import ROOT, cli, decade, site_year, write_plant


def set_environment(monkeypatch, variable, system):
    for name in ("ENFICC_LANG", "LC_ALL", "LC_MESSAGES"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("LANG", system)
    if variable:
        monkeypatch.setenv("ENFICC_LANG", variable)


@pytest.mark.parametrize(
    ("call", "variable", "system", "first_word"),
    [
        ("run", None, "C", "Usage:"),
        ("run", None, "es_CO.UTF-8", "Uso:"),
        ("run", "en", "es_CO.UTF-8", "Usage:"),
        ("run", "es", "en_US.UTF-8", "Uso:"),
        ("run", "klingon", "es_CO.UTF-8", "Uso:"),
        ("run --language en", "es", "es_CO.UTF-8", "Usage:"),
        ("--language=es run", "en", "C", "Uso:"),
        ("--language en run --lang es", "en", "C", "Uso:"),
        ("report", None, "C", "Usage:"),
        ("demo", None, "es_CO.UTF-8", "Uso:"),
    ],
)
def test_the_flag_then_the_variable_then_the_locale(monkeypatch, call, variable, system, first_word):
    set_environment(monkeypatch, variable, system)
    assert cli(*call.split(), "--help").out.split()[0] == first_word
    assert os.environ.get("ENFICC_LANG") == variable


def test_the_choice_is_in_the_environment_that_child_processes_inherit():
    with common_options.applied(["serve", "plants", "--language", "es"]):
        assert os.environ["ENFICC_LANG"] == "es"


@pytest.mark.parametrize(
    ("flags", "variable", "language"), [((), None, "es"), ((), "en", "en"), (("--lang", "es"), "en", "es")]
)
def test_pages_keep_their_default_unless_a_language_is_asked_for(monkeypatch, flags, variable, language):
    set_environment(monkeypatch, variable, "en_US.UTF-8")
    shutil.copytree(ROOT / "tests/format_1/lake", "lake")
    assert cli("report", "wind", "--lake", "lake", "--out", "page.html", *flags).status == 0
    assert f'<html lang="{language}">' in Path("page.html").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def run_it(tmp_path_factory):
    """The plant is computed once; later calls find it in the lake."""
    folder, site = tmp_path_factory.mktemp("plant"), site_year("solar").clone()
    site[12, "ghi_w_m2"] = 9000
    plant = write_plant("solar", folder=folder, site=site, secondary=decade("solar").secondary, keys={"name": "Sol"})
    return lambda *flags: cli("run", plant, "--lake", folder / "lake", *flags)


@pytest.mark.slow
def test_a_run_has_spanish_figures_and_tables_and_english_json(run_it):
    spanish, result = run_it("--language", "es"), run_it("--json").json
    assert f"{result['enficc_kwh_day']:,} kWh/día".replace(",", ".") in spanish.out
    assert all(words in spanish.out for words in ("Sol: solar", "Fuera de rango", "≥ 0,9", "365 días", "cumple"))
    assert f"{result['enficc_kwh_day']:,} kWh/day" in run_it().out
    assert run_it("--json", "--language", "es").json == result


def test_routine_notes_are_counted_and_shown_on_verbose(run_it):
    notes = [finding["message"] for finding in run_it("--json").json["findings"] if finding["severity"] == "info"]
    verbose, quiet = run_it("--verbose").out, run_it().out
    assert len(notes) > 1
    assert [note for note in notes if f"Note: {note}" in verbose and note not in quiet] == notes
    assert f"{len(notes)} routine notes" in quiet
    assert "routine notes" not in verbose


def test_inspect_always_shows_its_notes():
    site_year("solar").head(99).write_csv("site.csv")
    assert "Note: " in cli("inspect", "site.csv").out


def test_a_run_holds_no_english(run_it):
    assert english_in(run_it("--language", "es", "--verbose").text) == []


@pytest.mark.parametrize("command", ["run", "check"])
def test_a_rejection_holds_no_english(command):
    plant = write_plant("solar", site=site_year("solar").head(999), keys={"name": "Sol"})
    ran = cli(command, plant, "--language", "es", "--verbose")
    assert ran.status == 3
    assert "NO CUMPLE" in ran.out
    assert english_in(ran.text) == []


def test_a_refused_file_holds_no_english_but_its_json_does():
    Path("vacio.csv").touch()
    ran = cli("inspect", "vacio.csv", "--language", "es", "--json")
    assert ran.status == 2
    assert ran.err.startswith("Error: vacio.csv")
    assert english_in(ran.err) == []
    assert f"Error: {ran.json['reason']}\n" == cli("inspect", "vacio.csv").err
