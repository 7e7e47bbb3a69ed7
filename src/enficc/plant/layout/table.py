"""A layout in a table, whatever its columns are called, or with no header at all."""

import re
from dataclasses import replace

from enficc.base.errors import InputError
from enficc.base.evidence import Finding, note
from enficc.base.text import fold, squash
from enficc.plant.inline_table import TableRow, is_status, read_side_table, warn_if_rows_differ
from enficc.plant.layout.angles import is_sexagesimal
from enficc.plant.layout.bare_columns import named_by_content
from enficc.plant.layout.point_names import is_something_else, may_be_something_else, says_turbine
from enficc.plant.layout.stated_values import HUB_HEIGHT, stated_columns, stated_in
from enficc.plant.layout.turbine_pins import LayoutFile, Pin, turbines_among
from enficc.plant.table_header import best_table, brackets_in
from enficc.readers.containers.table import Table
from enficc.readers.records import Field


def _coordinate(name: str, aliases: tuple[str, ...], *patterns: str) -> Field:
    """A row that is no turbine may leave it blank."""
    return Field(name, "number", aliases, may_be_blank=True, under_a_thousand=name.endswith("_deg"), patterns=patterns)


_ID = Field(
    "id",
    "text",
    ("name", "turbine", "turbina", "aerogenerador", "nombre"),
    may_be_blank=True,
    patterns=(
        r"^((id|nombre|codigo|no|n) (del? )?)?(label|wtg|turbin[ae]|aerogenerador|etiqueta|ag)( (id|name|no))?$",
        r"^(codigo|punto|posicion|no?|nro|num|numero|number|item)$",
    ),
)
_ELEVATION = Field(
    "elevation_m",
    "number",
    ("elevation", "elevacion", "altitud"),
    required=False,
    patterns=(
        r"^(ground |coordenada )?(cota|elev|elevacion|elevation|altitude?|altura(?= msnm)|msnm|z)"
        r"( (del?|terreno|base|z|m|msnm))*$",
    ),
)
_LATITUDE = _coordinate("latitude_deg", ("latitude", "latitud", "lat"), r"\blat(itude?)?\b")
_LONGITUDE = _coordinate("longitude_deg", ("longitude", "longitud", "lon"), r"\b(long?|lng|longitude?)\b")
_EAST = _coordinate("east_m", ("este", "easting"), r"\b(este|east|easting)\b", r"^((utm|coord|coordenada) )?e( m)?$")
_NORTH = _coordinate(
    "north_m", ("norte", "northing"), r"\b(norte|north|northing)\b", r"^((utm|coord|coordenada) )?n( m)?$"
)
_X, _Y = _coordinate("x_m", ("x",), r"\bx\b"), _coordinate("y_m", ("y",), r"^y\b|\by( m)?$")
_PAIRS = [(_LATITUDE, _LONGITUDE), (_EAST, _NORTH), (_X, _Y)]
_OTHERS = [
    Field("type", "text", ("tipo", "model", "modelo"), required=False),
    Field("mast", "text", ("torre",), required=False),
    Field("speed_ups", "text", required=False),
]
_EVERY_FIELD = [_ID, _ELEVATION, *_OTHERS, *(wanted for pair in _PAIRS for wanted in pair)]

_LENGTHS_M = {"km": 1000.0, "ft": 0.3048, "feet": 0.3048, "pies": 0.3048}
_ABOVE_THE_SEA = ("m", "metros", "meters", "metres", "msnm", "masl", "mamsl")
_OF_THE_KIND = re.compile(
    r"\b(type|tipo|kind|model|modelo|class|clase|categor|element|layer|capa|farm|parque|proyecto|project)"
)
_SWITCHED_OFF = re.compile(
    r"no?|false|falso|0|off|disabled|inactiv[aeo]|deshabilitad[ao]|excluded|excluid[ao]|descartad[ao]|eliminad[ao]"
    r"|removed|deleted|discarded|cancell?ed|cancelad[ao]"
)
_REMARK = re.compile(r"\b(descrip|observ|coment|comment|nota|note)")


def read_layout_table(data: bytes, wanted: LayoutFile, key: str) -> tuple[list[Pin], list[Pin], list[Finding]]:
    """All its rows, and those that are turbines."""
    name = wanted.file
    table = best_table(data, name, lambda cell: any(one.knows(cell) for one in _EVERY_FIELD))
    bare = named_by_content(table) if table and table.header_row is None else {}
    fields = _bare_fields(bare, table) if table and bare else _headed_fields(table)
    rows, records = read_side_table(data, name, fields, key)
    unread = records.unread_cells()
    if bare:
        stated = [(HUB_HEIGHT, bare[HUB_HEIGHT.name])] if HUB_HEIGHT.name in bare else []
        telling = {header: cells for header, cells in unread.items() if any(map(str.isalpha, "".join(cells)))}
        said = [f"{header}: {field_name}" for field_name, header in bare.items()]
        findings = [note("layout_imported.no_header", file=name, columns=said)]
    else:
        stated = stated_columns(list(unread))
        telling = {header: cells for header, cells in unread.items() if _tells_the_kind(header)}
        idle = [header for header in unread if header not in {*telling, *(header for _, header in stated)}]
        findings = [note("columns_unread", file=name, columns=idle[:10])] if idle else []
    if not any(one.name == _ID.name for one in fields):
        findings.append(note("layout_imported.numbered", file=name))
    pins = []
    for number, row in enumerate(rows):
        cells = {header: own[number] for header, own in unread.items()}
        row.setdefault("id", str(number + 1))
        row["speed_ups"] = (row.get("speed_ups") or "").split()
        row["stated"] = stated_in(cells, stated) or None
        pins.append(_pin(row, cells, list(telling)))
    if not pins:
        raise InputError("no_table.rows", file=name)
    chosen, found = turbines_among(pins, wanted, key, is_map=False)
    taken = set(chosen)
    kept = [number for number, pin in enumerate(pins) if pin in taken]
    for header, own in telling.items():
        # A value of its own in each row is a label, and sorts nothing.
        if wanted.names is None and len({own[number] for number in kept}) < len(kept):
            findings += warn_if_rows_differ(name, header, [own[number] for number in kept])
    turbines = [rows[number] for number in kept]
    _require_whole(turbines, fields)
    if len(turbines) < len(rows):
        _forget_bare_kind(turbines)
    return pins, chosen, [*findings, *found]


def _tells_the_kind(header: str) -> bool:
    return is_status(header) or _OF_THE_KIND.search(fold(header).replace("_", " ")) is not None


def _pin(row: TableRow, cells: dict[str, str], telling: list[str]) -> Pin:
    kinds = [row.get("type"), *(cells[header] for header in telling)]
    kinds += [cell for header, cell in cells.items() if _REMARK.search(fold(header)) and _names_a_thing(cell)]
    is_off = any(_SWITCHED_OFF.fullmatch(fold(cells[header])) for header in telling if _is_switch(header))
    return Pin(row["id"] or "", tuple(filter(None, kinds)), row, is_off)


def _names_a_thing(remark: str) -> bool:
    """``Torre de medición`` does, and ``Junto a la subestación`` does not."""
    first_word = remark.partition(" ")[0]
    return is_something_else(first_word) or may_be_something_else(first_word)


def _is_switch(header: str) -> bool:
    """Under ``Disabled`` or ``Excluido``, a No would mean the opposite."""
    return is_status(header) and not re.search("disab|deshab|exclu", fold(header))


def _require_whole(turbines: list[TableRow], fields: list[Field]) -> None:
    lines: dict[str, int] = {}
    for row in turbines:
        if blank := [one.name for one in fields if one.required and row[one.name] is None]:
            raise InputError("cell_blank", file=row.file, line=row.line, field=blank[0])
        if (first := lines.setdefault(row["id"], row.line)) != row.line:
            raise InputError("layout_unclear.same_id", file=row.file, line=row.line, name=row["id"], first=first)


def _forget_bare_kind(turbines: list[TableRow]) -> None:
    """A ``Tipo`` that only told ``Aerogenerador`` from ``Torre`` names no turbine type."""
    kinds = {row.get("type") or "" for row in turbines}
    if len(kinds) == 1 and says_turbine(kind := kinds.pop()) and not re.search(r"\d", kind):
        for row in turbines:
            row["type"] = None


def _headed_fields(table: Table | None) -> list[Field]:
    if table is None:
        return [_LATITUDE, _LONGITUDE]  # Reading the records will say what is wrong.
    pair = max(_PAIRS, key=lambda pair: sum(bool(wanted.headers_in(table.header)) for wanted in pair))
    if not any(wanted.headers_in(table.header) for wanted in pair):
        raise InputError("layout_unclear.no_coordinates", file=table.name, columns=table.listing())
    coordinates = [_column(wanted, table) for wanted in pair]
    rest = [cell for cell in table.header if not any(wanted.matches(cell) for wanted in coordinates)]
    # A GIS gives both an id and a name.
    labels = [cell for cell in rest if fold(cell) == _ID.name] or _ID.headers_in(rest)
    ids = [replace(_ID, aliases=(labels[0],))] if labels else []
    elevation = _column(_ELEVATION, table)
    if not elevation.headers_in(table.header):
        # "Altura (msnm)" says in its brackets that it is the ground's.
        at_sea = [cell for cell in HUB_HEIGHT.headers_in(rest) if _is_above_the_sea(cell)]
        elevation = _tied(_ELEVATION, at_sea[0], table) if at_sea else elevation
    return [*ids, *coordinates, elevation, *_OTHERS]


def _is_above_the_sea(header: str) -> bool:
    is_bare_height = re.match(r"(altura|height) ?[(\[]", fold(header)) is not None
    return is_bare_height and any(squash(text) in ("msnm", "masl", "mamsl") for text in brackets_in(header))


def _bare_fields(columns: dict[str, str], table: Table) -> list[Field]:
    return [_tied(wanted, columns[wanted.name], table) for wanted in _EVERY_FIELD if wanted.name in columns]


def _column(wanted: Field, table: Table) -> Field:
    headers = wanted.headers_in(table.header)
    if len(headers) > 1:
        raise InputError("column_ambiguous.field", file=table.name, field=wanted.name)
    return _tied(wanted, headers[0], table) if headers else wanted


def _tied(wanted: Field, header: str, table: Table) -> Field:
    """The field, tied to its one column. Brackets there may hold a unit of length, or else an axis or a system."""
    cells = table.sample(table.header.index(header), 1000)
    if wanted.under_a_thousand and any(map(is_sexagesimal, cells)):
        return replace(wanted, aliases=(header,), kind="text")
    units = {text: _LENGTHS_M.get(text, 1.0) for text in brackets_in(header)}
    if wanted is _ELEVATION:  # A wrong coordinate falls far from the plant, but nothing would show a wrong elevation.
        units = {text: factor for text, factor in units.items() if text in _LENGTHS_M or squash(text) in _ABOVE_THE_SEA}
    return replace(wanted, aliases=(header,), units=units)
