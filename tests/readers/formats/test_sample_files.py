"""Made-up and real exports of each instrument and provider. Every expected value is read off the file's own text."""

import gzip
import math
import re
import zipfile

import numpy as np
import pytest

from enficc.base.channels import COLUMN, to_datetime
from enficc.readers.options import ReadOptions
from enficc.readers.reading import Reader
from enficc.readers.source import join_readings, read_file
from tests.support import ROOT

FILES = ROOT / "tests/readers/files"
KELVIN, PASCAL, JOULE = (lambda k: k - 273.15), (lambda pa: pa / 100), (lambda j: j / 3600)

# Format, clock, number of channels, and some as (name, variable, height, label, first start at UTC-5, conversion).
MADE_UP = {
    "ammonit.csv": ("ammonit", 0, 3, [("Top;wind_speed;Avg", "wind_speed", 80, "start", "2021-03-13 00:00", None)]),
    "era5-land-accumulated.csv": ("era5", 0, 2, [("t2m", "temp_air", 2, "start", "2021-03-12 20:00", KELVIN)]),
    "era5-land-groups.zip": ("era5", 0, 5, [
        ("sp", "pressure", None, "start", "2021-03-13 00:00", PASCAL),
        ("t2m", "temp_air", 2, "start", "2021-03-13 00:00", KELVIN),
        ("ssrd", "ghi", None, "end", "2021-03-12 23:00", JOULE),
    ]),
    "era5-mean-flux.csv": ("era5", 0, 2, [("avg_sdswrf", "ghi", None, "end", "2021-03-12 23:00", None)]),
    "local-sonic-taken-for-era5.csv": ("table", -5, 3, [
        ("Velocidad 80 m (m/s)", "wind_speed", 80, "start", "2021-03-13 00:00", None),
    ]),
    "merra2-u50m-v50m.csv": ("merra2", 0, 4, [
        ("U50M, V50M", "wind_speed", 50, "middle", "2021-03-13 00:00", math.hypot),
        ("PS", "pressure", None, "middle", "2021-03-13 00:00", PASCAL),
    ]),
    "nrg-logr.dat": ("nrg-logr", 0, 2, [
        ("Ch1_Avg_m/s", "wind_speed", 80, "start", "2021-03-13 00:00", None),
        ("Ch2_Avg_deg", "wind_direction", 78, "start", "2021-03-13 00:00", None),
    ]),
    "nrg-symphonie-solar-only.txt": ("nrg-symphoniepro", -5, 1, [
        ("Ch15_Analog_2.00m_N_Avg_C", "temp_air", 2, "start", "2021-03-13 00:00", None),
    ]),
    "nsrdb-hourly-minute-0.csv": ("nsrdb", -5, 2, [("GHI", "ghi", None, "middle", "2021-03-12 23:30", None)]),
    "open-meteo-hourly-and-daily.csv": ("open-meteo", -5, 3, [
        ("temperature_2m (°C)", "temp_air", 2, "start", "2021-03-13 00:00", None),
        ("shortwave_radiation (W/m²)", "ghi", None, "end", "2021-03-12 23:00", None),
    ]),
    "open-meteo-instant.csv": ("open-meteo", -5, 2, [
        ("shortwave_radiation_instant (W/m²)", "ghi", None, "middle", "2021-03-12 23:30", None),
    ]),
    "open-meteo-mph.csv": ("open-meteo", -5, 1, [
        ("wind_speed_100m (mp/h)", "wind_speed", 100, "start", "2021-03-13 00:00", lambda mph: mph * 1609.344 / 3600),
    ]),
    "pvsyst-names.csv": ("table", -5, 2, [
        ("GlobHor", "ghi", None, "start", "2021-03-13 00:00", None),
        ("T_Amb", "temp_air", None, "start", "2021-03-13 00:00", None),
    ]),
    "reference-cell-and-rear.csv": ("table", -5, 2, [
        ("Piranómetro 1 (W/m2)", "ghi", None, "start", "2021-03-13 00:00", None),
    ]),
    "solcast-period-end-60.csv": ("solcast", 0, 2, [("ghi", "ghi", None, "end", "2021-03-13 00:00", None)]),
    "tracker-before-ghi.csv": ("table", -5, 2, [("GHI (W/m2)", "ghi", None, "start", "2021-03-13 00:00", None)]),
    "windcube.sta": ("windcube", -5, 7, [
        ("110m Wind Speed (m/s)", "wind_speed", 110, "end", "2021-03-13 00:00", None),
        ("Ext Temp (°C)", "temp_air", None, "end", "2021-03-13 00:00", None),
    ]),
    "windographer-wpd.txt": ("windographer", -5, 2, [
        ("Spd 80m N [m/s]", "wind_speed", 80, "start", "2021-03-13 00:00", None),
    ]),
    "zx-timestamp-seconds.csv": ("zx-lidar", -5, 3, [
        ("Horizontal Wind Speed (m/s) at 110m", "wind_speed", 110, "start", "2021-03-13 00:00", None),
        ("Air Temp. (C)", "temp_air", None, "start", "2021-03-13 00:00", None),
    ]),
}  # fmt: skip
REAL = {
    "nrg-logr-wind.dat": ("nrg-logr", 0, 12, [
        ("Ch401_Avg_m/s", "wind_speed", 60.19, "start", "2025-06-16 00:00", None),
        ("Ch1_Avg_deg", "wind_direction", 58, "start", "2025-06-16 00:00", None),
        ("Ch6_Avg_deg_C", "temp_air", 4.5, "start", "2025-06-16 00:00", None),
    ]),
    "nrg-solar.txt": ("nrg-symphoniepro", -7, 9, [
        ("Ch27_ModbusRTU_0.00m_N_Avg_W/m^2", "ghi", 0, "start", "2025-06-16 02:00", None),
        ("Ch37_ModbusRTU_2.00m_N_Avg_C", "temp_air", 2, "start", "2025-06-16 02:00", None),
    ]),
    "nsrdb-full-disc.csv.gz": ("nsrdb", -7, 5, [
        ("GHI", "ghi", None, "middle", "2023-01-01 01:30", None),
        ("Wind Speed", "wind_speed", 2, "middle", "2023-01-01 01:30", None),
    ]),
    "solaranywhere.csv": ("solaranywhere", -5, 3, [
        ("Global Horizontal Irradiance (GHI) W/m2", "ghi", None, "end", "2021-01-01 00:00", None),
        ("WindSpeed (m/s)", "wind_speed", 10, "end", "2021-01-01 00:00", None),
    ]),
    "triton-sodar.csv": ("triton", -5, 20, [("100m Wind Speed", "wind_speed", 100, "start", "2016-08-31 00:00", None)]),
    "windcube-v2.sta": ("windcube", 0, 22, [
        ("98m Wind Speed (m/s)", "wind_speed", 98, "end", "2016-11-23 19:00", None),
    ]),
    "zephir.csv": ("zx-lidar", 1, 22, [
        ("Horizontal Wind Speed (m/s) at 117m", "wind_speed", 117, "start", "2016-12-12 18:00", None),
        ("Air Temp. (C)", "temp_air", None, "start", "2016-12-12 18:00", None),
    ]),
}  # fmt: skip
MODELLED = ("era5", "merra2", "nsrdb", "open-meteo", "solcast", "solaranywhere")


def raw_column(path, header):
    """By plain splitting: the numbers under a header, down to the first blank line."""
    data = path.read_bytes()
    if path.suffix == ".zip":
        with zipfile.ZipFile(path) as archive:
            data = b"\n\n".join(map(archive.read, archive.namelist()))
    data = gzip.decompress(data) if path.suffix == ".gz" else data
    lines = data.decode(errors="replace").splitlines()
    top, mark = next(
        (row, mark)
        for row, line in enumerate(lines)
        for mark in "\t;,"
        if header in line.split(mark)[:500] and mark in line
    )
    index, values = lines[top].split(mark).index(header), []
    for line in lines[top + 1 :]:
        if not line.strip():
            break
        if re.fullmatch(r"-?[\d.,]+", cell := line.split(mark)[index]):
            values.append(float(cell.replace(",", ".")))
    return np.array([value for value in values if value < 9990 or value > 9999])


def assert_read_as(path, kind, utc_offset_h, count, expected):
    every_record = ReadOptions(min_quality_pct=0)
    readings = read_file(path.read_bytes(), path.name, Reader("source", every_record, -5, list(COLUMN)))
    channels, _ = join_readings(readings, "source")
    assert {(reading.convention.format, reading.utc_offset_h) for reading in readings} == {(kind, utc_offset_h)}
    assert (len(channels), {bool(channel.modelled) for channel in channels}) == (count, {kind in MODELLED})
    labels = {channel: label for reading in readings for channel, label in reading.labels.items()}
    for name, variable, height_m, label, start, convert in expected:
        (channel,) = (channel for channel in channels if (channel.name, channel.variable) == (name, variable))
        first = f"{to_datetime(channel.start_s[0]):%Y-%m-%d %H:%M}"
        assert (channel.height_m, labels[channel], first) == (height_m, label, start)
        raw = [raw_column(path, header) for header in name.split(", ")]
        np.testing.assert_allclose(channel.values[channel.valid], list(map(convert or float, *raw)))


@pytest.mark.parametrize("name", MADE_UP)
def test_made_up_files(name):
    assert_read_as(FILES / name, *MADE_UP[name])


@pytest.mark.parametrize("name", REAL)
def test_real_exports(shared, name):
    assert_read_as(shared / "data/instruments" / name, *REAL[name])


def test_no_file_is_left_out(shared):
    assert {path.name for path in (shared / "data/instruments").iterdir()} == set(REAL)
    assert {path.name for path in FILES.iterdir()} == {*MADE_UP, "era5-cds-layout.nc"}


def test_era5_land_radiation_is_the_rise_of_its_running_total():
    path = FILES / "era5-land-accumulated.csv"
    (reading,) = read_file(path.read_bytes(), path.name, Reader("source", ReadOptions(), -5, ["ghi"]))
    (ghi,), totals = reading.channels, raw_column(path, "ssrd").reshape(-1, 24)
    assert str(to_datetime(ghi.start_s[0])) == "2021-03-12 19:00:00"
    np.testing.assert_allclose(ghi.values * 3600, np.diff(totals, prepend=0).ravel(), atol=1e-6)
