"""Which folder of a plant gets which service's files. Two sources never share a folder."""

import fnmatch
from dataclasses import dataclass

from enficc.base import files
from enficc.base.errors import InputError
from enficc.base.text import squash
from enficc.fetch.catalogue import SERVICES
from enficc.fetch.contents import Point, contents_of
from enficc.fetch.folder import Folder
from enficc.fetch.nasa_power import NASA_POWER
from enficc.fetch.service import Service
from enficc.plant.inputs import inputs_of
from enficc.plant.load import PlantFile
from enficc.plant.sources import Source, SourceFile
from enficc.readers.options import ReadOptions

# Any other key for reading would override what the replies say of their own clock, units and columns.
_HARMLESS_OPTIONS = {"missing", "height_m"}
_NAMES_TRIED = 20


@dataclass(frozen=True)
class Target:
    service: Service
    folder: Folder
    point: Point
    new_path: str | None = None
    """How the plant file is to name the folder, if it does not yet."""


@dataclass(frozen=True)
class _Named:
    """A folder that a secondary source names, as itself or by a pattern."""

    source: Source
    entry: SourceFile
    folder: Folder
    pattern: str
    point: Point

    def would_list(self, service: Service) -> bool:
        return fnmatch.fnmatch(f"{service.name}-2020.{service.suffix}", self.pattern.lower())

    def target(self, service: Service, loaded: PlantFile) -> Target:
        options = self.source.options_for(self.entry)
        given = [key for key in ReadOptions.model_fields if getattr(options, key) != getattr(ReadOptions(), key)]
        if keys := [key for key in given if key not in _HARMLESS_OPTIONS]:
            raise InputError("fetch_folder.options", file=loaded.name, source=self.source.name, keys=keys)
        inputs_of(loaded, but=self.source).require_apart(_a_download(self.folder, service))
        return Target(service, self.folder, self.point)


def _a_download(folder: Folder, service: Service) -> str:
    return f"{folder.location}/{service.name}-2020.{service.suffix}"


def followed_by(loaded: PlantFile) -> list[Target]:
    """The plant's folders that an earlier fetch began."""
    return [named.target(service, loaded) for named in _named_in(loaded) if (service := _service_of(named))]


def targets_for(loaded: PlantFile, wanted: Service | None) -> list[Target]:
    """The folders that are followed already; or else the user's own downloads, an empty folder, or a new one."""
    plant = loaded.plant
    if plant.series.declared:
        raise InputError("fetch_not_for_plant.declared", file=loaded.name)
    able = [service for service in SERVICES.values() if plant.technology in service.variables]
    if wanted is not None and wanted not in able:
        raise InputError("fetch_not_for_plant.wind", service=wanted.title, choices=[one.name for one in able])
    choices, named = [wanted] if wanted else able, _named_in(loaded)
    filled = [one for one in named if one.folder.data_files()]
    if followed := [(one, service) for one in filled if (service := _service_of(one)) in choices]:
        return [one.target(service, loaded) for one, service in followed if service]
    alone = [one for one in named if len(one.source.files) == 1]
    for one in alone:
        for service in choices:
            if one in filled and one.would_list(service) and _holds_only(service, one.folder, one.point, loaded):
                return [one.target(service, loaded)]
    empty = [(one, service) for one in alone if one not in filled for service in choices if one.would_list(service)]
    if empty:
        one, service = min(empty, key=lambda pair: (_service_of(pair[0]) != pair[1], not _is_named_for(*pair)))
        return [one.target(service, loaded)]
    return [_new_target(loaded, wanted or NASA_POWER)]


def _named_in(loaded: PlantFile) -> list[_Named]:
    named = []
    for source in loaded.plant.series.secondary:
        for entry in source.files:
            location, pattern = files.beside(loaded.location, entry.path).rstrip("/"), "*"
            if "*" in (last := files.base_name(location)):
                location, pattern = location[: -len(last) - 1], last
            elif not (files.is_folder(location) or entry.path.endswith(("/", "\\")) or _is_free(location)):
                continue
            named.append(_Named(source, entry, Folder(location), pattern, _point_of(loaded, source)))
    return named


def _is_free(location: str) -> bool:
    """Nothing is there yet, and the name is not a file's."""
    if "." in files.base_name(location):
        return False
    try:
        files.modified_at(location)
    except InputError as error:
        return error.code == "file_not_found"
    return False


def _point_of(loaded: PlantFile, source: Source | None = None) -> Point:
    if source is not None and source.latitude_deg is not None and source.longitude_deg is not None:
        return Point(source.latitude_deg, source.longitude_deg)
    return Point(loaded.plant.location.latitude_deg, loaded.plant.location.longitude_deg)


def _service_of(named: _Named) -> Service | None:
    record = named.folder.record()
    return SERVICES[record.service] if record and named.would_list(SERVICES[record.service]) else None


def _is_named_for(named: _Named, service: Service) -> bool:
    return service.name.partition("-")[0] in squash(files.base_name(named.folder.location))


def _holds_only(service: Service, folder: Folder, point: Point, loaded: PlantFile) -> bool:
    try:
        return all(
            contents_of(folder.read(name), name, loaded.plant.technology).continues_with(service, point)
            for name in folder.data_files()
        )
    except InputError:
        return False


def _new_target(loaded: PlantFile, service: Service) -> Target:
    """Beside the plant file. A download that broke off finds its folder here again."""
    plant, point = loaded.plant, _point_of(loaded)
    if bare := [source.name for source in plant.series.secondary if not source.files]:
        raise InputError("fetch_folder.unnamed", file=loaded.name, source=bare[0], path=f"{plant.id}-{service.name}/")
    named = [files.beside(loaded.location, file.path) for source in plant.series.sources for file in source.files]
    for number in range(1, _NAMES_TRIED):
        path = f"{plant.id}-{service.name}{f'-{number}' if number > 1 else ''}/"
        folder = Folder(files.beside(loaded.location, path).rstrip("/"))
        if any(f"{folder.location}/".startswith(f"{other.rstrip('/')}/") for other in named):
            continue
        if not (files.is_folder(folder.location) or _is_free(folder.location)):
            continue
        record = folder.record()
        if not folder.data_files() or (record and (record.service, record.point) == (service.name, point)):
            inputs_of(loaded).require_apart(_a_download(folder, service))
            return Target(service, folder, point, path)
    raise InputError("fetch_folder.no_place", file=loaded.name)
