"""One year of a folder: whether to ask for it, and what to do with the reply."""

import hashlib
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from typing import Literal

from enficc.base.errors import InputError
from enficc.fetch import clock
from enficc.fetch.catalogue import download_year
from enficc.fetch.connection import Connection
from enficc.fetch.contents import Contents, contents_of, is_whole, joined, moment_of, within
from enficc.fetch.folder import Folder, Record, Year
from enficc.fetch.service import Ask, ServiceDown
from enficc.readers.containers.opening import members_of

Action = Literal["downloaded", "replaced", "unchanged", "present", "empty", "shorter", "edited"]

# Under a day, so that a daily pass that starts a little early still counts as the next day's.
DAILY = timedelta(hours=20)
_WEEKLY = 6 * timedelta(days=1) + DAILY
_FAR_DEG = 0.5
# The last line of a table with no rows, from any of the services.
_COLUMN_NAMES = (b"year,", b"valid_time,")


@dataclass(frozen=True)
class YearDone:
    year: int
    action: Action
    file: str | None
    hours: int
    last_hour: datetime | None
    """In UTC."""


def is_due(year: int, known: Year, has_file: bool, unattended: bool) -> bool:
    if known.asked_at is None or known.job or (known.file and not has_file):
        return True
    if known.final:
        return False
    is_recent = clock.days_ago(365).year <= year and known.hours > 0
    return not unattended or clock.now() - known.asked_at >= (
        DAILY if is_recent or year >= clock.now().year else _WEEKLY
    )


def renew(year: int, folder: Folder, record: Record, connection: Connection) -> Action:
    known, service = record.years.setdefault(year, Year()), connection.service
    present = folder.data_files()
    has_file = known.file in present
    if has_file and not folder.holds_as_written(known):
        known.asked_at = clock.now()
        return "edited"
    if not has_file:
        known = record.years[year] = Year(job=known.job)

    def keep_job(job: str | None) -> None:
        if job != known.job:
            known.job = job
            folder.save(record)

    # A day in UTC is over before it is asked for.
    first_day, last_day = date(year, 1, 1), min(date(year, 12, 31), clock.days_ago(1))
    ask = Ask(record.latitude_deg, record.longitude_deg, record.technology, first_day, last_day, known.job, keep_job)
    data = download_year(connection, ask) if first_day <= last_day else None
    known.job = None
    contents = None if data is None else _checked(data, year, record, connection)
    hours = within(year, joined([] if contents is None else [contents.hours]))
    if contents is None or not len(hours) or len(hours) < known.hours:
        action: Action = "shorter" if has_file else "empty"
    elif contents.values_digest == known.values_digest:
        action = "unchanged"
    else:
        action = "replaced" if has_file else "downloaded"
        suffix = "zip" if contents.data.startswith(b"PK") else "csv"
        name = known.file or _unused(f"{service.name}-{year}", suffix, present)
        # The record comes first, so that a file is known for ours wherever the process is killed.
        known.file, known.values_digest, known.asked_at = name, None, None
        known.sha256s = [*known.sha256s, hashlib.sha256(contents.data).hexdigest()]
        folder.save(record)
        folder.write(name, contents.data)
        known.sha256s, known.values_digest = known.sha256s[-1:], contents.values_digest
        known.hours, known.last_hour = len(hours), moment_of(int(hours[-1]))
    known.asked_at = clock.now()
    settled_at = datetime(year + 1, 1, 1, tzinfo=UTC) + timedelta(days=service.revised_for_days)
    known.final = action != "shorter" and is_whole(year, known.hours) and known.asked_at >= settled_at
    folder.save(record)
    return action


def _unused(stem: str, suffix: str, present: list[str]) -> str:
    taken = {name.lower() for name in present}
    names = (f"{stem}{f'-{number}' if number > 1 else ''}.{suffix}" for number in range(1, len(taken) + 2))
    return next(name for name in names if name not in taken)


def _checked(data: bytes, year: int, record: Record, connection: Connection) -> Contents | None:
    """A reply is kept only if a run would read it as that service's, for that place and year."""
    service, access, name = connection.service, connection.access, f"{connection.service.name}-{year}"
    facts = {"service": service.title, "year": year}
    try:
        members = dict(members_of(data, name))
    except InputError:
        raise InputError("fetch_bad_reply.damaged", **facts) from None
    if access.shows_key(data) or any(map(access.shows_key, members.values())):
        raise ServiceDown("fetch_bad_reply.key", **facts)
    if all(table.rstrip().rpartition(b"\n")[2].lower().startswith(_COLUMN_NAMES) for table in members.values()):
        return None
    try:
        contents = contents_of(data, name, record.technology)
    except InputError as error:
        raise InputError("fetch_bad_reply.unreadable", problem=error.said, **facts) from None
    hours = contents.hours
    if not contents.is_format_of(service) or not contents.is_at(record.point, _FAR_DEG):
        raise InputError("fetch_bad_reply.other", **facts)
    if len(hours) - len(within(year, hours)) > 24:
        raise InputError("fetch_bad_reply.other", **facts)
    return contents
