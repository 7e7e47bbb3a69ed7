"""The series of each design: read once, and built once for all the designs that would build the same."""

import threading
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cache

from enficc.base import files
from enficc.base.evidence import Finding, findings_in, rejections_in
from enficc.base.files import InputFile
from enficc.pipeline.computation import Computation, Scope
from enficc.pipeline.read_sources import read_sources
from enficc.pipeline.request import Job, gather
from enficc.pipeline.stages import from_channels
from enficc.plant.masts import targets_of
from enficc.plant.schema import Plant
from enficc.plant.sources import Series
from enficc.screening.doubt import Channels
from enficc.screening.weather import screen
from enficc.series.long_term import LongTerm
from enficc.sweeps.figures import open_warnings

# A search comes back to the last few; a sweep of hundreds of hub heights must not hold them all.
_MOST_KEPT = 16
_OF_THE_LAYOUT = {"outside_mast_radius", "mast_unused", "one_series_for_all"}


@dataclass(frozen=True)
class Built:
    series: LongTerm
    rejection: Finding | None
    warnings: list[Finding]
    """Those of a kind that the plant's own series does not have."""


def series_key(plant: Plant) -> Hashable:
    """All of a plant that the series' steps look at."""
    targets = [(one.name, one.hub_height_m, one.ground_m) for one in targets_of(plant)[0]]
    hubs_m = {kind.hub_height_m for kind in plant.wind.turbine_types} if plant.wind else set()
    return plant.model_dump_json(include={"series", "screening", "location", "synthetic"}), *targets, *sorted(hubs_m)


class DesignSeries:
    def __init__(self, base: Computation, anchor: str) -> None:
        self._base, self._anchor = base, anchor
        self._known_files = {file.location: file for file in base.job.series_files.values()}
        self._gathered: dict[str, tuple[Series, dict[str, InputFile]]] = {}
        self._channels: dict[str, tuple[Channels, list[Finding]]] = {}
        self._built: dict[Hashable, Built] = {}
        self._lock, self._reading = threading.Lock(), threading.Lock()
        self._building = cache(lambda key: threading.Lock())
        if base.result.status == "ok":
            self._built[series_key(base.job.plant)] = Built(_slim(base.series), None, [])

    def job(self, plant: Plant) -> Job:
        name = plant.series.model_dump_json()
        if name not in self._gathered:
            spelt_out, found = gather(plant, self._anchor, self._identify)
            self._gathered[name] = spelt_out.series, found
        series, found = self._gathered[name]
        return replace(
            self._base.job, plant=plant.model_copy(update={"series": series}), series_files=found, findings=[]
        )

    def series(self, job: Job) -> Built:
        """Threads build different series side by side, and wait for one that another is building."""
        key = series_key(job.plant)
        with self._lock:
            building = self._building(key)
        with building:
            built = self._built.get(key) or self._build(job)
            with self._lock:
                self._built[key] = built
                if len(self._built) > _MOST_KEPT:
                    del self._built[list(self._built)[1]]
        return built

    def _identify(self, name: str, location: str) -> InputFile:
        if location not in self._known_files:
            self._known_files[location] = InputFile.of(name, location, files.read_bytes(location))
        return replace(self._known_files[location], name=name)

    def _read(self, job: Job) -> tuple[Channels, list[Finding]]:
        place = {"latitude_deg", "longitude_deg"}
        sources = {"site", "secondary", "declared", "utc_offset_h"}
        name = job.plant.model_dump_json(include={"series": sources, "location": place})
        with self._reading:
            if name not in self._channels:
                channels, evidence = read_sources(job.plant, job.series_files, self._base.fetch)
                self._channels = {name: (channels, findings_in(evidence))}
            return self._channels[name]

    def _build(self, job: Job) -> Built:
        channels, read = self._read(job)
        done = from_channels(job, channels, Scope(energy=False, doubts=False))
        evidence = done.evidence
        if refusals := rejections_in(evidence):
            return Built(_slim(done.series), refusals[0], [])
        suspected = screen(job.plant, job.method, channels, done.prepared, done.series)
        known = {_kind(finding) for finding in self._base.result.findings}
        found = open_warnings([*read, *evidence, *suspected], job.plant, slight_too=False)
        new = [one for one in found if _kind(one) not in known and one.code not in _OF_THE_LAYOUT]
        return Built(_slim(done.series), next(iter(rejections_in([*read, *suspected])), None), new)


def _kind(finding: Finding) -> tuple[str, ...]:
    return finding.code, *(str(finding.fields.get(name)) for name in ("sensor", "setting"))


def _slim(series: LongTerm) -> LongTerm:
    return LongTerm(series.targets, series.frames)
