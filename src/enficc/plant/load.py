"""From a plant file or an XM request to a checked ``Plant``."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import pairwise
from typing import Any

import yaml
from pydantic import ValidationError

from enficc.base import files, limits
from enficc.base.errors import InputError
from enficc.base.evidence import Finding, findings_in, warning
from enficc.base.files import InputFile
from enficc.base.strict import Strict, cause_of, with_value
from enficc.base.text import squash
from enficc.base.words import Message, msg
from enficc.plant import xm_request
from enficc.plant.cover import inline_logo
from enficc.plant.document import Document, Path, parse_document
from enficc.plant.equipment import cec
from enficc.plant.from_python import as_plain_values
from enficc.plant.inline_table import TableRow, mappings, with_plain_keys
from enficc.plant.layout.stated_values import without_agreeing_values
from enficc.plant.schema import PLANT_ID, Location, Plant, slug
from enficc.plant.side_tables import LAYOUTS, inline_side_tables
from enficc.plant.source_tables import inline_source_tables

_TELLING_KEYS = {"technology", "cenmw", "ihf", "wind", "solar", "cuerpomensaje", "parametrostransversales"}
_READ_BY_THE_LOADER = {"cec", "crs"}
_OF_ONE_TURBINE = ("bad_setting.unknown_type", "bad_setting.same_point", "bad_setting.unknown_mast")
_PROBLEMS_SHOWN = 8
# What the lake calls the file of a plant that never had one.
_FROM_PYTHON = "plant-from-python.yaml"
# A KMZ may carry pictures.
_SIDE_FILE_BYTES = 32 * limits.MEBIBYTE


class NotAPlant(InputError):
    """A well-formed file that is plainly something else."""


@dataclass
class PlantFile:
    """A plant with the files it was read from, the plant file first."""

    plant: Plant
    name: str
    location: str
    contents: dict[InputFile, bytes] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    frames: dict[str, bytes] = field(default_factory=dict)
    """The series that were given in memory, as Parquet, by the names that the plant has for them."""

    @property
    def id(self) -> str:
        return self.plant.id

    @property
    def fetch(self) -> files.Fetch:
        """For its series, when no lake has them."""
        return files.HeldFiles({hashlib.sha256(data).hexdigest(): data for data in self.frames.values()})

    def __repr__(self) -> str:
        return f"Plant({self.id}: {self.plant.technology}, {self.plant.cen_mw:g} MW)"


def load_plant(location: str) -> PlantFile:
    return plant_from_bytes(files.read_bytes(location, limits.PLANT_FILE_BYTES), location)


def plant_from_bytes(data: bytes, location: str) -> PlantFile:
    """The plant that these bytes would give, in a file at that location."""
    anchor = files.absolute(location)
    loaded = _interpret(parse_document(data, location), location, anchor)
    loaded.contents = {InputFile.of(files.base_name(location), anchor, data): data} | loaded.contents
    return loaded


def plant_from_mapping(content: Mapping[str, Any], folder: str = ".") -> PlantFile:
    """A plant given as the content of its file; names in it are relative to ``folder``.

    A frame may stand wherever the name of a series' file or of a table may.
    """
    plain, frames = as_plain_values(content)
    anchor = f"{files.absolute(folder).rstrip('/')}/{_FROM_PYTHON}"
    data = yaml.safe_dump(plain, sort_keys=False, allow_unicode=True).encode()
    loaded = _interpret(Document(plain), "plant", anchor)
    contents = {InputFile.of(_FROM_PYTHON, anchor, data): data} | loaded.contents
    return replace(loaded, contents=contents, frames=frames)


def plant_from_copies(name: str, copies: Mapping[str, bytes]) -> Plant:
    """From the plant file and the tables beside it, by name, as a lake keeps them."""

    def copy_of(table: str, anchor: str) -> tuple[str, bytes]:
        if table not in copies:
            raise InputError("side_table.no_copy", file=name, table=table)
        return table, copies[table]

    return _interpret(parse_document(copies[name], name), name, name, copy_of).plant


def read_beside(name: str, anchor: str) -> tuple[str, bytes]:
    """The location and the content of a file that the plant file at ``anchor`` names."""
    location = cec.library_location(name) or files.beside(anchor, name)
    return location, files.read_bytes(location, _SIDE_FILE_BYTES)


def _interpret(
    document: Document, name: str, anchor: str, read: Callable[[str, str], tuple[str, bytes]] = read_beside
) -> PlantFile:
    content = document.content
    if not _looks_like_a_plant(content):
        if isinstance(content, list) and any(_looks_like_a_plant(part) for part in content):
            raise InputError("invalid_plant.several", file=name)
        raise NotAPlant("not_a_plant", file=name)
    findings: list[Finding] = []
    contents: dict[InputFile, bytes] = {}

    @cache
    def load_beside(table: str) -> bytes:
        location, data = read(table, anchor)
        contents[InputFile.of(table, location, data)] = data
        return data

    is_request = xm_request.is_request(content)
    if is_request:
        content, findings = xm_request.from_request(content, name)
    else:
        findings += inline_side_tables(content, load_beside, _location_in(content))
        findings += inline_source_tables(content, load_beside)
        inline_logo(content, load_beside)
    try:
        plant = Plant.model_validate(content)
    except ValidationError as error:
        raise InputError("invalid_plant", file=name, problems=_problems(error, name, document, is_request)) from error
    plant = without_agreeing_values(plant)
    if plant.unconfirmed:
        findings.append(warning("unconfirmed_choice", keys=plant.unconfirmed, count=len(plant.unconfirmed)))
    return PlantFile(plant, name, anchor, contents, findings_in(findings))


def _location_in(content: dict[str, Any]) -> Location | None:
    try:
        return Location.model_validate(with_plain_keys(content).get("location"))
    except ValidationError:
        return None


def _looks_like_a_plant(content: Any) -> bool:
    return isinstance(content, dict) and bool(_TELLING_KEYS & {squash(key) for key in content})


def _problems(error: ValidationError, name: str, document: Document, is_request: bool) -> list[Message]:
    # A misspelt key is also reported as a missing one; the misspelling is the cause.
    problems = sorted(error.errors(), key=lambda problem: problem["type"] != "extra_forbidden")
    if any(problem["loc"][:1] == ("location",) for problem in problems):  # Then no layout has been read.
        problems = [problem for problem in problems if problem["loc"] not in [("wind", key) for key in LAYOUTS]]
    lacks_cen = any(problem["loc"] == ("cen_mw",) for problem in problems)
    said = [
        _placed(problem, name, document, is_request)
        for problem in problems[:_PROBLEMS_SHOWN]
        if not (lacks_cen and problem["loc"] == ("connection_limit_mw",))
    ]
    if len(problems) > _PROBLEMS_SHOWN:
        said.append(msg("invalid_plant.more", count=len(problems) - _PROBLEMS_SHOWN))
    return said


def _placed(problem: Mapping[str, Any], name: str, document: Document, is_request: bool) -> Message:
    rename: Callable[[str], str] = xm_request.xm_name if is_request else str
    path, cause = problem["loc"], cause_of(problem, _known_keys(Strict) | _READ_BY_THE_LOADER)
    said = with_value(xm_request.in_xm_terms(cause) if is_request else cause, problem)
    row, path = _table_row_of(document.content, path, cause)
    place = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{rename(part)}" for part in path).lstrip(".")
    said = msg("bad_setting.given", place=place, problem=said) if place else msg("bad_setting.whole", problem=said)
    if row is not None:
        return msg("at.line", file=row.file, line=row.line, problem=said)
    line = document.line_of(path)
    return msg("at.line", file=name, line=line, problem=said) if line else msg("at.file", file=name, problem=said)


def _table_row_of(content: Any, path: Path, cause: Message) -> tuple[TableRow | None, Path]:
    """The row of a table beside the plant file that is at fault, if one is, and what is left of the path."""
    node = content
    for depth, part in enumerate(path):
        if isinstance(node, dict) and isinstance(part, str):
            node = with_plain_keys(node).get(part)
        elif isinstance(node, list) and isinstance(part, int) and part < len(node):
            node = node[part]
        if isinstance(node, TableRow):
            return node, path[depth + 1 :]
    if not isinstance(node, dict):
        return None, path
    # A rule on a whole section names its turbine, or its point of the curve.
    facts, section = cause.fields, node.get("wind", node)
    if cause.key == "bad_setting.curve_order":
        pairs, step = pairwise(mappings(section.get("curve"))), (facts["previous"], facts["value"])
        rows = [row for before, row in pairs if (before.get("speed_m_s"), row.get("speed_m_s")) == step]
    elif cause.key in _OF_ONE_TURBINE:
        turbines = (row for key in LAYOUTS for row in mappings(section.get(key)))
        rows = [row for row in turbines if row.get("id") == facts.get("other_turbine", facts["turbine"])]
    else:
        rows = []
    return (rows[0], ()) if rows and isinstance(rows[0], TableRow) else (None, path)


def _known_keys(model: type[Strict]) -> set[str]:
    return set(model.model_fields).union(*(_known_keys(child) for child in model.__subclasses__()))


def id_of_broken_plant(location: str) -> str | None:
    """The id that a plant file which does not load still states, if it does."""
    try:
        content = parse_document(files.read_bytes(location, limits.PLANT_FILE_BYTES), location).content
    except InputError:
        return None
    if not _looks_like_a_plant(content):
        return None
    for key in ("cuerpomensaje", "parametrostransversales", ""):
        fields = {squash(name): value for name, value in content.items()}
        content = fields[key] if isinstance(fields.get(key), dict) else content
    if (stated := fields.get("id")) is not None:
        return str(stated).lower() if PLANT_ID.fullmatch(str(stated).lower()) else None
    name = fields.get("name") or fields.get("nombreplanta")
    return slug(name) if isinstance(name, str) else None
