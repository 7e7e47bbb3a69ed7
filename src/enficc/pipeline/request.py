"""A request for one plant, frozen: its settings and the hash of every input file."""

import hashlib
import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, get_args

from enficc.base import files
from enficc.base.constants import METHOD_VERSION
from enficc.base.errors import InputError
from enficc.base.evidence import Finding, warning
from enficc.base.files import InputFile
from enficc.base.words import msg
from enficc.pipeline.energy_model import Model, require_equipment
from enficc.pipeline.plant_checks import check_plausibility
from enficc.pipeline.result import Method
from enficc.plant.load import PlantFile
from enficc.plant.schema import Plant
from enficc.plant.sources import BASES, Series, Source, SourceFile
from enficc.rules.creg_201 import constants_of

Keep = Callable[[InputFile, bytes], None]
# From a file's name and location.
Identify = Callable[[str, str], InputFile]


@dataclass(frozen=True)
class Replacement:
    """A table of the user's own, in the place of the one that a stage gave."""

    stage: str
    reason: str
    file: InputFile
    """The table, as Parquet."""


@dataclass(frozen=True)
class Job:
    plant: Plant
    """Each of its sources lists single files, by their names in ``series_files``."""
    model: Model
    method: Method
    plant_files: list[InputFile]
    """The plant file, then the tables beside it."""
    series_files: dict[str, InputFile]
    findings: list[Finding] = field(default_factory=list)
    replacements: list[Replacement] = field(default_factory=list)
    """In the order in which they were made."""

    @property
    def inputs(self) -> list[InputFile]:
        return [*self.plant_files, *self.series_files.values(), *(one.file for one in self.replacements)]

    @property
    def has_replaced_energy(self) -> bool:
        """Then nothing that runs the model again can be set beside its figures."""
        return any(one.stage == "model_energy" for one in self.replacements)

    @cached_property
    def run_id(self) -> str:
        return self.id_under(METHOD_VERSION)

    def id_under(self, method_version: int) -> str:
        """Comments, key order, file names and folders play no part; the order of files does."""
        settings = self.plant.model_dump(mode="json", exclude_defaults=True)
        for basis in BASES:
            for source in settings.get("series", {}).get(basis, []):
                for file in source.get("files", []):
                    file["path"] = self.series_files[file["path"]].sha256
        replaced = [(one.stage, one.reason, one.file.sha256) for one in self.replacements]
        return digest([method_version, self.model, self.method, settings, *replaced])


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()[:16]


def require_known(model: str, method: str) -> None:
    for what, given, known in (("model", model, get_args(Model)), ("method", method, get_args(Method))):
        if given not in known:
            raise InputError("unknown_choice", what=what, value=given, choices=known)


def check_settings(file_name: str, plant: Plant, model: Model, method: Method) -> list[Finding]:
    require_known(model, method)
    try:
        if method == "creg-201":
            return [*constants_of(plant)[1], *check_plausibility(plant, method)]
        require_equipment(plant)
        return check_plausibility(plant)
    except InputError as error:
        raise error.at(file_name) from error


def with_series(plant: Plant, **sources: Sequence[Source]) -> Plant:
    """The plant on other sources, keeping its clock and settings."""
    rests = {"rests_on_site_data": plant.series.has_site_data} if sources.get("declared") else {}
    listed = {basis: list(given) for basis, given in sources.items()}
    series = Series.model_validate(
        {"utc_offset_h": plant.series.utc_offset_h, "settings": plant.series.settings, **listed, **rests}
    )
    return plant.model_copy(update={"series": series})


def source_of(paths: Sequence[str]) -> list[Source]:
    """Files named in a call, as pieces of one source."""
    return [Source(files=[SourceFile(path=path) for path in paths])] if paths else []


def make_job(
    loaded: PlantFile,
    *,
    model: Model = "xm",
    method: Method = "creg-2023",
    site: Sequence[str] = (),
    secondary: Sequence[str] = (),
    keep: Keep = lambda file, data: None,
    identify: Identify | None = None,
    check_first: bool = True,
) -> Job:
    """Check the plant, then find and hash its files, handing each to ``keep``; or let ``identify`` say what they are.

    The pipeline checks it again before it reads a series, so a caller with many plants may leave it to the workers.
    """
    plant, anchor, findings = loaded.plant, loaded.location, list(loaded.findings)
    if site or secondary:
        findings += _set_aside(plant, only_site=not secondary)
        plant, anchor = (
            with_series(plant, site=source_of(site), secondary=source_of(secondary)),
            files.absolute("plant"),
        )
    if check_first:
        check_settings(loaded.name, plant, model, method)
    if not plant.series.sources or not all(source.files for source in plant.series.sources):
        raise InputError("series_without_files", file=loaded.name)
    for file, data in loaded.contents.items():
        keep(file, data)
    plant, series_files = gather(plant, anchor, identify or partial(hashed, keep=keep, frames=loaded.frames))
    return Job(plant, model, method, list(loaded.contents), series_files, findings)


def _set_aside(plant: Plant, *, only_site: bool) -> list[Finding]:
    own = [source.name for source in plant.series.sources if source.files]
    if not own:
        return []
    finding = warning("sources_set_aside", sources=own)
    lost = [source.name for source in plant.series.secondary if source.files]
    return [finding.followed_by(msg("sources_set_aside.no_secondary", sources=lost)) if only_site and lost else finding]


def hashed(
    name: str, location: str, keep: Keep = lambda file, data: None, frames: Mapping[str, bytes] | None = None
) -> InputFile:
    data = frames[name] if frames and name in frames else files.read_bytes(location)
    file = InputFile.of(name, location, data)
    keep(file, data)
    return file


def gather(plant: Plant, anchor: str, identify: Identify = hashed) -> tuple[Plant, dict[str, InputFile]]:
    """The plant with its folders and patterns spelt out as files, and those files by name."""
    found: dict[str, InputFile] = {}

    def spelt_out(source: Source) -> Source:
        listed = []
        for entry in source.files:
            for name, location in files.expand(entry.path, files.beside(anchor, entry.path)):
                if name not in found:
                    found[name] = identify(name, location)
                listed.append(entry.model_copy(update={"path": name}))
        return source.model_copy(update={"files": listed})

    sources: dict[str, Any] = {basis: [spelt_out(source) for source in getattr(plant.series, basis)] for basis in BASES}
    return plant.model_copy(update={"series": plant.series.model_copy(update=sources)}), found
