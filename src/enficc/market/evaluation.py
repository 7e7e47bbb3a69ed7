"""A calculation, from its files' bytes to its tables."""

from collections.abc import Mapping
from dataclasses import dataclass

import polars as pl

from enficc.base.errors import InputError
from enficc.base.evidence import Evidence, Finding, findings_in, warning
from enficc.base.words import Message
from enficc.market.catalogue import CALCULATIONS, Settings
from enficc.market.inputs import read_table
from enficc.market.rows import RowError
from enficc.schemas.market import WRITTEN
from enficc.schemas.model import validated


@dataclass(frozen=True)
class Evaluated:
    tables: dict[str, pl.DataFrame]
    reasons: dict[str, Message]
    """The message behind each English ``reason`` of the tables."""
    findings: list[Finding]


def evaluate(name: str, inputs: Mapping[str, tuple[str, bytes]], settings: Settings) -> Evaluated:
    """``inputs`` gives each table's file name and content."""
    calculation, given = CALCULATIONS[name], {}
    evidence: Evidence = [warning("draft")] if calculation.is_draft else []
    for table, (file, data) in inputs.items():
        given[table], found = read_table(table, data, file)
        evidence += found
    try:
        outputs, found = calculation.compute(settings, *map(given.get, calculation.reads))
    except RowError as error:
        raise InputError(error.in_file(inputs[error.table][0])) from error

    tables = {}
    reasons: dict[str, Message] = {}
    for table, rows in outputs.items():
        if isinstance(rows, list):
            reasons |= {str(row["reason"]): row["reason"] for row in rows if "reason" in row}
            rows = WRITTEN[table].from_rows([row | {"reason": str(row.get("reason"))} for row in rows])
        tables[table] = validated(WRITTEN[table], WRITTEN[table].from_columns(rows))
    return Evaluated(tables, reasons, findings_in(evidence + found))
