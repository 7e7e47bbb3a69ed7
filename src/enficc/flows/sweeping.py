"""A sweep as a flow."""

from typing import Any

from prefect import flow, get_run_logger

from enficc.base.constants import DEFAULT_LAKE
from enficc.base.words import msg, tr
from enficc.flows.artifacts import publish_table
from enficc.flows.sweep_cores import cores_of
from enficc.flows.tasks import as_task
from enficc.pipeline.energy_model import Model
from enficc.pipeline.result import Method
from enficc.reports.sweep_page import publish
from enficc.sweeps.keeping import open_lake
from enficc.sweeps.study import Study

_SHOWN = ("enficc_kwh_day", "critical_month", "binding", "annual_mwh", "clipping_pct", "doubtful", "reason")


@flow(name="enficc-sweep", persist_result=False)
def sweep_flow(
    plant: str,
    vary: list[str],
    target_kwh_day: float | None = None,
    lake: str = DEFAULT_LAKE,
    model: Model = "xm",
    method: Method = "creg-2023",
    scheduler: str | None = None,
) -> list[dict[str, Any]]:
    """The ENFICC of many designs of one plant. The table and the page go to the lake's sweeps/.

    Args:
        plant: A plant file, as a path or an s3:// address.
        vary: Each is KEY=A,B,C or KEY=FROM:TO:STEP.
        target_kwh_day: Find the least value of the first key that backs this obligation.
        scheduler: The address of a Dask scheduler. Without one, the worker's own cores.
    """
    study = Study(plant, vary, target_kwh_day=target_kwh_day, model=model, method=method)
    opened = open_lake(lake, study)
    with cores_of(scheduler) as cores:
        sweep = study.run(cores, as_task)
    page, not_kept = as_task(msg("sweep.stage.keep"), lambda: publish(sweep, study, opened))
    log = get_run_logger()
    for said in sweep.conclusions():
        log.info("%s", said.text())
    for finding in (*sweep.cautions(), *sweep.shared, *not_kept):
        log.warning("%s", finding.text())
    if page is not None:
        log.info("%s", tr("sweep.stored", location=page))
    rows = (row.to_dict() for row in sorted(sweep.rows, key=lambda row: -row.figure))
    table = [{"number": row["number"], **row["design"], **{name: row[name] for name in _SHOWN}} for row in rows]
    publish_table(f"sweep-{sweep.base.plant_id}", table, str(msg("sweep.stage.designs")))
    return [row.to_dict() for row in sweep.answer]
