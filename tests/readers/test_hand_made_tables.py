"""Tables as people lay them out in a spreadsheet: dates written once, hours as intervals, hours across."""

import numpy as np
import pytest

from enficc.base.errors import InputError
from tests.readers.saved_forms import as_xlsx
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


def across(headings, title="Temperatura del aire (°C)", dates="Fecha", date="{}/01/2019", last=""):
    rows = [";".join([date.format(day), *(f"{20 + hour / 4}" for hour in range(24)), "99"]) for day in (13, 14, 15)]
    return "\n".join([title, ";".join([dates, *headings, "Total"]), *rows, last])


@pytest.mark.parametrize(
    "headings",
    [
        *([form.format(hour, hour + 1) for hour in range(24)] for form in ("{}", "{}:00", "H{:02}", "{}:00 a {}:00")),
        *([form.format(hour) for hour in range(1, 25)] for form in ("{}", "Hora {}", "Values_Hour{:02}")),
        [f"{hour % 12 or 12} {'ap'[hour // 12]}. m." for hour in range(24)],
    ],
)
def test_a_column_for_each_hour(headings):
    assert_every_hour(across(headings))


HEADINGS = [f"{hour}-{hour + 1}" for hour in range(24)]


def test_hours_across_with_the_date_in_parts_and_a_row_of_means():
    text = across(HEADINGS, dates="Año;Mes;Día", date="2019;1;{}", last=";".join(["Promedio;;", *["22.5"] * 25]))
    assert assert_every_hour(text)["rows_skipped"].fields == {"file": "file-1", "line": 6, "count": 1}


def test_hours_across_in_a_workbook_and_under_a_clock():
    rows = [line.split(";") for line in across(HEADINGS, dates="Fecha (UTC)").splitlines()]
    assert first_start(read(as_xlsx(rows))[0][0]) == "2019-01-12 19:00"


def test_hours_across_with_a_row_for_each_variable():
    rows = [
        ";".join([f"{day}/01/2019", name, *[value] * 24])
        for day in (13, 14)
        for name, value in (("Temperatura", "25"), ("Velocidad del viento", "7"))
    ]
    channels, _ = read("\n".join([";".join(["Fecha", "Variable", *HEADINGS]), *rows]))
    assert [(one.variable, one.values.sum()) for one in channels] == [("temp_air", 25 * 48), ("wind_speed", 7 * 48)]


def test_hours_across_with_no_title_ask_what_they_hold_and_the_cure_works():
    text = across(HEADINGS, title="Estación 1")
    with pytest.raises(InputError, match="name: 'Valor'"):
        read(text)
    assert len(read(text, columns=[{"name": "Valor", "variable": "temp_air"}])[0][0].values) == 72


def test_a_mistyped_date_among_hours_across_is_named_by_its_own_line():
    with pytest.raises(InputError, match="line 4"):
        read(across(HEADINGS).replace("14/01", "41/01"))


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Year;DOY;Hour", lambda day, hour: f"2019;{day};{hour}"),
        ("Año;Día juliano;Hora", lambda day, hour: f"2019;{day:03};{hour + 1}00"),
        ("Year;DoY", lambda day, hour: f"2019;{day + hour / 24:.4f}"),
        ("Fecha;Reloj", lambda day, hour: f"{day}/01/2019;{hour}:00"),
    ],
)
def test_days_of_the_year_and_a_clock_of_any_name(header, cells):
    assert_every_hour(table(header, cells))


def test_a_day_that_the_year_lacks_is_refused_at_its_line():
    with pytest.raises(InputError, match="line 3"):
        read("Year,DOY,Hour,GHI\n2019,365,12,800\n2019,366,12,800\n")


def test_decimal_hours():
    (ghi,), _ = read("Year,DoY,Hour,Rg\n" + "".join(f"2020,60,{hour},800\n" for hour in (10, 10.5, 11, 11.5)))
    assert (first_start(ghi), set(ghi.step_s)) == ("2020-02-29 10:00", {1800})


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Fecha (UTC)", ""),
        ("Fecha [UT]", ""),
        ("Inicio (UTC)", ""),
        ("Fecha;Zona horaria", ";UTC"),
        ("Fecha;RH (UTC)", ";70"),
    ],
)
def test_utc_in_any_header_is_the_clock(header, cell):
    (channel,), _ = read(table(header, lambda day, hour: f"{day}/01/2019 {hour:02}:00{cell}"))
    assert first_start(channel) == "2019-01-12 19:00"


def test_a_places_zone_in_a_header_is_asked_about():
    text = table("Fecha (Europe/Madrid)", lambda day, hour: f"{day}/01/2019 {hour:02}:00")
    with pytest.raises(InputError, match="Europe/Madrid"):
        read(text)
    assert first_start(read(text, utc_offset_h=1)[0][0]) == "2019-01-12 18:00"


def test_a_loggers_numbered_channels_are_not_hours():
    rows = [";".join([f"{day}/01/2019 {hour}:00", *["21.5"] * 24]) for day, hour in HOURS]
    text = "\n".join([";".join(["Fecha", *(f"H{number}" for number in range(1, 24)), "Temperatura"]), *rows])
    assert len(read(text)[0][0].values) == len(HOURS)


def test_days_of_the_year_with_no_clock_are_daily():
    with pytest.raises(InputError, match="no time of day"):
        read("Year,DOY,Other,GHI\n2019,73,1000,800\n2019,73,1010,810\n")


def test_hours_across_under_merged_headers():
    assert_every_hour(across(HEADINGS, title="Temperatura\nAño;Mes;Día;Hora", dates=";;", date="2019;1;{}"))
