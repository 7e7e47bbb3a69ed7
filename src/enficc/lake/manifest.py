"""The JSON records of a lake: a run's manifest, and a plant's history."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import cache
from importlib import metadata
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

from enficc.base.constants import LAKE_FORMAT_VERSION, METHOD_VERSION, VERSION
from enficc.base.errors import LakeDamaged
from enficc.base.evidence import Finding, rejections_in
from enficc.lake.official import is_official
from enficc.pipeline.request import Job
from enficc.pipeline.result import Result

T = TypeVar("T")

RETIRED = "retired"

_LIBRARIES = ("numpy", "scipy", "numba", "polars", "pvlib")


@cache
def versions() -> dict[str, str]:
    return {"enficc": VERSION} | {library: metadata.version(library) for library in _LIBRARIES}


@dataclass(frozen=True)
class Manifest:
    run_id: str
    job: Job
    files: dict[str, str]
    """The SHA-256 of every other file of the run."""
    format_version: int = LAKE_FORMAT_VERSION
    method_version: int = METHOD_VERSION
    versions: dict[str, str] = field(default_factory=versions)
    created_at: datetime = field(default_factory=lambda: datetime.now(UTC))
    own_sources: bool | None = None
    """Of the request that first asked for the run, only to rebuild a lost history. None up to release 1.1."""


@dataclass(frozen=True)
class Entry:
    """One change of what current/ shows for a plant."""

    requested_at: datetime
    plant_file: str
    """From the lake's folder, or its bare name where the two share no folder. Release 1.0 kept the whole path."""
    request_id: str
    """The run_id that the inputs give, even if they ended in an error; or else a hash of the error."""
    run_id: str | None
    status: str
    reason: str | None
    model: str | None
    method: str | None
    enficc_kwh_day: int | float | None
    critical_month: str | None
    code: str | None = None
    """With ``key`` and ``fields``, the finding behind ``reason``. Release 1.0 kept none of the three."""
    key: str | None = None
    fields: dict[str, Any] = field(default_factory=dict)
    own_sources: bool | None = None
    """False where flags set the plant's sources aside. None in release 1.0, and for a plant that did not load."""
    pruned_at: datetime | None = None
    """When ``prune`` removed its run."""

    @property
    def finding(self) -> Finding | None:
        """Why there is no figure, in a form that reads in either language."""
        return None if self.reason is None else Finding(self.code or "", "error", self.reason, self.key, self.fields)

    @property
    def is_official(self) -> bool:
        """Release 1.0 did not record the sources, which then count as the plant's own."""
        return is_official(self.model, self.method, self.own_sources is not False)

    @property
    def is_what_if(self) -> bool:
        """An entry with no model is an error or a retirement, and is neither."""
        return self.model is not None and not self.is_official

    def repeats(self, other: "Entry") -> bool:
        return (self.request_id, self.own_sources is False) == (other.request_id, other.own_sources is False)


def cause_of(result: Result) -> Finding | None:
    """The finding that says why a result has no figure."""
    return None if result.status == "ok" else next(iter(rejections_in(result.findings)), None)


def entry_of(result: Result, at: datetime, plant_file: str, request_id: str, own_sources: bool | None) -> Entry:
    entry = Entry(
        at,
        plant_file,
        request_id,
        result.run_id,
        result.status,
        result.reason,
        result.model,
        result.method,
        result.enficc_kwh_day,
        result.critical_month,
        own_sources=own_sources,
    )
    finding = cause_of(result)
    return entry if finding is None else replace(entry, code=finding.code, key=finding.key, fields=finding.fields)


@dataclass(frozen=True)
class History:
    entries: list[Entry] = field(default_factory=list)
    last_requested_at: datetime | None = None
    published: bool = False
    """False from before the first table of current/ is replaced until after the last."""
    last_official_at: datetime | None = None
    plant_file_hash: str | None = None
    """Of where the latest request's plant file was, which tells whose file it is once it no longer loads."""

    @property
    def is_retired(self) -> bool:
        return any(last.status == RETIRED for last in self.entries[-1:])

    def before(self, entry: Entry) -> list[Entry]:
        """A last entry for this same request is a write that was cut short, or an error that is now another."""
        return self.entries[:-1] if any(map(entry.repeats, self.entries[-1:])) else self.entries


_adapter: Callable[[type], TypeAdapter[Any]] = cache(TypeAdapter)


def to_json(record: Any, indent: int | None = 1) -> bytes:
    return _adapter(type(record)).dump_json(record, indent=indent)


def from_json(kind: type[T], data: bytes, location: str) -> T:
    try:
        record: T = _adapter(kind).validate_json(data)
    except ValidationError as error:
        raise LakeDamaged("lake_damaged.record", file=location) from error
    return record
