"""The energy model alone, on an hourly series of any length: no value checks and no eligibility."""

from collections.abc import Sequence
from functools import partial

import polars as pl

from enficc.base import files
from enficc.base.channels import COLUMN, HOUR_S
from enficc.base.errors import InputError
from enficc.base.evidence import Evidence, Finding, findings_in
from enficc.pipeline import energy_model
from enficc.pipeline.read_sources import read_sources
from enficc.pipeline.request import check_settings, gather, hashed, source_of, with_series
from enficc.plant.load import PlantFile
from enficc.plant.masts import Target, targets_of
from enficc.plant.schema import Plant
from enficc.rules.ihf import ihf_of
from enficc.series.declared import as_given
from enficc.series.gaps import with_pressure
from enficc.series.merge import needed_variables


def simulate(
    loaded: PlantFile, series: Sequence[str] | pl.DataFrame, model: energy_model.Model
) -> tuple[pl.DataFrame, list[Finding]]:
    """Run the energy model on hourly weather at hub height, and apply no rule of the series or of the ENFICC.

    Args:
        series: Paths, or a table that ``is_in_our_terms``, in place of all the plant's own sources. If empty, the
            plant's declared series.

    Returns:
        ``time`` and ``energy_kwh``, a row per input hour; and the findings.

    Raises:
        InputError: There is no hourly series, an hour lacks a value that the model needs, or masts differ in their
            hours.
    """
    plant = loaded.plant
    anchor = loaded.location
    given = isinstance(series, pl.DataFrame) or bool(series)
    if given:
        paths = ["series"] if isinstance(series, pl.DataFrame) else series
        plant = with_series(plant, declared=source_of(paths))
        anchor = files.absolute("plant")
    evidence: Evidence = [*loaded.findings, *check_settings(loaded.name, plant, model, "creg-2023")]
    if not plant.series.declared or not all(source.files for source in plant.series.declared):
        raise InputError("no_finished_series", file=loaded.name)
    targets, placed = targets_of(plant)
    evidence += placed
    if isinstance(series, pl.DataFrame):
        frames = {targets[0].name: _checked(series, plant)}
    else:
        with_files, series_files = gather(plant, anchor, partial(hashed, frames=loaded.frames))
        frames, read = _read(with_files, series_files, loaded.fetch, targets)
        evidence += read
    for target in targets:
        frames[target.name], assumed = _whole(frames[target.name], target, plant)
        evidence += assumed
    first = frames[targets[0].name]
    if any(not frame["time"].equals(first["time"]) for frame in frames.values()):
        raise InputError("masts_cover_different_hours", file=loaded.name)
    switches = energy_model.switches_of(plant, model)
    production = energy_model.produce(plant, targets, frames, ihf_of(plant).first_year, switches)
    evidence += [*energy_model.remarks_on_model(plant, model), *production.findings]
    evidence += energy_model.remarks_offshore(plant, model, targets, frames, production)
    return first.select("time").with_columns(energy_kwh=production.energy_kwh), findings_in(evidence)


def _read(
    plant: Plant, series_files: dict[str, files.InputFile], fetch: files.Fetch, targets: list[Target]
) -> tuple[dict[str, pl.DataFrame], Evidence]:
    channels, evidence = read_sources(plant, series_files, fetch)
    frames = {}
    for target in targets:
        name = target.name
        frame, heights = as_given(channels[name], name, plant)
        evidence += heights
        # Hours that the file skips are not input hours.
        written_s = pl.Series((channels[name][0].start_s + HOUR_S // 2) // HOUR_S * HOUR_S)
        frames[name] = frame.filter(pl.col("time").dt.epoch("s").is_in(written_s.implode()))
    return frames, evidence


def is_in_our_terms(frame: pl.DataFrame) -> bool:
    """Whether a table is taken as it is, and not read as a file would be.

    Args:
        frame: It needs a ``time`` with no zone, and ``ghi_w_m2`` or ``wind_speed_m_s``.
    """
    kind = frame.schema.get("time")
    is_naive = isinstance(kind, pl.Datetime) and kind.time_zone is None
    return is_naive and bool({COLUMN["ghi"], COLUMN["wind_speed"]} & set(frame.columns))


def _needed(plant: Plant) -> list[str]:
    return [COLUMN[variable] for variable in needed_variables(plant)]


def _checked(frame: pl.DataFrame, plant: Plant) -> pl.DataFrame:
    needed = _needed(plant)
    kind = frame.schema.get("time")
    if not isinstance(kind, pl.Datetime) or kind.time_zone or not frame.height or not set(needed) <= set(frame.columns):
        raise InputError("series_table.columns", columns=needed)
    values = pl.col(column for column in COLUMN.values() if column in frame.columns).cast(pl.Float64, strict=False)
    frame = frame.select("time", pl.when(values.is_finite()).then(values))
    if frame["time"].has_nulls() or (frame["time"].diff().dt.total_seconds() < HOUR_S).any():
        raise InputError("series_table.order")
    return frame


def _whole(frame: pl.DataFrame, target: Target, plant: Plant) -> tuple[pl.DataFrame, Evidence]:
    for column in _needed(plant):
        if frame[column].has_nulls():
            name = target.mast.files[0].path if target.mast else target.name
            start = frame.filter(pl.col(column).is_null())["time"][0]
            raise InputError("hour_missing", file=name, column=column, start=start)
    if plant.wind is None:
        return frame, []
    column = COLUMN["pressure"]
    given = frame[column] if column in frame.columns else pl.repeat(None, frame.height, dtype=pl.Float64, eager=True)
    pressure_hpa, assumed = with_pressure(given.to_numpy(), frame["time"].dt.epoch("s").to_numpy(), target)
    return frame.with_columns(pl.Series(column, pressure_hpa)), assumed
