"""Giving a plant file other values by changing only their characters, so that comments, layout and encoding stay.

A round trip through a YAML library would reflow the whole file, and drop the comments beside what is removed.
"""

import codecs
import json
import re
from collections.abc import Iterator
from difflib import SequenceMatcher
from typing import Any, NamedTuple

import yaml

from enficc.base.errors import InputError
from enficc.plant.document import parse_document

Content = dict[str, Any]

_BARE_WORD = re.compile(r"(?!(?i:null|true|false|yes|no|on|off|[yn])$)[A-Za-z][\w.-]*", re.ASCII)
_COMMENT = re.compile(r"(?<!\S)#[^\r\n]*")
# YAML takes these for line breaks, or refuses them, or reads them as a space.
_NEEDS_ESCAPE = re.compile("[\x7f-\xa0\u2028\u2029\ufeff\ufffe\uffff]")


class _Splice(NamedTuple):
    start: int
    end: int
    text: str


def content_of(data: bytes, name: str) -> Content:
    """What the file says, with lower-case keys and every value as text. No part is shared with another."""
    content = _as_text(parse_document(data, name).content)
    if not isinstance(content, dict):
        raise InputError("not_a_plant", file=name)
    return content


def rewritten(data: bytes, name: str, content: Content) -> bytes:
    """The file, saying ``content``. Raises ``InputError`` unless the result, read again, says just that."""
    old = content_of(data, name)
    try:
        encoding = encoding_of(data, otherwise="cp1252")
        text = data.decode(encoding)
        line_end = "\r\n" if "\r\n" in text else "\n"
        writer = _Writer(text, only_ascii=encoding == "cp1252")
        pieces, done = [], 0
        for splice in sorted(writer.changes(writer.root, old, content), key=lambda splice: splice[:2]):
            pieces += [text[done : splice.start], splice.text.replace("\n", line_end)]
            done = max(done, splice.end)
        edited = "".join([*pieces, text[done:]]).encode(encoding)
        if content_of(edited, name) == _as_text(content):
            return edited
    except (yaml.YAMLError, UnicodeError, InputError) as error:
        raise InputError("edit_refused.by_hand", file=name) from error
    raise InputError("edit_refused.by_hand", file=name)


def _as_text(value: Any) -> Any:
    if isinstance(value, dict):
        return {key.strip().lower(): _as_text(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_as_text(item) for item in value]
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return value if value is None or isinstance(value, str) else json.dumps(value)


def encoding_of(data: bytes, *, otherwise: str) -> str:
    """One that gives the same bytes back: UTF-16 by its mark, UTF-8, or else ``otherwise``."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16-le" if data.startswith(codecs.BOM_UTF16_LE) else "utf-16-be"
    return "utf-8" if data.decode(errors="replace").encode() == data else otherwise


def _is_block(node: Any) -> bool:
    return not isinstance(node, yaml.ScalarNode) and not node.flow_style


class _Writer:
    def __init__(self, text: str, *, only_ascii: bool) -> None:
        self._text = text.replace("\N{NO-BREAK SPACE}", " ")
        self._only_ascii = only_ascii
        self.root: Any = yaml.compose(self._text, yaml.SafeLoader)
        self._as_json = not _is_block(self.root)

    def changes(self, node: Any, old: Any, new: Any) -> Iterator[_Splice]:
        if old == _as_text(new):
            return
        if isinstance(old, dict) and isinstance(new, dict) and old and new:
            yield from self._in_mapping(node, old, new)
        elif isinstance(old, list) and isinstance(new, list) and old and new:
            yield from self._in_list(node, old, new)
        elif _is_block(node) and isinstance(old, dict) and isinstance(new, list) and _as_text(new[:1]) == [old]:
            yield from self._as_first_item(node, new[1:])
        else:
            yield self._whole(node, new)

    def _in_mapping(self, node: Any, old: Content, new: Content) -> Iterator[_Splice]:
        entries = {key.value.strip().lower(): (key, value) for key, value in node.value}
        gone = [entries[key] for key in entries if key in old and key not in new]
        if not all(_is_block(node) and self._opens_its_line(key) for key, _ in gone):
            yield self._whole(node, new)
            return
        for key, value in new.items():
            if key in entries:
                yield from self.changes(entries[key][1], old[key], value)
        yield from (self._without_lines(key.start_mark.index, value) for key, value in gone)
        # A key that the section only inherits gets an entry of its own.
        added = {key: value for key, value in new.items() if key not in entries and old.get(key) != _as_text(value)}
        if added and _is_block(node):
            indent = " " * node.value[0][0].start_mark.column
            lines = [line for key, value in added.items() for line in self._entry(key, value)]
            yield self._after(node, "".join(f"\n{indent}{line}" for line in lines))
        elif added:
            end = node.value[-1][1].end_mark.index
            yield _Splice(end, end, f", {self._inline(added)[1:-1]}")

    def _in_list(self, node: Any, old: list[Any], new: list[Any]) -> Iterator[_Splice]:
        before, after = ([json.dumps(item, sort_keys=True) for item in items] for items in (old, _as_text(new)))
        steps = SequenceMatcher(None, before, after, autojunk=False).get_opcodes()
        if len(old) == len(new):
            steps = [("replace", 0, len(old), 0, len(new))]
        elif not _is_block(node):
            yield self._whole(node, new)
            return
        indent = self._indent_of_dash(node.value[0])
        for _, first, last, new_first, new_last in steps:
            paired = min(last - first, new_last - new_first)
            for place in range(paired):
                yield from self.changes(node.value[first + place], old[first + place], new[new_first + place])
            yield from (self._without_lines(item.start_mark.index, item) for item in node.value[first + paired : last])
            if lines := "".join(f"\n{indent}- {self._inline(item)}" for item in new[new_first + paired : new_last]):
                start = self._before_line(node.value[0].start_mark.index)
                yield self._after(node.value[last - 1], lines) if last else _Splice(start, start, lines)

    def _as_first_item(self, node: Any, others: list[Any]) -> Iterator[_Splice]:
        """A lone section becomes the first of a list."""
        start, end, indent = node.start_mark.index, self._line_end(node), " " * node.start_mark.column
        yield _Splice(start, start, "- ")
        for line_start in re.compile(r"\n(?=[^\r\n])").finditer(self._text, start, end):
            yield _Splice(line_start.end(), line_start.end(), "  ")
        yield _Splice(end, end, "".join(f"\n{indent}- {self._inline(item)}" for item in others))

    def _whole(self, node: Any, new: Any) -> _Splice:
        start, end = node.start_mark.index, self._end(node)
        # A list may stand in its key's own column, where nothing else may.
        indent = "  " if _is_block(node) else " " * (start == end)
        break_line = f"\n{' ' * node.start_mark.column}{indent}"
        comments = "".join(comment + break_line for comment in self._comments(start, end, node))
        return _Splice(start, end, indent + comments + self._inline(new))

    def _without_lines(self, start: int, last: Any) -> _Splice:
        """Their comments stay."""
        line = self._text[self._text.rfind("\n", 0, start) + 1 : start]
        indent, end = " " * (len(line) - len(line.lstrip())), self._line_end(last)
        comments = "".join(f"\n{indent}{comment}" for comment in self._comments(start, end, last))
        return _Splice(self._before_line(start), end, comments)

    def _comments(self, start: int, end: int, node: Any) -> list[str]:
        text = list(self._text[start:end])
        for scalar in self._scalars(node):
            first, last = max(scalar.start_mark.index - start, 0), max(self._end(scalar) - start, 0)
            text[first:last] = "x" * (last - first)
        return _COMMENT.findall("".join(text))

    def _scalars(self, node: Any) -> Iterator[Any]:
        if isinstance(node, yaml.ScalarNode):
            yield node
            return
        for child in node.value:
            for part in child if isinstance(child, tuple) else [child]:
                yield from self._scalars(part)

    def _after(self, node: Any, text: str) -> _Splice:
        return _Splice(self._line_end(node), self._line_end(node), text)

    def _end(self, node: Any) -> int:
        """Of its last value. A block's own end lies past the comments that follow it."""
        while _is_block(node):
            node = node.value[-1][1] if isinstance(node, yaml.MappingNode) else node.value[-1]
        start = node.start_mark.index
        return start + len(self._text[start : node.end_mark.index].rstrip())

    def _line_end(self, node: Any) -> int:
        found = re.compile(r"\r?\n|\Z").search(self._text, self._end(node))
        assert found is not None
        return found.start()

    def _before_line(self, place: int) -> int:
        """Where the previous line ends."""
        line_feed = max(self._text.rfind("\n", 0, place), 0)
        return line_feed - self._text.endswith("\r", 0, line_feed)

    def _opens_its_line(self, node: Any) -> bool:
        return not self._text[node.start_mark.index - node.start_mark.column : node.start_mark.index].strip()

    def _indent_of_dash(self, item: Any) -> str:
        dash = self._text.rfind("-", 0, item.start_mark.index)
        return " " * (dash - self._text.rfind("\n", 0, dash) - 1)

    def _entry(self, key: str, value: Any) -> list[str]:
        if isinstance(value, list) and value:
            return [f"{self._inline(key)}:", *(f"  - {self._inline(item)}" for item in value)]
        return [f"{self._inline(key)}: {self._inline(value)}"]

    def _inline(self, value: Any) -> str:
        if isinstance(value, dict):
            return "{" + ", ".join(f"{self._inline(key)}: {self._inline(item)}" for key, item in value.items()) + "}"
        if isinstance(value, list):
            return "[" + ", ".join(map(self._inline, value)) + "]"
        if not isinstance(value, str):
            return _as_text(value) or "null"
        if _BARE_WORD.fullmatch(value) and not self._as_json:
            return value
        return _NEEDS_ESCAPE.sub(lambda odd: f"\\u{ord(odd[0]):04x}", json.dumps(value, ensure_ascii=self._only_ascii))
