"""A side calculation, from files to the lake."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

import polars as pl

from enficc.base import files
from enficc.base.collector import Collector
from enficc.base.constants import FORMAT_VERSION, METHOD_VERSION, VERSION
from enficc.base.errors import InputError, RowError
from enficc.base.evidence import Finding
from enficc.base.files import InputFile
from enficc.lake.lake import Lake, parquet_bytes
from enficc.market.catalogue import CALCULATIONS, DRAFT_057
from enficc.market.inputs import read_table
from enficc.market.tables import MARKET
from enficc.pipeline.request import digest


@dataclass(frozen=True)
class Calculated:
    calculation: str
    run_id: str
    source: str
    draft: bool
    location: str
    tables: dict[str, pl.DataFrame]
    findings: list[Finding]

    def to_dict(self) -> dict[str, Any]:
        rows = {name: frame.to_dicts() for name, frame in self.tables.items()}
        return (
            {"status": "ok"} | vars(self) | {"tables": rows, "findings": [asdict(finding) for finding in self.findings]}
        )


def evaluate(
    name: str, inputs: Mapping[str, tuple[str, bytes]], settings: Mapping[str, Any], evidence: Collector
) -> dict[str, pl.DataFrame]:
    """``inputs`` gives each table's file name and content."""
    given = {table: read_table(table, data, file, evidence) for table, (file, data) in inputs.items()}
    try:
        outputs = CALCULATIONS[name].compute(given, settings, evidence)
    except RowError as error:
        line = "" if error.line is None else f", line {error.line}"
        raise InputError(f"{inputs[error.table][0]}{line}: {error.problem}") from error
    return {
        table: MARKET.conform(table, MARKET.from_rows(table, rows) if isinstance(rows, list) else rows)
        for table, rows in outputs.items()
    }


def calculate(
    name: str, locations: Mapping[str, str | None], settings: Mapping[str, Any], lake_location: str
) -> Calculated:
    """``locations`` gives each input table's file; None leaves out an optional one."""
    calculation, evidence = CALCULATIONS[name], Collector()
    is_draft = calculation.resolution == DRAFT_057
    if is_draft:
        evidence.warn(
            "draft", f"{DRAFT_057} is a draft put out for comment; CREG 085 of 2007 and later rules changed it."
        )
    inputs = {
        table: (location, files.read_bytes(location)) for table, location in locations.items() if location is not None
    }
    settings = {key: value for key, value in settings.items() if value is not None}
    outputs = evaluate(name, inputs, settings, evidence)

    lake = Lake(lake_location, create=True)
    kept = {
        table: InputFile.of(files.base_name(location), files.absolute(location), data)
        for table, (location, data) in inputs.items()
    }
    run_id = digest([METHOD_VERSION, name, settings, {table: file.sha256 for table, file in kept.items()}])
    key, source = f"calculations/{name}/{run_id}", f"{calculation.resolution}, {calculation.articles}"
    for table, file in kept.items():
        lake.keep_input(file, inputs[table][1])
    with lake.store.lock(f"_{name}"):
        if not lake.store.exists(f"{key}/manifest.json"):
            manifest = {
                "format_version": FORMAT_VERSION,
                "enficc": VERSION,
                "run_id": run_id,
                "source": source,
                "draft": is_draft,
            }
            manifest |= {"settings": settings, "inputs": kept, "findings": evidence.findings}
            marks = {"run_id": pl.lit(run_id), "draft": pl.lit(is_draft)}
            contents = {
                f"{table}.parquet": parquet_bytes(frame.with_columns(**marks)) for table, frame in outputs.items()
            }
            lake.store.write_folder(
                key, contents | {"manifest.json": json.dumps(manifest, indent=1, default=asdict).encode()}
            )
    return Calculated(name, run_id, source, is_draft, f"{lake.location}/{key}", outputs, evidence.findings)
