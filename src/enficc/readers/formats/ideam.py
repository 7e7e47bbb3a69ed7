"""IDEAM's downloads, in Colombian time. Its radiation is the energy of the hour before the stamp."""

import re
from dataclasses import replace

from enficc.base.channels import COLOMBIA_UTC_OFFSET_H, Variable
from enficc.readers.columns.vocabulary import Column
from enficc.readers.containers.table import Table
from enficc.readers.formats.convention import Convention
from enficc.readers.options import TimeColumns

_IDEAM = Convention("", utc_offset_h=COLOMBIA_UTC_OFFSET_H, label="start", ghi_label="end", sound_code="50")
_SENSOR_CODES: dict[str, Variable] = {"239": "ghi", "103": "wind_speed"}


def recognise(table: Table) -> Convention | None:
    keys = set(table.keys)
    if {"codigoestacion", "valorobservado"} <= keys:
        return replace(_IDEAM, format="ideam-open-data")
    if {"codigoestacion", "valor"} <= keys:
        return replace(_IDEAM, format="ideam-dhime")
    if {"gradecode", "approvallevel"} <= keys:
        # The portal names the clock in its first header.
        return replace(_IDEAM, format="ideam-portal", utc_offset_h=None, label="end")
    if table.header_row is None and len(table.header) == 5:
        return _station_dump(table)
    return None


def _station_dump(table: Table) -> Convention | None:
    """No header: station, date, time, value and sensor code."""
    codes = {cell.lstrip("0") for cell in table.sample(4, 3000)}
    if len(codes) != 1 or not all(re.fullmatch(r"\d{8,10}", cell) for cell in table.sample(0) + table.sample(1)):
        return None
    variable = _SENSOR_CODES.get(code := codes.pop())
    return replace(
        _IDEAM,
        format="ideam-station",
        time_columns=TimeColumns(date="2", time="3"),
        columns=[Column(f"sensor {code:0>4}", variable, (3,))] if variable else [],
    )
