"""Which columns hold a status, a flag or a mark of "disabled", and which measurements each speaks of."""

import re
from collections.abc import Collection
from dataclasses import replace
from functools import lru_cache
from typing import Literal, NamedTuple

from enficc.readers.columns.lookalikes import words_of
from enficc.readers.columns.vocabulary import Column, height_in, variable_in
from enficc.readers.containers.sheets import HEAD_ROWS
from enficc.readers.containers.table import Table

Sense = Literal["codes", "marks_unsound", "marks_sound"]

_SENSES: dict[Sense, re.Pattern[str]] = {
    "marks_unsound": re.compile(
        r"\b(disabled?|deshabilitad[ao]|desactivad[ao]|excluded?|excluid[ao]|invalid[ao]?|rejected|rechazad[ao]|bad"
        r"|discard(ed)?|descartad[ao]|flagged|suspect|sospechos[ao]|dudos[ao]|error|fault|falla|ice|icing|iced|hielo"
        r"|filled|gapfilled|rellenad[ao]|estimated|estimad[ao]|interpolated|interpolad[ao]|imputed|synthetic"
        r"|maintenance|mantenimiento)\b"
    ),
    "marks_sound": re.compile(r"\b(valid[ao]?|validity|validez|enabled|habilitad[ao]|ok|good|usable|passed)\b"),
    "codes": re.compile(
        r"\b(status|estado|flags?|qc|qa|qaqc|qf|qflag|quality|calidad|banderas?|qualifiers?|calificador|validity"
        r"|validez|validacion|(error|fault) code|codigo( de)? (error|falla))\b|^(grade( code)?|grado)$"
    ),
}
_FILLER = re.compile(
    r"\b(data|datos?|sample|records?|registro|row|value|valor|time ?stamp|code|codigo|control|check|is|es|of|for|del?"
    r"|la|avg|mean|sensor|info|overall|general|measurement|medicion|medida|logger|station|estacion|mast|torre|system)\b"
)
_A_SHARE_OR_A_COUNT = re.compile(r"\b(pct|percent|count|samples|muestras|avail\w*|disponib\w*|packets)\b")
_NOT_THE_WEATHER = re.compile(
    r"\b(batt\w*|bateria|gps|modem|comms?|heater|heating|calefac\w+|fan|door|puerta|wiper|inverter|inversor|tracker"
    r"|seguidor|turbine|breaker|grid|rain|lluvia|precip\w*|cloud|snow|rh|humid\w*|humedad|dni|dhi|poa|cielo|tiempo)\b"
)
# In one case throughout, nothing parts the words of DATASTATUS or qcflag.
_JOINED = re.compile(r"(?<=[a-z]{2})(status|flags?)\b")
_YES_OR_NO = re.compile(r"(?i)-?[01]([.,]0+)?|true|false|verdadero|falso|yes|no|s[ií]|[xyntfs]|nan?|-9999?")


class Status(NamedTuple):
    column: int
    name: str
    sense: Sense
    subject: str
    """What is left of its name: the words of a column, a height, or none."""


def statuses_in(table: Table, time_indices: Collection[int], listed: Collection[int]) -> list[Status]:
    """``listed`` are those that the plant file names, whatever they are called."""
    found = []
    for index, header in enumerate(table.header):
        if index in time_indices:
            continue
        name = header or "".join(table.subheads(index)[:1])
        words = _words(name)
        sense = _sense(table, index, words)
        if sense is None and index not in listed:
            continue
        is_about_the_row = sense is None or (index in listed and _NOT_THE_WEATHER.search(words))
        subject = "" if is_about_the_row else words
        for pattern in (*reversed(_SENSES.values()), _FILLER):
            subject = pattern.sub(" ", subject)
        found.append(Status(index, name, sense or "codes", " ".join(subject.split())))
    if not found:
        return []
    # "Valid GHI" is the GHI itself, unless there is another for it to speak of.
    others = [header for index, header in enumerate(table.header) if index not in {one.column for one in found}]
    return [one for one in found if one.column in listed or variable_in(one.name) in (None, *map(variable_in, others))]


@lru_cache(maxsize=4096)
def _words(name: str) -> str:
    """Without a unit, or what windPRO adds after a bar. REddyProc's Tair_fqc is of Tair_f."""
    bare = re.sub(r"[(\[][^)\]]*[)\]]|\|.*", " ", re.sub(r"(?i)_fqc$", "_f_qc", name))
    return _JOINED.sub(r" \1", words_of(bare))


def _sense(table: Table, index: int, words: str) -> Sense | None:
    senses = [sense for sense, pattern in _SENSES.items() if pattern.search(words)]
    if not senses or "%" in table.heading(index) or _A_SHARE_OR_A_COUNT.search(words):
        return None
    if senses[0] != "codes" and all(map(_YES_OR_NO.fullmatch, set(table.sample(index, HEAD_ROWS)))):
        return senses[0]
    says_only_that = words in ("disabled", "excluded", "invalid", "valid")
    return "codes" if "codes" in senses or says_only_that else None


def with_statuses(columns: list[Column], statuses: list[Status], table: Table) -> list[Column]:
    """Each column with those that speak of it."""
    if not statuses:
        return columns
    own = {status.column for status in statuses}
    names = {index: _words(header) for index, header in enumerate(table.header) if index not in own}
    reach = {status: _reach(status, statuses, names, columns) for status in statuses}

    def speaking_of(column: Column) -> tuple[int, ...]:
        about = [status for status in statuses if not reach[status].isdisjoint(column.indices)]
        return tuple(one.column for one in about if not any(_is_closer(other, one) for other in about))

    return [replace(column, status_indices=speaking_of(column)) for column in columns]


def _is_closer(one: Status, other: Status) -> bool:
    """As SampleStatus_80m_B is to its boom than SampleStatus_80m, which is another boom's."""
    return bool(other.subject) and _words(one.name).startswith(_words(other.name) + " ")


def _reach(status: Status, statuses: list[Status], names: dict[int, str], columns: list[Column]) -> set[int]:
    """The columns that it speaks of: by their place, their name, their variable or their height; or else all."""
    subject = status.subject
    unnamed = [one for one in statuses if not one.subject or one.subject.isdecimal()]
    namesakes = [one for one in unnamed if _words(one.name).split()[:1] == _words(status.name).split()[:1]]
    if status in namesakes and len(namesakes) > 1 and all(one.column - 1 in names for one in namesakes):
        return {status.column - 1}  # GHI, Flag, Temperature, Flag.
    if not subject:
        return set(names)
    plain = {index: " ".join(_FILLER.sub(" ", words).split()) for index, words in names.items()}
    if exact := {index for index, words in plain.items() if words == subject}:
        return exact
    read = {index for column in columns for index in column.indices}
    partial = {index for index, words in plain.items() if f" {subject} " in f" {words} "}
    if partial & read or _NOT_THE_WEATHER.search(subject):
        return partial
    variable, height_m = variable_in(subject), height_in(subject)
    if subject in ("wind", "viento"):
        columns = [column for column in columns if column.variable.startswith("wind")]
    elif variable is None and height_m is None:
        if partial:
            return partial
        # Its name tells nothing. Among several, each follows its column; else it may speak of any.
        return {status.column - 1} if len(statuses) > 1 and status.column - 1 in read else set(names)
    fitting = [one for one in columns if variable in (None, one.variable) and height_m in (None, one.height_m)]
    return {index for column in fitting for index in column.indices}
