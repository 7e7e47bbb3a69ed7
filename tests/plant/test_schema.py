"""A plant's id, and the published schema of its file."""

import json

import jsonschema
import pytest
import yaml

from enficc.plant.schema import slug
from tests.support import ROOT, plant_content


@pytest.mark.parametrize(
    ("name", "expected"), [("Bogotá 20 MW", "bogota-20-mw"), ("../../etc", "etc"), ("<script>", "script")]
)
def test_slugs(name, expected):
    assert slug(name) == expected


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
