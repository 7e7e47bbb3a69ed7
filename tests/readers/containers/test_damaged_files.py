"""Whatever the bytes, a result or a clear error."""

import gzip
import os
from contextlib import suppress
from functools import cache
from pathlib import Path
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from enficc.base.errors import InputError
from enficc.lake.lake import parquet_bytes
from enficc.market.inputs import read_table
from tests.readers.formats.samples import OURS
from tests.readers.saved_forms import FORMS, as_csv, as_xls, as_xlsx, grid
from tests.support import MONTH, ROOT, cli, site_year

pytestmark = pytest.mark.slow

ROWS = grid("solar", FORMS["date cells"])[:30]

MEASUREMENTS = [text.encode() for text, _ in OURS.values()] + [
    as_csv(grid("solar", form)[:30], form) for form in FORMS.values()
]
MEASUREMENTS += [
    *(path.read_bytes() for path in sorted((ROOT / "tests/readers/files").iterdir()) if path.suffix != ".nc"),
    as_xlsx(ROWS),
    as_xls(ROWS),
    gzip.compress(MEASUREMENTS[0]),
    parquet_bytes(site_year("solar").head(30)),
]

PIECES = st.binary(max_size=4) | st.sampled_from(
    [b",", b";", b'"', b"\n", b"-", b"0", b"99", b"1e99", b"nan", b" ", b":", b"[", b"{", b"&a", b"*a"]
)


@cache
def two_days(name):
    return b"".join((MONTH / name).read_bytes().splitlines(keepends=True)[:49])


@st.composite
def damaged(draw, originals):
    data = draw(st.sampled_from(originals))
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(data)))
        data = data[:start] + draw(PIECES) + data[start + draw(st.sampled_from([0, 1, 3, 30, len(data)])) :]
    return data


def assert_result_or_clear_error(ran, name):
    assert ran.status in (0, 2), ran.text
    assert ran.status == 0 or name in ran.err


@settings(max_examples=500)
@given(st.binary(max_size=300) | damaged(MEASUREMENTS), st.sampled_from(["en", "es"]))
def test_random_bytes_and_damaged_measurements(data, language):
    Path("sample").write_bytes(data)
    with mock.patch.dict(os.environ, ENFICC_LANG=language):
        assert_result_or_clear_error(cli("inspect", "sample", "--json"), "sample")


def test_a_file_cut_just_after_a_quote_opens():
    Path("sample").write_text('Year,Month,Day,Hour,Temp\n2020,1,2,12,31.5\n2020,"')
    assert_result_or_clear_error(cli("inspect", "sample", "--json"), "sample")


@settings(max_examples=200)
@given(
    damaged(
        [(ROOT / "data/auction" / name).read_bytes() for name in ("cesar-solar.yaml", "guajira-wind.yaml")]
        + [(MONTH / f"{name}.plant.json").read_bytes() for name in ("wind-small", "solar-fixed")]
    )
)
def test_damaged_plant_files(data):
    Path("sample.yaml").write_bytes(data)
    Path("series.csv").write_bytes(two_days("solar-month.csv" if b"olar" in data else "wind-month.csv"))
    ran = cli("simulate", "sample.yaml", "--series", "series.csv", "--out", "out.csv")
    assert ran.status in (0, 2), ran.text


@settings(max_examples=150)
@given(st.sampled_from(["obligations", "contracts", "test_hours", "fuel_changes"]), st.data())
def test_damaged_tables(table, data):
    original = (ROOT / "data/creg-057" / f"{table.replace('_', '-')}.csv").read_bytes()
    with suppress(InputError):
        assert read_table(table, data.draw(damaged([original])), "sample")[0].height > 0
