"""The files that describe a source, beside its measurements: its faulty periods and its instruments."""

from collections.abc import Callable
from functools import cache
from typing import Any

from pydantic import ValidationError

from enficc.base.evidence import Finding
from enficc.base.text import fold
from enficc.plant.fault_tables import read_faults
from enficc.plant.inline_table import mappings, with_plain_keys
from enficc.plant.sources import Series
from enficc.readers.mast.iea43 import read_iea43

Section = dict[str, Any]
Load = Callable[[str], bytes]


def inline_source_tables(content: Section, load: Load) -> list[Finding]:
    """Replace each such file's name in the plant file's content by what it says."""
    series = content.get("series")
    if not isinstance(series, dict):
        return []
    load, findings = cache(load), []
    for basis, sources in series.items():
        for source in mappings(sources):
            if isinstance(name := source.get("instruments"), str):
                instruments = read_iea43(load(name), name, str(source.get("name", basis)))
                source["instruments"] = instruments.model_dump(exclude_defaults=True)
            findings += _inline_faults(source, load, _utc_offset_h(series), is_declared=fold(str(basis)) == "declared")
    return findings


def _utc_offset_h(series: Section) -> float:
    try:
        return Series.model_validate({"utc_offset_h": with_plain_keys(series).get("utc_offset_h")}).utc_offset_h
    except ValidationError:
        return Series().utc_offset_h  # The whole plant's validation will name the line.


def _inline_faults(source: Section, load: Load, utc_offset_h: float, *, is_declared: bool) -> list[Finding]:
    """Files' names and typed periods may be mixed."""
    given = source.get("faults")
    entries = given if isinstance(given, list) else [given]
    names = [entry for entry in entries if isinstance(entry, str)]
    if not names:
        return []
    source["faults"], findings = [entry for entry in entries if not isinstance(entry, str)], []
    for name in names:
        faults, flags, found = read_faults(load(name), name, utc_offset_h, is_declared=is_declared)
        source["faults"] += faults
        source["flags"] = [*mappings(source.get("flags")), *flags]
        findings += found
    return findings
