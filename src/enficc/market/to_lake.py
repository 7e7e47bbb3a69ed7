"""A calculation, from files to the lake."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from typing import Any

import polars as pl

from enficc.base import files
from enficc.base.constants import LAKE_FORMAT_VERSION, METHOD_VERSION, VERSION
from enficc.base.files import InputFile
from enficc.base.words import Message, msg
from enficc.lake.lake import Lake, parquet_bytes
from enficc.lake.pruning import after_any_sweep
from enficc.market.catalogue import CALCULATIONS, Settings
from enficc.market.evaluation import Evaluated, evaluate
from enficc.pipeline.request import digest


@dataclass(frozen=True)
class Calculated(Evaluated):
    calculation: str
    run_id: str
    source: str
    draft: bool
    location: str

    @property
    def title(self) -> Message:
        source = CALCULATIONS[self.calculation].source
        return msg("market.title.draft", source=source) if self.draft else source

    def to_dict(self) -> dict[str, Any]:
        return {
            "status": "ok",
            **{key: getattr(self, key) for key in ("calculation", "run_id", "source", "draft", "location")},
            "tables": {name: frame.to_dicts() for name, frame in self.tables.items()},
            "findings": [asdict(finding) for finding in self.findings],
        }


def calculate(name: str, locations: Sequence[str | None], settings: Settings, lake_location: str) -> Calculated:
    """``locations`` has a file for each table that the calculation reads; None leaves out an optional one."""
    calculation = CALCULATIONS[name]
    inputs = {
        table: (location, files.read_bytes(location))
        for table, location in zip(calculation.reads, locations, strict=True)
        if location is not None
    }
    settings = {key: value for key, value in settings.items() if value is not None}
    evaluated = evaluate(name, inputs, settings)

    lake = Lake(lake_location, create=True)
    kept = {
        table: InputFile.of(files.base_name(location), files.absolute(location), data)
        for table, (location, data) in inputs.items()
    }

    def keep_inputs() -> None:
        for table, file in kept.items():
            lake.keep_input(file, inputs[table][1])

    asked_at = datetime.now(UTC)
    keep_inputs()
    run_id = digest([METHOD_VERSION, name, settings, {table: file.sha256 for table, file in kept.items()}])
    key = f"calculations/{name}/{run_id}"
    done = Calculated(
        **vars(evaluated),
        calculation=name,
        run_id=run_id,
        source=str(calculation.source),
        draft=calculation.is_draft,
        location=f"{lake.location}/{key}",
    )
    with lake.store.lock(f"_{name}"):
        if not lake.store.exists(f"{key}/manifest.json"):
            lake.store.write_folder(key, _contents(done, settings, kept))
    after_any_sweep(lake, asked_at, keep_inputs)
    return done


def _contents(done: Calculated, settings: Settings, inputs: Mapping[str, InputFile]) -> dict[str, bytes]:
    manifest = {
        "format_version": LAKE_FORMAT_VERSION,
        "enficc": VERSION,
        "run_id": done.run_id,
        "source": done.source,
        "draft": done.draft,
        "settings": settings,
        "inputs": inputs,
        "findings": done.findings,
    }
    marks = {"run_id": pl.lit(done.run_id), "draft": pl.lit(done.draft)}
    tables = {f"{name}.parquet": parquet_bytes(frame.with_columns(**marks)) for name, frame in done.tables.items()}
    return tables | {"manifest.json": json.dumps(manifest, indent=1, default=asdict).encode()}
