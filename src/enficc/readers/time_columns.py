"""Which columns of a table hold the time, and the stamps that they make."""

import re

import numpy as np
import polars as pl

from enficc.base.channels import HOUR_S
from enficc.base.errors import InputError
from enficc.base.text import fold, squash
from enficc.readers import stamps
from enficc.readers.options import DateOrder, TimeColumns
from enficc.readers.stamps import Stamps
from enficc.readers.table import NoTable, Rows, Table

Roles = dict[str, int]

_NAMES = {
    "stamp": "timestamp datetime dateandtime fechahora fechayhora validtime fechaobservacion marcadetiempo "
    "tmstamp stamp",
    "date": "date fecha yyyymmdd",
    "time": "time tiempo hhmm",
    "year": "year ano anio yr yyyy",
    "month": "month mes mo mm",
    "day": "day dia dy dd",
    "hour": "hour hora hr hh",
    "minute": "minute minuto minutes minutos min",
    "hour_of_month": "registrohorario",
}
_ROLE = {name: role for role, names in _NAMES.items() for name in names.split()}
_PARTS = ("year", "month", "day", "hour", "minute", "hour_of_month")
_ZONE = re.compile(r"(?<![a-z])(?:utc|gmt)\s*(?:([-+])\s*(\d{1,2})(?::?(\d\d))?|(?![a-z]))")


def role_of(header: str) -> str | None:
    bare = _ZONE.sub("", re.sub(r"[(\[].*", "", fold(header)))
    return _ROLE.get(squash(bare).removesuffix("local"))


def offset_in(text: str) -> float | None:
    """The hours in "UTC-05:00", or 0 for a bare "UTC"."""
    zone = _ZONE.search(fold(text).replace("\N{MINUS SIGN}", "-"))
    if zone is None:
        return None
    return (-1 if zone[1] == "-" else 1) * (int(zone[2] or 0) + int(zone[3] or 0) / 60)


def column_named(table: Table, name: str) -> int | None:
    """The column that a plant file means by a header, with or without its unit, or by a number."""
    for spellings in (table.header, table.keys, [squash(re.sub(r"[(\[].*", "", cell)) for cell in table.header]):
        matches = [index for index, spelling in enumerate(spellings) if spelling and spelling in (name, squash(name))]
        if len(matches) > 1:
            raise InputError("column_ambiguous.name", file=table.name, column=name)
        if matches:
            return matches[0]
    return int(name) - 1 if name.isdecimal() and 1 <= int(name) <= len(table.header) else None


def find_roles(table: Table, given: TimeColumns | None) -> Roles:
    roles: Roles = {}
    for role, name in (given.model_dump(exclude_none=True) if given else {}).items():
        if (index := column_named(table, name)) is None:
            raise NoTable("time_not_found.named", file=table.name, column=name, role=role, columns=table.listing())
        roles[role] = index
    if not roles:
        for index, cell in enumerate(table.header):
            if (found := role_of(cell)) is not None:
                roles.setdefault(found, index)
    if usable := _usable(table, roles) or (None if given else _by_content(table)):
        return usable
    raise NoTable("time_not_found", file=table.name, columns=table.listing())


def _usable(table: Table, roles: Roles) -> Roles | None:
    clock = next((roles[role] for role in ("hour", "time") if role in roles), None)
    minute = {"minute": roles["minute"]} if "minute" in roles else {}
    if "stamp" in roles:
        return {"stamp": roles["stamp"]}
    if {"year", "month", "day"} <= roles.keys() and clock is not None:
        return {part: roles[part] for part in ("year", "month", "day")} | {"hour": clock} | minute
    if {"year", "month", "hour_of_month"} <= roles.keys():
        return {part: roles[part] for part in ("year", "month", "hour_of_month")}
    date = roles.get("date", roles.get("day"))
    if date is not None and clock is not None:
        return {"date": date, "hour": clock} | minute
    alone = roles.get("date", clock)
    if alone is not None and not all(
        re.fullmatch(r"[\d:]{1,8}", cell) and len(cell) < 5 for cell in table.sample(alone)
    ):
        return {"stamp": alone}
    return None


def _by_content(table: Table) -> Roles | None:
    for index in range(len(table.header)):
        sample = table.sample(index, 20)
        if sample and all(map(stamps.looks_like_a_stamp, sample)):
            clocks = table.sample(index + 1, 20)
            split = clocks and all(re.match(r"(1899-12-31 )?\d{1,2}:\d\d", cell) for cell in clocks)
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
    if "year" in roles and all(part.dtype.is_integer() and not part.has_nulls() for part in parts.values()):
        year, month, day, hour = (parts[role].to_numpy().astype(np.int32, copy=False) for role in _PARTS[:4])
        minute = parts["minute"].to_numpy().astype(np.int32, copy=False) if "minute" in parts else np.zeros_like(hour)
        if hour.max(initial=0) < 100:
            return stamps.from_parts(year, month, day, hour, minute)
    if "date" in roles:
        date = _text(parts["date"]).str.replace(r"[T ]\d{1,2}:\d\d.*$", "")
    else:
        year_text = _text(parts["year"]).str.replace(r"^(\d)[.,\s](\d{3})$", "${1}${2}")
        date = _whole(year_text) + "-" + _whole(parts["month"]) + "-" + _whole(parts["day"])
    return stamps.from_cells(date + " " + _clock(parts), rows, order if "date" in roles else "ymd")


def _text(cells: pl.Series) -> pl.Series:
    return cells.cast(pl.String).str.strip_chars()


def _whole(cells: pl.Series) -> pl.Series:
    return _text(cells).str.replace(r"^(\d+)[.,]0+$", "${1}")


def _clock(parts: dict[str, pl.Series]) -> pl.Series:
    # Excel keeps a time of day as a moment of its day zero, and 24:00 as the start of day one.
    clock = _whole(parts["hour"]).str.replace(r"^1900-01-01 00:", "24:").str.replace(r"^\d{4}-\d\d-\d\d[ T]", "")
    if (clock.cast(pl.Int64, strict=False) >= 100).sum() > len(clock) / 2:
        return clock.str.zfill(4)
    if "minute" in parts and not clock.str.contains(":", literal=True).any():
        return clock + ":" + _whole(parts["minute"]).str.zfill(2)
    return clock


def _from_hours_of_the_month(rows: Rows, roles: Roles) -> Stamps:
    """The 2017 Formatos number the hours of each month, from 0 or from 1."""
    year, month, number = (
        _whole(rows[roles[role]]).cast(pl.Int32, strict=False).fill_null(-1).to_numpy()
        for role in ("year", "month", "hour_of_month")
    )
    hours = number - (0 if (number == 0).any() else 1)
    days = stamps.from_parts(year, month, hours // 24 + 1, np.zeros_like(hours), np.zeros_like(hours))
    return Stamps(days.seconds + hours % 24 * HOUR_S, days.readable)
