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
        raise InputError(f"{name}: the file is empty. Write one with `enficc init`.")
    if name.lower().endswith(".json") or re.match(r'\s*\{\s*"', text):
        return Document(_parse_json(text, name))
    try:
        # Word processors and web pages leave no-break spaces where YAML needs plain ones.
        return _YamlBuilder(text.replace("\N{NO-BREAK SPACE}", " "), name).build()
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        cure = "Indent with spaces, and quote text that holds : or #"
        if "escape" in str(error.problem):
            cure = "Write a Windows path with / in place of \\, or in single quotes"
        raise InputError(f"{name}{line}: not valid YAML ({error.problem}). {cure}.") from error
    except yaml.YAMLError as error:
        raise InputError(f"{name}: not valid YAML: it holds control characters. Save it as plain text.") from error


def parse_settings(lines: list[str]) -> dict[str, Any]:
    """Settings given on the command line, each as a line of a plant file."""
    content = parse_document("\n".join(lines).encode(), "--set").content if lines else {}
    if not isinstance(content, dict):
        raise InputError("--set takes a key, a colon, a space and a value, such as --set 'label: end'.")
    return content


def _parse_json(text: str, name: str) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        for key, value in pairs:
            if mapping.setdefault(key, value) != value:
                raise InputError(f"{name}: the key {key!r} is given twice with different values. Keep one.")
        return mapping

    try:
        return json.loads(text, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"{name}, line {error.lineno}: not valid JSON ({error.msg}). Mend it there.") from error
    except (RecursionError, ValueError) as error:
        raise InputError(f"{name}: the JSON is nested too deeply or holds a huge number. Check the file.") from error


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
            raise self._error(event, f"nested deeper than the limit of {limits.PLANT_FILE_DEPTH} levels. Flatten it")
        before = self._values
        self._lines.setdefault(path, _line(event))
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise self._error(event, f"*{event.anchor} names no earlier anchor. Quote a pattern that starts with *")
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
                raise self._error(event, "a key must be plain text. Check the brackets and the indentation")
            key = event.value.strip().lower()
            if key in own:
                raise self._error(event, f"the key {key!r} is given twice. Keep one")
            self._lines[(*path, key)] = _line(event)
            own[key] = self._value(next(self._events), (*path, key))
            if key.isdigit() and own[key] is None:
                raise self._error(event, "inside { }, a comma ends the value. Write the decimal with a point")
        inherited = own.pop("<<") if isinstance(own.get("<<"), dict) else {}
        return dict(inherited) | own

    def _count(self, event: Any, values: int) -> None:
        self._values += values
        if self._values > limits.PLANT_FILE_VALUES:
            raise self._error(
                event, f"over the limit of {limits.PLANT_FILE_VALUES:,} values, aliases expanded. Use fewer aliases"
            )

    def _error(self, event: Any, problem: str) -> InputError:
        return InputError(f"{self._name}, line {_line(event)}: {problem}.")
