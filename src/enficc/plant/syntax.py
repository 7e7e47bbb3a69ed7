"""The YAML and JSON parsers' complaints, in our words. They come as English text with no code, so we match that."""

import json
import re

import yaml

from enficc.base.errors import InputError
from enficc.base.words import Message, msg

_ESCAPE = msg("yaml_slip.escape")
# Each pattern takes the wording of libyaml and that of PyYAML's own parser.
_YAML_SLIPS = {  # not a message
    "escape|hexdecimal": _ESCAPE,
    "cannot start any token": msg("yaml_slip.character"),
    "tab character": msg("yaml_slip.tab"),
    "mapping values are not allowed": msg("yaml_slip.stray_colon"),
    "sequence entries are not allowed": msg("yaml_slip.stray_dash"),
    "expected ':'": msg("yaml_slip.no_colon"),
    "expected key|expected <block end>": msg("yaml_slip.no_key"),
    "expected '-'": msg("yaml_slip.no_dash"),
    "expected ',' or ']'": msg("yaml_slip.unclosed", bracket="]"),
    "expected ',' or '}'": msg("yaml_slip.unclosed", bracket="}"),
    "node content": msg("yaml_slip.no_value"),
    "end of stream": msg("yaml_slip.open_quote"),
    "alphabetic or numeric": msg("yaml_slip.anchor"),
}
_JSON_SLIPS = {  # not a message
    "Expecting value": msg("json_slip.no_value"),
    "Expecting ','": msg("json_slip.no_delimiter", mark=","),
    "Expecting ':'": msg("json_slip.no_delimiter", mark=":"),
    "Expecting property name": msg("json_slip.no_name"),
    "trailing comma": msg("json_slip.trailing_comma"),
    "Extra data": msg("json_slip.extra_data"),
    "Unterminated string": msg("json_slip.open_quote"),
    "control character": msg("json_slip.control_character"),
    "escape": msg("json_slip.escape"),
}


def _slip(complaint: str, slips: dict[str, Message]) -> Message:
    return next((said for pattern, said in slips.items() if re.search(pattern, complaint)), msg("syntax_slip"))


def yaml_error(error: yaml.YAMLError, name: str) -> InputError:
    if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
        return InputError("bad_yaml.control_characters", file=name)
    slip, line = _slip(str(error.problem), _YAML_SLIPS), error.problem_mark.line + 1
    return InputError("bad_yaml.backslash" if slip == _ESCAPE else "bad_yaml", file=name, line=line, problem=slip)


def json_error(error: json.JSONDecodeError, name: str) -> InputError:
    return InputError("bad_json", file=name, line=error.lineno, problem=_slip(error.msg, _JSON_SLIPS))
