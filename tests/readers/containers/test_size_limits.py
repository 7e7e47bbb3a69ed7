"""What is too large is refused in little memory."""

import gzip
import io
import json
import sys
import zipfile

import pytest
import xlsxwriter

from enficc.base import limits
from tests.support import command, plant_content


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
    "turbines": ("import", many_turbines, "up to 1000"),
    "nesting": ("import", lambda path: path.write_text("a: " + "[" * 100), "nested deeper"),
    "JSON nesting": ("import", lambda path: path.write_text('{"a": ' + "[" * 500_000), "nested too deeply"),
    "aliases": ("import", lambda path: path.write_text(LAUGHS), "aliases expanded"),
}

WITH_PEAK = (
    "import atexit; atexit.register(lambda: print(open('/proc/self/status').read())); "
    "from enficc.cli.main import main; main()"
)


@pytest.mark.server
@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory from /proc")
@pytest.mark.parametrize("name", TOO_MUCH)
def test_limits_are_refused_within_a_gigabyte(name, tmp_path):
    verb, write, words = TOO_MUCH[name]
    write(tmp_path / "sample")
    ran = command("-c", WITH_PEAK, verb, "sample", program="python")
    assert ran.status == 2, ran.err
    assert words in ran.err, ran.err
    assert "sample" in ran.err, ran.err
    assert "Traceback" not in ran.err, ran.err
    assert int(ran.out.split("VmHWM:")[1].split()[0]) < 2**20
