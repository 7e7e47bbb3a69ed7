"""Each known source. The shared samples are checked against their raw text; the small ones here are our own."""

import csv
import gzip
import io
import math
import re
import zipfile
from datetime import datetime

import numpy as np
import polars as pl
import pytest

from enficc.base.channels import to_datetime
from enficc.base.errors import InputError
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
        "2023-01-01 02:00",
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
    assert (ran.status, name in ran.err, REFUSED[name] in ran.err) == (2, True, True)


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


# A sample of ours, and what its first row must become: {variable: (start at UTC-5, value)}.
OURS = {
    "formato-21.1": (
        "Planta,Año,Mes,Día,Hora,Minuto,Velocidad del viento (m/s),Dirección del viento [Grados relativos al norte "
        "geográfico]\nA,2020,1,2,3,10,7.5,90\nA,2020,1,2,3,20,7.6,91\n",
        {"wind_speed": ("2020-01-02 03:10", 7.5), "wind_direction": ("2020-01-02 03:10", 90)},
    ),
    "formato-24": (
        "Planta,Año,Mes,Día,Hora,GHI [kWh/m2],TA [°C]\nA,2020,1,2,12,0.812,31.5\nA,2020,1,2,13,0.7,32\n",
        {"ghi": ("2020-01-02 12:00", 812), "temp_air": ("2020-01-02 12:00", 31.5)},
    ),
    "formato-24-2017": (
        "Planta,Año,Mes,Registro horario,kWh/m²\nA,2020,1,37,0.81\nA,2020,1,38,0.7\n",
        {"ghi": ("2020-01-02 12:00", 810)},
    ),
    "xm": (
        "Ano,Mes,Dia,Hora,Ghi,Ta\n2020,1,2,12,0.81,31.5\n2020,1,2,13,0.7,32\n",
        {"ghi": ("2020-01-02 12:00", 810), "temp_air": ("2020-01-02 12:00", 31.5)},
    ),
    "nsrdb": (
        "Source,Location ID,Latitude,Longitude,Time Zone,GHI Units\nNSRDB,1,9.8,-73.7,0,w/m2\n"
        "Year,Month,Day,Hour,Minute,Clearsky GHI,GHI\n2020,1,2,17,30,900,810\n2020,1,2,18,30,880,700\n",
        {"ghi": ("2020-01-02 12:00", 810)},
    ),
    "solargis": (
        "#Solargis time series\n#Latitude: 9.8\n#Time - time reference UTC+0, time step 60 min\n#\n"
        "Date;Time;GHI;DNI;DIF;flagR;TEMP;WS\n01.02.1994;17:30;810;700;150;1;31.5;-9\n01.02.1994;18:30;700;650;140;1;32.0;2.5\n",
        {
            "ghi": ("1994-02-01 12:00", 810),
            "temp_air": ("1994-02-01 12:00", 31.5),
            "wind_speed": ("1994-02-01 12:00", math.nan),
        },
    ),
    "nasa-power": (
        "-BEGIN HEADER-\nNASA/POWER Hourly Data\nDates: 01/02/2020 through 01/02/2020 in LST\nLocation: Latitude 12 "
        "Longitude -61.2\nPS  Surface Pressure (kPa)\n-END HEADER-\nYEAR,MO,DY,HR,PS\n2020,1,2,13,100.9\n"
        "2020,1,2,14,-999\n",
        {"pressure": ("2020-01-02 12:00", 1009)},
    ),
    "open-meteo": (
        "latitude,longitude,utc_offset_seconds\n9.8,-73.7,-18000\n\ntime,shortwave_radiation (W/m²),wind_speed_10m "
        "(km/h)\n2020-01-02T13:00,810.0,18.0\n2020-01-02T14:00,700.0,9.0\n",
        {"ghi": ("2020-01-02 12:00", 810), "wind_speed": ("2020-01-02 13:00", 5)},
    ),
    "era5": (
        "valid_time,u100,v100,ssrd\n2020-01-02 18:00:00,-5.0,0.0,2916000\n2020-01-02 19:00:00,-4.0,1.0,2520000\n",
        {
            "ghi": ("2020-01-02 12:00", 810),
            "wind_speed": ("2020-01-02 13:00", 5),
            "wind_direction": ("2020-01-02 13:00", 90),
        },
    ),
    "pvgis": (
        "Latitude (decimal degrees):\t9.8\nSlope: 0 deg. \ntime,Gb(i),Gd(i),Gr(i),T2m\n"
        "20200102:1710,600.0,210.0,0.0,31.5\n20200102:1810,500.0,200.0,0.0,32.0\n\nT2m: 2-m air temperature\n",
        {"ghi": ("2020-01-02 11:40", 810), "temp_air": ("2020-01-02 11:40", 31.5)},
    ),
    "campbell-toa5": (
        '"TOA5","site","CR1000"\n"TIMESTAMP","RECORD","WS_80m","WS_80m_Max","PTemp_C"\n"TS","RN","m/s","m/s","Deg '
        'C"\n"","","Avg","Max","Smp"\n"2020-01-02 03:20:00",1,7.5,9.9,35\n"2020-01-02 03:30:00",2,"NAN",9.1,35\n',
        {"wind_speed": ("2020-01-02 03:10", 7.5)},
    ),
    "windographer": (
        "Created by Windographer\nTime stamps indicate the end of the time step.\n\nDate/Time\tSpeed 80 m [m/s]\n"
        "2020-01-02 03:20\t7.5\n2020-01-02 03:30\t9999\n",
        {"wind_speed": ("2020-01-02 03:10", 7.5)},
    ),
    "nrg-symphoniepro": (
        "Time Zone:\tUTC-4:00\nSensor History\nChannel:\t13\nDescription:\tT60\nChannel:\t20\nDescription:\tPOA "
        "pyranometer\n\n"
        "Timestamp\tCh13_Analog_3.00m_N_Avg_C\tCh13_Analog_3.00m_N_SD_C\tCh20_Analog_2.00m_N_Avg_W/sqm\n2020-01-02 "
        "04:10:00\t25.5\t0.1\t0\n2020-01-02 04:20:00\t25.4\t0.1\t0\n",
        {"temp_air": ("2020-01-02 03:10", 25.5)},
    ),
    "vortex": (
        "Lat=12.1  Lon=-72.0  Hub-Height=100  Timezone=-04.0\n\nYYYYMMDD HHMM  M(m/s)\n20200102 0000   7.5\n"
        "20200102 0100   7.6\n20200102 0200   7.7\n",
        {"wind_speed": ("2020-01-01 23:00", 7.5)},
    ),
    "ideam-portal": (
        "Timestamp (UTC-05:00),Value (Wh/m^2),Grade Code,Approval Level\n2020-01-02 13:00:00,810,50,900\n2020-01-02 "
        "14:00:00,700,50,900\n",
        {"ghi": ("2020-01-02 12:00", 810)},
    ),
    "ideam-dhime": (
        "CodigoEstacion,Parametro,Fecha,Unidad,Valor\n1,Radiación solar global,2020-01-02 13:00,Wh/m2,810\n"
        "1,Temperatura del aire,2020-01-02 13:00,degC,31.5\n1,Radiación solar global,2020-01-02 14:00,Wh/m2,700\n"
        "1,Temperatura del aire,2020-01-02 14:00,degC,32\n",
        {"ghi": ("2020-01-02 12:00", 810), "temp_air": ("2020-01-02 13:00", 31.5)},
    ),
    "ideam-station": (
        "21200000,20200102,13:00:00,810,0239\n21200000,20200102,14:00:00,---[10],0239\n",
        {"ghi": ("2020-01-02 12:00", 810)},
    ),
}


@pytest.mark.parametrize("kind", OURS)
def test_our_own_samples(kind, tmp_path):
    text, expected = OURS[kind]
    (tmp_path / "sample.dat").write_text(text, encoding="utf-8")
    assert cli("inspect", "sample.dat", "--json").json["format"] == kind
    found = {
        channel.variable: (f"{to_datetime(channel.start_s[0]):%Y-%m-%d %H:%M}", channel.values[0])
        for channel in read(text)[0]
    }
    assert found == {
        variable: (start, pytest.approx(value, nan_ok=True)) for variable, (start, value) in expected.items()
    }


def test_the_plant_file_overrides_what_a_format_knows():
    (ghi,), _ = read(OURS["ideam-portal"][0], label="start", utc_offset_h=0, units={"ghi": "kJ/m2"}, missing=[700])
    assert (to_datetime(ghi.start_s[0]), ghi.values[0], ghi.valid[1]) == (
        datetime(2020, 1, 2, 8),
        pytest.approx(225),
        False,
    )


def test_files_of_one_variable_each_are_joined_also_from_a_zip():
    pieces = {
        "speed.csv": "fecha;velocidad (m/s)\n2020-01-02 03:10;7,5\n2020-01-02 03:20;7,6\n",
        "sub/temp.csv": "fecha;temperatura\n2020-01-02 03:00;25\n2020-01-02 04:00;26\n",
    }
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, text in (pieces | {"README.txt": "About the data", "__MACOSX/._speed.csv": "\0"}).items():
            archive.writestr(name, text)
    for channels, _ in (read(*pieces.values()), read(buffer.getvalue()), read(gzip.compress(buffer.getvalue()))):
        assert {channel.variable: channel.values.tolist() for channel in channels} == {
            "wind_speed": [7.5, 7.6],
            "temp_air": [25, 26],
        }


def test_repeats_within_a_file_and_corrections_between_files():
    first = (
        "time,temp\n2020-01-02 00:00,20\n2020-01-02 00:00,20\n2020-01-02 01:00,21\n2020-01-02 01:00,22\n"
        "2020-01-02 02:00,23\n2020-01-02 03:00,24\n"
    )
    (temp,), evidence = read(
        first, "Fecha,Temperatura\n2020-01-02 02:00,25\n2020-01-02 03:00,24\n2020-01-02 04:00,26\n"
    )
    np.testing.assert_equal(temp.values, [20, np.nan, 25, 24, 26])
    assert {tally.code: tally.count for tally in tallies_in(evidence)} == {
        "repeated_stamp": 1,
        "conflicting_stamp": 2,
        "later_file_wins": 1,
    }


@pytest.mark.parametrize(
    ("text", "words", "setting"),
    [
        ("time,temp\n03/04/2020 00:00,20\n03/04/2020 01:00,21\n", "date_order", {"date_order": "dmy"}),
        (
            "time,speed\n2020-01-02 00:00,31\n2020-01-02 01:00,29\n",
            "units: {wind_speed",
            {"units": {"wind_speed": "km/h"}},
        ),
        ("time,temp\n2020-01-02 00:00,81\n2020-01-02 01:00,79\n", "units: {temp_air", {"units": {"temp_air": "F"}}),
        ("time,GHI (kWh/m2)\n2020-01-02 12:00,810\n2020-01-02 13:00,700\n", "units: {ghi", {"units": {"ghi": "W/m2"}}),
        ("time;pressure\n2020-01-02 00:00;1.013\n2020-01-02 01:00;998\n", "decimal", {"decimal": ","}),
        ("time,temp\n2020-01-02 00:00,20\n2020-01-02 01:00,fallo\n", "`missing`", {"missing": "fallo"}),
        ("station,time,temp\nA,2020-01-02 00:00,20\nB,2020-01-02 01:00,21\n", "`station`", {"station": "b"}),
        (
            "a,b,c,d,temp\n2020,1,2,0,20\n2020,1,2,1,21\n",
            "time_columns",
            {"time_columns": {"year": "a", "month": "b", "day": "c", "hour": "d"}},
        ),
        (
            "2020-01-02 00:00,20\n2020-01-02 01:00,21\n",
            "`columns",
            {"columns": [{"name": "2", "variable": "temp_air"}]},
        ),
    ],
)
def test_an_ambiguous_file_stops_and_shows_the_setting_that_resolves_it(text, words, setting):
    with pytest.raises(InputError, match=f"(?s)file-1.*{re.escape(words)}"):
        read(text)
    assert read(text, **setting)[0][0].valid.any()


@pytest.mark.parametrize(
    ("rows", "place"),
    [
        ("2020-01-02 00:00,20\n2020-02-30 01:00,21\n2020-01-02 02:00,22\n", "line 3: '2020-02-30 01:00' is not a date"),
        ("2020-01-02 00:00,20\n2020-01-02 01:00,21,5\n", "line 3: more cells"),
        ("2020-01-02 00:00,20\n,21\n2020-01-02 02:00,22\n", "line 3"),
        ("2020-01-02 00:00+00:00,20\n2020-01-02 01:00,21\n", "line 3: some stamps carry a UTC offset"),
        ("2020-01-02,20\n2020-01-03,21\n", "too coarse"),
        ("".join(f"2020-01-0{day} {hour:02}:00,20\n" for day in (2, 3) for hour in range(0, 24, 3)), "3 hours apart"),
        ("2020-12-01 00:00,20\n13/01/2020 00:00,21\n13/01/2020 01:00,21\n", "Excel swaps day and month"),
    ],
)
def test_a_damaged_row_is_named(rows, place):
    with pytest.raises(InputError, match=re.escape(place)):
        read("time,temp\n" + rows)
