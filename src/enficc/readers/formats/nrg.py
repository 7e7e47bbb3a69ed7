"""NRG's SymphoniePRO and LOGR loggers: a header names a channel, and only the preamble says what is wired to it."""

import re

from enficc.readers.columns.lookalikes import is_something_else
from enficc.readers.columns.units import variable_measured_in
from enficc.readers.columns.vocabulary import Column, height_in, looseness_of
from enficc.readers.containers.table import Table
from enficc.readers.formats.convention import Convention, number_after, number_in
from enficc.readers.statements import clock_around

# Ch13_Analog_40.00m_N_Avg_C on a Symphonie, and Ch13_Avg_deg_C on a LOGR.
_MEAN = re.compile(r"(?i)ch(\d+)_(?!calculated)(.*_)?avg_(.+)")
_SETTING = re.compile(r'(?im)^"?(channel|description|measurand|height):[\s",;]*?([^\s",;][^\n]*)?$')


def recognise(table: Table) -> Convention | None:
    means = {index: mean for index, cell in enumerate(table.header) if (mean := _MEAN.fullmatch(cell))}
    if not means or "sensor history" not in table.surroundings:
        return None
    channels = _channels(table.preamble)
    columns = []
    for index, mean in means.items():
        cell, settings = mean[0], channels.get(int(mean[1]), {})
        # "Rel. humidity and temperature" probes give both; the unit says which this is.
        about = re.sub(r"(?i)humid\w*", "", f"{settings.get('description', '')} {settings.get('measurand', '')}")
        variable = variable_measured_in(mean[3])
        if variable is None or is_something_else(about, variable):
            continue
        height_m = height_in(cell)
        if height_m is None:
            # A LOGR writes 0 for a height that was never entered.
            height_m = number_in(settings.get("height")) or _height_in_words(about)
        looseness = looseness_of(about, variable) if variable == "ghi" else 0
        columns.append(Column(cell, variable, (index,), mean[3], height_m, looseness=looseness))
    return Convention(
        "nrg-symphoniepro" if any(mean[2] for mean in means.values()) else "nrg-logr",
        utc_offset_h=clock_around(table),
        label="start",
        missing=(-1000,),
        columns=columns,
        latitude_deg=number_after("latitude", table.preamble),
        longitude_deg=number_after("longitude", table.preamble),
    )


def _height_in_words(description: str) -> float | None:
    """In "NRG 200M Vane 58m" the first figure is the model."""
    heights = re.findall(r"(?<![\d.])(\d{1,3}(?:\.\d+)?) ?m(?![a-zA-Z/])", description)
    return float(heights[-1]) if heights else None


def _channels(preamble: str) -> dict[int, dict[str, str]]:
    """The latest settings of each."""
    channels: dict[int, dict[str, str]] = {}
    settings: dict[str, str] = {}
    for line in preamble.splitlines():
        if found := _SETTING.match(line):
            key, value = found[1].lower(), (found[2] or "").strip('\t",; ')
            if key == "channel" and value.isdecimal():
                settings = channels[int(value)] = {}
            settings[key] = value
    return channels
