"""The commented plant file that `init` writes."""

import re
from pathlib import Path

import pytest

from enficc.base.catalogues import LANGUAGES
from enficc.base.language import speaking
from enficc.plant.load import load_plant
from enficc.scaffold.starter import starter_text
from tests.plant.support import english_in, loaded
from tests.support import ROOT, TIME, cli, codes, decade, run, site_year


def comments_of(text):
    return " ".join(re.findall(r"(?m)(?:^| )# (.*)", text))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("technology", "language", "words"),
    [("wind", "en", "# table, every 10 min"), ("solar", "es", "# tabla, cada 60 min")],
)
def test_init_writes_a_file_that_runs(technology, language, words, monkeypatch):
    monkeypatch.setenv("ENFICC_LANG", language)
    site_year(technology).write_csv("my site #1.csv")
    decade(technology).secondary.write_parquet("secondary.parquet")
    sources = ("--site", "my site #1.csv", "--secondary", "secondary.parquet")
    assert cli("init", technology, *sources, "--out", "farm/new.yaml").status == 0
    assert words in Path("farm/new.yaml").read_text(encoding="utf-8")
    result = run("farm/new.yaml").json
    assert result["status"] == "ok"
    assert result["data_basis"] == "site"
    assert result["synthetic"] is True
    assert cli("init", technology, "--out", "farm/new.yaml").status == 2, "it must not overwrite"
    assert cli("init", technology, "--site", "absent.csv").status == 2


@pytest.mark.parametrize("files", [[], ["datos.csv"]])
@pytest.mark.parametrize("technology", ["wind", "solar"])
def test_the_spanish_file_is_the_same_plant_with_no_english_comment(technology, files):
    site_year(technology).head(200).write_csv("datos.csv")
    texts = {}
    for language in LANGUAGES:
        with speaking(language):
            texts[language] = starter_text("Mi planta", technology, files, files, Path("plant.yaml"))[0]
    assert english_in(comments_of(texts["es"])) == []
    assert english_in(comments_of(texts["en"]))
    assert loaded(texts["es"]) == loaded(texts["en"])


def test_the_azimuths_convention_is_stated_beside_it():
    text = starter_text("x", "solar", [], [], Path("plant.yaml"))[0]
    assert re.search(r"clockwise from north, so 180 faces south; in PVsyst, 0 is south\n.*azimuth_deg: 180", text)


def test_an_unclear_file_gets_a_comment_and_one_warning():
    Path("datos.csv").write_text("a,b\n1,2\n")
    with speaking("es"):
        text, findings = starter_text("x", "wind", ["datos.csv"], ["datos.csv"], Path("plant.yaml"))
    assert "# REQUIERE ATENCIÓN: datos.csv" in text
    assert [(finding.code, finding.severity) for finding in findings] == [("needs_a_setting", "warning")]
    assert loaded(text).series.site[0].files[0].path == "datos.csv"


def test_a_file_for_the_other_technology_is_warned_of():
    site_year("solar").select("time", "ghi_w_m2").head(200).write_csv("sol.csv")
    findings = starter_text("x", "wind", ["sol.csv"], [], Path("plant.yaml"))[1]
    assert findings[0].text("es") == "sol.csv no tiene ninguna variable que use una planta eólica."


@pytest.mark.parametrize("basis", ["site", "secondary"])
def test_a_station_with_no_thermometer_is_warned_of_until_a_file_has_one(basis):
    def keys(*names):
        sources = (names, []) if basis == "site" else ([], names)
        return [found.fields for found in starter_text("x", "solar", *sources, Path("plant.yaml"))[1]]

    hours = site_year("solar").head(200)
    hours.select("time", "ghi_w_m2").write_csv("sol.csv")
    hours.select("time", "temp_air_c").write_csv("aire.csv")
    assert keys("sol.csv") == [{"variables": ["temp_air"]}]
    assert keys("sol.csv", "aire.csv") == []


def test_two_projects_get_two_ids_even_in_folders_of_one_name():
    def id_of(out, *flags):
        assert cli("init", "solar", "--out", out, "--force", *flags).status == 0
        return load_plant(out).plant.id

    ids = [id_of(out) for out in ("a/El Paso/plant.yaml", "b/El Paso/plant.yaml", "a/El Paso/plant.yaml")]
    assert ids[0] == ids[2] != ids[1]
    assert ids[0].startswith("el-paso-")
    assert id_of("Guajira 1.yaml") == "guajira-1"
    assert id_of("plant.yaml", "--name", "Alpha") == "alpha"


@pytest.mark.parametrize(
    ("given", "sources"),
    [
        ("ne-2019 sw-2019", ["ne-2019", "sw-2019"]),
        ("ne-2019 ne-2020", ["ne-2019 ne-2020"]),
        ("ne-2019 sw-2020", ["ne-2019 sw-2020"]),
        ("ne-2019 sw-2019 sw-2020 ne-2020", ["ne-2019 ne-2020", "sw-2019 sw-2020"]),
        ("ne-2019 ne-again", ["ne-2019 ne-again"]),
        ("wind temperature", ["wind temperature"]),
    ],
)
def test_secondary_files_of_the_same_hours_are_rivals_and_those_that_follow_are_one_source(given, sources):
    for node, seed in (("ne", 1), ("sw", 2)):
        hours = decade("wind", seed).secondary.head(2000)
        hours.head(1005).write_parquet(f"{node}-2019.parquet")
        hours.tail(1000).write_parquet(f"{node}-2020.parquet")
    hours.drop("temp_air_c").write_parquet("wind.parquet")
    hours.select("time", "temp_air_c").write_parquet("temperature.parquet")
    decade("wind").secondary.slice(500, 1000).write_parquet("ne-again.parquet")
    flags = [word for name in given.split() for word in ("--secondary", f"{name}.parquet")]
    assert cli("init", "wind", *flags).status == 0
    written = load_plant("plant.yaml").plant.series.secondary
    assert [" ".join(Path(file.path).stem for file in source.files) for source in written] == sources


@pytest.mark.parametrize("design", [(), ("--at", "11.9,-72.1", "--cen-mw", "12")])
def test_init_tells_a_masts_records_and_faults_from_its_measurements(design):
    field = ROOT / "tests" / "plant" / "field"
    Path("log.txt").write_text(
        "Data Column\tFlag Name\tStart Time\tEnd Time\nSpd80m\tIcing\t2022-03-14 00:00\t2022-03-14 00:30\n"
    )
    given = [field / "task43-certificate.json", "log.txt", field / "mast.csv", field / "faults-spanish.csv"]
    ran = cli("init", "wind", *design, *(word for path in given for word in ("--site", path)))
    assert ran.status == 0, ran.text
    (source,) = load_plant("plant.yaml").plant.series.site
    assert [Path(file.path).name for file in source.files] == ["mast.csv"]
    assert [flag.reason for flag in source.flags] == ["Icing"]
    assert len(source.faults) == 1
    assert "calibration_differs" in codes(cli("check", "plant.yaml", "--json").json)


def test_init_needs_measurements_beside_their_records_and_takes_an_interval_table_for_measurements():
    ran = cli("init", "wind", "--site", ROOT / "tests" / "plant" / "field" / "task43-sound.json")
    assert ran.status == 2
    assert "Give the measurements too" in ran.err
    day = site_year("solar").head(48).with_columns(End=TIME.dt.offset_by("1h")).rename({"time": "Start"})
    day.write_csv("station.csv")
    assert cli("init", "solar", "--site", "station.csv").status == 0
    assert [file.path for file in load_plant("plant.yaml").plant.series.site[0].files] == ["station.csv"]
