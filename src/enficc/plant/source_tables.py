"""The files that describe a source, beside its measurements: its faulty periods and its instruments."""

from collections.abc import Callable
from datetime import timedelta
from functools import cache
from typing import Any

from enficc.base.errors import InputError
from enficc.base.evidence import Finding
from enficc.base.text import fold
from enficc.plant.inline_table import inline_table, mappings
from enficc.readers.mast.iea43 import read_iea43
from enficc.readers.records import Field, has_column, read_records

_FAULTS = [
    Field("sensor", "text", ("variable", "channel", "canal"), required=False),
    Field("start", "time", ("inicio", "desde", "from", "start time")),
    Field("end", "end_time", ("stop", "fin", "hasta", "to", "end time")),
    Field("reason", "text", ("motivo", "causa"), required=False),
]
_FLAGGING_LOG = [
    Field("data_column", "text"),
    Field("flag_name", "text", ("flag",), may_be_blank=True),
    Field("start_time", "time"),
    Field("end_time", "time"),
]


def inline_source_tables(content: dict[str, Any], load: Callable[[str], bytes]) -> list[Finding]:
    """Replace each such file's name in the plant file's content by what it says."""
    series, load = content.get("series"), cache(load)
    for basis, sources in series.items() if isinstance(series, dict) else []:
        for source in mappings(sources):
            if isinstance(name := source.get("instruments"), str):
                instruments = read_iea43(load(name), name, str(source.get("name", basis)))
                source["instruments"] = instruments.model_dump(exclude_defaults=True)
            if isinstance(name := source.get("faults"), str) and has_column(load(name), name, _FLAGGING_LOG[0]):
                _inline_flags(source, load(name), name, is_declared=fold(str(basis)) == "declared")
            inline_table(source, "faults", _FAULTS, load)
    return []


def _inline_flags(source: dict[str, Any], data: bytes, name: str, *, is_declared: bool) -> None:
    source["faults"], flags = [], []
    for line, column, reason, start, end in read_records(data, name, _FLAGGING_LOG)[0].rows():
        if end <= start:
            raise InputError("flag_reversed", file=name, line=line)
        if is_declared:
            # A declared series is never changed, and its faults are only reported.
            last = end - timedelta(seconds=1)
            source["faults"].append({"sensor": column, "start": start, "end": last, "reason": reason or ""})
        else:
            flags.append({"column": column, "start": start, "end": end, "reason": reason or ""})
    source["flags"] = [*mappings(source.get("flags")), *flags]
