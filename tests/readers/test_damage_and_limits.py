"""Whatever the bytes, a result or a clear error; and what is too large is refused in little memory."""

import gzip
import io
import json
import sys
import zipfile
from contextlib import suppress
from pathlib import Path

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from enficc.base import limits
from enficc.base.collector import Collector
from enficc.base.errors import InputError
from enficc.lake.lake import parquet_bytes
from enficc.market.inputs import read_table
from tests.readers.support import read
from tests.readers.test_formats import OURS
from tests.readers.test_saved_forms import FORMS, as_csv, as_xls, as_xlsx, grid
from tests.support import MONTH, ROOT, cli, command, plant_content, site_year

ROWS = grid("solar", FORMS["date cells"])[:30]
MEASUREMENTS = [text.encode() for text, _ in OURS.values()] + [
    as_csv(grid("solar", form)[:30], form) for form in FORMS.values()
]
MEASUREMENTS += [
    as_xlsx(ROWS),
    as_xls(ROWS),
    gzip.compress(MEASUREMENTS[0]),
    parquet_bytes(site_year("solar").head(30)),
]
PIECES = st.binary(max_size=4) | st.sampled_from(
    [b",", b";", b'"', b"\n", b"-", b"0", b"99", b"1e99", b"nan", b" ", b":", b"[", b"{", b"&a", b"*a"]
)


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
@given(st.binary(max_size=300) | damaged(MEASUREMENTS))
def test_random_bytes_and_damaged_measurements(data):
    Path("sample").write_bytes(data)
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
    series = MONTH / ("solar-month.csv" if b"olar" in data else "wind-month.csv")
    ran = cli("simulate", "sample.yaml", "--series", series, "--out", "out.csv")
    assert ran.status in (0, 2), ran.text


@settings(max_examples=150)
@given(st.sampled_from(["obligations", "contracts", "test_hours", "fuel_changes"]), st.data())
def test_damaged_tables(table, data):
    original = (ROOT / "data/creg-057" / f"{table.replace('_', '-')}.csv").read_bytes()
    with suppress(InputError):
        assert read_table(table, data.draw(damaged([original])), "sample", Collector()).height > 0


def write_gzip_bomb(path):
    path.write_bytes(gzip.compress(b"0" * 2**26, 1) * 64)


def write_zip_bomb(path):
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("a.csv", "w") as member,
    ):
        for _ in range(9):
            member.write(b"0" * 2**26)


def write_huge(path):
    with path.open("wb") as stream:
        stream.truncate(limits.FILE_BYTES + 1)


def write_far_cell(path):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "time")
        sheet.write("XFD1048576", 1)
    path.write_bytes(buffer.getvalue())


def with_stray_year(year):
    rows = [f"{year if hour == 10 else 2020}-01-02 {hour:02}:00,20" for hour in range(24)]
    return lambda path: path.write_text("time,temp\n" + "\n".join(rows))


def many_turbines(path):
    content = plant_content("wind")
    content["wind"]["turbines"] = [
        {"id": n, "latitude_deg": 12, "longitude_deg": -72 + n / 1e4, "elevation_m": 0} for n in range(1001)
    ]
    path.write_text(json.dumps(content))


LAUGHS = "technology: wind\na0: &a0 [x, x]\n" + "".join(
    f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 12)
)
TOO_MUCH = {
    "file size": ("inspect", write_huge, "limit of 512 MiB"),
    "gzip": ("inspect", write_gzip_bomb, "unpacks to more than"),
    "zip": ("inspect", write_zip_bomb, "unpacks to more than"),
    "rows": (
        "inspect",
        lambda path: path.write_text("time,temp\n2020-01-02 00:00,20\n" + "\n" * limits.ROWS),
        "rows are over the limit",
    ),
    "columns": (
        "inspect",
        lambda path: path.write_text("time" + ",a" * 2000 + "\n2020-01-02 00:00" + ",1" * 2000),
        "columns are over the limit",
    ),
    "one line": ("inspect", lambda path: path.write_text("1," * 5_000_000), "too long"),
    "far cell": ("inspect", write_far_cell, "stray cells"),
    "year 2201": ("inspect", with_stray_year(2201), "line 12: 2201-01-02"),
    "year 2061": ("inspect", with_stray_year(2061), "line 12: 2061-01-02"),
    "turbines": ("import", many_turbines, "at most 1000"),
    "nesting": ("import", lambda path: path.write_text("a: " + "[" * 100), "nested deeper"),
    "JSON nesting": ("import", lambda path: path.write_text('{"a": ' + "[" * 500_000), "nested too deeply"),
    "aliases": ("import", lambda path: path.write_text(LAUGHS), "aliases expanded"),
}
WITH_PEAK = (
    "import atexit; atexit.register(lambda: print(open('/proc/self/status').read())); "
    "from enficc.cli.main import main; main()"
)


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory from /proc")
@pytest.mark.parametrize("name", TOO_MUCH)
def test_limits_are_refused_within_a_gigabyte(name, tmp_path):
    verb, write, words = TOO_MUCH[name]
    write(tmp_path / "sample")
    ran = command("-c", WITH_PEAK, verb, "sample", program="python")
    assert (ran.status, words in ran.err, "sample" in ran.err, "Traceback" in ran.err) == (2, True, True, False), (
        ran.err
    )
    assert int(ran.out.split("VmHWM:")[1].split()[0]) < 2**20


def test_the_span_of_years_is_limited_across_files():
    with pytest.raises(InputError, match="limit of 100 years"):
        read(*(f"time,temp\n{year}-01-02 00:00,20\n{year}-01-02 01:00,21\n" for year in (1950, 2090)))
