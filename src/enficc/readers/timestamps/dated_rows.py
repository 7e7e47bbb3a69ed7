"""The rows of a table that are one station's measurements, and their stamps as written."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import polars as pl

from enficc.base.errors import InputError
from enficc.base.evidence import Finding, note, warning
from enficc.base.text import shortened
from enficc.readers import statements
from enficc.readers.containers.table import Rows
from enficc.readers.layout import Layout
from enficc.readers.options import ReadOptions
from enficc.readers.timestamps import time_columns
from enficc.readers.timestamps.stamps import DateGuess, Stamps

# Ours. A footer of numbers has a row for each month and a few totals; a day of hours has more.
_LONGEST_FOOTER_ROWS = 20


class DatedRows(NamedTuple):
    rows: Rows
    stamps: Stamps
    skipped_lines: list[int]
    findings: list[Finding]


def dated_rows(layout: Layout, options: ReadOptions) -> DatedRows:
    """Titles and footers go; a mistyped stamp stops the read."""
    rows = layout.load()
    stamps = _stamps(layout, rows, options)
    keep = stamps.readable
    skipped_lines: list[int] = []
    lost: list[Finding] = []
    if not keep.all():
        skipped_lines, lost = _undated_lines(layout, rows, stamps)
        rows, stamps = rows.filter(keep), _subset(stamps, keep)
    layout.table.refuse_surplus_cells(rows)
    station, findings = layout.one_station(rows, stamps.seconds, options.station)
    if station is not None:
        rows, stamps = rows.filter(station), _subset(stamps, station.to_numpy())
    if stamps.dates_carried_down:
        findings = [*findings, note("dates_carried_down", file=rows.name, count=stamps.dates_carried_down)]
    if not stamps.has_clock:
        raise InputError("step_too_coarse.no_clock", file=rows.name)
    return DatedRows(rows, stamps, skipped_lines, [*findings, *lost])


def _stamps(layout: Layout, rows: Rows, options: ReadOptions) -> Stamps:
    try:
        return time_columns.stamps_of(rows, layout.roles, options.date_order or layout.convention.date_order)
    except InputError as error:
        headings = [layout.table.heading(index) for index in layout.roles.values()]
        # A stated order only breaks a tie: a spreadsheet may have rewritten the dates under it.
        stated = statements.date_order_stated(layout.table, headings)
        usual = stated or layout.convention.usual_date_order
        if error.code != "date_order_ambiguous" or usual is None:
            raise
        guess = DateGuess(usual, "stated" if stated else "usual")
        return replace(time_columns.stamps_of(rows, layout.roles, usual), guess=guess)


def _undated_lines(layout: Layout, rows: Rows, stamps: Stamps) -> tuple[list[int], list[Finding]]:
    """Their numbers, and a warning if they look like measurements that have lost their stamps."""
    undated = rows.filter(~stamps.readable)

    def joined(columns: Collection[int]) -> pl.Series:
        cells = [pl.col(str(index)).cast(pl.String).fill_null("").str.strip_chars() for index in columns]
        return undated.frame.select(pl.concat_str(cells or [pl.col("line").cast(pl.String)], separator=" ")).to_series()

    time_text = joined(list(layout.roles.values())).str.strip_chars()
    has_value = joined(layout.number_columns).str.contains(r"(^| )[-+]?[.,]?\d")
    dated_lines = rows.lines[stamps.readable]
    inside = pl.Series(undated.lines < dated_lines.max(initial=0))
    mistyped = has_value & (time_text.str.contains(r"^\W*\d") | (inside & (time_text == "")))
    mistyped |= has_value & inside & time_text.str.contains(r"\d:\d\d")
    if mistyped.any() or not len(dated_lines):
        row = mistyped.arg_max() or 0
        raise InputError("stamp_unreadable", file=rows.name, line=undated.line(row), value=shortened(time_text[row]))
    lines = undated.frame["line"]
    bare = lines.filter(has_value & (time_text == ""))
    lost = []
    if len(bare) > _LONGEST_FOOTER_ROWS:
        lost.append(warning("values_without_stamps", file=rows.name, line=bare[0], value=len(bare)))
    return lines.filter((time_text != "") | has_value).to_list(), lost


def _subset(stamps: Stamps, keep: np.ndarray) -> Stamps:
    offset_s = None if stamps.offset_s is None else stamps.offset_s[keep]
    return replace(stamps, seconds=stamps.seconds[keep], readable=stamps.readable[keep], offset_s=offset_s)
