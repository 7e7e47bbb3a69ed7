"""Exports of mast loggers and of the programs that read them: Campbell, NRG and Windographer."""

import re

from enficc.readers.formats.convention import Convention, number_after
from enficc.readers.options import Label
from enficc.readers.table import Table
from enficc.readers.time_columns import offset_in
from enficc.readers.units import variable_measured_in
from enficc.readers.vocabulary import Column, height_in

_WINDOGRAPHER_LABELS: dict[str, Label] = {"beginning": "start", "middle": "middle", "end": "end"}
_NOT_WEATHER = re.compile(r"(?i)dni|dhi|diffuse|direct|poa|plane|tilt|albedo|reflect|module|panel|\bpv\b|soil|vertical")


def recognise(table: Table) -> Convention | None:
    preamble = table.preamble.lower()
    if preamble.lstrip('"').startswith("toa5"):
        # Campbell loggers stamp a record when its interval ends.
        return Convention("campbell-toa5", label="end", missing=(-7999, 7999, -6999))
    if "windographer" in preamble:
        stated = re.search(r"time stamps indicate the (beginning|middle|end)", preamble)  # not a message
        label = _WINDOGRAPHER_LABELS[stated[1]] if stated else None
        return Convention("windographer", utc_offset_h=offset_in(preamble), label=label)
    if "sensor history" in preamble and any(re.match(r"ch\d+", key) for key in table.keys):
        return _symphonie(table)
    return None


def _symphonie(table: Table) -> Convention:
    """Headers read Ch13_Analog_40.00m_N_Avg_C; only the preamble says what an analog channel is."""
    described = dict(re.findall(r"(?ism)^\W?channel:\W*(\d+).*?description:([^\n]*)", table.preamble))
    columns = []
    for index, cell in enumerate(table.header):
        mean = re.fullmatch(r"(?i)ch(\d+)_(?!calculated).*_avg_(.+)", cell)
        if mean and (variable := variable_measured_in(mean[2])) and not _NOT_WEATHER.search(described.get(mean[1], "")):
            columns.append(Column(cell, variable, (index,), mean[2], height_in(cell)))
    zone = re.search(r"(?i)time zone:[^\n]*", table.preamble)
    return Convention(
        "nrg-symphoniepro",
        utc_offset_h=offset_in(zone[0]) if zone else None,
        label="start",
        missing=(-1000,),
        columns=columns,
        latitude_deg=number_after("latitude", table.preamble),
        longitude_deg=number_after("longitude", table.preamble),
    )
