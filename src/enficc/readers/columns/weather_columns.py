"""Which of a table's columns are the weather: as the plant file, the mast's records, the format or the names say."""

import re
from collections.abc import Collection
from dataclasses import replace
from itertools import groupby

from enficc.base.channels import Variable, to_seconds
from enficc.base.models_named import model_in
from enficc.base.text import fold, squash
from enficc.readers import statements
from enficc.readers.columns import components, vocabulary
from enficc.readers.columns.units import unit_named
from enficc.readers.columns.vocabulary import Column
from enficc.readers.containers.table import Table
from enficc.readers.mast.instruments import Instruments
from enficc.readers.options import ReadOptions
from enficc.readers.timestamps import time_columns

# Whether such a column may count is for screening to say, so it neither displaces another nor is displaced.
_NOT_MEASURED = re.compile(r"synth|sintet|model|satel|mcp|reconstr|estima|fill|rellen")
# As FLUXNET and REddyProc name a gap-filled column and, beside it, the measured one.
_GAP_FILLED = re.compile(r"(?i)_f(_mds)?$")
_AS_MEASURED = re.compile(r"(?i)(_orig|(_\d){3})$")


def mapped(table: Table, options: ReadOptions) -> list[Column]:
    """A mapped column may be in another of the source's files, so its absence here is no error yet."""
    columns = []
    for mapping in options.columns:
        if (index := time_columns.column_named(table, mapping.name)) is not None:
            header = table.header[index]
            unit = mapping.unit or vocabulary.unit_in(header, mapping.variable, table.subheads(index))
            height_m = vocabulary.height_in(table.heading(index)) if mapping.height_m is None else mapping.height_m
            columns.append(Column(mapping.name, mapping.variable, (index,), unit, height_m))
    return columns


def by_name(table: Table, time_indices: Collection[int]) -> list[Column]:
    others = [index for index in range(len(table.header)) if index not in time_indices]
    columns = list(filter(None, (vocabulary.describe(table.header[i], i, table.subheads(i)) for i in others)))
    return components.beside(columns, table)


def with_stated_height(columns: list[Column], table: Table) -> list[Column]:
    """A height in the preamble can only be that of a table's one anemometer."""
    speeds = [column for column in columns if column.variable == "wind_speed"]
    if len(speeds) != 1 or speeds[0].height_m is not None:
        return columns
    height_m = statements.wind_height_around(table)
    return [replace(column, height_m=height_m) if column is speeds[0] else column for column in columns]


def as_recorded(columns: list[Column], table: Table, instruments: Instruments, options: ReadOptions) -> list[Column]:
    """The mast's records replace what the names suggest. Of mapped columns they give only the heights left unsaid."""
    if not instruments.sensors:
        return columns
    settled = {mapping.name for mapping in options.columns if mapping.height_m is not None}
    unused = set(map(squash, instruments.unused_columns))
    recorded = []
    for index, header in enumerate(table.header):
        guesses = [column for column in columns if column.indices[0] == index]
        history = instruments.history(header) if header else []
        if options.columns:
            history = [one for one in history for g in guesses if g.variable == one.variable and g.name not in settled]
        if not history:
            recorded += guesses if options.columns or table.keys[index] not in unused else []
            continue
        # A column is one channel for as long as it holds one variable at one height.
        spells = [next(same) for _, same in groupby(history, key=lambda sensor: (sensor.variable, sensor.height_m))]
        starts = [to_seconds(sensor.start) if sensor.start else None for sensor in spells[1:]]
        for sensor, since_s, until_s in zip(spells, [None, *starts], [*starts, None], strict=True):
            guess = next((column for column in guesses if column.variable == sensor.variable), None)
            unit = guess.unit if guess else vocabulary.unit_in(header, sensor.variable, table.subheads(index))
            base = guess or Column(header, sensor.variable, (index,))
            recorded.append(
                replace(
                    base,
                    unit=unit or unit_named(sensor.variable, sensor.unit or ""),
                    height_m=base.height_m if sensor.height_m is None else sensor.height_m,
                    looseness=0,
                    spell_s=(since_s, until_s),
                )
            )
    return recorded


def exact_before_loose(columns: list[Column]) -> tuple[list[Column], list[Column]]:
    """Those kept, and those left out because another names the same variable exactly."""
    measured = [column for column in columns if not (_NOT_MEASURED.search(fold(column.name)) or model_in(column.name))]
    least = {column.variable: column.looseness for column in sorted(measured, key=lambda one: -one.looseness)}
    loose = [column for column in measured if column.looseness > least[column.variable]]
    unfilled = {_AS_MEASURED.sub("", column.name) for column in measured if not _GAP_FILLED.search(column.name)}
    loose += [
        column
        for column in measured
        if column not in loose and _GAP_FILLED.search(column.name) and _GAP_FILLED.sub("", column.name) in unfilled
    ]
    return [column for column in columns if column not in loose], loose


def distinct(columns: list[Column]) -> list[Column]:
    seen: dict[tuple[str, Variable], set[tuple[int, ...]]] = {}
    renamed = []
    for column in columns:
        namesakes = seen.setdefault((column.name, column.variable), set())
        namesakes.add(column.indices)
        count = len(namesakes)
        renamed.append(column if count == 1 else replace(column, name=f"{column.name} ({count})"))
    return renamed
