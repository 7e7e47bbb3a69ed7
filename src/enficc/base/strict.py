"""The base of every settings model: unknown keys are refused, spelling is forgiven."""

import difflib
import re
from collections.abc import Collection, Mapping
from functools import cache
from typing import Any, Literal, TypeVar, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationError, ValidationInfo, field_validator, model_validator

from enficc.base.errors import InputError
from enficc.base.number_marks import reads_either_way
from enficc.base.text import excerpt, fold
from enficc.base.words import Message, msg

_DECIMAL_COMMA = re.compile(r"[+-]?(\d+|\d{1,3}(\.\d{3})+),\d+([eE][+-]?\d+)?")
_SPANISH_BOOLEANS = {"si": True, "verdadero": True, "falso": False}

# Pydantic's types of error whose words need no figure.
_WRONG_KINDS = {
    "missing": msg("bad_setting.missing"),
    "float_type": msg("bad_setting.float_type"),
    "float_parsing": msg("bad_setting.float_parsing"),
    "finite_number": msg("bad_setting.finite_number"),
    "int_type": msg("bad_setting.int_type"),
    "int_parsing": msg("bad_setting.int_parsing"),
    "int_parsing_size": msg("bad_setting.int_type"),
    "int_from_float": msg("bad_setting.int_from_float"),
    "bool_type": msg("bad_setting.bool_type"),
    "bool_parsing": msg("bad_setting.bool_parsing"),
    "string_type": msg("bad_setting.string_type"),
    "string_unicode": msg("bad_setting.string_type"),
    "list_type": msg("bad_setting.list_type"),
    "datetime_type": msg("bad_setting.datetime"),
    "datetime_parsing": msg("bad_setting.datetime"),
    "datetime_from_date_parsing": msg("bad_setting.datetime"),
    "datetime_object_invalid": msg("bad_setting.datetime"),
    "date_type": msg("bad_setting.date"),
    "date_parsing": msg("bad_setting.date"),
    "date_from_datetime_parsing": msg("bad_setting.date"),
    "date_from_datetime_inexact": msg("bad_setting.date"),
    "timezone_naive": msg("bad_setting.timezone_naive"),
}
_BOUNDS = {
    "greater_than": "bad_setting.greater_than",
    "greater_than_equal": "bad_setting.greater_than_equal",
    "less_than": "bad_setting.less_than",
    "less_than_equal": "bad_setting.less_than_equal",
}


class BadSetting(InputError, ValueError):
    """A validator's objection. A field whose name ends in ``key`` holds a key, which an XM request calls otherwise."""


class Strict(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True, use_attribute_docstrings=True
    )

    @model_validator(mode="before")
    @classmethod
    def _keys_in_any_case(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        # A key left blank means its default.
        return {str(key).strip().lower(): value for key, value in data.items() if value is not None}

    @field_validator("*", mode="before")
    @classmethod
    def _values_as_typed(cls, value: Any, info: ValidationInfo) -> Any:
        annotation: Any = cls.model_fields[str(info.field_name)].annotation
        return _forgive(value, _kinds(annotation))


Settings = TypeVar("Settings", bound=Strict)


@cache
def _kinds(annotation: Any) -> frozenset[Any]:
    if get_origin(annotation) is Literal:
        return frozenset([Literal])
    return frozenset([annotation]).union(*(_kinds(part) for part in get_args(annotation)))


def _forgive(value: Any, kinds: frozenset[Any]) -> Any:
    if isinstance(value, list):
        return [_forgive(item, kinds) for item in value]
    if isinstance(value, bool) and bool not in kinds:
        raise BadSetting("bad_setting.stray_boolean")
    if not isinstance(value, str) or str in kinds:
        return value
    if Literal in kinds:
        return fold(value)
    if bool in kinds:
        return _SPANISH_BOOLEANS.get(fold(value), value)
    if float in kinds or int in kinds:
        value = value.strip().replace("\N{MINUS SIGN}", "-")
        if "," in value and reads_either_way(value):  # A point is always decimal here.
            raise BadSetting("bad_setting.comma", decimal=value.replace(",", "."), whole=value.replace(",", ""))
        if _DECIMAL_COMMA.fullmatch(value):
            return value.replace(".", "").replace(",", ".")
    return value


def validated(model: type[Settings], given: Mapping[str, Any]) -> Settings:
    """Settings that came from a call, not from a file."""
    try:
        return model.model_validate(dict(given))
    except ValidationError as error:
        problem = error.errors()[0]
        said = with_value(cause_of(problem, model.model_fields), problem)
        raise InputError("bad_setting.given", place=".".join(map(str, problem["loc"])), problem=said) from error


def cause_of(problem: Mapping[str, Any], known_keys: Collection[str]) -> Message:
    """One of pydantic's errors in our words, from its type and context: its own text is only English."""
    kind, context = problem["type"], problem.get("ctx", {})
    if isinstance(context.get("error"), BadSetting):
        return context["error"].said
    if kind in _BOUNDS:
        (threshold,) = context.values()
        return msg(_BOUNDS[kind], threshold=threshold)
    match kind:
        case "extra_forbidden":
            return _unknown_key(str(problem["loc"][-1]), known_keys)
        case "model_type":
            return msg("bad_setting.model_type", value=excerpt(problem["input"]))
        case "literal_error":
            return msg("bad_setting.literal_error", choices=re.findall(r"'([^']*)'", context["expected"]))
        case "too_short":
            return msg("bad_setting.too_short", count=context["min_length"], value=context["actual_length"])
        case "too_long":
            return msg("bad_setting.too_long", count=context["max_length"], value=context["actual_length"])
        case "string_too_short":
            return msg("bad_setting.string_too_short", count=context["min_length"])
        case "string_too_long":
            return msg("bad_setting.string_too_long", count=context["max_length"])
        case "string_pattern_mismatch" if problem["loc"][-1:] == ("window_end",):
            return msg("bad_setting.month")
    return _WRONG_KINDS.get(kind, msg("bad_setting.other"))


def _unknown_key(key: str, known_keys: Collection[str]) -> Message:
    if key in known_keys:
        return msg("bad_setting.misplaced_key")
    close = sorted(other for other in known_keys if other.startswith(key + "_"))
    close = close or difflib.get_close_matches(key, known_keys)
    return msg("bad_setting.misspelt_key", key=close[0]) if close else msg("bad_setting.unknown_key")


def with_value(cause: Message, problem: Mapping[str, Any]) -> Message:
    """Adds what was given, where that is one value and is itself at fault."""
    if problem["type"] in ("extra_forbidden", "missing", "model_type") or isinstance(problem["input"], dict | list):
        return cause
    return msg("bad_setting.found", problem=cause, value=excerpt(problem["input"]))
