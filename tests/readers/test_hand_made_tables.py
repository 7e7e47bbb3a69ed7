"""Tables as people lay them out in a spreadsheet: dates written once, hours as intervals, hours across."""

import numpy as np
import pytest

from enficc.base.errors import InputError
from tests.readers.support import by_key, first_start, read

HOURS = [(day, hour) for day in (13, 14, 15) for hour in range(24)]


def table(header, cells):
    rows = [f"{cells(day, hour)};{20 + hour / 4}" for day, hour in HOURS]
    return "\n".join([f"{header};Temperatura (°C)", *rows])


def assert_every_hour(text):
    (channel,), evidence = read(text)
    assert (first_start(channel), set(np.diff(channel.start_s))) == ("2019-01-13 00:00", {3600})
    assert channel.values.tolist() == [20 + hour / 4 for _, hour in HOURS]
    return by_key(evidence)


@pytest.mark.parametrize("interval", ["{:02}:00-{:02}:00", "{}:00 - {}:00", "{}:00 a {}:00", "{}-{}"])
@pytest.mark.parametrize(("header", "joint"), [("Fecha;Hora", ";"), ("Fecha;Franja horaria", ";"), ("Fecha", " ")])
def test_an_interval_is_read_from_its_start_and_its_end_is_no_offset(interval, header, joint):
    assert_every_hour(table(header, lambda day, hour: f"{day}/01/2019{joint}{interval.format(hour, hour + 1)}"))


def test_an_offset_is_still_an_offset():
    (channel,), _ = read(table("Fecha", lambda day, hour: f"{day}/01/2019 {hour:02}:00-04:00"))
    assert first_start(channel) == "2019-01-12 23:00"


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Fecha;Hora", lambda day, hour: f"{'' if hour else f'{day}/01/2019'};{hour}:00"),
        ("Fecha;Hora", lambda day, hour: f"{'' if hour else f'{day}/01/2019'};{hour + 1}"),
        ("Año;Mes;Día;Hora", lambda day, hour: f"{';' if hour or day > 13 else '2019;1'};{'' if hour else day};{hour}"),
    ],
)
def test_a_date_written_once_holds_for_the_hours_under_it(header, cells):
    assert assert_every_hour(table(header, cells))["dates_carried_down"].fields["count"] >= 69


def test_a_day_whose_one_date_is_missing_is_refused_at_its_line():
    text = table("Fecha;Hora", lambda day, hour: f"{'' if hour or day == 14 else f'{day}/01/2019'};{hour}:00")
    with pytest.raises(InputError, match="line 26"):
        read(text)


@pytest.mark.parametrize("heading", ["{}:00", "Hora {}", "H{:02}"])
def test_a_column_for_each_hour_is_named_as_the_trouble(heading):
    rows = [";".join([f"{day}/01/2019", *["100"] * 24]) for day in range(13, 20)]
    with pytest.raises(InputError, match="a column for each hour"):
        read("\n".join([";".join(["Fecha", *map(heading.format, range(24))]), *rows]))


def test_a_loggers_numbered_channels_are_not_hours():
    rows = [";".join([f"{day}/01/2019 {hour}:00", *["21.5"] * 24]) for day, hour in HOURS]
    text = "\n".join([";".join(["Fecha", *(f"H{number}" for number in range(1, 24)), "Temperatura"]), *rows])
    assert len(read(text)[0][0].values) == len(HOURS)
