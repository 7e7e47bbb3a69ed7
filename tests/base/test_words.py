"""Messages as data, their formats, and the choice of language."""

import json
import pickle
from datetime import date, datetime

import numpy as np
import pytest

from enficc.base.errors import InputError
from enficc.base.evidence import Finding, warning
from enficc.base.language import current_language, speaking
from enficc.base.words import Message, msg, shown


@pytest.mark.parametrize(
    ("value", "spec", "english", "spanish"),
    [
        (1234567.891, ",.1f", "1,234,567.9", "1.234.567,9"),
        (0.0525, "+.1%", "+5.2%", "+5,2 %"),
        (0.22, ".0%~", "22%", "22 %"),
        (0.0031, ".0%~", "0.3%", "0,3 %"),
        (-0.00002, "+.1%~", "-0.002%", "-0,002 %"),
        (0.0, ".0%~", "0%", "0 %"),
        (np.float32(0.5), "", "0.5", "0,5"),
        (np.int64(12345), "", "12345", "12345"),
        (0.1, "raw", "0.1", "0.1"),
        ("1.5 m, north", "", "1.5 m, north", "1.5 m, north"),
        (date(2020, 12, 1), "date", "2020-12-01", "1 dic 2020"),
        (datetime(2020, 4, 3, 17, 5), "time", "2020-04-03 17:05", "3 abr 2020, 17:05"),
        ("2018-04", "month", "2018-04", "abr 2018"),
        ("2018-04", "long_month", "April 2018", "abril de 2018"),
        (12, "month_name", "December", "diciembre"),
        (["a", "b", "c"], "or", "a, b or c", "a, b o c"),
        (["ghi", "temp_air"], "and/term", "ghi and temp_air", "GHI y temperatura ambiente"),
    ],
)
def test_a_value_takes_its_languages_form(value, spec, english, spanish):
    assert (shown(value, spec, "en"), shown(value, spec, "es")) == (english, spanish)


def test_a_message_survives_json_with_those_inside_it():
    said = msg("at.line", file="{x}.csv", line=np.int64(1200), problem=msg("clock_cure.other"))
    again = Message(said.key, json.loads(json.dumps(said.fields)))
    assert again.text("es") == "{x}.csv, línea 1200: Revise `utc_offset_h`, `label` y la longitud."
    assert again == said


def test_a_finding_keeps_its_english_and_one_with_no_key_falls_back_on_it():
    with speaking("es"):
        found = warning("clock_cure.other")
        assert (found.message.split()[0], found.text().split()[0]) == ("Check", "Revise")
        assert Finding("old", "warning", "As {stored}.").text() == "As {stored}."
        assert Finding("new", "warning", "As stored.", "a_later_key").text() == "As stored."
        assert Finding("at", "warning", "As stored.", "at.line", {"file": "a"}).text() == "As stored."


def test_an_input_error_crosses_processes_and_still_takes_plain_text():
    error = pickle.loads(pickle.dumps(InputError("clock_cure.other").at("a.csv")))
    assert (error.code, error.said.fields["file"], error.finding.code) == ("clock_cure", "a.csv", "input_error")
    assert (str(error)[:12], error.text("es")[:13]) == ("a.csv: Check", "a.csv: Revise")
    assert str(InputError("Any {text}.")) == "Any {text}."


@pytest.mark.parametrize(
    ("flag", "variables", "language"),
    [
        (None, {}, "en"),
        (None, {"LANG": "es_CO.UTF-8"}, "es"),
        (None, {"LANG": "es_CO.UTF-8", "LC_ALL": "C"}, "en"),
        (None, {"LANG": "fr_FR"}, "en"),
        (None, {"LANG": "es_CO", "ENFICC_LANG": "en"}, "en"),
        ("es", {"ENFICC_LANG": "en"}, "es"),
    ],
)
def test_the_flag_then_the_variable_then_the_locale_choose(monkeypatch, flag, variables, language):
    for name in ("ENFICC_LANG", "LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.delenv(name, raising=False)
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    with speaking(flag):
        assert current_language() == language


def test_a_series_named_by_its_height_is_named_in_the_users_language():
    said = msg("leap_day_filled.of", source="T2 at 102.5 m", variable="wind_speed", years=["2016"])
    assert (said.text("en")[:14], said.text("es")[:13]) == ("T2 at 102.5 m:", "T2 a 102,5 m:")
