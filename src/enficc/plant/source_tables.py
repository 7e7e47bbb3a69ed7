"""The files that describe a source, beside its measurements: its faulty periods."""

from collections.abc import Callable
from typing import Any

from enficc.base.evidence import Finding
from enficc.plant.inline_table import inline_table, mappings
from enficc.readers.records import Field

_FAULTS = [
    Field("sensor", "text", ("variable", "channel", "canal"), required=False),
    Field("start", "time", ("inicio", "desde", "from")),
    Field("end", "end_time", ("stop", "fin", "hasta", "to")),
    Field("reason", "text", ("motivo", "causa"), required=False),
]


def inline_source_tables(content: dict[str, Any], load: Callable[[str], bytes]) -> list[Finding]:
    """Replace each such file's name in the plant file's content by what it says."""
    series = content.get("series")
    for sources in series.values() if isinstance(series, dict) else []:
        for source in mappings(sources):
            inline_table(source, "faults", _FAULTS, load)
    return []
