"""Filling a template, in the current language. Every value is escaped unless it is our own markup."""

import re
from functools import cache
from typing import Any

import jinja2
from markupsafe import Markup, escape

from enficc.base.evidence import OUR_DEFAULT, OUR_SETTING
from enficc.base.language import current_language
from enficc.base.words import shown, source_name, tr
from enficc.pipeline.result import kwh_day_per_mw
from enficc.reports import formats
from enficc.reports.departures import as_typed
from enficc.reports.key_names import name_of_key, value_in_words
from enficc.uncertainty.offer import money

_HELPERS = (
    tr,
    shown,
    source_name,
    as_typed,
    money,
    name_of_key,
    value_in_words,
    formats.unit_of,
    formats.label,
    formats.number,
    formats.figure,
    formats.percent,
    formats.share,
    formats.model_of,
    formats.text_of,
    formats.long_month,
    formats.short_month_name,
    formats.check_found,
    formats.check_needed,
    formats.check_subject,
)


def _css_string(text: str) -> Markup:
    """HTML's escapes mean nothing inside a style sheet."""
    return Markup('"' + "".join(char if char.isalnum() else f"\\{ord(char):06x}" for char in text) + '"')


def _with_code(text: str) -> Markup:
    """Messages put keys and commands between backticks."""
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(text))))


@cache
def environment() -> jinja2.Environment:
    made = jinja2.Environment(
        loader=jinja2.PackageLoader("enficc.reports"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
        undefined=jinja2.StrictUndefined,
    )
    made.globals |= {helper.__name__: helper for helper in _HELPERS}
    made.globals |= {"per_mw": kwh_day_per_mw, "our_rules": (OUR_DEFAULT, OUR_SETTING)}
    made.filters |= {"css_string": _css_string, "figure": formats.figure, "as_typed": as_typed, "with_code": _with_code}
    made.filters["variable_name"] = lambda variable: formats.label(f"variable_name.{variable}")
    return made


def render(template: str, **values: Any) -> str:
    return environment().get_template(template).render(language=current_language(), **values)
