"""Tables of faults, as people keep them."""

from datetime import datetime

import pytest

from tests.plant.imported import keys_of, load, refused, wind_content, written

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
