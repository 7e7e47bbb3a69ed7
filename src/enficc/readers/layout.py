"""Which cells of a table to read: its time, its variables, and the columns that split its rows."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import polars as pl

from enficc.base.channels import Ints, Variable
from enficc.base.errors import InputError
from enficc.base.evidence import Finding, warning
from enficc.base.text import fold, squash
from enficc.base.words import msg
from enficc.readers.columns import record_quality, status_columns, vocabulary, weather_columns
from enficc.readers.columns.status_columns import Status
from enficc.readers.columns.vocabulary import Column
from enficc.readers.containers.sheets import Sheet
from enficc.readers.containers.table import Rows, Table, locate
from enficc.readers.formats import convention_of
from enficc.readers.formats.convention import Convention
from enficc.readers.mast.instruments import Instruments
from enficc.readers.options import ReadOptions
from enficc.readers.timestamps import hour_columns, time_columns
from enficc.readers.timestamps.time_columns import Roles

_STATION_KEYS = ("codigoestacion", "station", "stationid", "estacion", "planta", "plant", "site", "locationid")
_VALUE_KEYS = ("valor", "valorobservado", "value")
_DESCRIPTION_KEYS = ("parametro", "descripcionsensor", "descripcionserie", "variable", "parameter")
_UNIT_KEYS = ("unidad", "unidadmedida", "unit", "units")

Groups = list[tuple[pl.Series | None, list[Column]]]


@dataclass(frozen=True)
class Layout:
    table: Table
    convention: Convention
    instruments: Instruments
    roles: Roles
    columns: list[Column]
    loose_columns: list[Column]
    """Left out, since another names the same variable exactly."""
    statuses: list[Status]
    good_codes: dict[int, list[str] | Literal["all"]]
    """The user's, by status column."""
    station: int | None
    value: int | None
    """In a long table, the one column of values, which ``description`` and ``unit`` explain row by row."""
    description: int | None
    unit: int | None

    @property
    def number_columns(self) -> list[int]:
        indices = {index for column in self.columns for index in column.indices}
        indices |= {column.quality_index for column in self.columns if column.quality_index is not None}
        return sorted(indices if self.value is None else indices | {self.value})

    def load(self) -> Rows:
        labels = [index for index in (self.station, self.description, self.unit) if index is not None]
        labels += [status.column for status in self.statuses]
        whole = time_columns.whole_number_columns(self.table, self.roles)
        return self.table.rows([*self.roles.values(), *labels], self.number_columns, whole)

    def one_station(self, rows: Rows, seconds: Ints, wanted: str | None) -> tuple[pl.Series | None, list[Finding]]:
        """Which rows to keep, where the table mixes stations."""
        if self.station is None:
            return None, []
        codes = rows[self.station].cast(pl.String)
        named = codes.drop_nulls()
        if wanted is None and (not len(named) or (named == named[0]).all()):
            return None, []
        counts = Counter({code: count for code, count in named.str.strip_chars().value_counts().rows() if code})
        chosen = [code for code in counts if wanted is not None and fold(code).lstrip("0") == fold(wanted).lstrip("0")]
        if chosen:
            return codes.str.strip_chars().is_in(chosen).fill_null(False), []
        if wanted is None and len({fold(code) for code in counts}) < 2:
            return None, []
        listed = sorted(counts, key=lambda code: (-counts[code], code))
        if wanted is None and self.convention.at_hub_height and len(np.unique(seconds)) == len(seconds):
            # In a Formato the name is only a label, and Excel's fill handle counts it up.
            return None, [warning("plant_names_differ", file=rows.name, count=len(counts), names=listed[:2])]
        stations = [msg("station_list.item", station=code, count=counts[code]) for code in listed[:8]]
        raise InputError(
            "stations_mixed" if wanted is None else "station_not_found",
            file=rows.name,
            count=len(counts),
            station=wanted,
            column=self.table.header[self.station],
            stations=msg("station_list.first" if len(listed) > 8 else "station_list.all", stations=stations),
        )

    def groups(self, rows: Rows, wanted: Collection[Variable]) -> Groups:
        """The variables, each with its rows: all of them, unless the table is long."""
        if self.value is None or self.description is None:
            return [(None, self.columns)]
        unit = rows[self.description if self.unit is None else self.unit]
        labels = pl.DataFrame({"text": rows[self.description], "unit": unit}).cast(pl.String).fill_null("")
        groups: Groups = []
        for text, unit_text in labels.unique(maintain_order=True).head(200).rows():
            column = vocabulary.describe(text, self.value, [] if self.unit is None else [unit_text])
            if column is not None and column.variable in wanted:
                column = replace(column, status_indices=tuple(status.column for status in self.statuses))
                groups.append(((labels["text"] == text) & (labels["unit"] == unit_text), [column]))
        return groups or [(None, [])]


def layout_of(sheet: Sheet, options: ReadOptions, wanted: Collection[Variable], instruments: Instruments) -> Layout:
    times = options.time_columns.model_dump(exclude_none=True).values() if options.time_columns else []
    given = (*times, *(mapping.name for mapping in options.columns), *(one.column for one in instruments.sensors))
    named = {*map(squash, given), *_VALUE_KEYS}
    labels = (*_STATION_KEYS, *_DESCRIPTION_KEYS, *_UNIT_KEYS)
    table = hour_columns.by_the_hour(sheet, labels, [mapping.name for mapping in options.columns]) or locate(
        sheet, lambda cell: bool(time_columns.role_of(cell) or vocabulary.variable_in(cell)) or squash(cell) in named
    )
    convention = convention_of(table)
    # One component of the wind is refused only if no other file has its other.
    if not options.columns and "ghi" in wanted and "ghi" in convention.refusals:
        raise InputError(convention.refusals["ghi"])
    roles = time_columns.find_roles(
        table, options.time_columns or convention.time_columns, clock_is_set=options.utc_offset_h is not None
    )
    found = weather_columns.mapped(table, options) if options.columns else convention.columns
    if found is None:
        found = weather_columns.by_name(table, roles.values())
    good_codes = _good_codes(table, options)
    statuses = status_columns.statuses_in(table, roles.values(), good_codes)
    if options.columns:
        statuses = [status for status in statuses if all(status.column not in one.indices for one in found)]
    if convention.modelled:  # A model's flags tell how it worked a value out, and it has no better one.
        statuses = [status for status in statuses if status.column in good_codes]
    found = [one for one in found if all(status.column not in one.indices for status in statuses)]
    found = [one for one in weather_columns.as_recorded(found, table, instruments, options) if one.variable in wanted]
    if options.height_m is None:
        found = weather_columns.with_stated_height(found, table)
    kept, loose = weather_columns.exact_before_loose(found)
    value, description = table.index_of(*_VALUE_KEYS), table.index_of(*_DESCRIPTION_KEYS)
    is_long = value is not None and description is not None and not options.columns
    columns = record_quality.with_quality(weather_columns.distinct(kept), table)
    return Layout(
        table,
        convention,
        instruments,
        roles,
        [] if is_long else status_columns.with_statuses(columns, statuses, table),
        loose,
        statuses,
        good_codes,
        station=0 if convention.format == "ideam-station" else table.index_of(*_STATION_KEYS),
        value=value if is_long else None,
        description=description if is_long else None,
        unit=table.index_of(*_UNIT_KEYS) if is_long else None,
    )


def _good_codes(table: Table, options: ReadOptions) -> dict[int, list[str] | Literal["all"]]:
    """A name may be that of several columns, or stand in the row under the headers."""
    by_name = {squash(name): codes for name, codes in options.good_codes.items()}
    keys = [squash(header or "".join(table.subheads(index)[:1])) for index, header in enumerate(table.header)]
    return {index: by_name[key] for index, key in enumerate(keys) if key in by_name}
