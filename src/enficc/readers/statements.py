"""What the text around a table says of its clock, its stamps and its height."""

import re
from collections.abc import Callable
from itertools import pairwise
from typing import TypeVar

from enficc.base.channels import COLOMBIA_UTC_OFFSET_H
from enficc.base.models_named import model_in
from enficc.base.text import fold, squash
from enficc.readers.columns.lookalikes import words_of
from enficc.readers.containers.table import Table
from enficc.readers.options import DateOrder, Label

_Value = TypeVar("_Value")

_ZONE = re.compile(
    r"(?<![a-z])(?P<posix>etc/)?(?:utc|gmt)\s*"
    r"(?:(?:\+(?=-))?(?P<sign>[-+])\s*"
    r"(?P<hours>\d{1,2})(?::?(?P<minutes>\d\d)|(?:\.|,(?=\d+ ?h))(?P<fraction>\d+))?|(?![a-z]))"
)
_COLOMBIAN = re.compile(r"america/bogota|\bcot\b|hora (legal |local )?(de )?colombia|colombian? (standard )?time")
_CLOCK_KEY = re.compile(
    r"time[ _-]?(?:zone|sync|reference|standard)|utc[ _]offset|zona horaria|huso(?: horario)?|\btz\b"
)
_BARE_OFFSET = re.compile(r'(?: ?[(\[]\w+[)\]])?[\s:=,;"]*([-+]\d\d?(?:\.\d+)?|0(?:\.0+)?)(?::(\d\d))?(?![\d/.-])')
_COUNTED_OFFSET = re.compile(
    r'[ _(\[]*(?:in )?(?:(?P<minutes>min(?:ut[eo]s)?)|s(?:ec(?:ond)?s?|egundos)?)[)\]\s:=,;"]+([-+]?\d{1,6})\b'
)
# Beside the zone of the data, that of the site says nothing of the stamps.
_DATAS_OWN_KEY = re.compile(r"data[ _]time[ _-]?zone")
_ZONE_NAMES = {
    "ut": 0, "z": 0, "zulu": 0, "cet": 1, "cest": 2, "brt": -3, "ast": -4, "edt": -4, "est": -5, "cdt": -5, "cst": -6,
    "mdt": -6, "mst": -7, "pdt": -7, "pst": -8, "akst": -9, "hst": -10,
}  # fmt: skip
# A mast's title may name the model that it was compared with or filled from, or the satellite that carries its data.
_ONLY_MENTIONED = re.compile(
    r"compar|correla|referenc(e|ia)[^:=]*[:=]|valida|contrast|fill|rellen|modem|telemet|gps|sync|link|comm?unica"
    r"|\b(vs|versus|against|not|no|sin)\b|measured|medid[ao]s|medicion|ground.based|en tierra|(station|estacion).*satel"
)
_NOT_A_STATEMENT = re.compile(r"\d:\d\d|\b(not|no)\b")

_POINTS: dict[Label, str] = {
    "start": "start|starting|begin|beginning|inicio|inicial|comienzo",
    "middle": "middle|mid|centre|center|mitad|centro",
    "end": "end|ending|fin|final",
}
_STAMP_WORDS = r"(?:stamps?|time|averaging method|marcas? de tiempo|estampas?|hora|fecha|registros?)"
_INTERVAL_WORDS = r"(?:period|interval|step|hour|periodo|intervalo|hora)"
_LABEL_STATEMENTS = {
    label: re.compile(
        rf"(?:{_STAMP_WORDS}\b[^\n]{{0,60}}?\b(?:{point}) (?:of|del?) (?:[\w-]+ ){{0,3}}?{_INTERVAL_WORDS}\b"
        rf"|(?:stamps?(?: position| label)?|marca de tiempo) ?[:=] ?(?:{point})\b"
        rf"|\b(?:hour|period|interval)[ -](?=ending|beginning)(?:{point})\b)(?![^\w\n]*\d)"
    )
    for label, point in _POINTS.items()
}
_INSTANTS = re.compile(r"instantaneous values|valores instantaneos")
_HEIGHT_STATEMENT = re.compile(
    r"(?:(?:measurement|measuring|sensor|anemometer|wind)[ _]height|^\W*height(?: above ground| agl)?"
    r"|altura (?:de la |del? )(?:medicion|medida|sensor|anemometro)|altura sobre el (?:suelo|terreno))"
    r'(?P<unit> ?[(\[]m[)\]])?[ :=,;"]+(?P<value>\d+(?:[.,]\d+)?)(?(unit)| ?m(?:etros|eters|etres)?\b)'
    r"(?!\W*(?:a\W?m?\W?s\W?l|s\W?n\W?m|above sea|sobre el nivel|\d))",
    re.MULTILINE,
)


def offset_in(text: str) -> float | None:
    """The hours in "UTC-05:00", or 0 for a bare "UTC"."""
    text = fold(re.sub(r"(?<=[a-z])(?=UTC|GMT)", " ", text)).replace("\N{MINUS SIGN}", "-")
    zone = _ZONE.search(text)
    if zone is None:
        return COLOMBIA_UTC_OFFSET_H if _COLOMBIAN.search(text) else None
    hours = float(f"{zone['hours'] or 0}.{zone['fraction'] or 0}") + int(zone["minutes"] or 0) / 60
    # The zone database's Etc/GMT+5 is five hours behind.
    return -hours if hours and (zone["sign"] == "-") != bool(zone["posix"]) else hours


def offset_in_heading(heading: str) -> float | None:
    """Of a column of time, where a zone's initials can mean nothing else."""
    named = (_ZONE_NAMES[word] for word in words_of(heading).split() if word in _ZONE_NAMES)
    offset_h = offset_in(heading)
    return next(named, None) if offset_h is None else offset_h


def without_zone(header: str) -> str:
    return _ZONE.sub("", fold(header))


def clock_around(table: Table) -> float | None:
    """The offset that the preamble and the footer agree on. A line that names the time zone beats a mere mention."""
    if key := _DATAS_OWN_KEY.search(table.surroundings):
        own_h = _offset_after_key(table.surroundings[key.end() :].partition("\n")[0])
        if own_h is not None:
            return own_h
    named, mentioned = _offsets_under_a_heading(table), []
    for line in table.surroundings.splitlines():
        if key := _CLOCK_KEY.search(line):
            named.append(_offset_after_key(line[key.end() :]))
        elif not _NOT_A_STATEMENT.search(_ZONE.sub("", line)):
            offsets = [offset_in(zone[0]) for zone in _ZONE.finditer(line)] or [offset_in(line)]
            mentioned += [hours for hours in offsets if hours != 0 or "local" not in line]
    return _agreed(named) if any(hours is not None for hours in named) else _agreed(mentioned)


def _offset_after_key(text: str) -> float | None:
    if counted := _COUNTED_OFFSET.match(text):
        return int(counted[2]) / (60 if counted["minutes"] else 3600)
    if (bare := _BARE_OFFSET.match(text)) and abs(hours := float(bare[1])) <= 14:
        return hours + int(bare[2] or 0) / (-60 if hours < 0 else 60)
    return offset_in(re.sub(r"\but\b|universal time", "utc", text[:60]))


def clock_in_other_columns(table: Table, is_of_time: Callable[[str], object]) -> float | None:
    """As in "GHI (UTC)", or a column "Time zone" that reads the same all down."""
    offsets = []
    for index, header in enumerate(table.header):
        if _CLOCK_KEY.match(name := fold(header)):
            unit = _CLOCK_KEY.sub("", name)
            offsets += [_offset_after_key(f"{unit}: {fold(cell)}") for cell in set(table.sample(index))]
        bracketed = re.findall(r"[(\[].*?[)\]]", table.heading(index))
        # Another column of stamps gives its own clock, not that of the one being read.
        if bracketed and not is_of_time(header) and not any(":" in cell for cell in table.sample(index, 1)):
            offsets += map(offset_in, bracketed)
    return _agreed(offsets)


def _offsets_under_a_heading(table: Table) -> list[float | None]:
    """Metadata may be a small table of its own, with names in one row and values in the next."""
    above = table.sheet.head[: table.header_row or 0][:20]
    return [
        _offset_after_key(fold(value))
        for names, values in pairwise(above)
        if len(names) > 2
        for name, value in zip(names, values, strict=False)
        if len(name) < 20 and squash(name) in ("timezone", "zonahoraria")
    ]


def label_around(table: Table) -> Label | None:
    text = table.surroundings
    said: list[Label | None] = [label for label, statement in _LABEL_STATEMENTS.items() if statement.search(text)]
    return _agreed(said) or ("middle" if not said and _INSTANTS.search(text) else None)


def label_in(heading: str) -> Label | None:
    """As in "Timestamp (end of interval)" or "period_end"."""
    words = set(words_of(heading).split())
    return _agreed([label for label, point in _POINTS.items() if words.intersection(point.split("|"))])


def wind_height_around(table: Table) -> float | None:
    found = [float(said["value"].replace(",", ".")) for said in _HEIGHT_STATEMENT.finditer(table.surroundings)]
    height_m = _agreed([*found])
    return height_m if height_m and height_m <= 500 else None


def date_order_stated(table: Table, headings: list[str]) -> DateOrder | None:
    """By a pattern such as dd.MM.yyyy, in the time's headings or above the table."""
    for text in (fold(" ".join(headings)), table.surroundings):
        if pattern := re.search(r"\b(?:(dd?)[-/.]mm?|mm?[-/.]dd?)[-/.](?:yy|aa)", text):
            return "dmy" if pattern[1] else "mdy"
    return None


def model_around(table: Table) -> str | None:
    """The model that the text around a table gives as its origin. If a header names one, only that column is its."""
    if not table.surroundings.strip() or any(map(model_in, table.header)):
        return None
    lines = (line for line in table.surroundings.splitlines() if not _ONLY_MENTIONED.search(line))
    return next(filter(None, map(model_in, lines)), None)


def _agreed(values: list[_Value | None]) -> _Value | None:
    distinct = set(values) - {None}
    return distinct.pop() if len(distinct) == 1 else None
