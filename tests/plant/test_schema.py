"""A plant's id, and the published schema of its file."""

import json

import jsonschema
import pytest
import yaml

from enficc.plant.schema import slug
from tests.plant.imported import solar_content, wind_content
from tests.support import ROOT, plant_content


@pytest.mark.parametrize(
    ("name", "expected"), [("Bogotá 20 MW", "bogota-20-mw"), ("../../etc", "etc"), ("<script>", "script")]
)
def test_slugs(name, expected):
    assert slug(name) == expected


@pytest.mark.slow
def test_the_published_schemas_are_current_and_accept_the_examples():
    from schemas.generate import contents

    published = {
        path.relative_to(ROOT / "schemas").as_posix(): path.read_text(encoding="utf-8")
        for path in (ROOT / "schemas").rglob("*")
        if path.suffix in (".json", ".yaml")
    }
    assert published == contents(), "run `make schemas`"
    schema = json.loads(published["plant.schema.json"])
    for path in (ROOT / "data").rglob("*.yaml"):
        if "lake" not in path.parts:
            jsonschema.validate(yaml.safe_load(path.read_text()), schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(plant_content("solar") | {"cen": 3}, schema)


@pytest.mark.slow
def test_the_schema_takes_equipment_files_in_place_of_the_keys_that_they_give():
    from schemas.generate import contents

    schema = json.loads(contents()["plant.schema.json"])
    projected = [{"id": "A", "east_m": 5_097_972.9, "north_m": 2_873_398.8}]
    for content in (
        solar_content(inverter={"cec": "a name"}),
        wind_content(turbines={"file": "map.kmz", "folder": "v2"}),
        wind_content(turbines=projected, crs="EPSG:9377"),
    ):
        jsonschema.validate(content, schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(solar_content({"noct_c": 44}), schema)
