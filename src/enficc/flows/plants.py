"""The main job's flows. Their docstrings and parameters are what Prefect's UI shows."""

import logging
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from prefect import flow, get_run_logger
from prefect.client.schemas.objects import State
from prefect.exceptions import CancelledRun, FailedRun
from prefect.runtime import deployment
from prefect.states import Cancelled, Failed

from enficc.base import files, tables
from enficc.base.constants import DEFAULT_LAKE
from enficc.base.errors import InputError
from enficc.base.words import msg, tr
from enficc.flows.artifacts import publish_table
from enficc.flows.folder import run_folder
from enficc.flows.lifetime import end_with_the_service
from enficc.flows.tasks import as_task
from enficc.lake.lake import Lake
from enficc.lake.lease import Busy
from enficc.pipeline.energy_model import Model
from enficc.pipeline.request import digest
from enficc.pipeline.result import Method, Result
from enficc.runs import auction, one_plant
from enficc.runs.auction import Auction, Planner
from enficc.runs.changes import changes_in
from enficc.runs.origins import lake_for_folder, lake_for_plant


class PlantFailed(InputError):
    """Marks the flow run as failed, and carries the result that says why."""

    result: Result


@flow(name="enficc-plant", persist_result=False)
def plant_flow(
    plant: str,
    lake: str = DEFAULT_LAKE,
    model: Model = "xm",
    method: Method = "creg-2023",
    site: list[str] | None = None,
    secondary: list[str] | None = None,
) -> Result:
    """One plant, from measurements to ENFICC in the lake. A rejection completes; bad input fails.

    Args:
        plant: A plant file or an XM request, as a path or an s3:// address.
        lake: The lake, as a path or an s3:// address.
        model: xm gives the operator's figure; physical puts its departures right.
        method: creg-201 is the solar method of 2017.
        site: Site data, in place of all the plant's sources.
        secondary: Secondary data, likewise.
    """
    opened = _open(lambda: lake_for_plant(lake, plant, [*(site or ()), *(secondary or ())]))
    result = one_plant.run_plant(
        plant, opened, model=model, method=method, site=site or (), secondary=secondary or (), stage=as_task
    ).result
    publish_table(
        f"enficc-{result.plant_id}", [{name: getattr(result, name) for name in tables.TABLES["enficc"].names}], "ENFICC"
    )
    publish_table(
        f"findings-{result.plant_id}",
        [{name: getattr(finding, name) for name in ("code", "severity", "message")} for finding in result.findings],
        str(msg("flows.artifact.findings")),
    )
    if result.status == "error":
        failed = PlantFailed(result.findings[0].said)
        failed.result = result
        raise failed
    return result


@flow(name="enficc-auction", persist_result=False)
def auction_flow(
    directory: str,
    lake: str = DEFAULT_LAKE,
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
    auction.plant_files_in(directory)  # A wrong folder should leave no empty lake behind.
    done = run_folder(
        directory, Planner(_open(lambda: lake_for_folder(lake, directory)), model, method, None, rehash), scheduler
    )
    names = [name for name in tables.TABLES["auction"].names if name != "finished_at"]
    cen_mw, enficc_kwh_day = auction.totals(done.results)
    rows = [{name: row[name] for name in names} for row in auction.summary_rows(done)]
    publish_table("auction", rows, str(msg("flows.artifact.auction", value=enficc_kwh_day, cen_mw=cen_mw)))
    return done


@flow(name="enficc-reprocess", persist_result=False)
def reprocess_flow(
    directory: str,
    lake: str = DEFAULT_LAKE,
    model: Model = "xm",
    method: Method = "creg-2023",
    scheduler: str | None = None,
    settle_seconds: float = 60,
    rehash: bool = False,
    fetch: bool = False,
) -> Auction | State[Any]:
    """Recompute the plants whose inputs or settings changed, and report their old and new ENFICC.

    Args:
        directory: The folder of plant files, as a path or an s3:// address.
        lake: The lake, as a path or an s3:// address.
        model: xm gives the operator's figure; physical puts its departures right.
        method: creg-201 is the solar method of 2017.
        scheduler: The address of a Dask scheduler. Without one, a local cluster.
        settle_seconds: A plant with a file changed more recently than this waits for the next pass.
        rehash: Read every series, even those that look unchanged.
        fetch: First update the folders that `enficc fetch` began. Keys are read from the worker's environment.
    """
    log = get_run_logger()
    for name in ("prefect.flow_runs", "prefect.engine"):
        logging.getLogger(name).addFilter(_is_news)
    logging.getLogger("prefect.FlowRunSuspendingObserver").setLevel(logging.ERROR)  # A traceback for a lost server.
    try:
        auction.plant_files_in(directory)
        planner = Planner(_open(lambda: lake_for_folder(lake, directory)), model, method, settle_seconds, rehash)
        with _turn(directory, planner) as is_free:
            if not is_free:
                log.warning("%s", tr("flows.pass_skipped"))
                return Cancelled(name="Skipped", message=str(msg("flows.pass_skipped")))
            if fetch:
                from enficc.flows.fetching import fetch_first

                planner.known_whole, planner.auction.notes = fetch_first(directory)
            done = run_folder(directory, planner, scheduler)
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
    return done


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
        except Busy:
            is_free = False
        yield is_free


def _open(opening: Callable[[], Lake]) -> Lake:
    end_with_the_service()
    return as_task(msg("runs.stage.open_lake"), opening)
