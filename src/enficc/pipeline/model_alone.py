"""The energy model alone, on an hourly series of any length: no value checks and no eligibility."""

from collections.abc import Sequence

import polars as pl

from enficc.base import files
from enficc.base.channels import COLUMN
from enficc.base.collector import Collector
from enficc.base.errors import InputError
from enficc.pipeline import energy_model
from enficc.pipeline.read_sources import read_sources
from enficc.pipeline.request import check_settings, gather, source_of, with_series
from enficc.plant.load import PlantFile
from enficc.plant.masts import Target, targets_of
from enficc.plant.schema import Plant
from enficc.rules.ihf import ihf_of
from enficc.series.declared import as_given
from enficc.series.gaps import with_pressure
from enficc.series.merge import needed_variables


def simulate(
    loaded: PlantFile, series: Sequence[str] | pl.DataFrame, model: energy_model.Model, evidence: Collector
) -> pl.DataFrame:
    """``time`` and ``energy_kwh``, a row per input hour. A series given here replaces all the plant's own."""
    plant, anchor = loaded.plant, loaded.location
    given = isinstance(series, pl.DataFrame) or bool(series)
    if given:
        paths = ["series"] if isinstance(series, pl.DataFrame) else series
        plant, anchor = with_series(plant, declared=source_of(paths)), files.absolute("plant")
    check_settings(loaded.name, plant, model, "creg-2023", evidence)
    if not plant.series.declared or not all(source.files for source in plant.series.declared):
        raise InputError(
            f"{loaded.name}: it has no finished hourly series. Give one with --series, "
            "or use `enficc run` on its measurements."
        )
    targets, placed = targets_of(plant)
    evidence.take(placed)
    if isinstance(series, pl.DataFrame):
        frames = {targets[0].name: _checked(series, plant)}
    else:
        plant, found = gather(plant, anchor)
        channels, read = read_sources(plant, found, files.fetch_original)
        evidence.take(read)
        frames = {target.name: as_given(channels[target.name], target.name, plant, evidence) for target in targets}
        for name, frame in frames.items():
            # Hours that the file skips are not input hours.
            written_s = pl.Series((channels[name][0].start_s + 1800) // 3600 * 3600)
            frames[name] = frame.filter(pl.col("time").dt.epoch("s").is_in(written_s.implode()))
    frames = {target.name: _whole(frames[target.name], target, plant, evidence) for target in targets}
    first = frames[targets[0].name]
    if any(not frame["time"].equals(first["time"]) for frame in frames.values()):
        raise InputError(f"{loaded.name}: the masts' series cover different hours. Give them all the same ones.")
    energy_model.report_ignored_inputs(plant, model, evidence)
    production = energy_model.produce(
        plant, targets, frames, ihf_of(plant).first_year, energy_model.switches_of(plant, model), evidence
    )
    return first.select("time").with_columns(energy_kwh=production.energy_kwh)


def _needed(plant: Plant) -> list[str]:
    return [COLUMN[variable] for variable in needed_variables(plant)]


def _checked(frame: pl.DataFrame, plant: Plant) -> pl.DataFrame:
    needed, kind = _needed(plant), frame.schema.get("time")
    if not isinstance(kind, pl.Datetime) or kind.time_zone or not frame.height or not set(needed) <= set(frame.columns):
        raise InputError(
            f"series: the table needs rows, a naive Datetime `time` on the plant's clock, and {', '.join(needed)}."
        )
    values = pl.col(column for column in COLUMN.values() if column in frame.columns).cast(pl.Float64, strict=False)
    frame = frame.select("time", pl.when(values.is_finite()).then(values))
    if frame["time"].has_nulls() or (frame["time"].diff().dt.total_seconds() < 3600).any():
        raise InputError(
            "series: `time` must rise by an hour or more from row to row. Sort it, or resample it to hourly."
        )
    return frame


def _whole(frame: pl.DataFrame, target: Target, plant: Plant, evidence: Collector) -> pl.DataFrame:
    for column in _needed(plant):
        if frame[column].has_nulls():
            name = target.mast.files[0].path if target.mast else target.name
            raise InputError(
                f"{name}: {column} is missing, or repeated with different values, at "
                f"{frame.filter(pl.col(column).is_null())['time'][0]}. Fill in or delete that hour."
            )
    if plant.wind is None:
        return frame
    column = COLUMN["pressure"]
    given = frame[column] if column in frame.columns else pl.repeat(None, frame.height, dtype=pl.Float64, eager=True)
    pressure_hpa = with_pressure(given.to_numpy(), frame["time"].dt.epoch("s").to_numpy(), target, evidence)
    return frame.with_columns(pl.Series(column, pressure_hpa))
