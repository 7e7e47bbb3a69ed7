"""Lakes are shared and moved, so they name files by relative paths, and by names that every system allows."""

import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from enficc.base import files
from enficc.base.evidence import Finding
from enficc.base.files import InputFile
from enficc.base.words import Message
from enficc.pipeline.request import Job
from enficc.pipeline.result import Result
from enficc.plant.sources import BASES, Source

_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d")


def file_stem(plant_id: str) -> str:
    """Windows keeps some names for devices, whatever their extension. No id has a "!", which S3 allows."""
    return f"{plant_id}!" if _WINDOWS_DEVICES.fullmatch(plant_id) else plant_id


def relative(location: str, folder: str) -> str:
    """From the folder, unless they share none: a path that climbs to the root would tell just as much."""
    if not (os.path.isabs(location) and os.path.isabs(folder)) or Path(location).parts[:2] != Path(folder).parts[:2]:
        return location
    return Path(os.path.relpath(location, folder)).as_posix()


def relative_or_bare(location: str, folder: str) -> str:
    found = relative(location, folder)
    return files.base_name(found) if os.path.isabs(found) else found


def portable_finding(finding: Finding, folder: str) -> Finding:
    def moved(value: Any) -> Any:
        if isinstance(value, dict):
            return {name: moved(item) for name, item in value.items()}
        if isinstance(value, list):
            return [moved(item) for item in value]
        return relative(value, folder) if isinstance(value, str) else value

    fields = moved(finding.fields)
    if finding.key is None or fields == finding.fields:
        return finding
    return replace(finding, message=str(Message(finding.key, fields)), fields=fields)


def portable_error(result: Result, plant_file: str) -> Result:
    """The user is shown whole paths; the lake keeps them from the plant file's folder."""
    if result.status != "error":
        return result
    findings = [portable_finding(finding, os.path.dirname(files.absolute(plant_file))) for finding in result.findings]
    return replace(result, reason=findings[0].message, findings=findings)


def with_portable_names(job: Job) -> Job:
    """Names reach findings and tables, so this comes before the computation. They play no part in the run_id."""
    folder = os.path.dirname(job.plant_files[0].location)
    names: dict[str, str] = {}
    for name in job.series_files:
        shorter = relative(name, folder)
        names[name] = name if shorter in job.series_files or shorter in names.values() else shorter

    def renamed(source: Source) -> Source:
        listed = [entry.model_copy(update={"path": names[entry.path]}) for entry in source.files]
        return source.model_copy(update={"files": listed})

    sources: dict[str, Any] = {basis: list(map(renamed, getattr(job.plant.series, basis))) for basis in BASES}
    return replace(
        job,
        plant=job.plant.model_copy(update={"series": job.plant.series.model_copy(update=sources)}),
        series_files={names[name]: replace(file, name=names[name]) for name, file in job.series_files.items()},
        findings=[portable_finding(finding, folder) for finding in job.findings],
    )


def with_portable_locations(job: Job) -> Job:
    """For the manifest. Such a job's files can be fetched only from the lake."""
    folder = os.path.dirname(job.plant_files[0].location)

    def moved(file: InputFile) -> InputFile:
        return replace(file, location=relative_or_bare(file.location, folder))

    series_files = {name: moved(file) for name, file in job.series_files.items()}
    return replace(job, plant_files=list(map(moved, job.plant_files)), series_files=series_files)
