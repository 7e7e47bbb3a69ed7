"""Naming one more secondary source in a plant file, by adding text: every comment and every value stays."""

import json
import os
import shutil
from pathlib import Path
from typing import Any

import yaml

from enficc.base import files, limits
from enficc.base.errors import InputError
from enficc.lake.store import store_at
from enficc.plant.document import parse_document
from enficc.plant.rewriting import encoding_of

# A place in the text, how many characters go, and what comes.
_Edit = tuple[int, int, str]


def name_in_plant_file(location: str, name: str, path: str, *, first: bool) -> None:
    by_hand = InputError("fetch_not_named", file=location, name=name, path=path)
    edited = with_source(files.read_bytes(location, limits.PLANT_FILE_BYTES), location, name, path, first=first)
    if edited is None:
        raise by_hand
    if files.is_remote(location):
        return store_at(location.rpartition("/")[0]).write(files.base_name(location), edited)
    real = Path(os.path.realpath(location))
    scratch = real.with_name(f".{real.name}.{os.getpid()}.tmp")
    if not (os.access(real, os.W_OK) and os.access(real.parent, os.W_OK)):
        raise by_hand
    with files.store_errors(location, "write"):
        try:
            scratch.write_bytes(edited)
            shutil.copymode(real, scratch)
            scratch.replace(real)
        finally:
            scratch.unlink(missing_ok=True)


def with_source(data: bytes, file: str, name: str, path: str, *, first: bool) -> bytes | None:
    """None unless the result, read again, says just what the file said and the new source."""
    source = {"name": name, "files": path}
    try:
        encoding = encoding_of(data, otherwise="latin-1")
        text = data.decode(encoding)
        line_end = "\r\n" if "\r\n" in text else "\n"
        root = yaml.compose(text.replace("\N{NO-BREAK SPACE}", " "), yaml.SafeLoader)
        for start, length, new in sorted(_edits(text, root, source, first), key=lambda edit: -edit[0]):
            text = text[:start] + new.replace("\n", line_end) + text[start + length :]
        edited = text.encode(encoding)
        (rest, sources), after = _parted(data, file), _parted(edited, file)
    except (yaml.YAMLError, UnicodeError, InputError):
        return None
    return edited if after == (rest, [source, *sources] if first else [*sources, source]) else None


def _parted(data: bytes, file: str) -> tuple[Any, list[Any]]:
    """Everything but the secondary sources, and those as a list of sections."""
    content = {key.strip().lower(): value for key, value in parse_document(data, file).content.items()}
    series = {key.strip().lower(): value for key, value in (content.pop("series", None) or {}).items()}
    given = series.pop("secondary", None) or []
    listed = given if isinstance(given, list) else [given]
    return (content, series), [{"files": given}] if listed and isinstance(listed[0], str) else listed


def _edits(text: str, root: Any, source: dict[str, str], first: bool) -> list[_Edit]:
    as_json = bool(root.flow_style)

    def key(name: str) -> str:
        return f'"{name}": ' if as_json else f"{name}: "

    item = json.dumps(source) if as_json else f"{{name: {source['name']}, files: {source['files']}}}"
    if (series := _value_of("series", root)) is None:
        indent = " " * (root.value[0][0].start_mark.column + 2)
        entry = f'"series": {{"secondary": [{item}]}}' if as_json else f"series:\n{indent}secondary: [{item}]"
        return [_added_to(root, entry, text)]
    if _is_blank(series):
        return [_in_place_of(series, f"{{{key('secondary')}[{item}]}}")]
    if (old := _value_of("secondary", series)) is None:
        return [_added_to(series, f"{key('secondary')}[{item}]", text)]
    if _is_blank(old):
        return [_in_place_of(old, f"[{item}]")]
    is_list = isinstance(old, yaml.SequenceNode) and isinstance(old.value[0], yaml.MappingNode)
    is_paths = not is_list and not isinstance(old, yaml.MappingNode)
    if isinstance(old, yaml.ScalarNode) or old.flow_style:
        if is_list:
            return [
                (old.value[0].start_mark.index, 0, f"{item}, ")
                if first
                else (old.value[-1].end_mark.index, 0, f", {item}")
            ]
        opening, closing = (f"{{{key('files')}", "}") if is_paths else ("", "")
        opening, closing = (f"[{item}, {opening}", f"{closing}]") if first else (f"[{opening}", f"{closing}, {item}]")
        return [(old.start_mark.index, 0, opening), (old.end_mark.index, 0, closing)]
    start, end, indent = _line_start(text, old.start_mark.index), _line_end(text, old), " " * old.start_mark.column
    edits = [(start, 0, f"{indent}- {item}\n") if first else (end, 0, f"\n{indent}- {item}")]
    if is_list:
        return edits
    # A lone source becomes an item of a list. Of two edits at one place, the later goes in front.
    lines = [place for place in range(start + 1, end) if text[place - 1] == "\n" and text[place] not in "\r\n"]
    opening_edit = (start, 0, f"{indent}- files:\n  ") if is_paths else (old.start_mark.index, 0, "- ")
    return [*((place, 0, "  ") for place in lines), opening_edit, *edits]


def _value_of(key: str, mapping: Any) -> Any:
    return next((value for name, value in mapping.value if str(name.value).strip().lower() == key), None)


def _is_blank(node: Any) -> bool:
    return not node.value or node.tag.endswith(":null")


def _in_place_of(node: Any, value: str) -> _Edit:
    start, end = node.start_mark.index, node.end_mark.index
    return start, end - start, value if end > start else f" {value}"


def _added_to(mapping: Any, entry: str, text: str) -> _Edit:
    if mapping.flow_style:
        return mapping.value[0][0].start_mark.index, 0, f"{entry}, "
    return _line_end(text, mapping), 0, f"\n{' ' * mapping.value[0][0].start_mark.column}{entry}"


def _line_start(text: str, place: int) -> int:
    return text.rfind("\n", 0, place) + 1


def _line_end(text: str, node: Any) -> int:
    """Of the last line that holds a value of the node. A block's own end lies past the comments that follow it."""
    while not isinstance(node, yaml.ScalarNode) and not node.flow_style:
        node = node.value[-1][1] if isinstance(node, yaml.MappingNode) else node.value[-1]
    end = len(text[: node.end_mark.index].rstrip())
    end = len(text) if (found := text.find("\n", end)) < 0 else found
    return end - (text[end - 1] == "\r")
