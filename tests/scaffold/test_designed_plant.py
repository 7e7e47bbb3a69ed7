"""`init` with equipment files: from them to a stored run and to XM's request, with no YAML edited."""

import re
import shutil
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from enficc.base.errors import InputError
from enficc.cli import preparing
from enficc.fetch.naming import with_source
from enficc.plant.layout.projection import Place
from enficc.plant.load import load_plant
from enficc.reports.export import request_of
from enficc.runs.study import study
from enficc.scaffold.brief import parse_place
from enficc.scaffold.circuits import propose_circuits
from tests.plant.imported import KMZ, OND, PAN, SAMPLES, WTG, changed, written
from tests.plant.support import english_in
from tests.scaffold.test_starter import comments_of
from tests.support import cli, decade, run

SOLAR = ("solar", "--at", "9.8,-73.7", "--cen-mw", "19,9", "--module", PAN, "--inverter", OND)
WIND = ("wind", "--at", "11.9,-72.1", "--cen-mw", "40", "--turbine", WTG, "--layout", KMZ)
NO_QUESTIONS = (
    *("--elevation-m", "70", "--noct-c", "44", "--mounting", "fijo", "--dc-ac", "1.2"),
    *("--set", "row_width_m: 2", "--set", "row_height_m: 2"),
)
PROJECTED = str(SAMPLES / "made-up-layout-9377.csv")


def init(*arguments):
    ran = cli("init", *arguments, "--force")
    assert ran.status == 0, ran.text
    return load_plant("plant.yaml").plant


@pytest.mark.slow
@pytest.mark.parametrize("call", [SOLAR, WIND], ids=["solar", "wind"])
def test_from_files_to_a_run_that_verifies_without_them_and_exports_to_the_same_figure(call):
    shutil.copytree(SAMPLES, "files")
    decade(call[0]).secondary.rename({"wind_speed_m_s": "Speed 100 m [m/s]"}, strict=False).write_parquet("w.parquet")
    copied = [argument.replace(str(SAMPLES), "files") for argument in call]
    assert cli("init", *copied, "--secondary", "w.parquet", "--out", "farm/mine.yaml").status == 0
    result = run("farm/mine.yaml").json
    assert result["status"] == "ok"
    assert result["plant_id"] == "mine"
    assert result["synthetic"] is False
    assert "unconfirmed_choice" in [doubt["code"] for doubt in result["doubts"]]
    warned = {finding["code"] for finding in result["findings"] if finding["severity"] == "warning"}
    assert warned == {"unconfirmed_choice"}
    papers, about = request_of(study("farm/mine.yaml"))
    for name, data in papers.items():
        written(name, data)
    assert "Made-up" in Path("xm-request.json").read_text(encoding="utf-8")
    # A curve without its point at 0 m/s may move the figure, and then a note gives it.
    moved = [note.fields["value"] for note in about if note.key == "xm_will_print"]
    requested = run("xm-request.json").json["enficc_kwh_day"]
    assert [requested] == (moved or [result["enficc_kwh_day"]])
    assert requested == pytest.approx(result["enficc_kwh_day"], rel=1e-4)
    shutil.rmtree("files")
    assert cli("verify", result["run_id"], "--lake", "lake").status == 0


@pytest.mark.parametrize("call", [SOLAR, WIND], ids=["solar", "wind"])
def test_each_choice_is_marked_and_is_a_warning_until_its_line_is_deleted(call):
    chosen = init(*call).unconfirmed
    text = Path("plant.yaml").read_text(encoding="utf-8")
    assert sorted(re.findall(r"(\w+):.* # CHOSEN:", text)) == sorted(chosen) != []
    for number, key in enumerate(chosen):
        (warned,) = [found for found in load_plant("plant.yaml").findings if found.severity == "warning"]
        assert (warned.code, warned.fields["keys"]) == ("unconfirmed_choice", chosen[number:])
        written("plant.yaml", text := text.replace(f"\n  - {key}\n", "\n"))
    assert [found for found in load_plant("plant.yaml").findings if found.severity == "warning"] == []


@pytest.mark.parametrize("call", [SOLAR, WIND], ids=["solar", "wind"])
def test_fetch_can_name_its_download_in_the_file(call):
    init(*call)
    written("plant.yaml", with_source(Path("plant.yaml").read_bytes(), "plant.yaml", "power", "power/", first=True))
    assert load_plant("plant.yaml").plant.series.secondary[0].name == "power"


def test_what_is_given_is_not_marked():
    plant = init(*SOLAR, "--noct-c", "43", "--mounting", "one_axis", "--elevation-m", "70", "--set", "ihf: 0,08")
    assert {"noct_c", "mounting", "elevation_m", "ihf_facts"}.isdisjoint(plant.unconfirmed)
    group = plant.solar.groups[0]
    assert (group.module.noct_c, group.subarrays[0].mounting, plant.ihf) == (43, "one_axis", 0.08)


@pytest.mark.parametrize(("dc_ac", "elevation_m", "coldest_c"), [(1.0, 0, 10), (1.3, 70, 9.5), (1.45, 3200, -10.8)])
def test_strings_keep_within_the_voltages_and_reach_the_ratio(dc_ac, elevation_m, coldest_c):
    group = init(*SOLAR, "--dc-ac", str(dc_ac), "--elevation-m", str(elevation_m)).solar.groups[0]
    length, strings = group.subarrays[0].modules_per_string, group.subarrays[0].strings
    assert length * (48.2 + 0.122 * (25 - coldest_c)) <= 1500
    assert length * (40.2 - 0.122 * 45) >= 600
    assert length * strings * 600 / 300_000 == pytest.approx(dc_ac, rel=0.02)
    assert (group.count - 1) * 0.3 < 19.9 <= group.count * 0.3


def test_equipment_that_cannot_work_together_is_refused_and_the_cure_works():
    call = (*SOLAR[:-4], "--module", written("low.PAN", changed(PAN, ("VMaxIEC=1500", "VMaxIEC=600"))), *SOLAR[-2:])
    ran = cli("init", *call)
    assert ran.status == 2
    assert not Path("plant.yaml").exists()
    assert "it needs 18 modules" in ran.text
    assert init(*call, "--set", "modules_per_string: 11").solar.groups[0].subarrays[0].modules_per_string == 11


@pytest.mark.slow
def test_names_of_the_cec_library_south_of_the_equator():
    equipment = ("--module", "Canadian_Solar_Inc__CS6U_330M", "--inverter", "SMA America: SC-2500-EV-US [550V]")
    plant = init("solar", "--at", "-4.2,-69.9", "--cen-mw", "10", *equipment)
    assert (plant.solar.groups[0].count, plant.solar.groups[0].subarrays[0].azimuth_deg) == (5, 0)
    assert "noct_c" not in plant.unconfirmed


@pytest.mark.parametrize("technology", ["wind", "solar"])
def test_with_no_equipment_it_is_made_up_and_says_so(technology):
    ran = cli("init", technology, "--at", "11.9,-72.1", "--cen-mw", "99")
    assert ran.status == 0
    assert load_plant("plant.yaml").plant.synthetic is True
    assert "enficc fetch plant.yaml" in ran.out


def test_a_layout_gives_the_place_the_capacity_and_circuits_for_every_turbine():
    plant = init("wind", "--turbine", WTG, "--layout", PROJECTED, "--crs", "9377")
    assert (plant.cen_mw, plant.location.elevation_m) == (40, 26)
    assert (plant.location.latitude_deg, plant.location.longitude_deg) == (11.91025, -72.09425)
    assert {"cen_mw", "location", "hub_height_m", "circuits"} <= set(plant.unconfirmed)
    rows = sorted(sorted(circuit.turbines) for circuit in plant.wind.circuits)
    assert rows == [["AG01", "AG02", "AG03", "AG04"], ["AG05", "AG06", "AG07", "AG08"]]


def test_circuits_take_each_turbine_once_from_the_far_end():
    places = [Place(11.9 + north, -72.1 + east) for north, east in np.random.default_rng(1).uniform(0, 0.1, (23, 2))]
    circuits = propose_circuits(places, Place(11.9, -72.1), 5)
    assert sorted(index for circuit in circuits for index in circuit) == list(range(23))
    assert [len(circuit) for circuit in circuits] == [5, 5, 5, 4, 4]
    row = [Place(11.9 + step / 200, -72.1) for step in (3, 1, 4, 2)]
    (circuit,) = propose_circuits(row, Place(11.9, -72.1), 5)
    assert all(row[far].latitude_deg > row[near].latitude_deg for far, near in pairwise(circuit))


def test_users_text_stays_text():
    names = ["no", "a: b", "#1", "007", "x, {y}"]
    rows = "".join(f"{name};{11.9 + number / 100:.4f};-72.1000\n" for number, name in enumerate(names, 1))
    plant = init(*WIND[:-1], written("null", "id;lat;lon\n" + rows), "--name", 'La "Ñ": #1')
    assert (plant.name, plant.id) == ('La "Ñ": #1', "la-n-1")
    assert sorted(plant.wind.circuits[0].turbines) == sorted(names)


@pytest.mark.parametrize("call", [SOLAR, WIND, SOLAR[:5], WIND[:5]])
def test_in_spanish_it_is_the_same_plant_with_no_english(call, monkeypatch):
    english = init(*call)
    monkeypatch.setenv("ENFICC_LANG", "es")
    assert init(*call) == english
    assert english_in(comments_of(Path("plant.yaml").read_text(encoding="utf-8"))) == []


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (("solar", "--cen-mw", "5"), "--at LAT,LON"),
        (("solar", "--at", "9.8,-73.7"), "--cen-mw"),
        ((*SOLAR, "--dc-ac", "125"), "dc_ac: '125' is not between 0.5 and 2.5"),
        ((*SOLAR, "--dc-ac", "nan"), "is not between"),
        ((*SOLAR, "--noct-c", "450"), "noct_c"),
        ((*SOLAR, "--mounting", "roof"), "one_axis"),
        ((*SOLAR, "--layout", KMZ), "no use for layout"),
        ((*SOLAR, "--set", "soling_pct: 3"), "no use for soling_pct"),
        ((*SOLAR[:-1], "absent.OND"), "absent.OND"),
        ((*WIND[:-1], PROJECTED), "EPSG:9377"),
        ((*WIND, "--hub-height-m", "60"), "hub_height_m"),
        (("wind", "--at", "11.9,72.1", *WIND[3:]), "km"),
    ],
)
def test_a_wrong_call_writes_nothing(call, words):
    ran = cli("init", *call)
    assert ran.status == 2
    assert not Path("plant.yaml").exists()
    assert words in ran.text


@pytest.mark.parametrize(
    "text", ["11.9,-72.1", "11.9, -72.1", "11,9;-72,1", "11,9,-72,1", "11,9 -72,1", "11°54'N 72°6'O", "(11.9, -72.1)"]
)
def test_places(text):
    assert parse_place(text) == (11.9, -72.1)


@pytest.mark.parametrize("text", ["11,9", "11.9", "", "119,-72.1", "Uribia", "4,5,74"])
def test_what_is_no_place(text):
    with pytest.raises(InputError):
        parse_place(text)


def answering(monkeypatch, *answers):
    left, asked = list(answers), []
    monkeypatch.setattr(preparing, "_in_a_terminal", lambda: True)
    monkeypatch.setattr(preparing, "_ask", lambda question: asked.append(str(question)) or left.pop(0))
    return asked


def test_in_a_terminal_it_asks_for_what_is_missing_and_again_after_a_bad_answer(monkeypatch):
    asked = answering(monkeypatch, "9.8,-73.7", "", "", "veinte", "20", "70", f"'{PAN}'", OND, "", "44", "", "", "1,3")
    plant = init("solar")
    assert (plant.cen_mw, plant.location.elevation_m, plant.solar.groups[0].module.noct_c) == (20, 70, 44)
    assert len(asked) == 13 and asked[4].startswith("cen_mw: 'veinte' is not a number.")
    assert "row_width_m" in plant.unconfirmed and "noct_c" not in plant.unconfirmed


def test_in_a_terminal_it_offers_the_likely_systems(monkeypatch):
    asked = answering(monkeypatch, "", "", "120", "32618", "9377")
    assert init(*WIND[:-1], PROJECTED).wind.turbine_types[0].hub_height_m == 120
    assert "EPSG:9377" in asked[3] and "EPSG:9377" in asked[4]


def test_in_a_terminal_it_asks_for_the_weather_until_it_can_read_it(monkeypatch):
    decade("solar").secondary.head(200).write_csv("sol uno.csv")
    decade("solar").secondary.slice(200, 200).write_csv("sol dos.csv")
    asked = answering(monkeypatch, "", "absent.csv", PAN, "'sol uno.csv'; sol dos.csv")
    (source,) = init(*SOLAR, *NO_QUESTIONS).series.secondary
    assert [file.path for file in source.files] == ["sol uno.csv", "sol dos.csv"]
    assert "absent.csv" in asked[2]
    assert "Give the same name again" in asked[3]


def test_an_answer_that_proves_wrong_later_is_asked_for_again_and_the_rest_are_kept(monkeypatch):
    written("notes.wtg", b"no turbine here")
    asked = answering(monkeypatch, "", "", "40", "notes.wtg", WTG, "-5", KMZ, "120")
    plant = init("wind", "--at", "11.9,-72.1", "--elevation-m", "20")
    assert plant.cen_mw == 40
    assert plant.wind.turbine_types[0].hub_height_m == 120
    assert "notes.wtg" in asked[4]
    assert "hub_height_m" in asked[7]


def test_an_error_that_no_answer_cures_ends_the_questions(monkeypatch):
    asked = answering(monkeypatch, "", "", "120", "110")
    ran = cli("init", *WIND, "--elevation-m", "20", "--set", "ihf: 7")
    assert ran.status == 2
    assert "ihf" in ran.err
    assert len(asked) == 4


@pytest.mark.parametrize(
    ("typed", "mounting"),
    [("seguidor", "one_axis"), ("Seguidor de un eje", "one_axis"), ("dos-ejes", "two_axis"), ("fija", "fixed")],
)
def test_a_mounting_is_taken_as_people_say_it(typed, mounting):
    assert init(*SOLAR, "--mounting", typed).solar.groups[0].subarrays[0].mounting == mounting


def test_with_only_weather_it_asks_nothing_and_the_id_survives_a_new_name(monkeypatch):
    answering(monkeypatch)
    decade("solar").secondary.head(200).write_csv("sol.csv")
    assert init("solar", "--secondary", "sol.csv").synthetic
    first_id = load_plant("plant.yaml").plant.id
    written("plant.yaml", Path("plant.yaml").read_text(encoding="utf-8").replace('\nname: "', '\nname: "El Paso ', 1))
    plant = load_plant("plant.yaml").plant
    assert plant.name.startswith("El Paso")
    assert plant.id == first_id
