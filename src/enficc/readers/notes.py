"""What the reader decided about each table, told once for a whole source."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeVar

from enficc.base.channels import Variable
from enficc.base.evidence import Finding, note, warning
from enficc.base.words import msg
from enficc.readers.columns.record_quality import Sifted, on_quality
from enficc.readers.columns.status_codes import Verdict, on_statuses
from enficc.readers.containers.netcdf import Node
from enficc.readers.containers.sheets import Place
from enficc.readers.options import Label
from enficc.readers.timestamps.stamps import DateGuess

Clock = Literal["known", "converted", "stated", "assumed"]
LabelBasis = Literal["known", "to_24", "assumed"]

_Choice = TypeVar("_Choice", bound=Hashable)
_FILES_NAMED = 3


@dataclass
class Decisions:
    """Of one table."""

    file: Place
    utc_offset_h: float
    clock: Clock
    dates: DateGuess | None
    skipped_lines: list[int]
    other_offset_in_title_h: float | None = None
    labels: list[tuple[LabelBasis, Label]] = field(default_factory=list)
    inferred_units: list[tuple[Variable, str]] = field(default_factory=list)
    straddles_hours: bool = False
    is_chosen_sheet: bool = False
    loose_columns: list[str] = field(default_factory=list)
    node: Node | None = None
    accumulated: str | None = None
    """The column that was summed from 00 UTC."""
    sifted: Sifted | None = None
    verdicts: list[Verdict] = field(default_factory=list)
    unused_statuses: list[str] = field(default_factory=list)
    facing_down: list[tuple[str, str, float]] = field(default_factory=list)
    """A pyranometer that was left out, the one beside it, and the share of that one's light which it reads."""
    model_in_title: str | None = None
    passed_over: list[Finding] = field(default_factory=list)
    """The members and sections beside it that were not read."""


def on_source(source: str, tables: Sequence[Decisions]) -> list[Finding]:
    """One finding of each kind, or one for each way in which the tables were read where they differ."""
    findings = [
        *on_dates([(table.file, table.dates) for table in tables if table.dates]),
        *_on_skipped_rows([table for table in tables if table.skipped_lines]),
        *_on_clocks(source, tables),
        *_on_labels(source, tables),
        *_on_nodes(tables),
        *on_quality(source, [table.sifted for table in tables if table.sifted]),
        *on_statuses(source, [verdict for table in tables for verdict in table.verdicts]),
        *_on_passed_over([finding for table in tables for finding in table.passed_over]),
    ]
    for sensor, files in _files_by((table.accumulated, table.file) for table in tables if table.accumulated).items():
        findings.append(note("radiation_accumulated", file=_named(files), sensor=sensor))
    for model, files in _files_by((one.model_in_title, one.file) for one in tables if one.model_in_title).items():
        findings.append(note("model_in_title", file=_named(files), model=model))
    if unused := list(dict.fromkeys(name for table in tables for name in table.unused_statuses)):
        findings.append(note("status_unused", source=source, columns=unused))
    shares = {(name, other): share for table in tables for name, other, share in table.facing_down}
    for (name, other), share in shares.items():
        findings.append(note("column_left_out.faces_down", source=source, column=name, other=other, value=share))
    if inferred := dict.fromkeys(pair for table in tables for pair in table.inferred_units):
        variables, units = zip(*inferred, strict=True)
        findings.append(note("unit_inferred", source=source, variables=variables, units=units, count=len(units)))
    if loose := list(dict.fromkeys(name for table in tables for name in table.loose_columns)):
        findings.append(note("column_left_out.loose", source=source, columns=loose, count=len(loose)))
    if sheets := [table.file for table in tables if table.is_chosen_sheet]:
        findings.append(note("sheets_read", source=source, sheets=sheets))
    return findings


def on_dates(guesses: Sequence[tuple[Place, DateGuess]]) -> list[Finding]:
    findings = []
    for form, files in _files_by((guess.form, file) for file, guess in guesses).items():
        if reasons := sorted({guess.reason for _, guess in guesses if guess.form == form and guess.reason}):
            because = [msg(f"date_reason.{reason}") for reason in reasons]
            findings.append(note("date_order", file=_named(files), order=form, reasons=because))
        else:
            findings.append(note("date_order.excel" if form == "excel" else "date_order.unix", file=_named(files)))
    return findings


def _on_skipped_rows(tables: Sequence[Decisions]) -> list[Finding]:
    if not tables:
        return []
    first, count = tables[0], sum(len(table.skipped_lines) for table in tables)
    if len(tables) == 1:
        return [note("rows_skipped", file=first.file, line=first.skipped_lines[0], count=count)]
    files = _named([table.file for table in tables])
    return [note("rows_skipped.files", files=files, file=first.file, line=first.skipped_lines[0], count=count)]


def _on_clocks(source: str, tables: Sequence[Decisions]) -> list[Finding]:
    converted = _files_by((table.utc_offset_h, table.file) for table in tables if table.clock == "converted")
    findings = [note("clock_converted", file=_named(files), value=offset_h) for offset_h, files in converted.items()]
    stated = _files_by((table.utc_offset_h, table.file) for table in tables if table.clock == "stated")
    findings += [note("clock_stated", file=_named(files), value=offset_h) for offset_h, files in stated.items()]
    assumed = _files_by(
        ((table.utc_offset_h, table.other_offset_in_title_h), table.file)
        for table in tables
        if table.clock == "assumed"
    )
    for (offset_h, in_title_h), files in assumed.items():
        if in_title_h is None:
            findings.append(note("clock_assumed", source=source, value=offset_h))
        else:
            findings.append(
                warning("clock_assumed.title", source=source, value=offset_h, file=_named(files), in_title=in_title_h)
            )
    return findings


def _on_labels(source: str, tables: Sequence[Decisions]) -> list[Finding]:
    findings = []
    for (basis, label), files in _files_by((choice, table.file) for table in tables for choice in table.labels).items():
        if basis == "to_24":
            findings.append(note("stamp_label.to_24", file=_named(files)))
        elif basis == "assumed":
            findings.append(note("stamp_label.middle" if label == "middle" else "stamp_label.start", source=source))
    if straddling := [table.file for table in tables if table.straddles_hours]:
        findings.append(warning("hours_straddled", file=_named(straddling)))
    return findings


def _on_nodes(tables: Sequence[Decisions]) -> list[Finding]:
    findings = []
    for node, files in _files_by((table.node, table.file) for table in tables if table.node).items():
        facts = {"file": _named(files), "latitude": node.latitude_deg, "longitude": node.longitude_deg}
        if node.away_km is not None:
            findings.append(note("grid_node", value=node.away_km, count=node.among, **facts))
        elif node.among > 1:
            findings.append(note("grid_node.middle", count=node.among, **facts))
    return findings


def _on_passed_over(findings: list[Finding]) -> list[Finding]:
    """Warnings first, and no more than a few of a folder's hundreds."""
    ordered = sorted(findings, key=lambda finding: finding.severity != "warning")
    more = len(ordered) - _FILES_NAMED
    return ordered[:_FILES_NAMED] + ([note("passed_over.more", count=more)] if more > 0 else [])


def _files_by(choices: Iterable[tuple[_Choice, Place]]) -> dict[_Choice, list[Place]]:
    files = defaultdict(list)
    for choice, file in choices:
        files[choice].append(file)
    return files


def _named(files: Sequence[Place]) -> Place:
    if len(files) == 1:
        return files[0]
    if len(files) <= _FILES_NAMED:
        return msg("table_place.few", files=files)
    return msg("table_place.many", file=files[0], count=len(files) - 1)
