"""A plant file gains a source, and loses nothing."""

import pytest
import yaml

from enficc.fetch.naming import with_source
from enficc.plant.sources import Series

SHAPES = [
    "name: a  # uno\n# dos",
    "name: a\nsolar:\n  groups:\n    - count: 1  # uno\n\n# dos\n",
    "series:  # uno\nname: a\n",
    "series: {}  # uno\n",
    "series: {site: a.csv}  # uno\n",
    "Series:  # uno\n    site: a.csv  # dos\n    # secondary: b.csv\nname: a\n",
    "series:\n  secondary:  # uno\n  site: a.csv\n",
    "series:\n  secondary: []\n",
    "series:\n  secondary: null\n",
    "series:\n  secondary: año 1/  # uno\n",
    "series:\n  secondary: 'b, c.csv'\n",
    "series:\n  secondary: [b.csv, c.csv]  # uno\n",
    "series:\n  secondary: {files: b.csv, label: end}\n",
    "series:\n  secondary: [{files: b.csv}, {files: c.csv},]\n",
    "series:\n  secondary:\n    - b.csv  # uno\n    # dos\n\n    - c.csv\n  site: a.csv\n",
    "series:\n  secondary:\n  - b.csv\n  - c.csv",
    "series:\n  secondary:\n    files:  # uno\n      # dos\n      - b.csv\n    # label: end\n\nname: a\n",
    "series:\n  secondary:\n    - name: b  # uno\n      files: b.csv\n    - files: [c.csv]\n# dos\nname: a\n",
    "series:\n  secondary:\n  - files: b.csv\n  site: a.csv\n",
    '{"name": "a"}',
    '{\n "series": {\n  "secondary": "b.csv"\n }\n}',
]


@pytest.fixture
def services():
    """Nothing here makes a request."""


def secondary_of(text):
    content = {key.lower(): value for key, value in yaml.safe_load(text).items()}
    return [
        [file.path for file in source.files] for source in Series.model_validate(content.get("series") or {}).secondary
    ]


@pytest.mark.parametrize("first", [False, True])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize("text", SHAPES)
def test_every_way_of_writing_the_sources_takes_one_more(text, line_end, first):
    text = text.replace("\n", line_end)
    edited = with_source(text.encode(), "plant.yaml", "era5", "p-era5/", first=first).decode()
    old = secondary_of(text)
    assert secondary_of(edited) == ([["p-era5/"], *old] if first else [*old, ["p-era5/"]])
    comments = [[line.partition("#")[2] for line in one.splitlines() if "#" in line] for one in (text, edited)]
    assert comments[0] == comments[1]
    assert edited.count("\n") == edited.count(line_end)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
def test_the_files_encoding_stays(encoding):
    text = "# Medición\nname: Peñón\n"
    edited = with_source(text.encode(encoding), "plant.yaml", "era5", "p/", first=False)
    assert edited == f"{text}series:\n  secondary: [{{name: era5, files: p/}}]\n".encode(encoding)


def test_a_file_whose_meaning_would_change_is_not_touched():
    text = b"series:\n  site: &both [{files: a.csv}]\n  secondary: *both\n"
    assert with_source(text, "plant.yaml", "era5", "p/", first=False) is None
