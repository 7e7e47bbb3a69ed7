"""Plant files and XM requests: what is forgiven, and what is refused by name."""

import json
import re
from pathlib import Path

import jsonschema
import pytest
import yaml

from enficc.plant.load import load_plant
from enficc.plant.masts import targets_of
from enficc.plant.schema import Plant, slug
from enficc.plant.xm_request import to_request
from tests.pipeline.test_reference_cases import SOLAR, WIND
from tests.support import (
    MONTH,
    ROOT,
    cli,
    current,
    decade,
    plant_content,
    reference_plant,
    run,
    site_year,
)

TEXT = {
    name: (ROOT / "data/auction" / file).read_text()
    for name, file in (("solar", "cesar-solar.yaml"), ("wind", "guajira-wind.yaml"))
}


def loaded(data):
    Path("plant.yaml").write_bytes(data if isinstance(data, bytes) else data.encode())
    return load_plant("plant.yaml").plant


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


@pytest.mark.parametrize(
    ("technology", "old", "new", "words"),
    [
        ("solar", "cen_mw:", "cen:", "line 8: cen: unknown key. Write cen_mw"),
        ("solar", "cen_mw: 19.9", "cen_mw: -1", "line 8: cen_mw: must be greater than 0"),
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
    assert (ran.status, ran.json["status"], ran.json["reason"].startswith("plant.yaml")) == (2, "error", True)
    assert words in ran.json["reason"]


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
    assert (ran.status, words in ran.json["reason"]) == (2, True), ran.text


@pytest.mark.parametrize("case", SOLAR + WIND)
def test_import_gives_the_same_plant(case):
    assert cli("import", MONTH / f"{case}.plant.json", "--out", "new/plant.yaml").status == 0
    for plant, out in ((MONTH / f"{case}.plant.json", "a.csv"), ("new/plant.yaml", "b.csv")):
        assert cli("simulate", plant, "--out", out).status == 0
    assert Path("a.csv").read_text() == Path("b.csv").read_text()
    assert cli("import", MONTH / f"{case}.plant.json", "--out", "new/plant.yaml").status == 2, "it must not overwrite"


@pytest.mark.parametrize("case", [*SOLAR, "wind-secondary"])
def test_our_request_is_the_one_that_xm_was_given(case):
    assert to_request(reference_plant(case)) == json.loads((MONTH / f"{case}.plant.json").read_text())


def test_tables_beside_the_plant_file():
    inline = loaded(TEXT["wind"])
    curve = "".join(
        f"{p.speed_m_s};{p.power_kw / 1000:.4f};;{p.thrust_coefficient:.4f}\n"
        for p in inline.wind.turbine_types[0].curve
    )
    Path("curva.csv").write_text("Velocidad [m/s];Potencia [MW];Cp;Ct\n" + curve.replace(".", ","), encoding="cp1252")
    rows = "".join(f"{t.id},{t.latitude_deg},{t.longitude_deg},{t.elevation_m},1.1 0.9\n" for t in inline.wind.turbines)
    Path("posiciones.csv").write_text("Aerogenerador,Latitud,Longitud,Elevación,speed_ups\n" + rows, encoding="utf-16")
    content = yaml.safe_load(TEXT["wind"])
    content["wind"]["turbines"], content["wind"]["turbine_types"][0]["curve"] = "posiciones.csv", "curva.csv"
    beside = loaded(yaml.safe_dump(content)).wind
    assert [point.power_kw for point in beside.turbine_types[0].curve] == pytest.approx(
        [point.power_kw for point in inline.wind.turbine_types[0].curve]
    )
    assert beside.turbines == [turbine.model_copy(update={"speed_ups": [1.1, 0.9]}) for turbine in inline.wind.turbines]


@pytest.mark.parametrize(
    ("radii_km", "mast", "warns"), [((10, 10), "T1", False), ((0.1, 10), "T2", False), ((0.1, 0.1), "T1", True)]
)
def test_a_turbine_outside_its_masts_radius(radii_km, mast, warns):
    content = reference_plant("wind-mixed").model_dump()
    for source, radius_km in zip(content["series"]["declared"], radii_km, strict=True):
        source["radius_km"] = radius_km
    targets, findings = targets_of(Plant.model_validate(content))
    assert [target.name for target in targets if "1" in target.turbine_ids] == [mast]
    assert ("outside_mast_radius" in {finding.code for finding in findings}) == warns


@pytest.mark.parametrize(
    ("name", "expected"), [("Bogotá 20 MW", "bogota-20-mw"), ("../../etc", "etc"), ("<script>", "script")]
)
def test_slugs(name, expected):
    assert slug(name) == expected


def test_flags_replace_the_plants_series_and_set_the_basis():
    Path("site").mkdir()
    for half, frame in enumerate(site_year("solar").iter_slices(5000)):
        frame.write_csv(f"site/part-{half}.csv")
    Path("site/notes.pdf").write_text("not data")
    decade("solar").secondary.write_csv("secondary.csv")
    request = MONTH / "solar-fixed.plant.json"
    by_folder = run(request, "--site", "site", "--secondary", "secondary.csv").json
    repeated = run(
        request, "--site", "site/part-0.csv", "--site", "site/part-1.csv", "--secondary", "secondary.csv"
    ).json
    assert (by_folder["data_basis"], by_folder["run_id"]) == ("site", repeated["run_id"])
    assert run(request, "--secondary", "secondary.csv").json["secondary_factor"] == 0.6
    assert current("enficc")["data_basis"].to_list() == ["secondary"]


@pytest.mark.parametrize("technology", ["wind", "solar"])
def test_init_writes_a_file_that_runs(technology):
    site_year(technology).write_csv("my site #1.csv")
    decade(technology).secondary.write_parquet("secondary.parquet")
    assert (
        cli(
            "init", technology, "--site", "my site #1.csv", "--secondary", "secondary.parquet", "--out", "farm/new.yaml"
        ).status
        == 0
    )
    assert "# table, every" in Path("farm/new.yaml").read_text()
    result = run("farm/new.yaml").json
    assert (result["status"], result["data_basis"], result["synthetic"]) == ("ok", "site", True)
    assert (
        cli("init", technology, "--out", "farm/new.yaml").status
        == cli("init", technology, "--site", "absent.csv").status
        == 2
    )


def test_the_published_schemas_are_current_and_accept_the_examples():
    from schemas.generate import contents

    published = {
        path.relative_to(ROOT / "schemas").as_posix(): path.read_text(encoding="utf-8")
        for path in (ROOT / "schemas").rglob("*.json")
    }
    assert published == contents(), "run `make schemas`"
    schema = json.loads(published["plant.schema.json"])
    for path in (ROOT / "data").rglob("*.yaml"):
        if "lake" not in path.parts:
            jsonschema.validate(yaml.safe_load(path.read_text()), schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(plant_content("solar") | {"cen": 3}, schema)
