"""A layout in a table, whatever its columns are called."""

from dataclasses import replace

from enficc.base.evidence import Finding, note
from enficc.plant.inline_table import Rows, read_rows
from enficc.plant.layout.angles import is_sexagesimal
from enficc.plant.table_header import best_table
from enficc.readers.records import Field
from enficc.readers.table import Table

_METRES = dict.fromkeys(("m", "metros", "meters", "metres", "msnm", "m.s.n.m.", "m.s.n.m", "m s.n.m.", "masl"), 1.0)
_DEGREES = dict.fromkeys(("wgs84", "wgs 84", "degrees", "grados decimales", "dd"), 1.0)

# Of each list, the first that the table has is read.
_IDS = [
    Field("id", "text", ("name", "turbine", "turbina", "aerogenerador", "nombre")),
    Field("id", "text", ("label", "wtg", "wtg id", "turbine id", "id aerogenerador", "etiqueta", "codigo", "ag")),
    Field("id", "text", ("punto", "posicion", "no", "n", "nro", "num", "numero", "number", "item")),
]
_ELEVATIONS = [
    Field("elevation_m", "number", names, required=False, units=_METRES | {"ft": 0.3048})
    for names in (
        ("elevation", "elevacion", "altitud"),
        ("cota", "cota m", "cota terreno", "cota del terreno", "altitude", "elev", "ground elevation", "msnm"),
        ("z", "z m", "coordenada z"),
    )
]
_COORDINATES = [
    (
        Field("latitude_deg", "number", ("latitude", "latitud", "lat"), under_a_thousand=True, units=_DEGREES),
        Field("longitude_deg", "number", ("longitude", "longitud", "lon"), under_a_thousand=True, units=_DEGREES),
    ),
    (
        Field("latitude_deg", "number", ("latitude", "latitud", "lat"), under_a_thousand=True, units=_DEGREES),
        Field("longitude_deg", "number", ("long", "lng"), under_a_thousand=True, units=_DEGREES),
    ),
    *(
        (Field("east_m", "number", east, units=_METRES), Field("north_m", "number", north, units=_METRES))
        for east, north in (
            (
                ("este", "east", "easting", "easting m", "este m"),
                ("norte", "north", "northing", "northing m", "norte m"),
            ),
            (
                ("coordenada este", "coord este", "utm e", "x este", "este x"),
                ("coordenada norte", "coord norte", "utm n", "y norte", "norte y"),
            ),
            (("e",), ("n",)),
        )
    ),
    (
        Field(
            "x_m",
            "number",
            ("x", "coordenada x", "coord x", "x coord", "utm x", "point x", "x location"),
            units=_METRES,
        ),
        Field(
            "y_m",
            "number",
            ("y", "coordenada y", "coord y", "y coord", "utm y", "point y", "y location"),
            units=_METRES,
        ),
    ),
]
_OTHERS = [
    Field("type", "text", ("tipo", "model", "modelo"), required=False),
    Field("mast", "text", ("torre",), required=False),
    Field("speed_ups", "text", required=False),
]
_ALL = [*_IDS, *_ELEVATIONS, *_OTHERS, *(one for pair in _COORDINATES for one in pair)]


def read_layout_table(data: bytes, name: str, key: str) -> tuple[Rows, list[Finding]]:
    table = best_table(data, name, lambda header: any(wanted.matches(header) for wanted in _ALL))
    header = table.header if table else []

    def present(wanted: Field) -> bool:
        return any(map(wanted.matches, header))

    pair = next((pair for pair in _COORDINATES if all(map(present, pair))), None)
    pair = pair or next((pair for pair in _COORDINATES if any(map(present, pair))), _COORDINATES[0])
    rest = [cell for cell in header if not any(wanted.matches(cell) for wanted in pair)]
    labels = [cell for wanted in _IDS for cell in rest if wanted.matches(cell)]
    ids = [Field("id", "text", () if present(Field("id", "text")) else (labels[0],))] if labels else []
    elevation = next(filter(present, _ELEVATIONS), _ELEVATIONS[0])
    coordinates = [_as_written(wanted, table) for wanted in pair]
    rows = read_rows(data, name, [*ids, *coordinates, elevation, *_OTHERS], key)
    for number, row in enumerate(rows, 1):
        row.setdefault("id", str(number))
        row["speed_ups"] = (row["speed_ups"] or "").split()
    return rows, [] if ids else [note("layout_imported.numbered", file=name)]


def _as_written(wanted: Field, table: Table | None) -> Field:
    """Degrees, minutes and seconds are read as text. Brackets after a coordinate may hold its axis."""
    for column, header in enumerate(table.header if table else []):
        if table is None or not wanted.matches(header):
            continue
        if wanted.under_a_thousand and any(map(is_sexagesimal, table.sample(column, 1000))):
            return replace(wanted, kind="text")
        return replace(wanted, units=dict.fromkeys("xyen", 1.0) | dict(wanted.units))
    return wanted
