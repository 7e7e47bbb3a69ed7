"""YAML and JSON into plain values, with the line of each, within stated limits."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import yaml

from enficc.base import limits
from enficc.base.errors import InputError
from enficc.base.text import as_utf8
from enficc.plant.syntax import json_error, yaml_error

Path = tuple[str | int, ...]

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_NULLS = ("", "~", "null", "Null", "NULL")


@dataclass
class Document:
    content: Any
    lines: dict[Path, int] = field(default_factory=dict)

    def line_of(self, path: Path) -> int | None:
        """The line of the value, or of the nearest section that holds it."""
        return next((self.lines[path[:end]] for end in range(len(path), 0, -1) if path[:end] in self.lines), None)


def parse_document(data: bytes, name: str) -> Document:
    text = as_utf8(data, name).decode()
    if not text.strip():
        raise InputError("invalid_plant.empty", file=name)
    if name.lower().endswith(".json") or re.match(r'\s*\{\s*"', text):
        return Document(_parse_json(text, name))
    try:
        # Word processors and web pages leave no-break spaces where YAML needs plain ones.
        return _YamlBuilder(text.replace("\N{NO-BREAK SPACE}", " "), name).build()
    except yaml.YAMLError as error:
        raise yaml_error(error, name) from error


def parse_settings(lines: list[str]) -> dict[str, Any]:
    """Settings given on the command line, each as a line of a plant file."""
    content = parse_document("\n".join(lines).encode(), "--set").content if lines else {}
    if not isinstance(content, dict):
        raise InputError("bad_setting.set_form")
    return content


def _parse_json(text: str, name: str) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        for key, value in pairs:
            if mapping.setdefault(key, value) != value:
                raise InputError("bad_json.repeated_key", file=name, key=key)
        return mapping

    try:
        return json.loads(text, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        raise json_error(error, name) from error
    except (RecursionError, ValueError) as error:
        raise InputError("bad_json.too_deep", file=name) from error


def _line(event: Any) -> int:
    return event.start_mark.line + 1


class _YamlBuilder:
    """Scalars stay text, for the schema to convert: YAML's own guesses turn 010 into 8 and NO into false."""

    def __init__(self, text: str, name: str) -> None:
        self._events: Iterator[Any] = yaml.parse(text, Loader=_LOADER)
        self._name = name
        self._lines: dict[Path, int] = {}
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._values = 0

    def build(self) -> Document:
        documents = [
            self._value(next(self._events), ()) for event in self._events if isinstance(event, yaml.DocumentStartEvent)
        ]
        documents = [document for document in documents if document is not None]
        return Document(documents[0] if len(documents) == 1 else documents, self._lines)

    def _value(self, event: Any, path: Path) -> Any:
        if len(path) > limits.PLANT_FILE_DEPTH:
            raise InputError("bad_yaml.too_deep", file=self._name, line=_line(event), threshold=limits.PLANT_FILE_DEPTH)
        before = self._values
        self._lines.setdefault(path, _line(event))
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise InputError("bad_yaml.no_anchor", file=self._name, line=_line(event), anchor=event.anchor)
            value, size = self._anchors[event.anchor]
            self._count(event, size)
            return value
        self._count(event, 1)
        if isinstance(event, yaml.ScalarEvent):
            value = None if not event.style and event.value in _NULLS else event.value
        elif isinstance(event, yaml.SequenceStartEvent):
            value = []
            while not isinstance(item := next(self._events), yaml.SequenceEndEvent):
                value.append(self._value(item, (*path, len(value))))
        else:
            value = self._mapping(path)
        if event.anchor:
            self._anchors[event.anchor] = (value, self._values - before)
        return value

    def _mapping(self, path: Path) -> dict[str, Any]:
        own: dict[str, Any] = {}
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise InputError("bad_yaml.complex_key", file=self._name, line=_line(event))
            key = event.value.strip().lower()
            if key in own:
                raise InputError("bad_yaml.repeated_key", file=self._name, line=_line(event), key=key)
            self._lines[(*path, key)] = _line(event)
            own[key] = self._value(next(self._events), (*path, key))
            if key.isdigit() and own[key] is None:
                raise InputError("bad_yaml.decimal_comma", file=self._name, line=_line(event))
        inherited = own.pop("<<") if isinstance(own.get("<<"), dict) else {}
        return dict(inherited) | own

    def _count(self, event: Any, values: int) -> None:
        self._values += values
        if self._values > limits.PLANT_FILE_VALUES:
            raise InputError(
                "bad_yaml.too_many_values", file=self._name, line=_line(event), threshold=limits.PLANT_FILE_VALUES
            )
