"""The main job's flows. Their docstrings and parameters are what Prefect's UI shows."""

import logging
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Any

from prefect import flow, get_run_logger
from prefect.client.schemas.objects import State
from prefect.exceptions import CancelledRun, FailedRun
from prefect.runtime import deployment
from prefect.states import Cancelled, Failed
from pydantic import NonNegativeInt

from enficc.base import files
from enficc.base.constants import DEFAULT_LAKE
from enficc.base.errors import InputError, LakeDamaged, TransientError
from enficc.base.words import msg, tr
from enficc.flows import coming_back
from enficc.flows import stage_tasks as tasks
from enficc.flows.artifacts import publish_result, publish_table
from enficc.flows.events import emit_news
from enficc.flows.folder import run_folder
from enficc.flows.lifetime import end_with_the_service
from enficc.flows.tasks import as_task
from enficc.lake.lake import Lake
from enficc.lake.lease import Busy, guarding_no_writes
from enficc.lake.pruning import prune
from enficc.pipeline.arguments import location_of, with_frames
from enficc.pipeline.energy_model import Model
from enficc.pipeline.request import digest
from enficc.pipeline.result import Method, Result
from enficc.runs import auction, one_plant
from enficc.runs.auction import Auction, Planner
from enficc.runs.changes import changes_in
from enficc.runs.one_plant import KeptRequest, Outcome, Request
from enficc.runs.origins import lake_for_folder, lake_for_plant
from enficc.schemas.lake_tables import Auction as Summary


class PlantFailed(InputError):
    """Marks the flow run as failed, and carries the result that says why."""

    result: Result


@flow(name="enficc-plant", persist_result=False)
def plant_flow(
    plant: str | Any,
    lake: str | Path = DEFAULT_LAKE,
    model: Model = "xm",
    method: Method = "creg-2023",
    site: list[str] | Any = None,
    secondary: list[str] | Any = None,
) -> Result:
    """One plant, from measurements to ENFICC in the lake. A rejection completes; bad input fails.

    Args:
        plant: A plant file or an XM request, as a path or an s3:// address. From Python, a dict too.
        lake: The lake, as a path or an s3:// address.
        model: xm gives the operator's figure; physical puts its departures right.
        method: creg-201 is the solar method of 2017.
        site: Site data, in place of all the plant's sources. From Python, frames too.
        secondary: Secondary data, likewise.
    """
    named, sites, secondaries = with_frames(plant, site, secondary)
    opened = _open(lambda: lake_for_plant(location_of(lake, "lake"), named, [*sites, *secondaries]))
    asked = as_task(
        msg("runs.stage.check_plant"), lambda: one_plant.request_for(named, opened, model, method, sites, secondaries)
    )
    known = (
        asked
        if isinstance(asked, Outcome)
        else as_task(msg("runs.stage.reuse"), lambda: one_plant.reuse(asked, opened))
    )
    if known is None:
        assert isinstance(asked, Request)
        try:
            measured = tasks.ingest(KeptRequest(asked, opened))
            valid = tasks.validate(measured)
            hourly = tasks.resample(valid)
            paired = tasks.correlate(hourly)
            series = tasks.extrapolate(paired)
            energy = tasks.model_energy(series)
            firm = tasks.firm_energy(energy)
        except (TransientError, LakeDamaged):  # The lake's failure must not take the plant's figure away.
            raise
        except Exception as error:
            known = one_plant.record_error(asked, opened, error)
        else:
            return tasks.write(firm, opened.location)
    result = known.result
    publish_result(result)
    if result.status == "error":
        failed = PlantFailed(result.findings[0].said)
        failed.result = result
        raise failed
    return result


@flow(name="enficc-auction", persist_result=False)
def auction_flow(
    directory: str | Path,
    lake: str | Path = DEFAULT_LAKE,
    model: Model = "xm",
    method: Method = "creg-2023",
    scheduler: str | None = None,
    rehash: bool = False,
) -> Auction:
    """Every plant file in a folder, on Dask. One bad plant never stops the rest.

    Args:
        directory: The folder of plant files, as a path or an s3:// address.
        lake: The lake, as a path or an s3:// address.
        model: xm gives the operator's figure; physical puts its departures right.
        method: creg-201 is the solar method of 2017.
        scheduler: The address of a Dask scheduler. Without one, a local cluster.
        rehash: Read every series, even those that look unchanged.
    """
    directory = str(directory)
    auction.plant_files_in(directory)  # A wrong folder should leave no empty lake behind.
    opened = _open(lambda: lake_for_folder(str(lake), str(directory)))
    done = run_folder(directory, Planner(opened, model, method, None, rehash), scheduler)
    names = [name for name in Summary.column_types() if name != "finished_at"]
    cen_mw, enficc_kwh_day = auction.totals(done.results)
    rows = [{name: row[name] for name in names} for row in auction.summary_rows(done)]
    publish_table("auction", rows, str(msg("flows.artifact.auction", value=enficc_kwh_day, cen_mw=cen_mw)))
    return done


@flow(name="enficc-reprocess", persist_result=False)
def reprocess_flow(
    directory: str | Path,
    lake: str | Path = DEFAULT_LAKE,
    model: Model = "xm",
    method: Method = "creg-2023",
    scheduler: str | None = None,
    settle_seconds: float = 60,
    rehash: bool = False,
    fetch: bool = False,
    keep_last: NonNegativeInt | None = None,
) -> Auction | State[Any]:
    """Recompute the plants whose inputs or settings changed, and report their old and new ENFICC.

    Args:
        directory: The folder of plant files, as a path or an s3:// address.
        lake: The lake, as a path or an s3:// address.
        model: xm gives the operator's figure; physical puts its departures right.
        method: creg-201 is the solar method of 2017.
        scheduler: The address of a Dask scheduler. Without one, a local cluster.
        settle_seconds: A plant with a file changed more recently than this waits. A deployed pass comes back for it.
        rehash: Read every series, even those that look unchanged.
        fetch: First update the folders that `enficc fetch` began. Keys are read from the worker's environment.
        keep_last: After a change, prune the plants that changed, keeping so many of the latest runs of each.
    """
    directory, log, began_at = str(directory), get_run_logger(), datetime.now(UTC)
    for name in ("prefect.flow_runs", "prefect.engine"):
        logging.getLogger(name).addFilter(_is_news)
    logging.getLogger("prefect.FlowRunSuspendingObserver").setLevel(logging.ERROR)  # A traceback for a lost server.
    try:
        auction.plant_files_in(directory)
        planner = Planner(
            _open(lambda: lake_for_folder(str(lake), str(directory))), model, method, settle_seconds, rehash
        )
        with _turn(directory, planner) as is_free:
            if not is_free:
                log.warning("%s", tr("flows.pass_skipped"))
                if promise := coming_back.after_a_skip():
                    log.info("%s", promise.text())
                return Cancelled(name="Skipped", message=str(msg("flows.pass_skipped")))
            if fetch:
                from enficc.flows.fetching import fetch_first

                planner.known_whole, planner.auction.notes = fetch_first(directory)
            planned_at = datetime.now(UTC)
            done = run_folder(directory, planner, scheduler, partial(emit_news, lake=planner.lake, since=began_at))
            if keep_last is not None:
                _prune_the_changed(done, planner.lake, keep_last)
    except InputError as error:
        if not deployment.id:
            raise
        log.error("%s", error.text())  # Raised, it would fill the service's log with tracebacks.
        return Failed(message=str(error))
    changes = changes_in(done.outcomes)
    publish_table("reprocessing", map(vars, changes), str(msg("flows.artifact.reprocessing")))
    for note in done.notes:
        log.info("%s", note.text())
    for change in changes:
        log.log(logging.ERROR if change.status == "error" else logging.INFO, "%s", change.message.text())
    if promise := coming_back.after_settling(done, planned_at, settle_seconds):
        log.info("%s", promise.text())
    return done


def _prune_the_changed(done: Auction, lake: Lake, keep_last: int) -> None:
    """A failure is only a note: the pass has done its work, and the next prune takes up this one's."""
    if changed := {str(outcome.result.plant_id) for outcome in done.outcomes if outcome.changed}:
        try:
            pruned = as_task(msg("runs.stage.prune"), lambda: prune(lake, keep_last, remove=True, plant_ids=changed))
        except InputError as error:
            done.notes.append(error.said)
        else:
            done.notes += [finding.said for finding in pruned.findings]
            done.notes += [pruned.summary] if pruned.runs or pruned.inputs else []


def _is_news(record: logging.LogRecord) -> bool:
    """Prefect's engine logs a traceback of its own for a pass that has already said why it ended."""
    return not (record.exc_info and isinstance(record.exc_info[1], FailedRun | CancelledRun))


@contextmanager
def _turn(directory: str, planner: Planner) -> Iterator[bool]:
    """A deployment's passes must not pile up. A slot of Prefect's would outlive a killed pass; this lock does not."""
    name, is_free = f"_pass-{digest([files.absolute(directory), planner.model, planner.method])}", True
    with ExitStack() as held:
        try:
            if deployment.id:
                held.enter_context(planner.lake.store.lock(name, wait_s=0))
                held.enter_context(guarding_no_writes())
        except Busy:
            is_free = False
        yield is_free


def _open(opening: Callable[[], Lake]) -> Lake:
    end_with_the_service()
    return as_task(msg("runs.stage.open_lake"), opening)
