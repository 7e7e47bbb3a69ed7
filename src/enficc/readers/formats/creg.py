"""CREG's Formatos and XM's series layout: hours 0 to 23 on the plant's clock, wind at hub height."""

from dataclasses import replace

from enficc.base.text import fold
from enficc.readers.columns.vocabulary import Column
from enficc.readers.containers.table import Table
from enficc.readers.formats.convention import Convention

_FORMATO = Convention("", label="start", at_hub_height=True)


def recognise(table: Table) -> Convention | None:
    keys = set(table.keys)
    if {"ano", "mes", "registrohorario"} <= keys:
        return _of_2017(table)
    if not {"ano", "mes", "dia", "hora"} <= keys:
        return None
    if keys & {"velocidadviento", "ghi"}:
        return replace(_FORMATO, format="xm", units={"wind_speed": "m/s", "ghi": "kWh/m2", "temp_air": "C"})
    if any(key.startswith("ghi") for key in keys):
        return replace(_FORMATO, format="formato-24")
    if keys & {"velocidaddelvientoms", "velocidaddelviento"}:
        return replace(_FORMATO, format="formato-21.1" if "minuto" in keys else "formato-21")
    return replace(_FORMATO, format="formato") if "planta" in keys else None


def _of_2017(table: Table) -> Convention:
    """CREG 201 of 2017 keeps temperature and GHI apart, each under its bare unit."""
    columns = [
        Column(cell, "ghi" if "kwh" in fold(cell) else "temp_air", (index,), "kWh/m2" if "kwh" in fold(cell) else "C")
        for index, cell in enumerate(table.header)
        if table.keys[index] in ("c", "kwhm2")
    ]
    return replace(_FORMATO, format="formato-24-2017", columns=columns or None)
