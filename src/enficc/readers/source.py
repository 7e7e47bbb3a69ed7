"""Many files, archives and sheets into the channels of one source."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from enficc.base import limits
from enficc.base.channels import DAY_S, Channel, tally_of, to_datetime
from enficc.base.errors import InputError
from enficc.base.evidence import Evidence, Finding, note, tallies_in, warning
from enficc.base.text import squash
from enficc.base.words import Message, msg
from enficc.readers import notes
from enficc.readers.components_apart import paired
from enficc.readers.containers.opening import members_of, sheets_of
from enficc.readers.containers.sections import sections_of
from enficc.readers.containers.sheets import Place, Sheet
from enficc.readers.containers.table import NoTable, NotNeeded
from enficc.readers.reading import Reader, Reading

# A file's tables, or why it has none that is needed.
FileTables = list[Reading] | NotNeeded

_OF_NO_USE = ("step_too_coarse", "file_empty", "typical_year")
_UNOPENED = ("file_kind_unread", "file_not_text")
# Values of one sensor in one table. Ours: an hour of 10-minute data, repeated, gives 12.
_MANY_CONFLICTS = 48


class _Piece(NamedTuple):
    file: Place
    channel: Channel


def read_files(pieces: Iterable[tuple[bytes, str, Reader]]) -> list[Reading]:
    """The tables of one source's files."""
    found, source = [], ""
    for data, name, reader in pieces:
        found.append(tables_of_file(data, name, reader))
        source = reader.source
    return of_one_source(found, source)


def tables_of_file(data: bytes, name: str, reader: Reader) -> FileTables:
    """They depend on no other file."""
    try:
        return _tables_of(data, name, reader)
    except NotNeeded as error:
        return error


def of_one_source(found: Sequence[FileTables], source: str) -> list[Reading]:
    """A file of other weather than is wanted is passed over, if any other serves."""
    readings = [reading for tables in found if not isinstance(tables, NotNeeded) for reading in tables]
    unneeded: list[InputError] = [tables for tables in found if isinstance(tables, NotNeeded)]
    readings, unpaired = paired(readings, source)
    if unpaired and not any(channel.variable == "wind_speed" for one in readings for channel in one.channels):
        raise unpaired[0]
    _with_passed_over(readings, unneeded)
    readings[0].decisions.passed_over += [warning("passed_over", problem=error.said) for error in unpaired]
    return readings


def read_file(data: bytes, name: str, reader: Reader) -> list[Reading]:
    return read_files([(data, name, reader)])


def _tables_of(data: bytes, name: str, reader: Reader) -> list[Reading]:
    """Every table of measurements in a file, in order. An archive's members that hold none are passed over."""
    readings: list[Reading] = []
    unread: list[InputError] = []
    for member, content in members_of(data, name):
        try:
            readings += _read_member(content, member, reader)
        except InputError as error:
            if not isinstance(error, NoTable) and error.code not in (*_OF_NO_USE, *_UNOPENED):
                raise
            unread.append(error)
    return _with_passed_over(readings, unread)


def _with_passed_over(readings: list[Reading], unread: list[InputError]) -> list[Reading]:
    if not readings:
        raise next((error for error in unread if not isinstance(error, NoTable)), unread[0])
    for error in unread:
        # What cannot be opened, or has columns that we cannot name, may be a missing part of the series.
        doubtful = error.code in (*_UNOPENED, "column_not_found") and not isinstance(error, NotNeeded)
        if isinstance(error, NotNeeded) and "variables" in error.fields:
            said = note("passed_over.unneeded", file=error.fields["file"], variables=error.fields["variables"])
        else:
            said = (warning if doubtful else note)("passed_over", problem=error.said)
        readings[0].decisions.passed_over.append(said)
    return readings


def _read_member(data: bytes, name: str, reader: Reader) -> list[Reading]:
    readings: list[Reading] = []
    passed_over: list[NoTable] = []
    sheets_read = 0
    for sheet in sheets_of(data, name, reader.options.sheet, reader.near):
        try:
            readings += _read_sheet(sheet, reader)
            sheets_read += 1
        except NoTable as error:
            passed_over.append(error)
    if not readings:
        problems = [error.said for error in passed_over[:5]]
        raise NoTable("no_table.sheets", problems=problems) if len(problems) > 1 else passed_over[0]
    if passed_over or sheets_read > 1:
        _refuse_rivals(readings, "sheets_disagree")
        for reading in readings:
            reading.decisions.is_chosen_sheet = True
    return readings


def _read_sheet(sheet: Sheet, reader: Reader) -> list[Reading]:
    """As one table, which nearly every sheet is. Only one that does not read cleanly so is searched for more."""
    try:
        whole = reader.read(sheet)
    except InputError as error:
        if error.code in ("typical_year", "file_over_limit") or not (sections := sections_of(sheet)):
            raise
    else:
        if not (whole.decisions.skipped_lines or whole.follows_another) or not (sections := sections_of(sheet)):
            return [whole]
    readings: list[Reading] = []
    unread: list[InputError] = []
    for section in sections:
        try:
            readings.append(_read_section(section, reader))
        except InputError as error:
            if not isinstance(error, NoTable) and error.code not in _OF_NO_USE:
                raise
            unread.append(error)
    _refuse_rivals(readings, "sheets_disagree.sections")
    return _with_passed_over(readings, unread)


def _read_section(section: Sheet, reader: Reader) -> Reading:
    """A few scattered rows may be a file's correction, but beside other tables they are a summary."""
    reading = reader.read(section)
    if reading.rows == 1:
        raise NoTable("no_table.one_row", file=section.name)
    if (np.diff([*reading.channels, *reading.halves][0].start_s) % DAY_S == 0).all():
        raise InputError("step_too_coarse.daily", file=section.name)
    return reading


def _refuse_rivals(readings: list[Reading], key: str) -> None:
    """Sheets and sections may split a series by year or by variable, but none can be known to correct another."""
    for first, second in combinations(readings, 2):
        for one in first.channels:
            for other in second.channels:
                same_sensor = (one.variable, one.height_m) == (other.variable, other.height_m)
                overlap = one.start_s[0] <= other.start_s[-1] and other.start_s[0] <= one.start_s[-1]
                if same_sensor and overlap and (np.abs(other.values_at(one) - one.values) > 1e-6).any():
                    raise InputError(key, files=[first.name, second.name], variable=one.variable)


def join_readings(readings: list[Reading], source: str) -> tuple[list[Channel], Evidence]:
    """One channel per sensor, and all that was found. Where files overlap, the later wins, and that is counted."""
    evidence: Evidence = [*notes.on_source(source, [reading.decisions for reading in readings])]
    evidence += [fact for reading in readings for fact in reading.evidence]
    evidence += _warn_of_conflicts(evidence, source)
    pieces: dict[Hashable, list[_Piece]] = defaultdict(list)
    sizes = (Counter((channel.variable, channel.height_m) for channel in reading.channels) for reading in readings)
    shared = {place for size in sizes for place, count in size.items() if count > 1}
    for reading in readings:
        sensors = []
        for channel in reading.channels:
            place = (channel.variable, channel.height_m)
            # Headers tell sensors apart only where there can be several; otherwise they may change between files.
            on_a_boom = channel.variable.startswith("wind") and channel.height_m is not None
            by_name = on_a_boom or place in shared
            sensors.append(((*place, squash(channel.name) if by_name else ""), _Piece(reading.name, channel)))
        continued = {sensor for sensor, _ in sensors}
        for sensor, piece in sensors:
            if sensor not in pieces:
                others = [one for other, parts in pieces.items() if other not in continued for one in parts]
                evidence += _warn_if_renamed(piece, others, source)
            pieces[sensor].append(piece)
    channels = []
    for parts in pieces.values():
        channel, found = _later_wins(parts, source)
        channels.append(channel)
        evidence += found
    first_s, last_s = min(c.start_s[0] for c in channels), max(c.start_s[-1] for c in channels)
    if last_s - first_s > limits.SPAN_YEARS * 366 * DAY_S:
        raise InputError(
            "file_over_limit.years",
            source=source,
            start=to_datetime(first_s).year,
            end=to_datetime(last_s).year,
            threshold=limits.SPAN_YEARS,
        )
    return channels, evidence


def _warn_of_conflicts(evidence: Evidence, source: str) -> list[Finding]:
    """A logger whose clock is set back repeats a few stamps. Many come of a delivery that was sent twice."""
    conflicts = [tally for tally in tallies_in(evidence) if tally.code == "conflicting_stamp"]
    worst = max(conflicts, key=lambda tally: tally.count, default=None)
    if worst is None or worst.count < _MANY_CONFLICTS:
        return []
    facts = {"sensor": worst.channel, "value": worst.count, "start": worst.first, "end": worst.last}
    return [warning("stamps_conflict", source=source, **facts)]


def _warn_if_renamed(new: _Piece, earlier: list[_Piece], source: str) -> list[Finding]:
    """A correction under another header would otherwise become a spare sensor, and change nothing."""
    for old in earlier:
        heights_m = {old.channel.height_m, new.channel.height_m} - {None}
        alike = old.channel.variable == new.channel.variable and len(heights_m) <= 1
        if alike and old.channel.overlapped_by(new.channel).any():
            sensors = [msg("sensor_in_file", sensor=piece.channel.name, file=piece.file) for piece in (new, old)]
            return [warning("second_sensor", source=source, later=sensors[0], earlier=sensors[1])]
    return []


def _later_wins(pieces: list[_Piece], source: str) -> tuple[Channel, Evidence]:
    kept: list[Channel] = []
    replaced: list[np.ndarray] = []
    contests: list[Message] = []
    latest_end_s = -np.inf
    for file, part in pieces:
        # Files that follow one another are the rule, and a logger may have thousands.
        for place, earlier in enumerate(kept if part.start_s[0] < latest_end_s else ()):
            if not len(earlier.start_s) or earlier.start_s[-1] + earlier.step_s[-1] <= part.start_s[0]:
                continue
            if (covered := earlier.overlapped_by(part)).any():
                lost = covered & earlier.valid & ~np.isclose(part.values_at(earlier), earlier.values, rtol=0, atol=1e-9)
                if lost.any():
                    replaced.append(earlier.start_s[lost])
                    contests.append(msg("file_wins", later=file, earlier=pieces[place].file))
                kept[place] = earlier.select(~covered)
        kept.append(part)
        latest_end_s = max(latest_end_s, part.start_s[-1] + part.step_s[-1])
    whole = kept[0].joined(*kept[1:]) if len(kept) > 1 else kept[0]
    if not replaced:
        return whole, []
    stamps_s = np.concatenate(replaced)
    return whole, [
        *tally_of(source, whole.name, whole.variable, "later_file_wins", "replaced", stamps_s),
        warning("files_overlap", source=source, sensor=whole.name, count=len(stamps_s), contests=contests[:3]),
    ]
