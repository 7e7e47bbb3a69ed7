"""The auction's page as a workbook: a summary, the plants, their doubts and their settings."""

from collections.abc import Sequence
from typing import Any

import polars as pl

from enficc.base.words import tr
from enficc.pipeline.result import Doubt
from enficc.reports.auction import Auction, Row
from enficc.reports.departures import Departure, as_typed
from enficc.reports.formats import model_of, text_of
from enficc.reports.summaries import auction_summary, in_kwh_day
from enficc.reports.workbooks import AMOUNT, CHANGE, RATIO, SHARE, WHOLE, workbook_bytes

_TEXT = ""

# A header, the number format or _TEXT, and the value.
Cell = tuple[str, str, Any]


def auction_workbook(auction: Auction) -> bytes:
    rows = auction.rows
    tables = {
        tr("page.plants"): [_plant(row) for row in rows],
        tr("page.doubts"): [_doubt(row, doubt) for row in rows for doubt in row.result.doubts],
        tr("page.settings"): [_setting(row, departure) for row in rows for departure in row.departures],
    }
    filled = {title: table for title, table in tables.items() if table}
    formats = {header: kind for table in filled.values() for header, kind, _ in table[0]}
    return workbook_bytes(
        {title: _frame(table) for title, table in filled.items()}, "enficc", auction_summary(auction), formats
    )


def _frame(table: Sequence[Sequence[Cell]]) -> pl.DataFrame:
    schema = {header: pl.Float64 if kind else pl.String for header, kind, _ in table[0]}
    return pl.DataFrame([[value for _, _, value in cells] for cells in table], schema=schema, orient="row")


def _names(row: Row) -> list[Cell]:
    return [(tr("page.plant"), _TEXT, row.name), ("plant_id", _TEXT, row.result.plant_id)]


def _plant(row: Row) -> list[Cell]:
    result, measured = row.result, row.measured
    return [
        *_names(row),
        (tr("page.technology"), _TEXT, result.technology and tr(f"page.technology.{result.technology}")),
        (tr("page.status"), _TEXT, tr(f"page.status.{result.status}")),
        ("CEN, MW", AMOUNT, result.cen_mw),
        (in_kwh_day("ENFICC"), WHOLE, result.enficc_kwh_day),
        (tr("page.in_total"), _TEXT, tr("page.counted.yes" if row.is_counted else "page.counted.no")),
        (tr("page.per_mw"), WHOLE, row.per_mw),
        (tr("page.against_peers"), CHANGE, row.against_peers),
        (tr("page.basis"), _TEXT, result.data_basis and tr(f"page.basis_{result.data_basis}")),
        (tr("page.factor"), AMOUNT, result.secondary_factor),
        ("IHF", SHARE, result.ihf),
        (tr("page.first_month"), _TEXT, result.first_month),
        (tr("page.last_month"), _TEXT, result.last_month),
        (tr("page.critical_month"), _TEXT, result.critical_month),
        ("r", RATIO, row.r),
        (tr("page.measured_share"), SHARE, measured and measured.share),
        (tr("page.measured_months"), AMOUNT, measured and measured.months),
        (tr("page.open_doubts"), WHOLE, result.open_doubts),
        (in_kwh_day(tr("page.largest_price")), WHOLE, result.largest_price_kwh_day),
        (tr("page.settings_changed"), WHOLE, len(row.departures) if result.run_id else None),
        (tr("page.stands_out"), _TEXT, ", ".join(tr(f"page.mark.{mark}") for mark in row.marks) or None),
        (tr("page.model"), _TEXT, result.model and model_of(result)),
        (tr("page.synthetic_data"), _TEXT, tr("page.yes") if result.synthetic else None),
        (tr("page.run"), _TEXT, result.run_id),
        (tr("page.reason"), _TEXT, None if result.status == "ok" else result.findings[0].text()),
    ]


def _doubt(row: Row, doubt: Doubt) -> list[Cell]:
    return [
        *_names(row),
        (tr("page.code"), _TEXT, doubt.code),
        (tr("page.status"), _TEXT, tr(f"page.doubt_status.{doubt.doubt_status}")),
        (in_kwh_day(tr("page.price")), WHOLE, doubt.price_kwh_day),
        (in_kwh_day(tr("page.enficc_without")), WHOLE, doubt.enficc_without_kwh_day),
        (tr("page.price_assumes"), _TEXT, text_of(doubt.without_said, doubt.without)),
        (tr("page.doubt"), _TEXT, text_of(doubt.said, doubt.message)),
        (tr("page.accepted_because"), _TEXT, doubt.accepted_because),
    ]


def _setting(row: Row, departure: Departure) -> list[Cell]:
    return [
        *_names(row),
        (tr("page.setting"), _TEXT, departure.key),
        (tr("page.value"), _TEXT, as_typed(departure.value)),
        (tr("page.default"), _TEXT, as_typed(departure.default)),
        (in_kwh_day(tr("page.price")), WHOLE, departure.doubt and departure.doubt.price_kwh_day),
    ]
