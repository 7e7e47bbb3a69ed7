"""How much of each interval a lidar or a sodar saw, and the records that rest on too little.

These instruments write a mean even from one sample. No resolution sets a threshold for that: the default is ours.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from enficc.base.channels import Floats, Mask
from enficc.base.evidence import Finding, note, warning
from enficc.base.text import squash
from enficc.base.words import msg
from enficc.readers.columns.lookalikes import words_of
from enficc.readers.columns.numbers import Numbers
from enficc.readers.columns.vocabulary import Column, height_in
from enficc.readers.containers.table import Rows, Table

DEFAULT_MIN_QUALITY_PCT = 80.0

_SHARE = re.compile(r"avail|disponib|recovery|recuperacion")
# Without a per cent sign, a "quality" is a flag, in which 0 is as likely to mean good.
_SHARE_IF_IN_PERCENT = re.compile(r"quality|calidad")
_COUNT = re.compile(r"packets|paquetes")
_OF_SOMETHING_ELSE = re.compile(r"turbu|\bti\b|vert|\b[zw] wind|temp|pres|hum")
_BRACKETS = re.compile(r"[(\[][^)\]]*[)\]]")
# No file states how many packets a whole interval holds, so its fullest records stand for that.
_FULL_RECORD_PERCENTILE = 90
# Of a source's records, left with no speed at any height.
_GAPS_TO_MENTION, _GAPS_TO_WARN_OF = 0.01, 0.05


@dataclass(frozen=True)
class Sifted:
    """Of one table's wind speeds, at all heights."""

    threshold_pct: float
    speeds: int
    dropped: int
    kept_under_default: int
    records: int
    emptied_records: int


def with_quality(columns: list[Column], table: Table) -> list[Column]:
    """Each wind column with the one that rates it: that which repeats its name, or else the only one of its height."""
    if not any(column.variable.startswith("wind") for column in columns):
        return columns
    read = {index for column in columns for index in column.indices}
    ratings: dict[float, list[int]] = {}
    for index in range(len(table.header)):
        if index not in read and _is_a_rating(heading := table.heading(index)) and (height_m := height_in(heading)):
            ratings.setdefault(height_m, []).append(index)
    if not ratings:
        return columns
    # As written: the plant file or the mast's records may give a column another height.
    written_m = {column: height_in(table.heading(column.indices[0])) or 0 for column in columns}

    def rating_of(column: Column) -> int | None:
        level = [other for other in columns if written_m[other] == written_m[column]]
        candidates = ratings.get(written_m[column], [])
        name = squash(_BRACKETS.sub("", table.header[column.indices[0]]))
        own = [index for index in candidates if name in table.keys[index]]
        one_anemometer = len({other.indices for other in level if other.variable == "wind_speed"}) <= 1
        fitting = own or (candidates if one_anemometer else [])
        return fitting[0] if len(fitting) == 1 else None

    return [replace(one, quality_index=rating_of(one)) if one.variable.startswith("wind") else one for one in columns]


def _is_a_rating(heading: str) -> bool:
    words = words_of(heading)
    named = _SHARE.search(words) or _COUNT.search(words) or ("%" in heading and _SHARE_IF_IN_PERCENT.search(words))
    return bool(named) and not _OF_SOMETHING_ELSE.search(words)


def _indices(columns: Sequence[Column]) -> set[int]:
    return {column.quality_index for column in columns if column.quality_index is not None}


def without_percent_signs(rows: Rows, columns: Sequence[Column]) -> Rows:
    texts = [str(index) for index in _indices(columns) if rows[index].dtype == pl.String]
    return Rows(rows.name, rows.frame.with_columns(pl.col(texts).str.strip_chars_end("% "))) if texts else rows


def qualities_pct(
    columns: Sequence[Column], table: Table, numbers: Mapping[int, Numbers], *, may_be_fractions: bool
) -> dict[int, Floats]:
    """By the rating's column. NaN where it states nothing, so that the record stays."""
    stated = {index: numbers[index].values for index in _indices(columns)}
    stated = {index: np.where((values >= 0) & (values < 999), values, np.nan) for index, values in stated.items()}
    counts = {index: values for index, values in stated.items() if _COUNT.search(table.keys[index])}
    shares = {index: values for index, values in stated.items() if index not in counts}
    if may_be_fractions and not any((values > 1).any() for values in shares.values()):
        shares = {index: np.round(100 * values, 6) for index, values in shares.items()}
    if counts:
        fullest = np.fmax.reduce(list(counts.values()))
        full = np.percentile(fullest[fullest > 0], _FULL_RECORD_PERCENTILE) if (fullest > 0).any() else 1
        counts = {index: 100 * values / full for index, values in counts.items()}
    return shares | counts


def sifted(speeds: Sequence[tuple[Mask, Floats]], threshold_pct: float) -> Sifted:
    """From where each anemometer has a value, and its quality."""
    present, quality_pct = (np.array(parts) for parts in zip(*speeds, strict=True))
    kept = present & ~(quality_pct < threshold_pct)
    return Sifted(
        threshold_pct,
        speeds=int(present.sum()),
        dropped=int((present & ~kept).sum()),
        kept_under_default=int((kept & (quality_pct < DEFAULT_MIN_QUALITY_PCT)).sum()),
        records=present.shape[1],
        emptied_records=int((present.any(axis=0) & ~kept.any(axis=0)).sum()),
    )


def on_quality(source: str, tables: Sequence[Sifted]) -> list[Finding]:
    findings = []
    for threshold_pct in dict.fromkeys(table.threshold_pct for table in tables):
        alike = [table for table in tables if table.threshold_pct == threshold_pct]
        if count := sum(table.dropped for table in alike):
            whose = msg("quality_limit.ours" if threshold_pct == DEFAULT_MIN_QUALITY_PCT else "quality_limit.set")
            share = count / sum(table.speeds for table in alike)
            findings.append(
                note("low_quality", source=source, count=count, value=share, threshold=threshold_pct, whose=whose)
            )
    if count := sum(table.kept_under_default for table in tables):
        findings.append(note("low_quality_kept", source=source, count=count, threshold=DEFAULT_MIN_QUALITY_PCT))
    emptied = sum(table.emptied_records for table in tables) / max(sum(table.records for table in tables), 1)
    if emptied > _GAPS_TO_MENTION:
        findings.append(
            (warning if emptied > _GAPS_TO_WARN_OF else note)("low_quality_gaps", source=source, value=emptied)
        )
    return findings
