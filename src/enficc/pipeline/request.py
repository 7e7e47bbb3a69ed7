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
        """Every file that the run rests on: the plant's, the series' and the replaced tables."""
        return [*self.plant_files, *self.series_files.values(), *(one.file for one in self.replacements)]

    @property
    def has_replaced_energy(self) -> bool:
        """Then nothing that runs the model again can be set beside its figures."""
        return any(one.stage == "model_energy" for one in self.replacements)

    @cached_property
    def run_id(self) -> str:
        """The run's identity under today's method: see ``id_under``."""
        return self.id_under(METHOD_VERSION)

    def id_under(self, method_version: int) -> str:
        """A hash of the method, the model, the plant's settings, the series' bytes and any replaced tables.

        Comments, key order, file names and folders play no part; the order of files does.

        Args:
            method_version: Today's ``METHOD_VERSION``, or that of a stored run.
        """
        settings = self.plant.model_dump(mode="json", exclude_defaults=True)
        for basis in BASES:
            for source in settings.get("series", {}).get(basis, []):
                for file in source.get("files", []):
                    file["path"] = self.series_files[file["path"]].sha256
        replaced = [(one.stage, one.reason, one.file.sha256) for one in self.replacements]
        return digest([method_version, self.model, self.method, settings, *replaced])


def digest(value: Any) -> str:
    """The first 16 hexadecimal digits of the SHA-256 of a value, written as JSON with its keys sorted."""
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()[:16]


def require_known(model: str, method: str) -> None:
    """Raise ``InputError`` unless both are among the choices of ``Model`` and ``Method``."""
    for what, given, known in (("model", model, get_args(Model)), ("method", method, get_args(Method))):
        if given not in known:
            raise InputError("unknown_choice", what=what, value=given, choices=known)


def check_settings(file_name: str, plant: Plant, model: Model, method: Method) -> list[Finding]:
    """Check what can be checked of a plant before any series is read.

    Args:
        file_name: The plant file's, which an error names.

    Returns:
        Findings on odd parameters.

    Raises:
        InputError: The plant lacks what the method needs, or a value can only be a slip.
    """
    require_known(model, method)
    try:
        if method == "creg-201":
            _, of_constants = constants_of(plant)
            return [*of_constants, *check_plausibility(plant, method)]
        require_equipment(plant)
        return check_plausibility(plant)
    except InputError as error:
        raise error.at(file_name) from error


def with_series(plant: Plant, **sources: Sequence[Source]) -> Plant:
    """The plant on other sources, keeping its clock and settings.

    Args:
        sources: Under ``site``, ``secondary`` or ``declared``. They replace all its own. A declared series rests on
            site data if the plant did.
    """
    rests = {"rests_on_site_data": plant.series.has_site_data} if sources.get("declared") else {}
    listed = {basis: list(given) for basis, given in sources.items()}
    series = Series.model_validate(
        {"utc_offset_h": plant.series.utc_offset_h, "settings": plant.series.settings, **listed, **rests}
    )
    return plant.model_copy(update={"series": series})


def source_of(paths: Sequence[str]) -> list[Source]:
    """Files named in a call, as a list of one source; an empty list if there are none."""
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
    """Freeze a request: check the plant, then find and hash its files.

    Args:
        site, secondary: Paths. If either is given, the two replace all the plant's own sources.
        keep: Is handed each file and its bytes as they are read.
        identify: Says what a series file is, in place of reading and hashing it.
        check_first: The pipeline checks the plant again before it reads a series, so a caller with many plants may
            leave it to the workers.

    Raises:
        InputError: The plant fails ``check_settings``, a source has no files, or one cannot be read.
    """
    plant = loaded.plant
    anchor = loaded.location
    findings = list(loaded.findings)
    if site or secondary:
        findings += _set_aside(plant, only_site=not secondary)
        plant = with_series(plant, site=source_of(site), secondary=source_of(secondary))
        anchor = files.absolute("plant")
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
    if only_site and lost:
        finding = finding.followed_by(msg("sources_set_aside.no_secondary", sources=lost))
    return [finding]


def hashed(
    name: str, location: str, keep: Keep = lambda file, data: None, frames: Mapping[str, bytes] | None = None
) -> InputFile:
    """Read a file, and give its identity, with the SHA-256 of its bytes.

    Args:
        name, location: As the plant lists it, and where it is.
        keep: Is handed the file and its bytes.
        frames: By name, the bytes of tables given from Python, which have no file to read.
    """
    data = frames[name] if frames and name in frames else files.read_bytes(location)
    file = InputFile.of(name, location, data)
    keep(file, data)
    return file


def gather(plant: Plant, anchor: str, identify: Identify = hashed) -> tuple[Plant, dict[str, InputFile]]:
    """Spell out the folders and patterns of a plant's sources as single files.

    Args:
        anchor: The plant file's location, beside which relative paths are sought.
        identify: Is called once for each file.

    Returns:
        The plant with those files listed, and the files by name.
    """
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
