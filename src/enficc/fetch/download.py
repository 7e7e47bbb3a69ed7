"""Bringing one folder of one plant up to date."""

from dataclasses import dataclass, field
from datetime import timedelta
from typing import Literal

from enficc.base.errors import InputError
from enficc.base.evidence import Finding, note, warning
from enficc.base.words import Message, msg
from enficc.fetch import clock, period, years
from enficc.fetch.catalogue import SERVICES
from enficc.fetch.contents import contents_of, hours_of, is_whole, joined, moment_of, within
from enficc.fetch.coverage import judge_coverage
from enficc.fetch.folder import Record, Year
from enficc.fetch.naming import name_in_plant_file
from enficc.fetch.service import NotYet, Service, ServiceDown
from enficc.fetch.session import Session
from enficc.fetch.target import Target
from enficc.fetch.years import YearDone
from enficc.plant.load import PlantFile

# The NSRDB, the slowest, has been up to two calendar years behind.
_MOST_YEARS_BEHIND = 4
_SAME_PLANT_DEG = 0.03
_LONGEST_QUIET = timedelta(days=1)


@dataclass
class Fetched:
    plant_id: str | None
    service: str | None = None
    folder: str | None = None
    status: Literal["ok", "unfinished", "error"] = "ok"
    years: list[YearDone] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    @property
    def written(self) -> list[str]:
        return [f"{self.folder}/{one.file}" for one in self.years if one.action in ("downloaded", "replaced")]

    @property
    def summary(self) -> Message:
        title = SERVICES[str(self.service)].title
        return msg("fetch.summary", plant_id=self.plant_id, service=title, folder=self.folder, count=len(self.written))

    def ended_by(self, error: InputError) -> "Fetched":
        self.status = "unfinished" if isinstance(error, NotYet) else "error"
        self.findings.append(Finding.of(error.said, "error"))
        return self


def is_resting(record: Record, plant_id: str) -> bool:
    """Whether a pass should leave the folder alone, without so much as reading the site's files."""
    now, checked_at = clock.now(), record.checked_at.get(plant_id)
    if record.quiet_until is not None:
        return now < record.quiet_until
    return checked_at is not None and timedelta(0) <= now - checked_at < years.DAILY


def update(loaded: PlantFile, target: Target, session: Session) -> Fetched:
    done = Fetched(loaded.plant.id, target.service.name, target.folder.location)
    try:
        if target.folder.record() is None:
            session.connection_to(target.service)  # A missing key should leave no folder behind.
        with target.folder.to_ourselves():
            record = _record_for(loaded, target)
            try:
                _bring_up_to_date(loaded, target, record, session, done)
                record.failures, record.quiet_until = 0, None
                record.checked_at[loaded.plant.id] = clock.now()
            except NotYet:
                record.checked_at.pop(loaded.plant.id, None)
                raise
            except Exception as error:
                _rest_after(error, record)
                raise
            finally:
                target.folder.save(record)
        if target.new_path is not None:
            done.findings += _name(loaded, target.service, target.new_path)
    except InputError as error:
        if isinstance(error, ServiceDown):
            session.down[target.service.name] = error
        done.ended_by(error)
    done.years.sort(key=lambda one: one.year)
    return done


def _rest_after(error: Exception, record: Record) -> None:
    """An hour, then two, and so on up to a day; or what the service asked for, if that is longer."""
    asked = timedelta(seconds=error.retry_after_s if isinstance(error, ServiceDown) else 0)
    record.quiet_until = clock.now() + min(max(timedelta(hours=2 ** min(record.failures, 5)), asked), _LONGEST_QUIET)
    record.failures += 1


def _record_for(loaded: PlantFile, target: Target) -> Record:
    record, point, technology = target.folder.record(), target.point, loaded.plant.technology
    is_alike = record is not None and (record.service, record.technology) == (target.service.name, technology)
    if record is not None and is_alike and record.point.is_within(_SAME_PLANT_DEG, point):
        return record
    if record is not None and record.own_files & set(target.folder.data_files()):
        raise InputError(
            "fetch_folder.other_plant",
            folder=target.folder.location,
            technology=record.technology,
            latitude=record.latitude_deg,
            longitude=record.longitude_deg,
        )
    return Record(service=target.service.name, technology=technology, **vars(point))


def _survey(target: Target, record: Record) -> None:
    """Files that we did not write must be of the same series. The years that they cover are not fetched."""
    names = [name for name in target.folder.data_files() if name not in record.own_files]
    covered = []
    for name in names:
        try:
            contents = contents_of(target.folder.read(name), name, record.technology)
        except InputError:
            contents = None
        if contents is None or not contents.continues_with(target.service, record.point):
            raise InputError(
                "fetch_folder.mixed", folder=target.folder.location, file=name, service=target.service.title
            )
        covered.append(contents.hours)
    hours = joined(covered)
    met = {moment_of(int(hour)).year for hour in hours[::24]}
    record.users_years = sorted(year for year in met if is_whole(year, len(within(year, hours))))


def _bring_up_to_date(loaded: PlantFile, target: Target, record: Record, session: Session, done: Fetched) -> None:
    """Newest first, since the window's start follows from where the service's data end."""
    service, present = target.service, target.folder.data_files()
    _survey(target, record)
    try:
        site = period.span_of(loaded, loaded.plant.series.site)
    except InputError as error:
        site = None
        done.findings.append(warning("fetch_site_period.unread", problem=error.said))
    year = period.newest_year(clock.now().replace(tzinfo=None), site, loaded)
    oldest, last_hour = year - _MOST_YEARS_BEHIND, None
    while year >= max(oldest, service.first_year):
        known = record.years.get(year, Year())
        action: years.Action = "present" if known.file in present else "empty"
        if year in record.users_years and known.file not in present:
            known = Year(hours=len(hours_of(year)), last_hour=moment_of(hours_of(year)[-1]))
            action = "present"
        elif years.is_due(year, known, known.file in present, session.unattended):
            connection = session.connection_to(service)
            connection.require_time()
            key = "fetch.asking" if last_hour is None else "fetch.asking_down_to"
            session.tell(msg(key, service=service.title, year=year, oldest=max(oldest, service.first_year)))
            try:
                action = years.renew(year, target.folder, record, connection)
            except InputError as error:
                # It may only be that the days asked for are not out yet. Any other cause will meet the next year too.
                if error.code != "fetch_refused" or year < clock.now().year:
                    raise
                done.findings.append(warning("fetch_refused.this_year", **error.fields))
                record.years[year].asked_at = clock.now()
            known = record.years[year]
        done.years.append(YearDone(year, action, known.file, known.hours, known.last_hour))
        if action in ("edited", "shorter"):
            key = "fetch_file_kept.edited" if action == "edited" else "fetch_file_kept.shorter"
            done.findings.append(warning(key, service=service.title, file=f"{done.folder}/{known.file}"))
        if last_hour is None and known.last_hour is not None:
            last_hour = known.last_hour
            oldest = period.oldest_year(last_hour, site, loaded)
        year -= 1
    if last_hour is None:
        raise InputError("fetch_incomplete.nothing", service=service.title, start=year + 1, end=done.years[0].year)
    done.findings += judge_coverage(loaded, service, done.years, site, last_hour)


def _name(loaded: PlantFile, service: Service, path: str) -> list[Finding]:
    """With no site data a run takes the first source, which changes only if that one could give no figure."""
    series = loaded.plant.series
    taken = {source.name for source in series.sources}
    name = next(one for one in (service.name, *(f"{service.name}-{n}" for n in range(2, 200))) if one not in taken)
    first, findings = False, []
    if series.secondary:
        try:
            span = period.span_of(loaded, series.secondary[:1])
            first = not series.site and (span is None or not period.holds_a_window(span, loaded))
        except InputError as error:
            first = not series.site
            findings.append(warning("fetch_other_source.unread", source=series.secondary[0].name, problem=error.said))
    name_in_plant_file(loaded.location, name, path, first=first)
    findings.append(note("fetch_named", file=loaded.name, name=name, path=path))
    if series.secondary and not series.site and not first:
        findings.append(warning("fetch_other_source.first", source=series.secondary[0].name, name=name))
    return findings
