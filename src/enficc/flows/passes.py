"""Watching a deployment's passes through Prefect's API, for trouble that would otherwise be silent."""

import time
from collections.abc import Sequence
from datetime import UTC, datetime
from itertools import takewhile
from uuid import UUID

from prefect.client.orchestration import SyncPrefectClient
from prefect.client.schemas.filters import FlowRunFilter
from prefect.client.schemas.objects import FlowRun, StateType
from prefect.client.schemas.sorting import FlowRunSort
from prefect.states import Cancelled, Crashed, Scheduled

from enficc.base.words import Message, msg

ALARM_AFTER_PASSES = 3

_ENDED = (StateType.COMPLETED, StateType.FAILED, StateType.CRASHED, StateType.CANCELLED)
_LEAST_SILENCE_S = 120
_BETWEEN_ALARMS_S = 20


class Passes:
    def __init__(self, client: SyncPrefectClient, deployment_id: UUID, every_s: float) -> None:
        self._client, self._id = client, deployment_id
        self._silence_s = max(ALARM_AFTER_PASSES * every_s, _LEAST_SILENCE_S)
        self._since = datetime.now(UTC)
        self._last_seen: UUID | None = None
        self._heard_at = self._quiet_until = time.monotonic()

    def _runs(self, states: Sequence[StateType]) -> list[FlowRun]:
        """The latest first, and none that is not yet due."""
        wanted = FlowRunFilter.model_validate(
            {
                "deployment_id": {"any_": [self._id]},
                "state": {"type": {"any_": list(states)}},
                "expected_start_time": {"before_": datetime.now(UTC)},
            }
        )
        return self._client.read_flow_runs(flow_run_filter=wanted, sort=FlowRunSort.EXPECTED_START_TIME_DESC, limit=100)

    def start_afresh(self) -> int:
        """One pass now, in place of all that were missed. Returns how many had been cut short."""
        cut_short = self._runs([StateType.PENDING, StateType.RUNNING, StateType.CANCELLING])
        for run in cut_short:
            self._client.set_flow_run_state(run.id, Crashed(message=str(msg("flows.pass_cut_short"))), force=True)
        for run in self._runs([StateType.SCHEDULED]):
            self._client.delete_flow_run(run.id)
        self._client.create_flow_run_from_deployment(self._id, state=Scheduled(scheduled_time=datetime.now(UTC)))
        return len(cut_short)

    def skip_the_overdue(self) -> None:
        """While a pass runs, one more may wait for it."""
        waiting = self._runs([StateType.SCHEDULED])
        waiting.sort(key=lambda run: not run.auto_scheduled)  # The schedule's own may have downloads to make.
        for run in waiting[1:]:
            self._client.set_flow_run_state(run.id, Cancelled(name="Skipped", message=str(msg("flows.pass_skipped"))))

    def trouble(self) -> Message | None:
        """Said again with each further pass that goes wrong."""
        ended = [run for run in self._runs(_ENDED) if (run.expected_start_time or self._since) >= self._since]
        # A long pass ends after those that were skipped for it.
        ended.sort(key=lambda run: run.state.timestamp if run.state else self._since, reverse=True)
        if not ended or ended[0].id == self._last_seen:
            if time.monotonic() - self._heard_at < self._silence_s:
                return None
            self._heard_at = time.monotonic()
            return msg("service.no_passes", seconds=self._silence_s)
        self._last_seen, self._heard_at = ended[0].id, time.monotonic()
        bad = list(takewhile(lambda run: run.state_type != StateType.COMPLETED, ended))
        if len(bad) < ALARM_AFTER_PASSES or time.monotonic() < self._quiet_until:
            return None
        self._quiet_until = time.monotonic() + _BETWEEN_ALARMS_S
        failed = [run for run in bad if run.state_type != StateType.CANCELLED]
        if not failed:
            return msg("service.passes_skipped", count=len(bad))
        return msg("service.passes_failing", count=len(bad), name=failed[0].name)
