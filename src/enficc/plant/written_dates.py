"""Dates in a plant file, as people and our Spanish messages write them."""

from typing import Any

from enficc.base.strict import BadSetting
from enficc.readers.timestamps.stamps import readings_of


def as_iso(value: Any) -> Any:
    """``4 feb 2017`` or ``25/11/2017 8:00`` in ISO 8601. Anything else is left for the schema to judge."""
    if not isinstance(value, str) or value[:4].isdigit():
        return value
    readings = readings_of(value)
    if len(readings) > 1:
        raise BadSetting("bad_setting.two_dates", choices=readings)
    return readings[0] if readings else value
