"""Which columns of a table hold the time, and the stamps that they make."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

import numpy as np
import polars as pl

from enficc.base.channels import HOUR_S
from enficc.base.errors import InputError
from enficc.base.text import squash
from enficc.readers.columns.lookalikes import words_of
from enficc.readers.containers.sheets import HEAD_ROWS
from enficc.readers.containers.table import NoTable, Rows, Table
from enficc.readers.options import DateOrder, TimeColumns
from enficc.readers.statements import label_in, offset_in_heading, without_zone
from enficc.readers.timestamps import stamps
from enficc.readers.timestamps.stamps import Stamps

Roles = dict[str, int]

_NAMES = {
    "stamp": "timestamp datetime dateandtime fechahora fechayhora validtime fechaobservacion marcadetiempo "
    "tmstamp stamp timeanddate observationperiod",
    "date": "date fecha yyyymmdd",
    "time": "time tiempo hhmm",
    "year": "year ano anio yr yyyy",
    "month": "month mes mo mm",
    "day": "day dia dy dd",
    "day_of_year": "doy dayofyear yday yearday julianday jday julian diajuliano diadelano juliano",
    "hour": "hour hora hr hh franjahoraria rangohorario",
    "minute": "minute minuto minutes minutos min",
    "hour_of_month": "registrohorario",
}
_ROLE = {name: role for role, names in _NAMES.items() for name in names.split()}
_PARTS = ("year", "month", "day", "hour", "minute", "hour_of_month")
_LOCAL = {"local", "lst", "lt"}
_QUALIFIERS = _LOCAL | {
    "utc", "gmt", "ut", "cot", "colombia", "legal", "standard", "of", "the", "de", "del", "observation", "stats",
    "start", "starting", "begin", "beginning", "end", "ending", "inicio", "inicial", "fin", "final",
    "period", "periodo", "interval", "intervalo",
}  # fmt: skip
_A_CLOCK = re.compile(r"(1899-12-31 )?\d{1,2}:\d\d")
_HHMM = re.compile(r"\d{1,4}([.,]0)?")
_WITH_OFFSET = re.compile(r"(?i)\d:\d\d(:\d\d(\.\d+)?)? ?(z|utc|[-+]\d\d(:?\d\d)?)$")


@lru_cache(maxsize=4096)
def role_of(header: str) -> str | None:
    """Also under a name that says which clock or which end of the interval: local_time, PeriodEnd."""
    if role := _plain_role(header):
        return role
    words = words_of(re.sub(r"(?i)[(\[].*|(?<=utc|gmt)\s*[-+][\d:]+", "", header)).split()
    rest = "".join(word for word in words if word not in _QUALIFIERS)
    if not rest and (words in (["utc"], ["gmt"]) or (len(words) > 1 and label_in(header))):
        return "time"
    return _ROLE.get(rest)


def _plain_role(header: str) -> str | None:
    return _ROLE.get(squash(without_zone(re.sub(r"[(\[].*", "", header))).removesuffix("local"))


def is_local(heading: str) -> bool:
    return not _LOCAL.isdisjoint(words_of(heading).split())


def column_named(table: Table, name: str) -> int | None:
    """The column that a plant file means by a header, with or without its unit, or by a number."""
    for spellings in (table.header, table.keys, [squash(re.sub(r"[(\[].*", "", cell)) for cell in table.header]):
        matches = [index for index, spelling in enumerate(spellings) if spelling and spelling in (name, squash(name))]
        if len(matches) > 1:
            raise InputError("column_ambiguous.name", file=table.name, column=name)
        if matches:
            return matches[0]
    return int(name) - 1 if name.isdecimal() and 1 <= int(name) <= len(table.header) else None


def find_roles(table: Table, given: TimeColumns | None, *, clock_is_set: bool = False) -> Roles:
    """``clock_is_set`` by a user means that of the table's first time columns, whatever others it has."""
    roles: Roles = {}
    for role, name in (given.model_dump(exclude_none=True) if given else {}).items():
        if (index := column_named(table, name)) is None:
            raise NoTable("time_not_found.named", file=table.name, column=name, role=role, columns=table.listing())
        roles[role] = index
    usable = _usable(table, roles) if roles else _best_roles(table, clock_is_set)
    if usable:
        return usable
    raise NoTable("time_not_found", file=table.name, columns=table.listing())


def _best_roles(table: Table, clock_is_set: bool) -> Roles | None:
    """Columns that give their clock come first, then local time, which a bare "time" beside it is not."""
    named = [index for index, cell in enumerate(table.header) if role_of(cell)]
    plain = [index for index in named if _plain_role(table.header[index])]
    counters = [index for index in named if _is_a_foreign_counter(table, index)]
    groups = [plain, plain + [index for index in named if index not in plain]]
    if not clock_is_set:
        for index, cell in enumerate(table.header):
            first = "".join(table.sample(index, 1)) if index in named or not cell else ""
            if _WITH_OFFSET.search(first) and stamps.looks_like_a_stamp(first):
                return {"stamp": index}
        zones = {index: offset_in_heading(table.heading(index)) for index in named}
        by_zone = [[index for index in named if zones[index] == zone] for zone in zones.values() if zone is not None]
        groups = [*by_zone, [index for index in named if is_local(table.heading(index))], *groups]
    for group in groups:
        roles = _usable(table, _first_of_each_role(table, [index for index in group if index not in counters]))
        if roles and ("stamp" not in roles or _has_date_and_clock(table, roles["stamp"])):
            return roles
    by_name = _usable(table, _first_of_each_role(table, plain))
    return _by_content(table) or by_name if counters else by_name or _by_content(table)


def _first_of_each_role(table: Table, indices: list[int]) -> Roles:
    roles: Roles = {}
    for index in indices:
        roles.setdefault(str(role_of(table.header[index])), index)
    clocks = [index for index in indices if role_of(table.header[index]) in ("hour", "time")]
    if "date" in roles and len(clocks) > 1:
        # One date beside a local and a UTC hour belongs to the hour that starts again when it changes.
        own = next((index for index in clocks if _turns_with(table, roles["date"], index)), None)
        roles |= {} if own is None else {"hour": own}
    return roles


def _turns_with(table: Table, date: int, clock: int) -> bool:
    rows = [row for row in table.sheet.head[table.first_row :] if len(row) > max(date, clock)]
    for before, after in pairwise(rows):
        if before[date] != after[date]:
            hours = [re.match(r"\d+", row[clock]) for row in (before, after)]
            return bool(hours[0] and hours[1] and int(hours[1][0]) < int(hours[0][0]))
    return False


def _has_date_and_clock(table: Table, index: int) -> bool:
    cells = table.sample(index, 3)
    return any(_is_count(cell) or (stamps.looks_like_a_stamp(cell) and ":" in cell) for cell in cells)


def _is_count(cell: str) -> bool:
    return bool(re.fullmatch(r"\d{5,}([.,]\d+)?", cell))


def _is_a_foreign_counter(table: Table, index: int) -> bool:
    """Seconds beside a written date, unless they count from 1970: a ZX lidar has an epoch of its own."""
    cell = "".join(table.sample(index, 1))
    if role_of(table.header[index]) != "stamp" or not re.fullmatch(r"\d{1,13}(\.0*)?", cell):
        return False
    dates = [other for other in table.sheet.head[table.first_row] if other != cell and stamps.looks_like_a_stamp(other)]
    year = str(np.datetime64(int(float(cell)), "s"))[:4]
    return bool(dates) and not any(year in date for date in dates)


def _usable(table: Table, roles: Roles) -> Roles | None:
    clock = next((roles[role] for role in ("hour", "time") if role in roles), None)
    if clock is None and "stamp" not in roles:
        clock = _unnamed_clock(table, roles)
    minute = {"minute": roles["minute"]} if "minute" in roles else {}
    if "stamp" in roles:
        return {"stamp": roles["stamp"]}
    if {"year", "month", "day"} <= roles.keys() and clock is not None:
        return {part: roles[part] for part in ("year", "month", "day")} | {"hour": clock} | minute
    if {"year", "month", "hour_of_month"} <= roles.keys():
        return {part: roles[part] for part in ("year", "month", "hour_of_month")}
    if "year" in roles and "date" not in roles and (day := _day_of_year(table, roles)) is not None:
        return {"year": roles["year"], "day_of_year": day} | ({} if clock is None else {"hour": clock} | minute)
    date = roles.get("date", roles.get("day"))
    if date is not None and clock is not None:
        return {"date": date, "hour": clock} | minute
    alone = roles.get("date", clock)
    if alone is not None and not all(
        re.fullmatch(r"[\d:]{1,8}", cell) and len(cell) < 5 for cell in table.sample(alone)
    ):
        return {"stamp": alone}
    return None


def _unnamed_clock(table: Table, roles: Roles) -> int | None:
    """Of a date with no time of day: a column headed by its zone, as NREL's MIDC has it, or else the next one."""
    days = [roles[role] for role in ("date", "year", "month", "day", "day_of_year") if role in roles]
    if not days or any(":" in cell for index in days for cell in table.sample(index, 1)):
        return None
    zones = [index for index, key in enumerate(table.keys) if key.isalpha() and offset_in_heading(key) is not None]
    for index in (*zones, max(days) + 1):
        cells = table.sample(index, 10)
        are_clocks = all(_A_CLOCK.match(cell) or (index in zones and _HHMM.fullmatch(cell)) for cell in cells)
        if are_clocks and len(set(cells)) > 1:
            return index
    return None


def _day_of_year(table: Table, roles: Roles) -> int | None:
    """With no month, a plain "day" is one too, once it passes 31."""
    if "day_of_year" in roles or "month" in roles or "day" not in roles:
        return roles.get("day_of_year")
    cells = table.sample(roles["day"], HEAD_ROWS)
    return roles["day"] if any(cell.isdecimal() and 31 < int(cell) <= 366 for cell in cells) else None


def _by_content(table: Table) -> Roles | None:
    for index in range(len(table.header)):
        sample = table.sample(index, 20)
        if sample and all(map(stamps.looks_like_a_stamp, sample)):
            clocks = table.sample(index + 1, 20)
            split = clocks and all(map(_A_CLOCK.match, clocks))
            return {"date": index, "hour": index + 1} if split else {"stamp": index}
    return None


def whole_number_columns(table: Table, roles: Roles) -> list[int]:
    """The parts of a date that are plainly digits, which Polars can then parse as it reads."""
    parts = [index for role, index in roles.items() if role in _PARTS and "date" not in roles]
    return [index for index in parts if all(cell.isdecimal() for cell in table.sample(index))]


def stamps_of(rows: Rows, roles: Roles, order: DateOrder | None) -> Stamps:
    if "stamp" in roles:
        return stamps.from_cells(rows[roles["stamp"]], rows, order)
    if "hour_of_month" in roles:
        return _from_hours_of_the_month(rows, roles)
    parts = {role: rows[index] for role, index in roles.items()}
    if "day_of_year" in parts:
        parts = _with_calendar_date(parts)
        if "hour" not in parts:
            return stamps.from_cells(parts["date"], rows, "ymd")
    merged = [role for role in ("date", "year", "month", "day") if role in parts and _is_mostly_blank(parts[role])]
    return _from_merged_cells(parts, merged, rows, order) if merged else _from_parts(parts, rows, order)


def _with_calendar_date(parts: dict[str, pl.Series]) -> dict[str, pl.Series]:
    """Day 1 is 1 January. With no column for the hour, the day's fraction gives it."""
    year, day = (_number(parts[role]) for role in ("year", "day_of_year"))
    # Polars gives no date for a day that the year does not have.
    date = (_floor_as_text(year) + "-" + _floor_as_text(day)).str.to_date("%Y-%j", strict=False)
    written = date.cast(pl.String).fill_null(_text(parts["year"]) + ";" + _text(parts["day_of_year"]))
    clock = {role: cells for role, cells in parts.items() if role in ("hour", "minute")}
    if not clock and (day % 1 > 0).any():
        clock = {"hour": _clock_of(day % 1 * 24)}
    return {"date": written} | clock


def _number(cells: pl.Series) -> pl.Series:
    return _text(cells).str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)


def _floor_as_text(numbers: pl.Series) -> pl.Series:
    return numbers.floor().cast(pl.Int32, strict=False).cast(pl.String)


def _clock_of(hours: pl.Series) -> pl.Series:
    minutes = (hours * 60).round()
    return _floor_as_text(minutes / 60) + ":" + _floor_as_text(minutes % 60).str.zfill(2)


def _blank(cells: pl.Series) -> pl.Series:
    return _text(cells).fill_null("") == ""


def _is_mostly_blank(cells: pl.Series) -> bool:
    if cells.dtype != pl.String and not cells.has_nulls():
        return False
    return bool(2 * _blank(cells.head(200)).sum() > min(len(cells), 200))


def _from_merged_cells(
    parts: dict[str, pl.Series], merged: Sequence[str], rows: Rows, order: DateOrder | None
) -> Stamps:
    """A date written once holds for the hours under it, while they go on rising: where they do not, one is missing."""
    carried = np.any([_blank(parts[role]).to_numpy() for role in merged], axis=0) & ~_blank(parts["hour"]).to_numpy()
    for role in merged:
        cells = _text(parts[role])
        parts[role] = cells.zip_with(~pl.Series(carried), cells.replace("", None).forward_fill())
    found = _from_parts(parts, rows, order)
    dated = np.flatnonzero(found.readable)
    turned_back = dated[1:][np.diff(found.seconds[dated]) <= 0]
    readable = found.readable.copy()
    readable[turned_back[carried[turned_back]]] = False
    return replace(found, readable=readable, dates_carried_down=int((carried & readable).sum()))


def _from_parts(parts: dict[str, pl.Series], rows: Rows, order: DateOrder | None) -> Stamps:
    if "year" in parts and all(part.dtype.is_integer() and not part.has_nulls() for part in parts.values()):
        year, month, day, hour = (parts[role].to_numpy().astype(np.int32, copy=False) for role in _PARTS[:4])
        minute = parts["minute"].to_numpy().astype(np.int32, copy=False) if "minute" in parts else np.zeros_like(hour)
        if hour.max(initial=0) < 100:
            return stamps.from_parts(year, month, day, hour, minute)
    if "date" in parts:
        date = _text(parts["date"]).str.replace(r"[T ]\d{1,2}:\d\d.*$", "")
    else:
        year_text = _text(parts["year"]).str.replace(r"^(\d)[.,\s](\d{3})$", "${1}${2}")
        date = _whole(year_text) + "-" + _whole(parts["month"]) + "-" + _whole(parts["day"])
    return stamps.from_cells(date + " " + _clock(parts), rows, order if "date" in parts else "ymd")


def _text(cells: pl.Series) -> pl.Series:
    return cells.cast(pl.String).str.strip_chars()


def _whole(cells: pl.Series) -> pl.Series:
    return _text(cells).str.replace(r"^(\d+)[.,]0+$", "${1}")


def _clock(parts: dict[str, pl.Series]) -> pl.Series:
    # Excel keeps a time of day as a moment of its day zero, and 24:00 as the start of day one.
    clock = _whole(parts["hour"]).str.replace(r"^1900-01-01 00:", "24:").str.replace(r"^\d{4}-\d\d-\d\d[ T]", "")
    if (clock.cast(pl.Int64, strict=False) >= 100).sum() > len(clock) / 2:
        return clock.str.zfill(4)
    if "minute" not in parts and _are_decimal_hours(clock):
        return _clock_of(_number(clock))
    if "minute" in parts and not clock.str.contains(":", literal=True).any():
        return clock + ":" + _whole(parts["minute"]).str.zfill(2)
    return clock


def _are_decimal_hours(clock: pl.Series) -> bool:
    """10.5 is half past ten among halves, or beside a 10.75. Beside a 10.1, it is 10.50 less its zero."""
    fractions = set(clock.head(1000).str.extract(r"^\d{1,2}[.,](\d+)$").drop_nulls().str.strip_chars_end("0"))
    return fractions == {"5"} or any(fraction >= "6" for fraction in fractions)


def _from_hours_of_the_month(rows: Rows, roles: Roles) -> Stamps:
    """The 2017 Formatos number the hours of each month, from 0 or from 1."""
    year, month, number = (
        _whole(rows[roles[role]]).cast(pl.Int32, strict=False).fill_null(-1).to_numpy()
        for role in ("year", "month", "hour_of_month")
    )
    hours = number - (0 if (number == 0).any() else 1)
    days = stamps.from_parts(year, month, hours // 24 + 1, np.zeros_like(hours), np.zeros_like(hours))
    return Stamps(days.seconds + hours % 24 * HOUR_S, days.readable)
