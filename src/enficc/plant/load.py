"""From a plant file or an XM request to a checked ``Plant``."""

import copy
import difflib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from pydantic import ValidationError

from enficc.base import files, limits
from enficc.base.collector import Collector
from enficc.base.errors import InputError
from enficc.base.evidence import Finding
from enficc.base.files import InputFile
from enficc.base.strict import Strict
from enficc.base.text import excerpt, squash
from enficc.plant import xm_request
from enficc.plant.document import Document, parse_document
from enficc.plant.schema import PLANT_ID, Plant, slug
from enficc.plant.side_tables import inline_side_tables

_TELLING_KEYS = {"technology", "cenmw", "ihf", "wind", "solar", "cuerpomensaje", "parametrostransversales"}
_PROBLEMS_SHOWN = 8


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


def load_plant(location: str) -> PlantFile:
    data = files.read_bytes(location, limits.PLANT_FILE_BYTES)
    anchor = files.absolute(location)
    loaded = _interpret(parse_document(data, location), location, anchor)
    loaded.contents = {InputFile.of(files.base_name(location), anchor, data): data} | loaded.contents
    return loaded


def plant_from_mapping(content: Mapping[str, Any]) -> PlantFile:
    """A plant given as the content of its file; names in it are relative to the working folder."""
    return _interpret(Document(copy.deepcopy(dict(content))), "plant", files.absolute("plant"))


def plant_from_copies(name: str, copies: Mapping[str, bytes]) -> Plant:
    """From the plant file and the tables beside it, by name, as a lake keeps them."""

    def copy_of(table: str, location: str) -> bytes:
        if table not in copies:
            raise InputError(f"{name} names {table}, of which there is no copy.")
        return copies[table]

    return _interpret(parse_document(copies[name], name), name, name, copy_of).plant


def _read_table(name: str, location: str) -> bytes:
    return files.read_bytes(location, limits.PLANT_FILE_BYTES)


def _interpret(
    document: Document, name: str, anchor: str, read: Callable[[str, str], bytes] = _read_table
) -> PlantFile:
    content = document.content
    if not _looks_like_a_plant(content):
        if isinstance(content, list) and any(_looks_like_a_plant(part) for part in content):
            raise InputError(f"{name}: a plant file holds one plant, not a list. Give each plant its own file.")
        raise NotAPlant(f"{name}: this is neither a plant file nor an XM request. Write one with `enficc init`.")
    evidence = Collector()
    contents: dict[InputFile, bytes] = {}

    def load_beside(table: str) -> bytes:
        location = files.beside(anchor, table)
        data = read(table, location)
        contents[InputFile.of(table, location, data)] = data
        return data

    is_request = xm_request.is_request(content)
    if is_request:
        content = xm_request.from_request(content, name, evidence)
    else:
        inline_side_tables(content, load_beside)
    try:
        plant = Plant.model_validate(content)
    except ValidationError as error:
        raise InputError(_explain(error, name, document, is_request)) from error
    return PlantFile(plant, name, anchor, contents, evidence.findings)


def _looks_like_a_plant(content: Any) -> bool:
    return isinstance(content, dict) and bool(_TELLING_KEYS & {squash(key) for key in content})


def _explain(error: ValidationError, name: str, document: Document, is_request: bool) -> str:
    rename: Callable[[str], str] = xm_request.xm_name if is_request else str
    # A misspelt key is also reported as a missing one; the misspelling is the cause.
    problems = sorted(error.errors(), key=lambda problem: problem["type"] != "extra_forbidden")
    lines = []
    for problem in problems[:_PROBLEMS_SHOWN]:
        path = problem["loc"]
        if path == ("connection_limit_mw",) and any(other["loc"] == ("cen_mw",) for other in problems):
            continue
        place = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{rename(part)}" for part in path).lstrip(".")
        line = document.line_of(path)
        text = _describe(problem)
        where = name + (f", line {line}" if line else "") + (f": {place}" if place else "")
        lines.append(f"{where}: {xm_request.in_xm_terms(text) if is_request else text}.")
    if len(problems) > _PROBLEMS_SHOWN:
        lines.append(f"… and {len(problems) - _PROBLEMS_SHOWN} more.")
    return "\n".join(lines)


def _describe(problem: Any) -> str:
    if problem["type"] == "extra_forbidden":
        key = str(problem["loc"][-1])
        known = _known_keys(Strict)
        if key in known:
            return "this key belongs in another section. Check its indentation against docs/plant-file.md"
        close = sorted(other for other in known if other.startswith(key + "_")) or difflib.get_close_matches(key, known)
        return "unknown key. " + (f"Write {close[0]}, or remove it" if close else "Remove it")
    if problem["type"] == "missing":
        return "missing. Add it"
    if problem["type"] == "model_type":
        return f"expected a section of keys and values, not {excerpt(problem['input'])}"
    text = str(problem["msg"]).removeprefix("Value error, ").replace("Input should", "must")
    scalar = not isinstance(problem["input"], dict | list)
    return f"{text} (found {excerpt(problem['input'])})" if scalar else text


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
