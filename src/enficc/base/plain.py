"""Our records as the plain values that JSON holds."""

import dataclasses
import json
from datetime import date
from decimal import Decimal
from typing import Any

from enficc.base.words import Message


def as_json(value: Any) -> str:
    """Messages are in English, and dates as in ISO 8601."""
    return json.dumps(value, default=_plain, allow_nan=False)


def _plain(value: Any) -> Any:
    if isinstance(value, Message):
        return str(value)
    if dataclasses.is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, date):
        return value.isoformat()
    return float(value) if isinstance(value, Decimal) else value.item()
