"""A folder of plants inside a flow run: plan here, compute on Dask, and record each plant with Prefect."""

import pickle
import zlib
from collections.abc import Callable, Iterator
from dataclasses import replace

import httpx
from prefect import task
from prefect.client.schemas.objects import State
from prefect.context import FlowRunContext
from prefect.states import Completed, Failed

from enficc.base.progress import watcher
from enficc.base.words import msg
from enficc.flows.tasks import as_task
from enficc.pipeline.result import Result
from enficc.runs import auction
from enficc.runs.auction import Auction, Planner
from enficc.runs.one_plant import Outcome, reading_from


def run_folder(
    directory: str, planner: Planner, scheduler: str | None, tell: Callable[[Outcome], None] = lambda outcome: None
) -> Auction:
    """``tell`` hears at once of each plant that may have changed, since the flow may not live to its end."""
    done = as_task(msg("runs.stage.find_changes"), lambda: planner.plan(directory))
    total, watching, recording = len(done.outcomes) + len(done.pending), watcher.get(), True
    watching.on_plants(len(done.outcomes), total)
    told = _tell_changed(done.outcomes, tell)
    packed: list[bytes] = []  # Until the workers have given their memory back, so that the peak stays flat.
    for outcome in _computed(planner, scheduler):
        packed.append(zlib.compress(pickle.dumps(outcome), level=1))
        tell(outcome)
        recording = recording and _record(outcome.result)
        watching.on_plants(len(done.outcomes) + len(packed), total)
    _tell_changed(done.outcomes[told:], tell)  # Those that were planned anew.
    done.outcomes += [pickle.loads(zlib.decompress(data)) for data in packed]
    done.outcomes = [replace(one, result=reading_from(planner.lake, one.result)) for one in done.outcomes]
    auction.sort_by_file(done)
    auction.note_lake_findings(done)
    if planner.settle_s is None or any(outcome.changed for outcome in done.outcomes):
        as_task(msg("runs.stage.write_summary"), lambda: auction.write_summary(done, planner.lake))
    return done


def _tell_changed(outcomes: list[Outcome], tell: Callable[[Outcome], None]) -> int:
    for outcome in outcomes:
        if outcome.changed:
            tell(outcome)
    return len(outcomes)


def _computed(planner: Planner, scheduler: str | None) -> Iterator[Outcome]:
    pending = planner.auction.pending
    if not pending:
        return
    from enficc.flows.cluster import compute_all, dask_client  # An unchanged folder needs no Dask.

    with dask_client(scheduler, len(pending)) as client:
        # What no worker could read is read here, and goes round once more through the lake.
        for is_last in (False, True):
            for answer in compute_all(client, pending, planner.lake.location):
                if isinstance(answer, Outcome):
                    yield answer
                elif is_last:
                    yield auction.out_of_reach(answer, planner.lake)
                else:
                    planner.read_here(answer)


@task(name="compute plant")
def _compute_plant() -> None:
    """Stands in Prefect's records for work that Dask did."""


def _record(result: Result) -> bool:
    """As one finished task run, which costs a fraction of running Prefect's engine on each worker.

    False if the API does not answer: the plants matter more than their records.
    """
    context = FlowRunContext.get()
    assert context is not None and context.flow_run is not None
    state: State[None] = Failed(message=result.reason) if result.status == "error" else Completed(message=result.reason)
    try:
        context.client.create_task_run(
            _compute_plant, context.flow_run.id, str(result.plant_id), name=result.plant_id, state=state
        )
    except httpx.HTTPError:
        return False
    return True
