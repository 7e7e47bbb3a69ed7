"""A plant file's sections as YAML, with a comment on each value that ``init`` chose."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

from enficc.base.words import Message, tr

_COMMENT_COLUMN = 34
_SAFE_WORD = re.compile(r"(?!(?i:null|true|false|yes|no|on|off|[yn])$)[A-Za-z][\w.-]*", re.ASCII)
# Lists whose many items read best one to a line.
_TABLES = {"curve", "turbines", "circuits"}


def marked_yaml(content: Mapping[str, Any], chosen: Mapping[str, Message]) -> str:
    return "\n".join(_lines(content, chosen, ""))


def _lines(section: Mapping[str, Any], chosen: Mapping[str, Message], indent: str) -> Iterator[str]:
    for key, value in section.items():
        nested = isinstance(value, dict | list)
        line = f"{indent}{key}:" if nested else f"{indent}{key}: {_inline(value)}"
        yield f"{line:<{_COMMENT_COLUMN}}  # {tr('init_chose.mark', why=chosen[key])}" if key in chosen else line
        if isinstance(value, dict):
            yield from _lines(value, chosen, indent + "  ")
        for item in value if isinstance(value, list) else []:
            if key in _TABLES or not isinstance(item, dict):
                yield f"{indent}  - {_inline(item)}"
            else:
                first, *rest = _lines(item, chosen, indent + "    ")
                yield from (f"{indent}  - {first.lstrip()}", *rest)


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_inline(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_inline, value)) + "]"
    if isinstance(value, float):
        return f"{value:.12g}"
    if isinstance(value, str) and _SAFE_WORD.fullmatch(value):
        return value
    # YAML takes a few more characters for line breaks than JSON does.
    return re.sub(
        r"[\x7f-\xa0\u2028\u2029]", lambda odd: f"\\u{ord(odd[0]):04x}", json.dumps(value, ensure_ascii=False)
    )
