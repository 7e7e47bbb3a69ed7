"""A layout in a table, whatever its columns are called."""

import re
from dataclasses import replace

from enficc.base.errors import InputError
from enficc.base.evidence import Finding, note
from enficc.base.text import fold, squash
from enficc.plant.inline_table import Rows, read_rows
from enficc.plant.layout.angles import is_sexagesimal
from enficc.plant.table_header import best_table, brackets_in
from enficc.readers.containers.table import Table
from enficc.readers.records import Field

_ID = Field("id", "text", ("name", "turbine", "turbina", "aerogenerador", "nombre"))
_LATITUDE = Field("latitude_deg", "number", ("latitude", "latitud", "lat"), under_a_thousand=True)
_LONGITUDE = Field("longitude_deg", "number", ("longitude", "longitud", "lon"), under_a_thousand=True)
_ELEVATION = Field("elevation_m", "number", ("elevation", "elevacion", "altitud"), required=False)
_EAST, _NORTH = Field("east_m", "number", ("este", "easting")), Field("north_m", "number", ("norte", "northing"))
_X, _Y = Field("x_m", "number", ("x",)), Field("y_m", "number", ("y",))
_PAIRS = [(_LATITUDE, _LONGITUDE), (_EAST, _NORTH), (_X, _Y)]
_OTHERS = [
    Field("type", "text", ("tipo", "model", "modelo"), required=False),
    Field("mast", "text", ("torre",), required=False),
    Field("speed_ups", "text", required=False),
]

# Where no header is one of a field's own names: patterns on a header's words, the surest first.
_ALSO = {
    _ID.name: (
        r"^((id|nombre|codigo|no|n) (del? )?)?(label|wtg|turbin[ae]|aerogenerador|etiqueta|ag)( (id|name|no))?$",
        r"^(codigo|punto|posicion|no?|nro|num|numero|number|item)$",
    ),
    _LATITUDE.name: (r"\blat(itude?)?\b",),
    _LONGITUDE.name: (r"\b(long?|lng|longitude?)\b",),
    _ELEVATION.name: (
        r"^(ground |coordenada )?(cota|elev|elevacion|elevation|altitude?|altura(?= msnm)|msnm|z)"
        r"( (del?|terreno|base|z|m|msnm))*$",
    ),
    _EAST.name: (r"\b(este|east|easting)\b", r"^((utm|coord|coordenada) )?e( m)?$"),
    _NORTH.name: (r"\b(norte|north|northing)\b", r"^((utm|coord|coordenada) )?n( m)?$"),
    _X.name: (r"\bx\b",),
    _Y.name: (r"^y\b|\by( m)?$",),
}
_METRES = {"km": 1000.0, "ft": 0.3048, "feet": 0.3048, "pies": 0.3048}
_ABOVE_THE_SEA = ("m", "metros", "meters", "metres", "msnm", "masl", "mamsl")


def read_layout_table(data: bytes, name: str, key: str) -> tuple[Rows, list[Finding]]:
    every_field = [_ID, _ELEVATION, *_OTHERS, *(wanted for pair in _PAIRS for wanted in pair)]
    table = best_table(data, name, lambda cell: any(_headers_of(wanted, [cell]) for wanted in every_field))
    header = table.header if table else []
    pair = max(_PAIRS, key=lambda pair: sum(bool(_headers_of(wanted, header)) for wanted in pair))
    coordinates = [_column(wanted, table) for wanted in pair]
    rest = [cell for cell in header if not any(wanted.matches(cell) for wanted in coordinates)]
    # A GIS gives both an id and a name.
    labels = [cell for cell in rest if fold(cell) == _ID.name] or _headers_of(_ID, rest)
    ids = [replace(_ID, aliases=(labels[0],))] if labels else []
    rows = read_rows(data, name, [*ids, *coordinates, _column(_ELEVATION, table), *_OTHERS], key)
    for number, row in enumerate(rows, 1):
        row.setdefault("id", str(number))
        row["speed_ups"] = (row["speed_ups"] or "").split()
    return rows, [] if ids else [note("layout_imported.numbered", file=name)]


def _headers_of(wanted: Field, header: list[str]) -> list[str]:
    words = {cell: " ".join(re.findall(r"[a-z]+", re.sub(r"[(\[].*?[)\]]", "", fold(cell)))) for cell in header}
    by_pattern = ([cell for cell in header if re.search(also, words[cell])] for also in _ALSO.get(wanted.name, ()))
    return list(filter(wanted.matches, header)) or next(filter(None, by_pattern), [])


def _column(wanted: Field, table: Table | None) -> Field:
    """The field, tied to its one column. Brackets there may hold a unit of length, or else an axis or a system."""
    if table is None or not (headers := _headers_of(wanted, table.header)):
        return wanted
    if len(headers) > 1:
        raise InputError("column_ambiguous.field", file=table.name, field=wanted.name)
    cells = table.sample(table.header.index(headers[0]), 1000)
    if wanted.under_a_thousand and any(map(is_sexagesimal, cells)):
        return replace(wanted, aliases=(headers[0],), kind="text")
    units = {text: _METRES.get(text, 1.0) for text in brackets_in(headers[0])}
    if wanted is _ELEVATION:  # A wrong coordinate falls far from the plant, but nothing would show a wrong elevation.
        units = {text: factor for text, factor in units.items() if text in _METRES or squash(text) in _ABOVE_THE_SEA}
    return replace(wanted, aliases=(headers[0],), units=units)
