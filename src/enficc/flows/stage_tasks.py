"""The stages as Prefect tasks. Each takes the value of the one before, so Prefect's graph shows how they depend."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from prefect import Task, task
from prefect.cache_policies import NO_CACHE

from enficc import stages
from enficc.base.words import msg
from enficc.flows.artifacts import publish_findings, publish_result
from enficc.flows.tasks import TASK_OPTIONS
from enficc.pipeline.result import Result
from enficc.pipeline.value import Value

P = ParamSpec("P")
R = TypeVar("R", bound=Value | Result)


def _as_task(stage: Callable[P, R]) -> Task[P, R]:
    @wraps(stage)
    def with_artifacts(*arguments: P.args, **keywords: P.kwargs) -> R:
        reached = stage(*arguments, **keywords)
        if isinstance(reached, Result):
            publish_result(reached)
        elif isinstance(reached, Value):
            given = [one for one in (*arguments, *keywords.values()) if isinstance(one, Value)]
            known = {finding.message for value in given for finding in value.findings}
            new = [finding for finding in reached.findings if finding.message not in known]
            about = msg("flows.artifact.of_stage", stage=reached.stage)
            publish_findings(f"{reached.stage}-{reached.plant_id}", new, about)
        return reached

    made: Task[P, R] = task(name=stage.__name__, cache_policy=NO_CACHE, **TASK_OPTIONS)(with_artifacts)
    return made


ingest = _as_task(stages.ingest)
validate = _as_task(stages.validate)
resample = _as_task(stages.resample)
correlate = _as_task(stages.correlate)
extrapolate = _as_task(stages.extrapolate)
model_energy = _as_task(stages.model_energy)
firm_energy = _as_task(stages.firm_energy)
write = _as_task(stages.write)
