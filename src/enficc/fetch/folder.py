"""A folder of downloads: a file for each year, and a hidden record of what was asked and when."""

import hashlib
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import datetime

from pydantic import AwareDatetime, BaseModel, ValidationError

from enficc.base import files
from enficc.base.errors import InputError
from enficc.fetch.catalogue import SERVICES
from enficc.fetch.contents import Point
from enficc.fetch.service import NotYet
from enficc.lake.lease import Busy
from enficc.lake.store import store_at
from enficc.plant.schema import Technology

# Hidden, so that no run takes anything in it for measurements.
_HOME = ".enficc"
_RECORD = "fetch.json"


class Year(BaseModel):
    file: str | None = None
    sha256s: list[str] = []
    """Of the file as we wrote it; while it is being replaced, of the old one and the new."""
    values_digest: str | None = None
    hours: int = 0
    last_hour: datetime | None = None
    asked_at: AwareDatetime | None = None
    final: bool = False
    """Whole, and past the time in which the service revises it."""
    job: str | None = None


class Record(BaseModel):
    service: str
    technology: Technology
    latitude_deg: float
    longitude_deg: float
    years: dict[int, Year] = {}
    users_years: list[int] = []
    """Those that the user's own downloads cover whole."""
    checked_at: dict[str, AwareDatetime] = {}
    """By plant, since neighbours may share a folder and need different years."""
    failures: int = 0
    quiet_until: AwareDatetime | None = None

    @property
    def point(self) -> Point:
        return Point(self.latitude_deg, self.longitude_deg)

    @property
    def own_files(self) -> set[str]:
        return {year.file for year in self.years.values() if year.file}


class Folder:
    def __init__(self, location: str) -> None:
        self.location = location
        self._home = store_at(f"{location}/{_HOME}")

    def data_files(self) -> list[str]:
        if not files.is_folder(self.location):
            return []
        return [name for name in files.list_folder(self.location, recursive=True) if files.holds_data(name)]

    def read(self, name: str) -> bytes:
        return files.read_bytes(f"{self.location}/{name}")

    def holds_as_written(self, year: Year) -> bool:
        return hashlib.sha256(self.read(str(year.file))).hexdigest() in year.sha256s

    def write(self, name: str, data: bytes) -> None:
        """Whole or not at all. On a disk it is staged in the hidden folder."""
        if files.is_remote(self.location):
            store_at(self.location).write(name, data)
        else:
            self._home.write(f"../{name}", data)

    def record(self) -> Record | None:
        if (data := self._home.read(_RECORD)) is None:
            return None
        try:
            record = Record.model_validate_json(data)
        except ValidationError:
            record = None
        if record is None or record.service not in SERVICES or not all(map(_is_plain, record.own_files)):
            raise InputError("fetch_folder.record", file=f"{self.location}/{_HOME}/{_RECORD}")
        return record

    def save(self, record: Record) -> None:
        self._home.write(_RECORD, record.model_dump_json(indent=1, exclude_defaults=True).encode())

    @contextmanager
    def to_ourselves(self) -> Iterator[None]:
        with ExitStack() as stack:
            try:
                stack.enter_context(self._home.lock("fetch", wait_s=0))
            except Busy:
                raise NotYet("fetch_unfinished.busy", folder=self.location) from None
            yield


def _is_plain(name: str) -> bool:
    return bool(re.fullmatch(r"\w[\w.-]*", name))
