"""The public Python API."""

import os
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import polars as pl

from enficc.base.constants import DEFAULT_LAKE
from enficc.base.errors import INTERNAL_ERROR, InputError
from enficc.base.language import asked_language
from enficc.pipeline import model_alone
from enficc.pipeline.energy_model import Model
from enficc.pipeline.request import require_known
from enficc.pipeline.result import Method
from enficc.pipeline.result import Result as Result
from enficc.plant.load import load_plant, plant_from_mapping
from enficc.runs import one_plant
from enficc.runs.origins import lake_for_plant

Location = str | os.PathLike[str]


def _locations(given: Location | Sequence[Location] | None) -> list[str]:
    return [os.fspath(one) for one in ([given] if isinstance(given, str | os.PathLike) else given or [])]


def run(
    plant: Location,
    *,
    site: Location | Sequence[Location] | None = None,
    secondary: Location | Sequence[Location] | None = None,
    lake: Location = DEFAULT_LAKE,
    model: Model = "xm",
    method: Method = "creg-2023",
) -> Result:
    """One plant, from measurements to the lake, as ``enficc run`` does.

    A rejection is a result whose ``status`` is ``rejected``. Bad input raises ``InputError``.
    """
    require_known(model, method)
    opened = lake_for_plant(os.fspath(lake), os.fspath(plant), [*_locations(site), *_locations(secondary)])
    outcome = one_plant.run_plant(
        os.fspath(plant), opened, model=model, method=method, site=_locations(site), secondary=_locations(secondary)
    )
    if outcome.result.status == "error":
        cause = outcome.result.findings[0]
        raise RuntimeError(cause.message) if cause.code == INTERNAL_ERROR else InputError(cause.said)
    return outcome.result


def simulate(
    plant: Location | Mapping[str, Any],
    *,
    series: Location | Sequence[Location] | pl.DataFrame | None = None,
    model: Model = "xm",
) -> pl.DataFrame:
    """The energy model alone: ``time`` and ``energy_kwh`` for each hour. Warnings are issued as ``UserWarning``.

    To try many designs, pass the plant as the content of its file and the series as a table.
    """
    loaded = plant_from_mapping(plant) if isinstance(plant, Mapping) else load_plant(os.fspath(plant))
    energy, findings = model_alone.simulate(
        loaded, series if isinstance(series, pl.DataFrame) else _locations(series), model
    )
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
    with prefect_api():
        return auction_flow(os.fspath(directory), os.fspath(lake), model, method, scheduler).results


def sweep(
    plant: Location,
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

    asked = [vary] if isinstance(vary, str) else vary
    study = Study(os.fspath(plant), asked, target_kwh_day=target, model=model, method=method)
    if write is not None:
        keeping.require_free(Path(write), study, force=False)
    opened = keeping.open_lake(os.fspath(lake), study)
    with cores_of(scheduler) as cores:
        done = study.run(cores)
    publish(done, study, opened)
    if write is not None and done.chosen is not None:
        keeping.write_design(study, done.chosen, Path(write))
    for finding in (*done.shared, *done.cautions()):
        warnings.warn(finding.text(asked_language() or "en"), stacklevel=2)
    return [row.to_dict() for row in done.answer]
