"""One wind table and one solar table, in every way that people save them."""

import io
import random
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from functools import cache

import xlsxwriter
import xlwt

from tests.support import TIME, site_year

MONTHS = [
    "enero",
    "febrero",
    "marzo",
    "abril",
    "mayo",
    "junio",
    "julio",
    "agosto",
    "septiembre",
    "octubre",
    "noviembre",
    "diciembre",
]

HEADERS = {
    "english": {
        "wind": ["Wind speed [m/s]", "Wind direction [deg]", "Temperature [C]", "Pressure [hPa]"],
        "solar": ["GHI [W/m2]", "Temperature [C]"],
    },
    "spanish": {
        "wind": ["Velocidad del viento (m/s)", "Dirección del viento (°)", "Temperatura (°C)", "Presión (hPa)"],
        "solar": ["Irradiación global (Wh/m²)", "Temperatura ambiente (°C)"],
    },
    "bare": {"wind": ["VELOCIDAD", "DIRECCION", "TEMPERATURA", "PRESION"], "solar": ["RADIACION", "TEMPERATURA"]},
    "snake": {
        "wind": ["wind_speed_m_s", "wind_direction_deg", "temp_air_c", "pressure_hpa"],
        "solar": ["ghi_w_m2", "temp_air_c"],
    },
}


def twelve_hour(stamp):
    return f"{stamp.hour % 12 or 12}:{stamp:%M:%S} {'ap'[stamp.hour // 12]}.\N{NO-BREAK SPACE}m."


def ending(stamp, step):
    end = stamp + step
    return f"{stamp:%d/%m/%Y} 24:00" if end.time() == time() else f"{end:%d/%m/%Y %H:%M}"


# Name: the time's headers, and its cells from an interval's start and length.
TIMES = {
    "iso": (["time"], lambda t, step: [f"{t:%Y-%m-%d %H:%M:%S}"]),
    "iso with T and milliseconds": (["Timestamp"], lambda t, step: [f"{t:%Y-%m-%dT%H:%M:%S}.000"]),
    "day first": (["Fecha y hora"], lambda t, step: [f"{t.day}/{t.month}/{t.year} {t.hour}:{t:%M}"]),
    "month first": (["Date/Time"], lambda t, step: [f"{t:%m/%d/%Y %I:%M} {'AP'[t.hour // 12]}M"]),
    "two-digit year": (["FECHA"], lambda t, step: [f"{t:%d.%m.%y %H:%M}"]),
    "short month name": (["Fecha"], lambda t, step: [f"{t:%d}-{MONTHS[t.month - 1][:3]}.-{t:%Y %H:%M}"]),
    "long month name": (
        ["Fecha", "Hora"],
        lambda t, step: [f"{t.day} de {MONTHS[t.month - 1]} de {t.year}", twelve_hour(t)],
    ),
    "a. m. and p. m.": (["Fecha"], lambda t, step: [f"{t:%d/%m/%Y} {twelve_hour(t)}"]),
    "24:00 ends the day": (["Fecha"], lambda t, step: [ending(t, step)]),
    "24:00 spells midnight": (["Fecha"], lambda t, step: [ending(t - step, step)]),
    "hours 0 to 23": (
        ["Año", "Mes", "Día", "Hora", "Minuto"],
        lambda t, step: [t.year, t.month, t.day, t.hour, t.minute],
    ),
    "hours 1 to 24": (
        ["YEAR", "MONTH", "DAY", "HOUR", "MINUTE"],
        lambda t, step: [t.year, MONTHS[t.month - 1], t.day, t.hour + 1, t.minute],
    ),
    "UTC": (["time"], lambda t, step: [f"{t + timedelta(hours=5):%Y-%m-%dT%H:%M:%S}Z"]),
    "offset": (["time"], lambda t, step: [f"{t + timedelta(hours=6):%Y-%m-%d %H:%M}+01:00"]),
    "UTC in the header": (["time (UTC)"], lambda t, step: [f"{t + timedelta(hours=5):%Y-%m-%d %H:%M}"]),
    "date cells": (["Fecha"], lambda t, step: [t]),
    "date and time cells": (["Fecha", "Hora"], lambda t, step: [t.date(), t.time()]),
}


@dataclass(frozen=True)
class Form:
    times: str = "iso"
    headers: str = "english"
    number: object = field(default=float)
    delimiter: str = ","
    encoding: str = "utf-8"
    newline: str = "\n"
    decorated: bool = False
    shuffled: bool = False
    units_row: bool = False


def with_comma(value):
    return f"{value:,.1f}".translate(str.maketrans(",.", ".,"))


FORMS = {name: Form(times=name) for name in TIMES} | {name: Form(headers=name) for name in HEADERS}
FORMS |= {
    name: Form(headers="spanish", encoding=name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")
}
FORMS |= {repr(mark): Form(delimiter=mark) for mark in ";\t|"} | {
    repr(mark): Form(newline=mark) for mark in ("\r\n", "\r")
}
FORMS |= {
    "decimal commas and thousands": Form(number=with_comma, delimiter=";"),
    "quoted decimal commas": Form(number=with_comma),
    "thousands commas": Form(number=lambda value: f"{value:,.1f}"),
    "padded": Form(number=lambda value: f"  {value} "),
    "titles, empty rows and a footer": Form(decorated=True),
    "unsorted": Form(shuffled=True, times="day first"),
    "units on their own row": Form(units_row=True),
    "Excel in Spanish": Form(
        "a. m. and p. m.", "spanish", with_comma, ";", "cp1252", "\r\n", decorated=True, shuffled=True
    ),
}


@cache
def clean(technology):
    frame = site_year(technology).filter(TIME.is_between(datetime(2019, 1, 30), datetime(2019, 2, 3), closed="left"))
    scale = 1.3 if technology == "solar" else 1  # So that GHI has thousands too.
    return [
        (stamp, round(first * scale, 1), *(round(value, 1) for value in rest)) for stamp, first, *rest in frame.rows()
    ]


def grid(technology, form):
    time_headers, time_cells = TIMES[form.times]
    step, names = clean(technology)[1][0] - clean(technology)[0][0], HEADERS[form.headers][technology]
    body = [[*time_cells(stamp, step), *map(form.number, values)] for stamp, *values in clean(technology)]
    if form.shuffled:
        random.Random(0).shuffle(body)
    top = [time_headers + names]
    if form.units_row:
        top = [
            time_headers + [name.split(" [")[0] for name in names],
            [""] + [name.split(" [")[1][:-1] for name in names],
        ]
    if not form.decorated:
        return top + body
    titles = [["Estación La Prueba, datos sintéticos"], ["Código", 2120], ["Fecha de descarga", "05/03/2020"], []]
    return [
        *titles,
        *top,
        *body[:9],
        [],
        [""] * len(top[0]),
        *body[9:],
        [],
        ["Promedio", *top[0][1:2], 12],
        ["Fuente: enficc"],
    ]


def as_csv(rows, form):
    def cell(value):
        return f'"{value}"' if form.delimiter in str(value) else str(value)

    return form.newline.join(form.delimiter.join(map(cell, row)) for row in rows).encode(form.encoding)


def cell_format(value):
    return {"datetime": "dd/mm/yyyy hh:mm", "date": "dd/mm/yyyy", "time": "hh:mm"}.get(type(value).__name__, "General")


def as_xlsx(*sheets):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        formats = {
            name: book.add_format({"num_format": name})
            for name in ("dd/mm/yyyy hh:mm", "dd/mm/yyyy", "hh:mm", "General")
        }
        book.add_worksheet("Portada").write("B2", "Campaña de medición")
        for number, rows in enumerate(sheets, 1):
            sheet = book.add_worksheet(f"Datos {number}")
            for row, cells in enumerate(rows):
                for column, value in enumerate(cells):
                    sheet.write(row + 1, column + 1, value, formats[cell_format(value)])
    return buffer.getvalue()


def as_xls(rows):
    book, buffer, style = xlwt.Workbook(), io.BytesIO(), cache(lambda name: xlwt.easyxf(num_format_str=name))
    sheet = book.add_sheet("Datos")
    for row, cells in enumerate(rows):
        for column, value in enumerate(cells):
            sheet.write(row, column, value, style(cell_format(value)))
    book.save(buffer)
    return buffer.getvalue()
