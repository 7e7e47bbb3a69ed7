"""The example plant files, and ways to load them changed."""

import re
from pathlib import Path

import pytest

from enficc.base.errors import InputError
from enficc.plant.load import load_plant
from tests.support import ROOT

TEXT = {
    name: (ROOT / "data/auction" / file).read_text(encoding="utf-8")
    for name, file in (("solar", "cesar-solar.yaml"), ("wind", "guajira-wind.yaml"))
}
_ENGLISH = re.compile(
    r"(?i)\b(the|is|are|be|of|to|and|or|not|with|for|from|in|it|its|if|at|must|should|found|expected|expecting"
    r"|line|key|value|valid|invalid|missing|more|each|every|table|needs|before|them)\b"
)


def english_in(text):
    return _ENGLISH.findall(text)


def loaded(data):
    Path("plant.yaml").write_bytes(data if isinstance(data, bytes) else data.encode())
    return load_plant("plant.yaml").plant


def refusal_of(text, name="plant.yaml"):
    Path(name).write_text(text, encoding="utf-8")
    with pytest.raises(InputError) as caught:
        load_plant(name)
    return caught.value
