"""The public Python API."""

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import Any

import polars as pl

from enficc.base.constants import DEFAULT_LAKE
from enficc.base.errors import InputError
from enficc.base.frames import as_polars, is_frame
from enficc.base.language import asked_language
from enficc.base.text import shortened
from enficc.pipeline import model_alone
from enficc.pipeline.arguments import (
    Location,
    PlantArgument,
    SeriesArgument,
    location_of,
    pieces_of,
    plant_of,
    with_frames,
)
from enficc.pipeline.energy_model import Model
from enficc.pipeline.request import require_known
from enficc.pipeline.result import Method
from enficc.pipeline.result import Result as Result
from enficc.plant.load import PlantFile
from enficc.runs import one_plant
from enficc.runs.origins import lake_for_plant


def load_plant(plant: Location | Mapping[str, Any]) -> PlantFile:
    """Read and check a plant once, for any function here that takes one.

    Args:
        plant: The path of a plant file or of XM's request, or such a file's content as a dict. In a dict, names of
            files are relative to the working folder, and a frame may stand for a series or a table.

    Raises:
        InputError: It is not a sound plant file.
    """
    return plant_of(plant)


def run(
    plant: PlantArgument,
    *,
    site: SeriesArgument = None,
    secondary: SeriesArgument = None,
    lake: Location = DEFAULT_LAKE,
    model: Model = "xm",
    method: Method = "creg-2023",
) -> Result:
    """One plant, from measurements to the lake, as ``enficc run`` does.

    ``site`` and ``secondary`` are paths or frames. As with the flags, either sets all the plant's own sources aside;
    ``stages.ingest`` replaces one side alone.

    A rejection is a result whose ``status`` is ``rejected``. Bad input raises ``InputError``.
    """
    require_known(model, method)
    named, sites, secondaries = with_frames(plant, site, secondary)
    opened = lake_for_plant(location_of(lake, "lake"), named, [*sites, *secondaries])
    outcome = one_plant.run_plant(named, opened, model=model, method=method, site=sites, secondary=secondaries)
    return one_plant.figure_or_raise(outcome.result)


def simulate(
    plant: PlantArgument,
    *,
    series: SeriesArgument = None,
    model: Model = "xm",
) -> pl.DataFrame:
    """The energy model alone: ``time`` and ``energy_kwh`` for each hour. Warnings are issued as ``UserWarning``.

    To try many designs, pass the plant as the content of its file and the series as a table.
    """
    loaded = plant_of(plant)
    frames = dict(loaded.frames)
    if is_frame(series) and model_alone.is_in_our_terms(table := as_polars(series, "series")):
        energy, findings = model_alone.simulate(loaded, table, model)
    else:
        pieces = pieces_of(series, "series", frames)
        energy, findings = model_alone.simulate(replace(loaded, frames=frames), pieces, model)
    for finding in findings:
        if finding.severity == "warning":
            warnings.warn(finding.text(asked_language() or "en"), stacklevel=2)
    return energy


def run_auction(
    directory: Location,
    *,
    lake: Location = DEFAULT_LAKE,
    model: Model = "xm",
    method: Method = "creg-2023",
    scheduler: str | None = None,
) -> list[Result]:
    """Every plant file in a folder, as a Prefect flow on Dask. A bad plant is a result whose ``status`` is ``error``.

    Workers are new processes, so a script must call this under ``if __name__ == "__main__":``.
    """
    from enficc.flows.plants import auction_flow
    from enficc.flows.server import prefect_api

    require_known(model, method)
    folder, lake = location_of(directory, "directory"), location_of(lake, "lake")
    with prefect_api():
        return auction_flow(folder, lake, model, method, scheduler).results


def sweep(
    plant: PlantArgument,
    vary: Mapping[str, Any] | Sequence[str],
    *,
    target: float | None = None,
    write: Location | None = None,
    lake: Location = DEFAULT_LAKE,
    model: Model = "xm",
    method: Method = "creg-2023",
    scheduler: str | None = None,
) -> list[dict[str, Any]]:
    """Many designs of a plant, as ``enficc sweep --json`` lists them. Warnings are issued as ``UserWarning``.

    ``vary`` gives each key its values: a collection, or a text such as ``"0:20:5"``.
    """
    from enficc.flows.sweep_cores import cores_of
    from enficc.reports.sweep_page import publish
    from enficc.sweeps import keeping
    from enficc.sweeps.study import Study

    if not isinstance(vary, Mapping | Sequence):
        raise InputError("wrong_argument.vary", given=type(vary).__name__)
    asked, loaded = [vary] if isinstance(vary, str) else vary, plant_of(plant)
    if write is not None and loaded.frames:
        raise InputError("wrong_argument.write_with_frames")
    write = None if write is None else location_of(write, "write")
    study = Study(loaded, asked, target_kwh_day=_amount(target, "target"), model=model, method=method)
    if write is not None:
        keeping.require_free(Path(write), study, force=False)
    opened = keeping.open_lake(location_of(lake, "lake"), study)
    with cores_of(scheduler) as cores:
        done = study.run(cores)
    publish(done, study, opened)
    if write is not None and done.chosen is not None:
        keeping.write_design(study, done.chosen, Path(write))
    for finding in (*done.shared, *done.cautions()):
        warnings.warn(finding.text(asked_language() or "en"), stacklevel=2)
    return [row.to_dict() for row in done.answer]


def _amount(given: object, name: str) -> float | None:
    if given is None:
        return None
    if isinstance(given, bool) or not isinstance(given, Real) or not 0 < float(given) < math.inf:
        raise InputError("wrong_argument.amount", name=name, given=shortened(repr(given)))
    return float(given)
