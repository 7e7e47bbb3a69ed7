"""Kintech's Atlas files (.wnd): a line of settings split by #, which ends in each channel's description as JSON."""

import json
import re
from typing import Any

from enficc.base.text import squash
from enficc.readers.columns.lookalikes import is_something_else
from enficc.readers.columns.units import variable_measured_in
from enficc.readers.columns.vocabulary import Column, describe, height_in, looseness_of, variable_in
from enficc.readers.containers.table import Table
from enficc.readers.formats.convention import Convention, number_in
from enficc.readers.statements import offset_in

_SETTINGS = re.compile(r"(?i)kintech\sengineering[^#\n]*#[^#\n]*#([^#\n]*)#[^\[\n]*(\[.*\])?")
_MAGNITUDE_OF_A_VANE = 2


def recognise(table: Table) -> Convention | None:
    settings = _SETTINGS.search(table.preamble)
    if settings is None:
        return None
    channels = _channels(settings[2] or "")
    columns = []
    for index, header in enumerate(table.header):
        # One row of headers names the inputs, and the next the sensors.
        names = [header, *table.subheads(index)]
        channel = next((channels[key] for key in map(squash, names) if key in channels), None)
        column = describe(names[-1], index, []) if channel is None else _column(channel, names[-1], index)
        if column is not None:
            columns.append(column)
    return Convention("kintech-atlas", utc_offset_h=offset_in(settings[1]), label="end", columns=columns)


def _channels(text: str) -> dict[str, dict[str, Any]]:
    """By both of their names. Empty if a spreadsheet has spoilt the JSON, and then the headers alone speak."""
    try:
        listed = [channel for channel in json.loads(text) if isinstance(channel, dict)]
    except (ValueError, RecursionError):
        return {}
    return {squash(str(one[key])): one for one in listed for key in ("ColumnPrefix", "Name") if key in one}


def _column(channel: dict[str, Any], name: str, index: int) -> Column | None:
    unit = str(channel.get("Units", ""))
    by_unit = variable_measured_in(unit)
    variable = by_unit or variable_in(name)
    if variable is None or is_something_else(name, variable):
        return None
    # An inclinometer reads in degrees too.
    if variable == "wind_direction" and channel.get("Magnitude") != _MAGNITUDE_OF_A_VANE and not variable_in(name):
        return None
    height_m = number_in(str(channel.get("Height"))) or 0
    return Column(
        name,
        variable,
        (index,),
        unit if by_unit else None,
        height_m if 0 < height_m <= 500 else height_in(name),
        looseness=looseness_of(name, variable) if variable == "ghi" else 0,
    )
