"""Tables of faults, as people keep them."""

from datetime import datetime
from pathlib import Path

import polars as pl
import pytest

from tests.plant.imported import keys_of, load, refused, wind_content, written
from tests.support import run, site_year, write_plant

ONE, TWO = datetime(2022, 3, 14, 1), datetime(2022, 3, 14, 2)
LOG = "Data Column\tFlag Name\tStart Time{0}\tEnd Time{0}\nDir\tIcing\t2022-03-14 06:00\t2022-03-14 07:00\n"


def with_faults(faults, **series):
    return wind_content() | {"series": {"site": {"files": "mast.csv", "faults": faults}, **series}}


def source_of(faults, **series):
    return load(with_faults(faults, **series)).plant.series.site[0]


@pytest.mark.parametrize(
    "text",
    [
        "Instrumento;Fecha de inicio;Fecha final\nSpd;14/03/2022 01:00;14/03/2022 02:00",
        "Sensor;Fecha inicio;Hora inicio;Fecha fin;Hora fin\nSpd;14/03/2022;1:00;14/03/2022;2:00",
        "Column,Start date,Start time,End date,End time\nSpd,2022-03-14,01:00,2022-03-14,02:00",
        "Sensor,Equipo,Start,End\nSpd,Torre 1,2022-03-14 01:00,2022-03-14 02:00",
        "Sensor,Start_UTC,End_UTC\nSpd,2022-03-14 06:00,2022-03-14 07:00",
        "Sensor,Start [UTC-4],End\nSpd,2022-03-14 02:00,2022-03-14 03:00",
        "Times are in UTC\nSensor,Start,End\nSpd,2022-03-14 06:00,2022-03-14 07:00",
        "Sensor,Start (UTC),End (local)\nSpd,2022-03-14 06:00,2022-03-14 02:00",
    ],
)
def test_one_fault_in_many_tables(text):
    (fault,) = source_of(written("f.csv", text)).faults
    assert (fault.sensor, fault.start, fault.end) == ("Spd", ONE, TWO)


@pytest.mark.parametrize("text", ["Start (UTC),End\n{0}04:00,{0}05:00", "Start,End\n{0}04:00Z,{0}05:00Z"])
def test_a_stated_clock_goes_to_the_plants_own(text):
    (fault,) = source_of(written("f.csv", text.format("2022-03-14 ")), utc_offset_h=-3).faults
    assert (fault.start, fault.end) == (ONE, TWO)


@pytest.mark.parametrize(
    ("header", "cell", "key"),
    [("Qué falló", "Spd", "faults_unclear.sensor"), ("Zona horaria", "UTC", "faults_unclear.clock")],
)
def test_an_unread_column_that_may_change_the_meaning_is_refused(header, cell, key):
    error = refused(with_faults(written("f.csv", f"Inicio,Fin,{header}\n2022-03-14,2022-03-15,{cell}")))
    assert (error.said.key, error.fields["column"]) == (key, header)


def test_remarks_change_nothing_and_a_status_is_named():
    assert source_of(written("f.csv", "Start,End,Observaciones\n2022-03-14,2022-03-15,Rayo")).faults[0].sensor == "all"
    text = "Sensor,Start,End,Aplica\nSpd,2022-03-14,2022-03-15,Sí\nDir,2022-03-14,2022-03-15,No"
    assert keys_of(load(with_faults(written("f.csv", text))), "warning") == ["column_ignored"]


def test_a_log_a_table_and_typed_periods_go_together():
    table = written("f.csv", "Sensor,Start,End\nSpd,2022-03-14,2022-03-15")
    source = source_of([written("log.txt", LOG.format("")), table, {"sensor": "T", "start": ONE, "end": TWO}])
    assert [fault.sensor for fault in source.faults] == ["T", "Spd"]
    assert [flag.column for flag in source.flags] == ["Dir"]


def test_a_log_that_states_its_clock_is_not_read_on_the_files():
    source = source_of(written("log.txt", LOG.format(" (UTC)")))
    assert source.flags == []
    assert [(fault.start, fault.end) for fault in source.faults] == [(ONE, datetime(2022, 3, 14, 1, 59, 59))]


def test_a_bad_period_is_named_by_its_tables_row():
    name = written("f.csv", "Sensor,Start,End\nSpd,2022-03-14,2022-03-15\nSpd,2022-03-19,2022-03-15")
    assert str(refused(with_faults(name))) == "f.csv, line 3: end comes before start: swap them."


@pytest.mark.parametrize(
    ("named", "dropped"),
    [("Spd80m", ["Spd80m"]), ("spd80mb", ["Spd80mB"]), ("Spd", ["Spd8", "Spd80m", "Spd80mB"]), ("Spd8", ["Spd8"])],
)
@pytest.mark.parametrize("header", ["Sensor,Start,End,Reason", "Data Column,Start Time,End Time,Flag Name"])
def test_a_sensors_whole_name_means_that_sensor_alone(named, dropped, header):
    day = site_year("wind").head(144)
    speed = pl.col("wind_speed_m_s")
    day.with_columns(Spd80m=speed, Spd80mB=speed * 1.01, Spd8=speed * 0.7).drop(speed).write_csv("mast.csv")
    Path("faults.csv").write_text(f"{header}\n{named},2019-01-01 02:00,2019-01-01 04:00,Ice\n")
    result = run(write_plant("wind", series={"site": {"files": "mast.csv", "faults": "faults.csv"}})).json
    assert sorted(one["channel"] for one in result["quality"] if one["code"] == "listed_fault") == dropped
