"""What changed between two runs, and what it did to the months."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from enficc.base.words import Message, msg
from enficc.lake.lake import StoredRun
from enficc.pipeline.request import Job
from enficc.plant.sources import BASES


@dataclass(frozen=True)
class Changed:
    """None on the side that lacks it."""

    what: str | Message
    old: Any
    new: Any


@dataclass(frozen=True)
class Difference:
    old_run_id: str
    new_run_id: str
    old_enficc_kwh_day: float | None
    new_enficc_kwh_day: float | None
    figures: list[Changed]
    inputs: list[Changed]
    """By SHA-256."""
    settings: list[Changed]
    months: list[Changed]
    """E_m in kWh/day."""


def _changes(old: dict[str, Any], new: dict[str, Any]) -> list[Changed]:
    return [Changed(key, old.get(key), new.get(key)) for key in old | new if old.get(key) != new.get(key)]


def flattened(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict):
        for key, item in value.items():
            yield from flattened(item, f"{path}.{key}".lstrip("."))
    elif isinstance(value, list):
        for number, item in enumerate(value, 1):
            yield from flattened(item, f"{path}[{number}]")
    else:
        yield path, value


def _settings(job: Job, method_version: int) -> dict[str, Any]:
    content = job.plant.model_dump(mode="json", exclude={"report": {"logo"}})  # It is among the inputs.
    for basis in BASES:
        for listed, source in zip(content["series"][basis], getattr(job.plant.series, basis), strict=True):
            listed["files"] = {
                file.path: file.model_dump(exclude_defaults=True, exclude={"path"}) for file in source.files
            }
    content["replaced"] = [{"stage": one.stage, "reason": one.reason} for one in job.replacements]
    return dict(flattened(content)) | {"model": job.model, "method": job.method, "method_version": method_version}


def diff(old: StoredRun, new: StoredRun) -> Difference:
    jobs, results = [run.manifest.job for run in (old, new)], [run.result() for run in (old, new)]
    settings = _changes(*(_settings(run.manifest.job, run.manifest.method_version) for run in (old, new)))
    orders = [[file.path for source in job.plant.series.sources for file in source.files] for job in jobs]
    shared = [[path for path in order if all(path in other for other in orders)] for order in orders]
    settings += [Changed(msg("diff.file_order"), *shared)] if shared[0] != shared[1] else []
    keys = ("status", "enficc_kwh_day", "critical_month", "binding", "first_month", "last_month")
    return Difference(
        old.run_id,
        new.run_id,
        results[0].enficc_kwh_day,
        results[1].enficc_kwh_day,
        figures=_changes(*({key: getattr(result, key) for key in keys} for result in results)),
        inputs=_changes(*({file.name: file.sha256 for file in job.inputs} for job in jobs)),
        settings=settings,
        months=sorted(
            _changes(*({month.month: month.em_kwh_day for month in result.monthly} for result in results)),
            key=lambda change: str(change.what),
        ),
    )
