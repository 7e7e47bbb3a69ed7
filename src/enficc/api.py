"""The public Python API."""

import json
import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import polars as pl

from enficc.base.catalogues import LANGUAGES, Language
from enficc.base.constants import DEFAULT_LAKE
from enficc.base.errors import InputError, Rejection
from enficc.base.evidence import Finding
from enficc.base.frames import as_polars, is_frame
from enficc.base.language import asked_language
from enficc.base.plain import as_json
from enficc.lake.lake import Lake
from enficc.pipeline import model_alone
from enficc.pipeline.arguments import (
    Location,
    PlantArgument,
    SeriesArgument,
    amount_of,
    choice_of,
    location_of,
    pieces_of,
    plant_of,
    whole_number_of,
    with_frames,
)
from enficc.pipeline.energy_model import Model
from enficc.pipeline.request import require_known
from enficc.pipeline.result import Method, lake_of
from enficc.pipeline.result import Result as Result
from enficc.plant.load import PlantFile, plant_from_mapping
from enficc.runs import one_plant
from enficc.runs.origins import lake_for_plant
from enficc.runs.stored import latest_run_of
from enficc.runs.study import study


def load_plant(plant: Location | Mapping[str, Any], *, folder: Location | None = None) -> PlantFile:
    """Read and check a plant once, for any function here that takes one.

    Args:
        plant: The path of a plant file or of XM's request, or such a file's content as a dict. In a dict, a frame
            may stand for a series or a table.
        folder: What the names of files in a dict are relative to. Unless you say, the working folder.

    Raises:
        InputError: It is not a sound plant file.
    """
    if folder is None:
        return plant_of(plant)
    if not isinstance(plant, Mapping):
        raise InputError("wrong_argument.folder")
    return plant_from_mapping(plant, location_of(folder, "folder"))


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
            _warn(finding)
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
    sweeping = Study(loaded, asked, target_kwh_day=amount_of(target, "target"), model=model, method=method)
    if write is not None:
        keeping.require_free(Path(write), sweeping, force=False)
    opened = keeping.open_lake(location_of(lake, "lake"), sweeping)
    with cores_of(scheduler) as cores:
        done = sweeping.run(cores)
    _, not_kept = publish(done, sweeping, opened)
    if write is not None and done.chosen is not None:
        keeping.write_design(sweeping, done.chosen, Path(write))
    for finding in (*done.shared, *done.cautions(), *not_kept):
        _warn(finding)
    return [row.to_dict() for row in done.answer]


def risk(
    plant: PlantArgument | Result,
    *,
    site: SeriesArgument = None,
    secondary: SeriesArgument = None,
    lake: Location | None = None,
    model: Model | None = None,
    obligation: float | None = None,
    trials: int = 2000,
    seed: int = 0,
    oni: Location | None = None,
    price: float | None = None,
    exchange_rate: float | None = None,
    bias: float | None = None,
    scarcity_days: int | None = None,
    scarcity_months: Sequence[int] | str | None = None,
    scarcity_excess: float | None = None,
) -> dict[str, Any]:
    """How uncertain an ENFICC is and, given a price, how much of it to offer, as ``enficc risk --json`` gives them.

    Args:
        plant: A plant as for ``run``, a ``Result``, or the id of a plant or a run in the lake. Nothing is written.
        site: As for ``run``.
        secondary: As for ``run``.
        lake: Where ids are looked up. A ``Result`` knows its own.
        model: Unless you say, ``xm`` for a plant, and its own for a run.
        obligation: In kWh/day. Unless you say, the ENFICC.
        trials: How often the extrapolation's errors are resampled, from 100 to 50,000.
        seed: Of those trials.
        oni: A file of NOAA's Oceanic Niño Index, in place of the episodes that we ship.
        price: Of the reliability charge, in USD/MWh. It adds ``offer``. This and each of the following takes the
            place of its key under ``offer`` in the plant file.
        exchange_rate: Pesos to the dollar.
        bias: Real energy against the model's, in per cent: -15 for a meter that reads 15 % under it.
        scarcity_days: Days in a year on which the obligation is called.
        scarcity_months: In which they fall, from 1 to 12, or a text such as ``"12-3"``. Unless you say, any.
        scarcity_excess: The spot price less the scarcity price on those days, in USD/MWh.

    Raises:
        InputError: An argument is wrong, an input cannot be read, or the plant is rejected and so has no figure.
    """
    from enficc.physics.enso import SHIPPED
    from enficc.uncertainty.oceanic_nino_index import read_index
    from enficc.uncertainty.risk import assess_risk

    if model is not None:
        require_known(model, "creg-2023")
    obligation = amount_of(obligation, "obligation", may_be_zero=True)
    trials, seed = whole_number_of(trials, "trials", 100, 50_000), whole_number_of(seed, "seed", 0, 2**63 - 1)
    episodes = SHIPPED if oni is None else read_index(location_of(oni, "oni"))
    named, sites, secondaries = with_frames(_name_of(plant), site, secondary)
    with _needing_a_figure():
        done = study(named, lake=_lake_of([plant], lake), model=model, site=sites, secondary=secondaries)
    given = {
        "price": price,
        "exchange_rate": exchange_rate,
        "bias": bias,
        "scarcity_days": scarcity_days,
        "scarcity_months": scarcity_months,
        "scarcity_excess": scarcity_excess,
    }
    found = assess_risk(done, obligation, trials, seed, episodes, done.job.plant.offer.with_arguments(given))
    return dict(json.loads(as_json(found.to_dict())))


def report(
    runs: PlantArgument | Result | Sequence[PlantArgument | Result] | None = None,
    *,
    lake: Location | None = None,
    out: Location = "reports",
    language: Language | None = None,
    format: Literal["html", "pdf", "xlsx"] | None = None,
    index_only: bool = False,
) -> list[Path]:
    """Write the report of each run and, for several, the auction's page, as ``enficc report`` does.

    Many reports are written by new processes, so a script must call this under ``if __name__ == "__main__":``.

    Args:
        runs: A ``Result``, a plant that has been run, an id in the lake or an auction's folder; or a list of those.
            Unless you say, every plant that the lake shows.
        lake: A ``Result`` knows its own.
        out: A folder or, for one report, a file whose ending gives its format.
        language: ``es`` or ``en``. Unless you or ``ENFICC_LANG`` say, Spanish.
        format: Unless you or ``out`` say, ``html``.
        index_only: Write only the auction's page.

    Returns:
        The files written. A plant left out for its damaged records is a ``UserWarning``.

    Raises:
        InputError: An argument is wrong, or the lake has no such run.
    """
    from enficc.reports.writing import write_reports

    listed: list[Any] = list(runs) if isinstance(runs, list | tuple) else [runs]
    if runs is None:
        listed = []
    elif not listed:
        raise InputError("wrong_argument.no_runs")
    language = choice_of(language or asked_language() or "es", "language", LANGUAGES)
    kind = None if format is None else choice_of(format, "format", ("html", "pdf", "xlsx"))
    location, folder = _lake_of(listed, lake), Path(location_of(out, "out"))
    names = [_name_in(location, one) for one in listed]
    index_only = choice_of(index_only, "index_only", (True, False))
    return write_reports(location, names, folder, language, kind, index_only=index_only, warn=_warn)


def export(
    plant: PlantArgument | Result,
    *,
    site: SeriesArgument = None,
    secondary: SeriesArgument = None,
    lake: Location | None = None,
    out: Location = "export",
) -> list[Path]:
    """Write CREG's Formatos, XM's request and the results workbook into ``out``, as ``enficc export`` does.

    The other arguments are those of ``risk``.

    Returns:
        The files written. What there is to say of them, such as why one is missing, is a ``UserWarning``.

    Raises:
        InputError: An argument is wrong, an input cannot be read, or the plant is rejected and so has no figure.
    """
    from enficc.reports.writing import write_papers

    folder = Path(location_of(out, "out"))
    named, sites, secondaries = with_frames(_name_of(plant), site, secondary)
    with _needing_a_figure():
        exported = write_papers(named, folder, lake=_lake_of([plant], lake), site=sites, secondary=secondaries)
    for finding in exported.result.findings:
        if finding.severity == "warning":
            _warn(finding)
    for finding in exported.about_papers:
        _warn(finding)
    return exported.paths


def _warn(finding: Finding) -> None:
    warnings.warn(finding.text(asked_language() or "en"), stacklevel=3)


def _name_of(given: PlantArgument | Result) -> PlantArgument:
    """A result goes by its name in the lake."""
    if not isinstance(given, Result):
        return given
    return str(given.plant_id) if given.run_id is None else f"{given.plant_id}/{given.run_id}"


def _name_in(lake: str, given: PlantArgument | Result) -> str:
    """Of a run, for anything that may stand for one."""
    named = _name_of(given)
    if isinstance(named, str | os.PathLike):
        return location_of(named, "runs")
    loaded = plant_of(named)
    run = latest_run_of(Lake(lake), loaded)
    return f"{run.plant_id}/{run.run_id}"


def _lake_of(given: Sequence[object], lake: Location | None) -> str:
    if lake is not None:
        return location_of(lake, "lake")
    stored = [one for one in given if isinstance(one, Result) and one.run_id is not None]
    locations = [lake_of(result) for result in stored]
    if None in locations:
        raise InputError("result_without_lake.not_written")
    if len(set(locations)) > 1:
        raise InputError("wrong_argument.several_lakes", lakes=sorted(set(map(str, locations))))
    return str(locations[0]) if locations else DEFAULT_LAKE


@contextmanager
def _needing_a_figure() -> Iterator[None]:
    try:
        yield
    except Rejection as rejection:
        raise InputError("no_figure", problem=rejection.finding.said) from None
