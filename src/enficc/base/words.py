"""What is said to users is data: a key into the catalogues, and fields. docs/architecture.md lists the formats."""

import re
import string
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cache
from numbers import Integral, Real
from typing import Any

from enficc.base.catalogues import Language, templates_of
from enficc.base.language import current_language

# A message's fields, as its maker gives them.
Facts = dict[str, Any]

_LOCALES = {"es": "es_CO", "en": "en"}
# English keeps to ISO 8601, as the files and the JSON do.
_ISO_LENGTHS = {"month": len("2020-01"), "date": len("2020-01-01"), "time": len("2020-01-01 00:00"), "second": 19}
_CLDR_PATTERNS = {"month": "MMM y", "date": "d MMM y", "time": "d MMM y, HH:mm", "second": "d MMM y, HH:mm:ss"}
_JOINTS = {"list": "list.comma", "and": "list.and", "or": "list.or", "clauses": "list.semicolon"}
_SEPARATORS = {"lines": "\n", "sentences": " "}
_MOST_DECIMALS = 6
# The series of a mast that serves several hub heights is stored under this English name.
_SERIES_AT_A_HEIGHT = re.compile(r"(.+) at (\d+(?:\.\d+)?) m")
# A source that the plant file does not name is stored under its section's key.
_UNNAMED_SOURCE = re.compile(r"(site|secondary|declared)(-\d+)?")
_FIELDS_WITH_A_SOURCE = ("source", "secondary", "mast", "one", "other")
_RANGE = re.compile(r"\{low: (\S+), high: (\S+)\}")


@dataclass(frozen=True)
class Message:
    """``key`` is a code, with a dot and a name after it where the code has several wordings.

    ``fields`` are plain JSON values, so a stored message reads in any language.
    """

    key: str
    fields: dict[str, Any] = field(default_factory=dict)

    @property
    def cause(self) -> "Message":
        """Itself, unless it only says in which file or line another message arose."""
        return Message(**self.fields["problem"]).cause if self.key.startswith("at.") else self

    @property
    def code(self) -> str:
        return self.cause.key.partition(".")[0]

    def text(self, language: Language | None = None) -> str:
        """In the user's language unless one is given. A key that the catalogue lacks stands for itself."""
        language = language or current_language()
        templates = templates_of(language).get(self.key)
        if templates is None:
            return self.key
        sources = (name for name in _FIELDS_WITH_A_SOURCE if isinstance(self.fields.get(name), str))
        fields = self.fields | {name: source_name(self.fields[name], language) for name in sources}
        return _Formatter(language).vformat(templates[fields.get("count") != 1], (), fields)

    def __str__(self) -> str:
        return self.text("en")


def msg(key: str, /, **fields: object) -> Message:
    return Message(key, {name: _plain(value) for name, value in fields.items()})


def tr(key: str, /, **fields: object) -> str:
    """A message, at once, in the user's language."""
    return msg(key, **fields).text()


def shown(value: object, spec: str = "", language: Language | None = None) -> str:
    """One value, as a template's ``{value:spec}`` would give it."""
    return _Formatter(language or current_language()).format_field(_plain(value), spec)


def source_name(name: str, language: Language | None = None) -> str:
    """A source or a series, for people. A name that the plant file gives stays as typed."""
    if unnamed := _UNNAMED_SOURCE.fullmatch(name):
        return msg(f"unnamed_source.{unnamed[1]}", number=unnamed[2]).text(language)
    if named := _SERIES_AT_A_HEIGHT.fullmatch(name):
        return msg("series_at_height", mast=named[1], height_m=float(named[2])).text(language)
    return name


def _plain(value: Any) -> Any:
    if value is None or isinstance(value, str | bool | dict):  # A dict is a message that is plain already.
        return value
    if isinstance(value, Message):
        return {"key": value.key, "fields": value.fields}
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real) or hasattr(value, "as_integer_ratio"):
        return float(value) if abs(value) < float("inf") else str(value)  # JSON has no NaN.
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return [_plain(item) for item in value]
    return str(value)


class _Formatter(string.Formatter):
    def __init__(self, language: Language) -> None:
        self._language = language

    def convert_field(self, value: Any, conversion: str | None) -> Any:
        """``!r`` quotes each item of a list."""
        if isinstance(value, list):
            return [self.convert_field(item, conversion) for item in value]
        return super().convert_field(value, conversion)

    def format_field(self, value: Any, format_spec: str) -> str:
        if value is None:
            return ""
        if isinstance(value, list):
            return self._joined(value, *format_spec.partition("/")[::2])
        if isinstance(value, dict):
            return Message(value["key"], value["fields"]).text(self._language)
        if format_spec == "term":
            return _term(str(value), self._language)
        if format_spec == "source":
            return source_name(str(value), self._language)
        if format_spec == "setting":
            return _setting(value, self._language)
        if format_spec in _ISO_LENGTHS or format_spec in ("long_month", "month_name"):
            return _moment(value, format_spec, self._language)
        if isinstance(value, str | bool):
            return str(value)
        if format_spec == "raw":
            return f"{value:.12g}"
        return _number(value, format_spec, self._language)

    def _joined(self, items: list[Any], joint: str, item_spec: str) -> str:
        parts = [self.format_field(item, item_spec) for item in items]
        if joint in _SEPARATORS or len(parts) < 2:
            return _SEPARATORS.get(joint, "").join(parts)
        templates = templates_of(self._language)
        between = templates[_JOINTS["clauses" if joint == "clauses" else "list"]][0]
        return between.join(parts[:-1]) + templates[_JOINTS[joint or "list"]][0] + parts[-1]


def _term(name: str, language: Language) -> str:
    return templates_of(language).get(f"term.{name}", (name,))[0]


def _setting(value: str | float, language: Language) -> str:
    """A plant file's value, to be read and not typed."""
    if not isinstance(value, str):
        return _number(value, ".12g", language)
    if bounds := _RANGE.fullmatch(value):
        return msg("setting.range", low=float(bounds[1]), high=float(bounds[2])).text(language)
    return _term(value, language)


def _number(value: float, spec: str, language: Language) -> str:
    if spec.endswith("%~"):
        spec = _enough_decimals(value, spec[:-1])
    text = format(value, spec or ("" if isinstance(value, int) else "g"))
    return text if language == "en" else re.sub(r"(?<=\d)%", " %", text.translate(_marks(language)))


def _enough_decimals(share: float, spec: str) -> str:
    """A share that is not zero does not show as zero."""
    sign, _, decimals = spec[:-1].partition(".")
    specs = (f"{sign}.{places}%" for places in range(int(decimals), _MOST_DECIMALS + 1))
    return next((one for one in specs if re.search("[1-9]", format(share, one))), spec)


@cache
def _marks(language: Language) -> dict[int, str]:
    from babel import numbers

    name = _LOCALES[language]
    return {ord(","): numbers.get_group_symbol(name), ord("."): numbers.get_decimal_symbol(name)}


def _moment(value: str | int, spec: str, language: Language) -> str:
    """``value`` is in ISO 8601, or is a month's number."""
    if language == "en" and spec in _ISO_LENGTHS:
        return str(value).replace("T", " ")[: _ISO_LENGTHS[spec]]
    from babel import dates

    if isinstance(value, int):
        return dates.get_month_names("wide", locale=_LOCALES[language])[value]
    try:
        moment = datetime.fromisoformat(value + "-01" if len(value) == _ISO_LENGTHS["month"] else value)
    except ValueError:  # A mistyped year that no calendar holds.
        return value
    if spec == "long_month":
        return dates.format_skeleton("yMMMM", moment, locale=_LOCALES[language])
    return dates.format_datetime(moment, _CLDR_PATTERNS[spec], locale=language)
