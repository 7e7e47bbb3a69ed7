"""Open-Meteo: the offset stands above the header; radiation is the mean of the hour before the stamp."""

from dataclasses import replace

from enficc.base.channels import HOUR_S
from enficc.base.text import squash
from enficc.readers.columns.vocabulary import describe
from enficc.readers.containers.table import Table
from enficc.readers.formats.convention import Convention, number_in


def recognise(table: Table) -> Convention | None:
    above = [row for row in table.sheet.head[: table.header_row or 0] if any(row)]
    place = next((place for place, row in enumerate(above[:-1]) if "utcoffsetseconds" in map(squash, row)), None)
    if place is None:
        return None
    metadata = dict(zip(map(squash, above[place]), above[place + 1], strict=False))
    columns = list(filter(None, (describe(cell, index, []) for index, cell in enumerate(table.header))))
    means = [column for column in columns if "instant" not in column.name.lower()]
    if all(column.variable != "ghi" for column in means):
        means += [replace(column, label="middle") for column in columns if column not in means]
    return Convention(
        "open-meteo",
        modelled=True,
        utc_offset_h=(number_in(metadata.get("utcoffsetseconds")) or 0) / HOUR_S,
        label="start",
        ghi_label="end",
        columns=means,
        latitude_deg=number_in(metadata.get("latitude")),
        longitude_deg=number_in(metadata.get("longitude")),
        elevation_m=number_in(metadata.get("elevation")),
    )
