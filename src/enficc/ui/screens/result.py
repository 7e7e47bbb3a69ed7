"""The result's tab: the figures, the papers, the checks and the history of runs."""

import re
from collections import defaultdict
from functools import partial
from typing import Any

from nicegui import ui

from enficc.audit.diff import Changed, Difference
from enficc.base.evidence import Check, totals_of
from enficc.base.words import Message, msg, shown, source_name, tr
from enficc.pipeline.result import Result
from enficc.reports import formats
from enficc.reports.formats import figure, label, number
from enficc.ui import papers
from enficc.ui.examination import PastRun
from enficc.ui.history import MONTHS, SOURCE
from enficc.ui.screens import charts, offer, widgets
from enficc.ui.screens.charts import Chart
from enficc.ui.screens.form import choice_name, label_of
from enficc.ui.screens.plant import PlantPage
from enficc.ui.screens.widgets import Cell, box, text
from enficc.ui.ways_out import is_stopped_by_site_data

_MOST_CHANGES_SHOWN = 8
_STAMP = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d")
_OF_AN_ENTRY = re.compile(r"(?:.*\.)?(faults(?=\[)|accept(?=\[)|unconfirmed)(?:(?<!unconfirmed)\[\d+\])?")


def show(page: PlantPage) -> None:
    result = page.found.result
    if result.status == "rejected":
        with box("line said error"):
            text(result.findings[0].text(), "grow")
            page.screen.button(tr("ui.ways_out"), partial(page.open_tab, "doubts"), "to-ways-out", style="outline")
    elif is_stopped_by_site_data(page.plant, result):
        with box("line"):  # The page has the error above every tab.
            page.screen.button(tr("ui.ways_out"), partial(page.open_tab, "doubts"), "to-ways-out", style="outline")
    elif result.open_doubts:
        with box("line said warning"):
            text(tr("ui.doubts_stand", count=result.open_doubts), "grow")
            page.screen.button(tr("ui.see_doubts"), partial(page.open_tab, "doubts"), "to-doubts", style="outline")
    for source in page.found.unused_sources:  # No warning: of two sound rivals, one is always left over.
        widgets.said(tr("ui.source_unused", source=source))
    if result.status == "ok":
        with widgets.card():
            widgets.facts(_facts(result))
            text(tr("page.em"), tag="h3")
            Chart("monthly", tr("page.em"), charts.monthly(result))
            _months(result)
    if page.found.offer is not None:
        offer.show(page.found.offer)
    if result.status != "error":
        _downloads(page)
        _checks(result)
    _history(page.found.history)


def _facts(result: Result) -> list[tuple[str, str]]:
    facts = [
        (tr("page.critical_month"), formats.long_month(result.critical_month)),
        (tr("ui.lowest_em"), tr("ui.amount", value=result.lowest_em_kwh_day)),
        (tr("page.cap"), tr("ui.amount", value=result.cap_kwh_day)),
        (tr("page.binding"), tr("page.cap" if result.binding == "cap" else "page.critical_month")),
        ("CEN", f"{figure(result.cen_mw)} MW"),
        ("IHF", figure(result.ihf)),
        (tr("page.window"), tr("ui.months", start=result.first_month, end=result.last_month)),
        (tr("page.basis"), tr(f"page.basis_{result.data_basis}")),
    ]
    if result.secondary_factor is not None:
        facts.append((tr("ui.factor"), figure(result.secondary_factor)))
    for name, value in result.alternatives_kwh_day.items():
        facts.append((label(f"alternative.{name}"), tr("ui.amount", value=value)))
    return [*facts, (tr("page.run"), str(result.run_id))]


def _months(result: Result) -> None:
    em = {month.month: month.em_kwh_day for month in result.monthly}
    names = [formats.short_month_name(month) for month in range(1, 13)]
    with widgets.folded(tr("page.em_table")):
        rows = [
            [year, *(number(em.get(f"{year}-{month:02}")) for month in range(1, 13))]
            for year in dict.fromkeys(month[:4] for month in em)
        ]
        widgets.table([tr("header.year"), *names], rows, range(1, 13))
    if result.eda:
        with widgets.folded(tr("page.eda")):
            months = [shown(one.month, "month") for one in result.eda]
            widgets.table(
                ["", *months], [[tr("ui.kwh_day"), *(number(one.eda_kwh_day) for one in result.eda)]], range(1, 13)
            )


def _downloads(page: PlantPage) -> None:
    result = page.found.result

    async def download(kind: papers.Kind) -> None:
        made, remarks = await page.screen.work(papers.paper, page.name, page.found.data, result.run_id, kind)
        if made is not None:
            ui.download.content(made.data, made.name)
        if not page.found.is_stored:
            await page.load()
        if remarks:
            page.screen.tell("\n".join(remarks), "warning")

    kinds: list[papers.Kind] = ["pdf", "html", "formatos", "request"] if result.status == "ok" else ["pdf", "html"]
    with widgets.card(tr("ui.downloads")), box("line"):
        for kind in kinds:
            title = tr(f"ui.paper.{kind}")
            page.screen.button(title, partial(download, kind), f"download:{kind}", style="outline icon=download")


def _checks(result: Result) -> None:
    several = len({check.code for check in result.checks}) < len(result.checks)

    def cells(check: Check) -> list[Cell]:
        return [
            label(f"check.{check.code}") + (f" ({formats.check_subject(check)})" if several else ""),
            formats.check_found(check),
            formats.check_needed(check),
            shown(check.rule, "term"),
            lambda: text(
                tr("ui.passes" if check.passed else "ui.fails"), "whole good" if check.passed else "whole bad"
            ),
        ]

    with widgets.card(tr("page.checks"), "checks"):
        headers = [tr(f"header.{header}") for header in ("check", "found", "needed", "rule")]
        widgets.table([*headers, ""], map(cells, result.checks), (1, 2))
        if tallies := totals_of(result.quality):
            with widgets.folded(tr("page.quality")):
                rows = [
                    [
                        source_name(one.source),
                        tr(f"variable_name.{one.variable}") if one.channel == one.variable else one.channel,
                        label(f"reason.{one.code}"),
                        label(f"action.{one.action}"),
                        number(one.count),
                    ]
                    for one in tallies
                ]
                widgets.table(
                    [tr(f"header.{one}") for one in ("source", "sensor", "reason", "action", "values")], rows, [4]
                )
        doubted = {doubt.code for doubt in result.doubts}
        widgets.findings([one for one in result.findings if one.severity != "error" and one.code not in doubted])


def _history(history: list[PastRun]) -> None:
    with widgets.card(tr("ui.history"), "history"):
        if not history:
            text(tr("ui.history.none"), "quiet")
            return
        rows: list[list[Cell]] = [
            [
                partial(_when, run),
                number(run.entry.enficc_kwh_day) if run.entry.status == "ok" else shown(run.entry.status, "term"),
                _movement(run.changes),
                partial(_what_changed, run),
            ]
            for run in history
        ]
        widgets.table([tr("page.run"), tr("header.enficc"), tr("header.change"), tr("ui.history.what")], rows, (1, 2))


def _when(run: PastRun) -> None:
    text(shown(run.entry.requested_at.astimezone().replace(tzinfo=None), "time"), "whole")
    text(run.entry.run_id or "", "quiet whole")


def _movement(changes: Difference | None) -> str:
    if changes is None or not changes.old_enficc_kwh_day or changes.new_enficc_kwh_day is None:
        return "—"
    return formats.share(changes.new_enficc_kwh_day / changes.old_enficc_kwh_day - 1)


def _what_changed(run: PastRun) -> None:
    if run.changes is None:
        text(run.entry.finding.text() if run.entry.finding else tr("ui.history.nothing_before"), "quiet")
        return
    lines = lines_of(run.changes.settings)
    for one in run.changes.inputs:
        if not str(one.what).lower().endswith((".yaml", ".yml")):
            state = "added" if one.old is None else "removed" if one.new is None else "changed"
            lines.append(tr(f"ui.history.file_{state}", file=one.what))
    for line in lines[:_MOST_CHANGES_SHOWN]:
        text(line, "quiet")
    if more := lines[_MOST_CHANGES_SHOWN:]:
        with widgets.folded(tr("ui.history.more", count=len(more))):
            text("\n".join(more), "quiet")


def lines_of(changes: list[Changed]) -> list[str]:
    """A line for each value, but one for a whole fault or acceptance."""
    lines: list[str] = []
    entries: dict[tuple[str, str], list[Changed]] = defaultdict(list)
    for one in changes:
        if entry := _OF_AN_ENTRY.match(shown(one.what)):
            entries[entry[0], entry[1]].append(one)
        else:
            lines.append(_line(one))
    for (_, kind), parts in entries.items():
        old, new = (
            ", ".join(_value(value) for value in side if value)
            for side in zip(*((one.old, one.new) for one in parts), strict=True)
        )
        lines.append(f"{tr(f'ui.history.of_{kind}')}: {old or '—'} → {new or '—'}")
    return lines


def _line(change: Changed) -> str:
    old, new = change.old, change.new
    if change.what == SOURCE:
        return tr("ui.history.source_added", source=new) if new else tr("ui.history.source_removed", source=old)
    if change.what == MONTHS:
        return tr("ui.history.months", old=_in_months(old), new=_in_months(new))
    place = shown(change.what)
    key = place.rpartition(".")[2]
    if key == "mounting":
        old, new = old and choice_name(old), new and choice_name(new)
    if label_of(key) == key:
        name = place
    elif "[" in place:  # Only its place tells which of several it is.
        name = f"{label_of(key)} ({place})"
    else:
        name = label_of(key)
    return f"{name}: {_value(old)} → {_value(new)}"


def _in_months(months: list[int] | None) -> Message:
    return msg("offer.in_months", months=months) if months else msg("offer.any_month")


def _value(value: Any) -> str:
    if isinstance(value, str) and _STAMP.fullmatch(value):
        return shown(value, "time")
    return "—" if value is None else shown(value, ".12g" if isinstance(value, float) else "")
