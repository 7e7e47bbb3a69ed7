"""Real files of each known source, checked against their raw text."""

import csv
import gzip
import io
import re
from datetime import datetime

import numpy as np
import polars as pl
import pytest

from enficc.base.channels import to_datetime
from enficc.base.evidence import tallies_in
from tests.readers.support import read
from tests.support import cli


def raw_column(path, header, delimiter=",", index=None):
    """A column's numbers by plain splitting, from the rows under its header that are as wide as the first."""
    data = path.read_bytes()
    text = (gzip.decompress(data) if path.suffix == ".gz" else data).decode("utf-8-sig")
    rows = (
        [line.split() for line in text.splitlines()]
        if delimiter == " "
        else list(csv.reader(io.StringIO(text), delimiter=delimiter))
    )
    if index is None:
        top = max(place for place, row in enumerate(rows) if header in row)
        index, rows = rows[top].index(header), rows[top + 1 :]
    return np.array(
        [float(row[index]) for row in rows if len(row) > index and re.fullmatch(r"-?[\d.]+(e[-+]?\d+)?", row[index])]
    )


# File, format, first interval at UTC-5, step in minutes, delimiter, {header: (variable, factor, offset, height)}.
SAMPLES = [
    (
        "formats/campbell-toa5.csv",
        "campbell-toa5",
        "2016-01-09 10:20",
        10,
        ",",
        {"Spd80mS": ("wind_speed", 1, 0, 80), "Dir38mS": ("wind_direction", 1, 0, 38), "P2m": ("pressure", 1, 0, 2)},
    ),
    (
        "formats/windographer.txt",
        "windographer",
        "2016-01-09 10:30",
        10,
        "\t",
        {"Spd40mN": ("wind_speed", 1, 0, 40), "T2m": ("temp_air", 1, 0, 2)},
    ),
    (
        "formats/nrg-symphoniepro.txt",
        "nrg-symphoniepro",
        "2022-03-17 06:10",
        1,
        "\t",
        {
            "Ch13_Analog_40.00m_N_Avg_C": ("temp_air", 1, 0, 40),
            "Ch2_Anem_85.00m_S_Avg_m/s": ("wind_speed", 1, 0, 85),
            "Ch20_Analog_0.00m_N_Avg_W/sqm": ("ghi", 1, 0, 0),
        },
    ),
    (
        "formats/vortex-series.txt",
        "vortex",
        "2024-05-01 19:00",
        60,
        " ",
        {"M(m/s)": ("wind_speed", 1, 0, 164), "PRE(hPa)": ("pressure", 1, 0, 164)},
    ),
    (
        "formats/nasa-power.csv",
        "nasa-power",
        "2024-12-31 19:00",
        60,
        ",",
        {"PS": ("pressure", 10, 0, None), "ALLSKY_SFC_SW_DWN": ("ghi", 1, 0, None), "WS10M": ("wind_speed", 1, 0, 10)},
    ),
    (
        "formats/open-meteo.csv",
        "open-meteo",
        "2024-12-27 19:00",
        60,
        ",",
        {"wind_speed_100m (km/h)": ("wind_speed", 1 / 3.6, 0, 100)},
    ),
    (
        "formats/era5-excerpt.csv",
        "era5",
        "2009-12-31 19:00",
        60,
        ",",
        {"t2m": ("temp_air", 1, -273.15, 2), "sp": ("pressure", 0.01, 0, None)},
    ),
    ("formats/era5-excerpt.csv", "era5", "2009-12-31 18:00", 60, ",", {"ssrd": ("ghi", 1 / 3600, 0, None)}),
    (
        "formats/nsrdb-psm4-30min.csv.gz",
        "nsrdb",
        "2023-01-01 01:45",
        30,
        ",",
        {"GHI": ("ghi", 1, 0, None), "Temperature": ("temp_air", 1, 0, None)},
    ),
    ("el-paso/nsrdb/elpaso_2019.csv.gz", "nsrdb", "2019-01-01 00:00", 60, ",", {"GHI": ("ghi", 1, 0, None)}),
    (
        "bogota/ideam-21206960-ghi.csv.gz",
        "ideam-portal",
        "2006-02-14 19:00",
        60,
        ",",
        {"Value (Wh/m^2)": ("ghi", 1, 0, None)},
    ),
]

REFUSED = {
    "era5-mismatched-heights.csv": "u at 100 m and v at 10 m",
    "pvgis-tilted.csv": "tilted 12°, which is not GHI",
    "pvgis-components.csv": "tilted 30°, which is not GHI",
    "ideam-dhime-old-daily.csv": "daily: too coarse",
    "ideam-datos-gov-co.csv": "mixes 290 stations",
    "ideam-bulk-wind.data": "`columns: [{name: 'Valor'",
}


@pytest.mark.parametrize(
    ("name", "kind", "first", "minutes", "delimiter", "columns"), SAMPLES, ids=[sample[0] for sample in SAMPLES]
)
def test_shared_samples_against_their_text(shared, name, kind, first, minutes, delimiter, columns):
    path = shared / "data" / name
    channels = {channel.name: channel for channel in read(path.read_bytes())[0]}
    for header, (variable, factor, offset, height_m) in columns.items():
        channel, raw = channels[header], raw_column(path, header, delimiter)
        assert (channel.variable, channel.height_m, to_datetime(channel.start_s[0])) == (
            variable,
            height_m,
            datetime.fromisoformat(first),
        )
        assert np.median(channel.step_s) == 60 * minutes
        np.testing.assert_allclose(channel.values[channel.valid], raw[raw != -999] * factor + offset)
    summary = cli("inspect", path, "--json").json
    assert (summary["format"], summary["step_minutes"]) == (kind, minutes)


@pytest.mark.parametrize("name", REFUSED)
def test_shared_samples_that_are_refused(shared, name):
    ran = cli("inspect", shared / "data" / "formats" / name)
    assert ran.status == 2
    assert name in ran.err
    assert REFUSED[name] in ran.err


def test_no_shared_sample_is_left_out(shared):
    tested = (
        {sample[0].split("/")[-1] for sample in SAMPLES}
        | set(REFUSED)
        | {"xm-solar.parquet", "xm-wind.parquet", "ideam-dhime-new.csv.gz"}
    )
    assert {path.name for path in (shared / "data" / "formats").iterdir()} <= tested


def test_era5_wind_from_its_components(shared):
    path = shared / "data/formats/era5-excerpt.csv"
    speed, direction = read(path.read_bytes())[0][:2]
    np.testing.assert_allclose(-speed.values * np.sin(np.radians(direction.values)), raw_column(path, "u100"))
    np.testing.assert_allclose(-speed.values * np.cos(np.radians(direction.values)), raw_column(path, "v100"))


@pytest.mark.parametrize(
    ("name", "header", "factor"),
    [("xm-solar", "Ghi", 1000), ("xm-wind", "VelocidadViento", 1), ("xm-wind", "PresionAtmosferica", 1)],
)
def test_xm_parquet(shared, name, header, factor):
    path = shared / "data/formats" / f"{name}.parquet"
    raw = (
        pl.read_parquet(path)
        .select(
            time=pl.datetime(*(pl.col(part).cast(int) for part in ("Ano", "Mes", "Dia", "Hora"))),
            value=pl.col(header).cast(float),
        )
        .sort("time")
    )
    channel = next(channel for channel in read(path.read_bytes())[0] if channel.name == header)
    np.testing.assert_array_equal(channel.start_s, raw["time"].dt.epoch("s"))
    np.testing.assert_allclose(channel.values, raw["value"] * factor)


def test_ideam_long_tables_and_the_settings_that_resolve_them(shared):
    folder = shared / "data" / "formats"
    (temp,), _ = read((folder / "ideam-dhime-new.csv.gz").read_bytes())
    np.testing.assert_array_equal(temp.values, raw_column(folder / "ideam-dhime-new.csv.gz", "Valor"))
    (speed,), _ = read(
        (folder / "ideam-bulk-wind.data").read_bytes(), columns=[{"name": "Valor", "variable": "wind_speed"}]
    )
    np.testing.assert_array_equal(speed.values, raw_column(folder / "ideam-bulk-wind.data", "Valor", "|"))
    (speed,), _ = read((folder / "ideam-datos-gov-co.csv").read_bytes(), station="26085501")
    raw = (
        pl.read_csv(folder / "ideam-datos-gov-co.csv").filter(codigoestacion=26085501).unique().sort("fechaobservacion")
    )
    assert (speed.height_m, speed.values.tolist()) == (None, raw["valorobservado"].to_list())


@pytest.mark.slow
def test_the_dirty_stations(shared):
    path = shared / "data/dirty/ideam-tibaitata-ghi.csv.gz"
    (ghi,), evidence = read(path.read_bytes())
    raw = raw_column(path, None, index=3)
    assert (to_datetime(ghi.start_s[0]), (~ghi.valid).sum()) == (datetime(2005, 2, 1), 4724)
    np.testing.assert_array_equal(np.sort(ghi.values[ghi.valid]), np.sort(raw))
    assert "clock_shift" not in cli("inspect", path, "--json").out

    path = shared / "data/dirty/ideam-puerto-estrella-wind.txt.gz"
    (speed,), evidence = read(path.read_bytes())
    np.testing.assert_array_equal(speed.values, pl.read_csv(path, separator="\t").unique().sort("fecha")["velocidad"])
    assert [(tally.code, tally.count) for tally in tallies_in(evidence)] == [("repeated_stamp", 5184)]
    assert cli("inspect", path, "--json").json["gaps"]["longest_hours"] // 24 == 414
