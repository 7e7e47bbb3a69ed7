"""A sweep in the lake, and one of its designs as a plant file."""

import json
import tempfile
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import polars as pl
import yaml

from enficc.base import files
from enficc.base.constants import VERSION
from enficc.base.errors import InputError
from enficc.base.evidence import Finding, warning
from enficc.base.outputs import Inputs
from enficc.lake.lake import Lake, parquet_bytes
from enficc.lake.portable import file_stem
from enficc.plant.inputs import inputs_at, inputs_of
from enficc.plant.save import to_yaml
from enficc.plant.schema import slug
from enficc.sweeps.figures import Row
from enficc.sweeps.outcome import Sweep, as_typed
from enficc.sweeps.study import Study

_FIGURES = {
    "status": pl.String(),
    "reason": pl.String(),
    "enficc_kwh_day": pl.Float64(),
    "critical_month": pl.String(),
    "binding": pl.String(),
    "annual_mwh": pl.Float64(),
    "clipping_pct": pl.Float64(),
    "connection_clipping_pct": pl.Float64(),
    "cen_mw": pl.Float64(),
    "dc_mwp": pl.Float64(),
    "dc_ac_ratio": pl.Float64(),
    "turbines": pl.Int64(),
    "enficc_kwh_day_per_mwp": pl.Float64(),
    "enficc_kwh_day_per_turbine": pl.Float64(),
    "doubtful": pl.Boolean(),
}


def _inputs_of(study: Study) -> Inputs:
    """With the series that flags set aside, and the files that the designs name."""
    texts = [value for axis in study.axes for value in axis.values if isinstance(value, str)]
    named = [files.beside(study.loaded.location, text) for text in texts]
    return inputs_of(study.loaded, list(filter(files.exists, named))) + inputs_at(study.loaded.location)


def open_lake(location: str, study: Study) -> Lake:
    """Not as a run opens it, which would give a lake of release 1.0 its ``official/``."""
    _inputs_of(study).require_lake_apart(location)
    try:
        return Lake(location)
    except InputError as error:
        if error.said.key != "no_lake":
            raise
    return Lake(location, create=True)


def table_of(sweep: Sweep) -> pl.DataFrame:
    """The same columns for every sweep, so that one query reads them all. ``design`` is JSON."""
    names = {"plant_id": sweep.base.plant_id, "sweep_id": sweep.id}
    rows = [
        row.to_dict()
        | names
        | {"design": json.dumps(row.design), "chosen": row is sweep.chosen}
        | {"warnings": [one.message for one in row.findings if one.severity == "warning"]}
        for row in sweep.rows
    ]
    schema = {
        "plant_id": pl.String(),
        "sweep_id": pl.String(),
        "number": pl.Int64(),
        "design": pl.String(),
        **_FIGURES,
        "chosen": pl.Boolean(),
    }
    schema["warnings"] = pl.List(pl.String())
    return pl.DataFrame({name: [row[name] for row in rows] for name in schema}, schema=schema, strict=False)


def keep(sweep: Sweep, study: Study, lake: Lake, pages: Mapping[str, str]) -> tuple[str | None, list[Finding]]:
    """Returns the sweep's folder, which is the same for the same call on the same inputs.

    Where the lake cannot be written it is a new temporary one, with a warning.
    """
    key = f"sweeps/{file_stem(study.loaded.plant.id)}/{sweep.id}"
    about = {
        "version": VERSION,
        **{name: getattr(sweep.base, name) for name in ("plant_id", "run_id", "model", "method", "synthetic")},
        "vary": {axis.key.typed: axis.values for axis in sweep.axes},
        "target_kwh_day": sweep.target_kwh_day,
        "chosen_files": {files.base_name(file.name): file.sha256 for file in study.designer.chosen_files},
        "warnings": [finding.message for finding in (*sweep.shared, *sweep.cautions())],
    }
    contents = {
        "designs.parquet": parquet_bytes(table_of(sweep)),
        **{name: page.encode() for name, page in pages.items()},
        "sweep.json": json.dumps(about, indent=1).encode(),
    }
    try:
        for name, data in contents.items():
            lake.store.write(f"{key}/{name}", data)
    except InputError as error:
        return _kept_elsewhere(contents, error)
    return f"{lake.location}/{key}", []


def _kept_elsewhere(contents: Mapping[str, bytes], refusal: InputError) -> tuple[str | None, list[Finding]]:
    try:
        folder = tempfile.mkdtemp(prefix="enficc-sweep-")
        for name, data in contents.items():
            files.write_output(Path(folder, name), data)
    except (OSError, InputError):  # A full disk takes neither.
        return None, [warning("sweep_not_in_lake.nowhere", problem=refusal.said)]
    return folder, [warning("sweep_not_in_lake", problem=refusal.said, folder=folder)]


def require_free(destination: Path, study: Study, force: bool) -> None:
    _inputs_of(study).require_apart(destination)
    if destination.exists() and not force:
        raise InputError("out_exists", file=destination)


def picked(sweep: Sweep, number: int | None) -> Row | None:
    if number is None:
        return sweep.chosen
    if not 1 <= number <= len(sweep.rows):
        raise InputError("sweep_write.no_such_design", value=number, count=len(sweep.rows))
    if (row := sweep.rows[number - 1]).status != "ok":
        raise InputError("sweep_write.no_figure", value=number, reason=row.findings[0].said)
    return row


def write_design(study: Study, row: Row, destination: Path) -> None:
    """Equipment and layout are spelt out. Its id is its own, so that running it replaces no figure of the plant's."""
    own_id, plant_id = study.loaded.plant.id, slug(destination.stem)
    plant_id = f"{plant_id[:57]}-design" if plant_id == own_id else plant_id
    plant = study.designer.plant(row.design)[0]
    varied = {"strings" if key == "dc_ac_ratio" else key for key in row.design}
    unconfirmed = [key for key in plant.unconfirmed if key not in varied]
    plant = plant.model_copy(update={"id": plant_id, "unconfirmed": unconfirmed})
    text = to_yaml(replace(study.loaded, plant=plant), Path(files.absolute(str(destination))))
    if destination.suffix.lower() == ".json":
        text = json.dumps(yaml.safe_load(text), indent=1, ensure_ascii=False)
    else:
        values = json.dumps({key: as_typed(value) for key, value in row.design.items()})
        text = f"# enficc sweep {own_id}: {values}\n{text}"
    files.write_output(destination, text.encode())
