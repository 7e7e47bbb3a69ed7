"""The main job's flows. Their docstrings and parameters are what Prefect's UI shows."""

from prefect import flow, get_run_logger

from enficc.base import tables
from enficc.base.constants import DEFAULT_LAKE
from enficc.base.errors import InputError
from enficc.base.words import msg
from enficc.flows.artifacts import publish_table
from enficc.flows.tasks import as_task, watcher
from enficc.lake.lake import Lake
from enficc.pipeline.energy_model import Model
from enficc.pipeline.result import Method, Result
from enficc.runs import auction, one_plant
from enficc.runs.auction import Auction, Planner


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
    opened = as_task(msg("runs.stage.open_lake"), lambda: Lake(lake, create=True))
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
) -> Auction:
    """Every plant file in a folder, on Dask. One bad plant never stops the rest.

    Args:
        directory: The folder of plant files, as a path or an s3:// address.
        lake: The lake, as a path or an s3:// address.
        model: xm gives the operator's figure; physical puts its departures right.
        method: creg-201 is the solar method of 2017.
        scheduler: The address of a Dask scheduler. Without one, a local cluster.
    """
    done = _run_folder(directory, lake, model, method, scheduler, None)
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
) -> Auction:
    """Recompute the plants whose inputs or settings changed, and report their old and new ENFICC.

    Args:
        directory: The folder of plant files, as a path or an s3:// address.
        lake: The lake, as a path or an s3:// address.
        model: xm gives the operator's figure; physical puts its departures right.
        method: creg-201 is the solar method of 2017.
        scheduler: The address of a Dask scheduler. Without one, a local cluster.
        settle_seconds: A plant with a file changed more recently than this waits for the next pass.
    """
    done = _run_folder(directory, lake, model, method, scheduler, settle_seconds)
    changes = auction.changes_in(done)
    publish_table("reprocessing", map(vars, changes), str(msg("flows.artifact.reprocessing")))
    for line in (*done.notes, *(change.message for change in changes)):
        get_run_logger().info("%s", line.text())
    return done


def _run_folder(
    directory: str, lake: str, model: Model, method: Method, scheduler: str | None, settle_s: float | None
) -> Auction:
    auction.plant_files_in(directory)  # A wrong folder should leave no empty lake behind.
    opened = as_task(msg("runs.stage.open_lake"), lambda: Lake(lake, create=True))
    done = as_task(msg("runs.stage.find_changes"), lambda: Planner(opened, model, method, settle_s).plan(directory))
    pending, done.pending = done.pending, []
    total, watching = len(done.outcomes) + len(pending), watcher.get()
    watching.on_plants(len(done.outcomes), total)
    if pending:
        from enficc.flows.cluster import compute_all  # An unchanged folder needs no Dask.

        for outcome in compute_all(pending, opened.location, scheduler):
            done.outcomes.append(outcome)
            watching.on_plants(len(done.outcomes), total)
    auction.sort_by_file(done)
    if settle_s is None or any(outcome.changed for outcome in done.outcomes):
        as_task(msg("runs.stage.write_summary"), lambda: auction.write_summary(done, opened))
    return done
