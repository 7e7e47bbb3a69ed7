"""Confirming a stored run from the lake alone."""

import json
import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from enficc.base.constants import METHOD_VERSION
from enficc.base.errors import InputError, TransientError
from enficc.base.tables import RUN_TABLES
from enficc.base.words import Message, msg
from enficc.lake.lake import StoredRun
from enficc.lake.result_tables import tables_of
from enficc.pipeline.result import Result
from enficc.pipeline.stages import compute
from enficc.plant.load import plant_from_copies
from enficc.plant.sources import BASES

# Processors differ in their last bits, which can tip a rounding to 2 decimals.
_RELATIVE_TOLERANCE, _ABSOLUTE_TOLERANCE = 1e-7, 0.011
_IN_HISTORY = ("status", "model", "method", "enficc_kwh_day", "critical_month")
_WORDING = ("message", "reason")
_FIGURES = ("status", "enficc_kwh_day", "critical_month", "cap_kwh_day")


@dataclass(frozen=True)
class Verification:
    plant_id: str
    run_id: str
    confirmed: bool
    stored_enficc_kwh_day: float | None
    recomputed_enficc_kwh_day: float | None
    is_current: bool
    problems: list[Message]


def verify(run: StoredRun) -> Verification:
    """Check every hash, recompute from the stored inputs, and compare every table, in current/ too."""
    lake, manifest, job = run.lake, run.manifest, run.manifest.job
    problems: list[Message] = []
    sound = [_reads(problems, run.read, file) for file in manifest.files]
    sound_inputs = [_reads(problems, lake.fetch_input, file) for file in job.inputs]
    if any(entry.path not in job.series_files for source in job.plant.series.sources for entry in source.files):
        raise InputError("manifest_incomplete", run=run.location)
    if job.id_under(manifest.method_version) != run.run_id or job.plant.id != run.plant_id:
        problems.append(msg("unconfirmed.manifest"))
    stored = run.result() if all(sound) else None
    history = lake.history(run.plant_id)
    is_current = bool(history.entries) and history.entries[-1].run_id == run.run_id
    if stored is not None and any(
        getattr(entry, key) != getattr(stored, key)
        for entry in history.entries
        if entry.run_id == run.run_id
        for key in _IN_HISTORY
    ):
        problems.append(msg("unconfirmed.history", plant=run.plant_id))
    if stored is not None and is_current:
        problems += [
            msg("unconfirmed.current", file=lake.current_key(table, run.plant_id))
            for table in RUN_TABLES
            if f"{table}.parquet" in manifest.files
            if lake.store.read(lake.current_key(table, run.plant_id)) != run.read(f"{table}.parquet")
        ]
    recomputed = None
    if all(sound_inputs):
        problems += _plant_file_differences(run)
        done = compute(job, lake.fetch_input)
        recomputed = replace(done.result, run_id=run.run_id)
        if stored is not None:
            problems += _differences(run, stored, recomputed, tables_of(replace(done, result=recomputed)))
    if problems and manifest.method_version != METHOD_VERSION:
        release = manifest.versions["enficc"]
        problems.append(
            msg("unconfirmed.method", stored=manifest.method_version, release=release, value=METHOD_VERSION)
        )
    figures = [None if result is None else result.enficc_kwh_day for result in (stored, recomputed)]
    return Verification(run.plant_id, run.run_id, not problems, figures[0], figures[1], is_current, problems)


def _reads(problems: list[Message], read: Any, what: object) -> bool:
    try:
        read(what)
    except TransientError:
        raise
    except InputError as error:
        problems.append(error.said)
        return False
    return True


def _plant_file_differences(run: StoredRun) -> list[Message]:
    """An auditor reads the plant file, so it must be what was computed. Its sources may have been replaced by flags."""
    job = run.manifest.job
    stated = plant_from_copies(
        job.plant_files[0].name, {file.name: run.lake.fetch_input(file) for file in job.plant_files}
    )
    without_sources = {"series": {*BASES, "rests_on_site_data"}}
    if job.plant_files[0].sha256 not in run.manifest.files.values():
        return [msg("unconfirmed.plant_copy")]
    if stated.model_dump(exclude=without_sources) != job.plant.model_dump(exclude=without_sources):
        return [msg("unconfirmed.plant_settings")]
    return []


def _agree(kept: Any, fresh: Any) -> bool:
    """A later release may add keys, which a stored run cannot have."""
    if isinstance(kept, dict) and isinstance(fresh, dict):
        return all(key in fresh and _agree(value, fresh[key]) for key, value in kept.items())
    if isinstance(kept, list) and isinstance(fresh, list):
        return len(kept) == len(fresh) and all(map(_agree, kept, fresh))
    if isinstance(kept, float) and isinstance(fresh, float):
        # Only a figure that was rounded to 2 decimals can have tipped by one.
        return math.isclose(
            kept, fresh, rel_tol=_RELATIVE_TOLERANCE, abs_tol=_ABSOLUTE_TOLERANCE if abs(kept) > 10 else 1e-6
        )
    return bool(kept == fresh)


def _differences(run: StoredRun, stored: Result, recomputed: Result, tables: dict[str, pl.DataFrame]) -> list[Message]:
    problems = [
        msg("unconfirmed.figure", key=key, stored=getattr(stored, key), value=getattr(recomputed, key))
        for key in _FIGURES
        if getattr(stored, key) != getattr(recomputed, key)
    ]
    written, again = json.loads(run.read("result.json")), recomputed.to_dict()
    compared = [key for key in written if key not in (*_FIGURES, *_WORDING, "findings")]
    if unequal := [key for key in compared if not _agree(written[key], again.get(key))]:
        problems.append(msg("unconfirmed.result", keys=unequal))
    # Findings are prose, whose wording and number may change between releases.
    for table in (table for table in tables if table != "findings" and f"{table}.parquet" in run.manifest.files):
        kept, fresh = run.table(table).drop(_WORDING, strict=False), tables[table]
        if kept.height != fresh.height:
            problems.append(msg("unconfirmed.rows", table=table, stored=kept.height, value=fresh.height))
        elif unlike := [
            column.name for column in kept if column.name not in fresh or not _alike(column, fresh[column.name])
        ]:
            problems.append(msg("unconfirmed.columns", table=table, columns=unlike))
    return problems


def _alike(kept: pl.Series, fresh: pl.Series) -> bool:
    if not (kept.dtype.is_float() and fresh.dtype.is_float()):
        return kept.equals(fresh)
    absolute = _ABSOLUTE_TOLERANCE if "kwh" in kept.name else 1e-3 if kept.name.endswith("_deg") else 1e-6
    return bool(np.allclose(kept.to_numpy(), fresh.to_numpy(), rtol=_RELATIVE_TOLERANCE, atol=absolute, equal_nan=True))
