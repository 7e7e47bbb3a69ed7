"""Asking Prefect for one more pass of a deployment, unless one is due by then."""

from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from typing import Any
from uuid import UUID

from prefect.client.orchestration import SyncPrefectClient, get_client
from prefect.client.schemas.filters import FlowRunFilter
from prefect.client.schemas.objects import FlowRun
from prefect.context import FlowRunContext
from prefect.states import Scheduled

from enficc.base.constants import DEFAULT_LAKE
from enficc.base.words import Message, msg
from enficc.runs.auction import Auction

# For a pass that only takes in what has arrived: downloads and rehashing are the schedule's.
ARRIVALS_ONLY = {"fetch": False, "rehash": False}

_LEAST_DELAY_S, _LONGEST_DELAY_S = 5, 300
_AFTER_A_SKIP = "enficc-after-a-skip"
# What makes two passes the same work, with the flow's defaults.
_WORK = {"directory": None, "lake": DEFAULT_LAKE, "model": "xm", "method": "creg-2023", **ARRIVALS_ONLY}


def ask_for_a_pass(
    client: SyncPrefectClient, deployment_id: UUID, parameters: Mapping[str, Any], at: datetime, *tags: str
) -> None:
    """One that does the same and is due by then will do, since it too comes back for whatever it has to leave."""
    waiting = FlowRunFilter.model_validate(
        {
            "deployment_id": {"any_": [deployment_id]},
            "state": {"type": {"any_": ["SCHEDULED"]}},
            "expected_start_time": {"before_": at},
        }
    )
    if any(_covers(run.parameters, parameters) for run in client.read_flow_runs(flow_run_filter=waiting)):
        return
    state: Any = Scheduled(scheduled_time=at)
    client.create_flow_run_from_deployment(deployment_id, parameters=dict(parameters), state=state, tags=tags)


def _covers(theirs: Mapping[str, Any], ours: Mapping[str, Any]) -> bool:
    wanted = (name for name in _WORK if name not in ARRIVALS_ONLY or ours.get(name))
    return all(theirs.get(name, _WORK[name]) == ours.get(name, _WORK[name]) for name in wanted)


def after_settling(done: Auction, began_at: datetime, settle_s: float) -> Message | None:
    """For the plants that this pass left: when the files that it saw have settled."""
    said = [*done.notes, *(finding.said for result in done.results for finding in result.findings[:1])]
    if not any(one.cause.key in ("runs.still_arriving", "file_changing") for one in said):
        return None
    soonest = datetime.now(UTC) + timedelta(seconds=_LEAST_DELAY_S)
    return _come_back(max(began_at + timedelta(seconds=settle_s), soonest), ARRIVALS_ONLY)


def after_a_skip() -> Message | None:
    """The running pass may have listed the files before the new ones came. Each further skip doubles the wait."""
    run, waited_s = _this_run(), 0.0
    if run and _AFTER_A_SKIP in run.tags and run.expected_start_time and run.created:
        waited_s = (run.expected_start_time - run.created).total_seconds()
    delay_s = min(2 * max(waited_s, _LEAST_DELAY_S), _LONGEST_DELAY_S)
    return _come_back(datetime.now(UTC) + timedelta(seconds=delay_s), {}, _AFTER_A_SKIP)


def _this_run() -> FlowRun | None:
    context = FlowRunContext.get()
    return None if context is None else context.flow_run


def _come_back(at: datetime, changes: Mapping[str, Any], *tags: str) -> Message | None:
    """A pass that was called from a command or from a flow of the user's has no deployment to ask."""
    run = _this_run()
    if run is None or run.deployment_id is None:
        return None
    with get_client(sync_client=True) as client:
        ask_for_a_pass(client, run.deployment_id, {**run.parameters, **changes}, at, *tags)
    return msg("flows.coming_back", seconds=max((at - datetime.now(UTC)).total_seconds(), 0))
