"""What ERA5's and MERRA-2's tables share: short names, wind as components, and a node's coordinates."""

import re
from collections.abc import Collection

from enficc.base.channels import Variable
from enficc.base.words import Message, msg
from enficc.readers.columns import components
from enficc.readers.columns.vocabulary import Column, variable_in
from enficc.readers.containers.table import Table
from enficc.readers.formats.convention import number_in


def first_value(table: Table, *keys: str) -> float | None:
    index = table.index_of(*keys)
    return None if index is None else next((n for n in map(number_in, table.sample(index)) if n is not None), None)


def wind_of(
    table: Table, parts: list[components.Component], refusal_key: str
) -> tuple[list[Column], dict[Variable, Message]]:
    """The wind's columns; and, where no height has both components, the refusal if no other file has the rest."""
    columns = components.wind_of(parts, table.header, "m/s")
    if columns or not parts:
        return columns, {}
    given = [msg("wind_component", component=part.axis, height_m=int(part.height_m or 0)) for part in parts]
    return components.halves_of(parts, table.header), {"wind_speed": msg(refusal_key, file=table.name, parts=given)}


def stated_unit(table: Table, index: int, usual: str) -> str:
    """A NetCDF file states its units, and whoever converted one may have changed them."""
    return next((text for text in table.subheads(index) if re.search("[A-Za-z]", text)), usual)


def minutes_of_stamps(table: Table) -> set[str]:
    """The minutes past the hour at which the first rows are stamped."""
    rows = table.sheet.head[table.first_row : table.first_row + 12]
    return {found[1] for row in rows if (found := re.search(r"\d:(\d\d)", " ".join(row)))}


def has_model_units(table: Table, pressure_key: str) -> bool:
    """Kelvin or pascals, which hardly any logger writes."""
    return 200 < (first_value(table, "t2m") or 0) < 340 or (first_value(table, pressure_key) or 0) > 40_000


def has_other_weather(table: Table, own_keys: Collection[str]) -> bool:
    """Whether a column is named as people name a sensor."""
    pairs = zip(table.header, table.keys, strict=True)
    return any(variable_in(cell) for cell, key in pairs if key not in own_keys)
