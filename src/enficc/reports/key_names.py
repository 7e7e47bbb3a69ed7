"""The plant file's keys and values as a reader would say them."""

import re
from typing import Any

from pydantic import BaseModel

from enficc.base.catalogues import templates_of
from enficc.base.words import shown, tr
from enficc.plant.series_settings import Range
from enficc.reports.departures import MOST_LISTED
from enficc.reports.formats import figure


def name_of_key(path: str) -> str:
    """Of a key, alone or after its sections. One that this release does not know stands for itself."""
    *sections, key = re.sub(r"\[\d+\]", "", path).split(".")
    section = sections[-1] if sections else ""
    if section == "switches":
        return tr("key.of_section", section=tr("key.switches"), key=tr(f"page.switch.{key}"))
    if f"key.{key}" not in templates_of("en"):
        return path
    if section in ("units", "time_columns", "instruments", "creg_201"):
        return tr("key.of_section", section=tr(f"key.{section}"), key=tr(f"key.{key}"))
    return tr(f"key.{key}")


def value_in_words(value: Any) -> str:
    if value is None or value in ([], {}):
        return "—"
    if isinstance(value, Range):
        return tr("page.between", low=figure(value.low), high=figure(value.high))
    if isinstance(value, bool):
        return tr("page.counted.yes" if value else "page.counted.no")
    if isinstance(value, dict):
        return "; ".join(f"{key}: {value_in_words(item)}" for key, item in value.items())
    if isinstance(value, list):
        if len(value) > MOST_LISTED or isinstance(value[0], BaseModel):
            return tr("page.entries", count=len(value))
        return "; ".join(map(value_in_words, value))
    if isinstance(value, float):
        return shown(value, ".6g")
    return shown(value, "term")
