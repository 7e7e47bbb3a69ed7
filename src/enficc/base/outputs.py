"""The one guard that keeps every output off the inputs. No flag lifts it."""

import hashlib
import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from enficc.base import files, limits
from enficc.base.errors import InputError

_RECORDS_OF_A_LAKE = ("inputs", "runs", "current", "official", "history", "auctions", "calculations", "damaged", "pins")
_WORK_OF_A_LAKE = ("sweeps", "measurements", "stamps", "locks", "tmp")


@dataclass
class Inputs:
    """What a command reads, and what the plants that it is about would read. Locations are absolute."""

    plant_files: list[str] = field(default_factory=list)
    other_files: list[str] = field(default_factory=list)
    series: list[str] = field(default_factory=list)
    """Files, folders and patterns, whether or not anything is there yet."""
    lakes: list[str] = field(default_factory=list)
    """A file with the bytes of any of their inputs is taken for its original, wherever it is now."""

    def __add__(self, other: "Inputs") -> "Inputs":
        return Inputs(**{name: [*own, *getattr(other, name)] for name, own in vars(self).items()})

    def require_apart(self, *outputs: Path | str) -> None:
        """Raises ``InputError`` if a file written there would replace an input, or be read as one. Links count."""
        read = {place for location in self._files() for place in _identities(location)}
        for output in outputs:
            location = files.absolute(str(output))
            if read & _identities(location) or self._is_in_a_lakes_inputs(location):
                raise InputError("out_is_input.file", file=output)
            if series := self._series_around([location]):
                raise InputError("out_is_input.series", file=output, series=series)
            if lake := _lake_around(location):
                raise InputError("out_is_input.lake", file=output, lake=lake)

    def require_lake_apart(self, lake: str) -> None:
        """A lake's own files would be read as measurements, and every run would add to them."""
        parts = [f"{files.absolute(lake)}/{part}/any" for part in (*_RECORDS_OF_A_LAKE, *_WORK_OF_A_LAKE)]
        if series := self._series_around(parts):
            raise InputError("out_is_input.lake_in_series", lake=lake, series=series)

    def _files(self) -> Iterable[str]:
        yield from (*self.plant_files, *self.other_files)
        for location in dict.fromkeys(self.series):
            if files.is_remote(location):  # No output goes there.
                continue
            try:
                yield from (member for _, member in files.expand(location, location))
            except InputError:  # A folder with nothing to read has nothing to lose.
                continue

    def _series_around(self, locations: list[str]) -> str | None:
        """The folder or pattern, if any, that takes in one of these."""
        wide = [series for series in dict.fromkeys(self.series) if not os.path.isfile(series)]
        places = {place for location in locations for place in _spellings(location)} if wide else set()
        for series in wide:
            pattern = files.base_name(series)
            folder = _real(series[: -len(pattern) - 1] if "*" in pattern else series)
            for inside in (place.removeprefix(f"{folder}/") for place in places if place.startswith(f"{folder}/")):
                if "*" not in pattern:
                    if files.holds_data(inside) or not self._is_a_project(folder):
                        return series
                elif "/" not in inside and files.fits(inside, pattern):
                    return series
        return None

    def _is_a_project(self, folder: str) -> bool:
        """One that keeps its series beside its plant file has nowhere else for pages and plant files."""
        return folder in {_real(os.path.dirname(file)) for file in self.plant_files} | {_real(os.getcwd())}

    def _is_in_a_lakes_inputs(self, location: str) -> bool:
        if not self.lakes or not os.path.isfile(location) or not 0 < os.path.getsize(location) <= limits.FILE_BYTES:
            return False
        copies = [f"{lake}/inputs/{hashlib.sha256(files.read_bytes(location)).hexdigest()}" for lake in set(self.lakes)]
        return any(map(files.exists, copies))


def is_part_of_lake(path: str, lake: str) -> bool:
    """A lake's folder may hold other things too, even the plants."""
    return any(Path(path).is_relative_to(Path(lake, part)) for part in (*_RECORDS_OF_A_LAKE, *_WORK_OF_A_LAKE))


def _real(location: str) -> str:
    if files.is_remote(location):
        return location.rstrip("/")
    return Path(os.path.normcase(os.path.realpath(location))).as_posix()


def _spellings(location: str) -> set[str]:
    """Where a write puts the file and, if that is a link, where it leads."""
    if files.is_remote(location):
        return {location}
    folder, name = os.path.split(location)
    return {f"{_real(folder)}/{os.path.normcase(name)}", _real(location)}


def _identities(location: str) -> set[object]:
    """The inode tells a hard link, and another case of a name where the disk ignores case."""
    try:
        status = os.stat(location)
    except (OSError, ValueError):
        return {*_spellings(location)}
    return {*_spellings(location), (status.st_dev, status.st_ino or location)}


def _lake_around(location: str) -> Path | None:
    for place in _spellings(location):
        for folder in Path(place).parents:
            if folder.name in _RECORDS_OF_A_LAKE and os.path.isfile(folder.parent / "format.json"):
                return folder.parent
    return None
