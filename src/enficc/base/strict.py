"""The base of every settings model: unknown keys are refused, spelling is forgiven."""

import re
from collections.abc import Mapping
from functools import cache
from typing import Any, Literal, TypeVar, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationError, ValidationInfo, field_validator, model_validator

from enficc.base.errors import InputError
from enficc.base.text import fold

_DECIMAL_COMMA = re.compile(r"[+-]?(\d+|\d{1,3}(\.\d{3})+),\d+([eE][+-]?\d+)?")
_DECIMAL_OR_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_SPANISH_BOOLEANS = {"si": True, "verdadero": True, "falso": False}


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
        raise ValueError("expected a number or text, not true or false")
    if not isinstance(value, str) or str in kinds:
        return value
    if Literal in kinds:
        return fold(value)
    if bool in kinds:
        return _SPANISH_BOOLEANS.get(fold(value), value)
    if float in kinds or int in kinds:
        value = value.strip().replace("\N{MINUS SIGN}", "-")
        if _DECIMAL_OR_THOUSANDS.fullmatch(value):
            raise ValueError(f"write {value.replace(',', '.')} or {value.replace(',', '')}: the comma can mean either")
        if _DECIMAL_COMMA.fullmatch(value):
            return value.replace(".", "").replace(",", ".")
    return value


def validated(model: type[Settings], given: Mapping[str, Any]) -> Settings:
    """Settings that came from a call, not from a file."""
    try:
        return model.model_validate(dict(given))
    except ValidationError as error:
        problem = error.errors()[0]
        raise InputError(
            f"{'.'.join(map(str, problem['loc']))}: {problem['msg']} (found {problem['input']!r})."
        ) from error
