"""One table of measurements into channels, with every decision reported."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from enficc.base.channels import HOUR_S, Channel, Floats, Ints, Mask, Modelled, Stamping, Variable, tally_of
from enficc.base.errors import InputError
from enficc.base.evidence import Evidence, Tally, warning
from enficc.base.text import shortened
from enficc.readers import statements
from enficc.readers.columns import accumulation, components, record_quality, status_codes, units
from enficc.readers.columns.facing_down import facing_down
from enficc.readers.columns.numbers import Numbers, parse_numbers
from enficc.readers.columns.vocabulary import Column, is_only_a_suffix, variable_in
from enficc.readers.containers.netcdf import GridSheet, Point
from enficc.readers.containers.sections import follows_another
from enficc.readers.containers.sheets import Place, Sheet
from enficc.readers.containers.table import NoTable, NotNeeded, Rows
from enficc.readers.formats.convention import Convention
from enficc.readers.layout import Groups, Layout, layout_of
from enficc.readers.mast.instruments import Instruments
from enficc.readers.notes import Decisions
from enficc.readers.options import Label, ReadOptions
from enficc.readers.timestamps import stamp_meaning, typical_year
from enficc.readers.timestamps.dated_rows import dated_rows
from enficc.readers.timestamps.sampling import Timeline, timeline_of

_MISSING_EVERYWHERE = (-999.0, -999.9, -9999.0, 9999.0, -99999.0)
# windPRO's mark and NetCDF's are both near 1e37, in as many digits as each writer likes.
_BEYOND_ANY_VALUE = 1e30
_MOST_UNREADABLE = 0.1
_OF_ONE_COLUMN = ("cell_unreadable", "column_unit_unknown", "unit_impossible", "unit_ambiguous")


@dataclass
class Reading:
    """What the reader made of one table."""

    name: Place
    convention: Convention
    utc_offset_h: float
    rows: int
    decisions: Decisions
    evidence: Evidence
    """What concerns this table alone. Its ``decisions`` are told once for the whole source."""
    header: list[str]
    follows_another: bool
    """Dated rows stand above its header."""
    channels: list[Channel] = field(default_factory=list)
    units: dict[Channel, str] = field(default_factory=dict)
    labels: dict[Channel, Label] = field(default_factory=dict)
    halves: dict[Channel, components.Axis] = field(default_factory=dict)
    """Components of the wind whose other is not in this table."""
    if_unpaired: InputError | None = None
    """What is wrong with the table if no other has them."""


@dataclass(frozen=True)
class Reader:
    """Reads tables for one source. ``plant_offset_h`` is the clock that all samples are put on."""

    source: str
    options: ReadOptions
    plant_offset_h: float
    wanted: Collection[Variable]
    near: Point | None = None
    """Where to read a grid."""
    instruments: Instruments = field(default_factory=Instruments)

    def read(self, sheet: Sheet) -> Reading:
        typical_year.refuse_by_layout(sheet)
        layout = layout_of(sheet, self.options, self.wanted, self.instruments)
        if not layout.number_columns:
            raise self._nothing_to_read(layout)
        rows, stamps, skipped_lines, doubts = dated_rows(layout, self.options)
        typical_year.refuse_by_stamps(layout.table, stamps.seconds)
        seconds, offset_h, clock = stamp_meaning.on_plant_clock(layout, stamps, self.options, self.plant_offset_h)
        decisions = Decisions(sheet.name, offset_h, clock, stamps.guess, skipped_lines)
        decisions.node = sheet.node if isinstance(sheet, GridSheet) else None
        decisions.model_in_title = layout.convention.model_in_title
        decisions.loose_columns = [column.name for column in layout.loose_columns]
        if clock == "assumed" and (in_title := statements.offset_in(layout.table.surroundings)) != offset_h:
            decisions.other_offset_in_title_h = in_title
        table, known = layout.table, layout.convention
        reading = Reading(
            sheet.name, known, offset_h, len(rows), decisions, [*doubts], table.header, follows_another(table)
        )
        numbers = parse_numbers(
            record_quality.without_percent_signs(rows, layout.columns),
            layout.number_columns,
            delimiter=sheet.delimiter,
            decimal=self.options.decimal,
            missing=self.options.missing,
        )
        qualities_pct = record_quality.qualities_pct(
            layout.columns, table, numbers, may_be_fractions=not known.quality_in_percent
        )
        rated_speeds: list[tuple[Mask, Floats]] = []
        stated_label = stamp_meaning.stated_label(layout)
        failed: list[tuple[Column, InputError]] = []
        groups = layout.groups(rows, self.wanted)
        unsound = self._unsound_rows(layout, groups, rows, numbers, decisions)
        for keep, columns in groups:
            own = slice(None) if keep is None else keep.to_numpy()
            timeline = timeline_of(seconds[own], rows if keep is None else rows.filter(keep))
            intervals: dict[Label, tuple[Ints, Ints]] = {}
            for column in columns:
                label, basis = stamp_meaning.label_of(column, layout, stated_label, stamps, timeline)
                if self.options.label is not None:
                    label, basis = self.options.label, "known"
                if (basis, label) not in decisions.labels:
                    decisions.labels.append((basis, label))
                if label not in intervals:
                    intervals[label] = timeline.intervals(label)
                try:
                    values, found = self._values(column, numbers, rows, seconds, known)
                    if marks := [unsound[index] for index in column.status_indices if index in unsound]:
                        dropped = np.any(marks, axis=0) & ~np.isnan(values)
                        found += self._tally(column, "status_code", "dropped", seconds[own][dropped[own]])
                        values = np.where(dropped, np.nan, values)
                    if column.quality_index is not None:
                        quality_pct = qualities_pct[column.quality_index]
                        if column.variable == "wind_speed":
                            rated_speeds.append((~np.isnan(values), quality_pct))
                        values, poor = self._of_good_quality(column, values, quality_pct, seconds)
                        found += poor
                    self._add(reading, column, label, intervals[label], timeline, values[own], found)
                except InputError as error:
                    if error.code not in _OF_ONE_COLUMN:
                        raise
                    failed.append((column, error))
        if rated_speeds:
            decisions.sifted = record_quality.sifted(rated_speeds, self._min_quality_pct)
        for column, problem in failed:
            if column.combine in ("u", "v") and not known.modelled:
                continue  # A lone V80 need not be wind at all.
            if self._is_needed(column, reading.channels):
                raise problem
            reading.evidence.append(warning("column_left_out", problem=problem.said))
        for down in [] if self.options.columns else facing_down(reading.channels):
            reading.channels.remove(down.channel)
            decisions.facing_down.append((down.channel.name, down.other.name, down.share))
        if reading.halves and "wind_speed" in known.refusals:
            reading.if_unpaired = InputError(known.refusals["wind_speed"])
        elif not reading.channels:
            reading.if_unpaired = self._nothing_to_read(layout)
            if not reading.halves:
                raise reading.if_unpaired
        return reading

    def _unsound_rows(
        self, layout: Layout, groups: Groups, rows: Rows, numbers: dict[int, Numbers], decisions: Decisions
    ) -> dict[int, Mask]:
        """By each status column that speaks of something read."""
        unsound = {}
        for status in layout.statuses:
            given = layout.good_codes.get(status.column)
            measured = np.zeros(len(rows), dtype=bool)
            for keep, columns in groups:
                for column in (one for one in columns if status.column in one.status_indices):
                    values = numbers[column.indices[0]].values
                    present = ~np.isnan(values) & ~np.isin(values, _MISSING_EVERYWHERE)
                    measured |= present if keep is None else present & keep.to_numpy()
            if isinstance(given, str) or not measured.any():
                continue
            if given is None and layout.convention.status == "unused":
                decisions.unused_statuses.append(status.name)
                continue
            unsound[status.column], verdict = status_codes.judge(
                status, rows[status.column], measured, given, layout.convention, rows.name
            )
            decisions.verdicts.append(verdict)
        return unsound

    @property
    def _min_quality_pct(self) -> float:
        given_pct = self.options.min_quality_pct
        return record_quality.DEFAULT_MIN_QUALITY_PCT if given_pct is None else given_pct

    def _of_good_quality(
        self, column: Column, values: Floats, quality_pct: Floats, seconds: Ints
    ) -> tuple[Floats, list[Tally]]:
        """What a lowered threshold lets through is counted too."""
        present = ~np.isnan(values)
        dropped = present & (quality_pct < self._min_quality_pct)
        kept = present & ~dropped & (quality_pct < record_quality.DEFAULT_MIN_QUALITY_PCT)
        return np.where(dropped, np.nan, values), [
            *self._tally(column, "low_quality", "dropped", seconds[dropped]),
            *self._tally(column, "low_quality", "kept", seconds[kept]),
        ]

    def _is_needed(self, column: Column, read: list[Channel]) -> bool:
        """A column that cannot be read refuses its file, unless the others serve as well."""
        if self.options.columns:
            return True
        spares = [channel for channel in read if channel.variable == column.variable]
        if column.variable.startswith("wind"):
            spares = [channel for channel in spares if (channel.height_m or 0) >= (column.height_m or 0)]
        # With no plant both technologies' variables are wanted, and a file need serve only one.
        of_the_other: Variable = "wind_speed" if column.variable == "ghi" else "ghi"
        serves_the_other = column.variable != "temp_air" and any(channel.variable == of_the_other for channel in read)
        return not spares and not serves_the_other

    def _nothing_to_read(self, layout: Layout) -> NoTable:
        table = layout.table
        if self.options.columns:
            return NoTable("column_not_found.mapped", file=table.name, columns=table.listing())
        others = [cell for index, cell in enumerate(table.header) if cell and index not in layout.roles.values()]
        holds_other_weather = layout.convention.modelled or any(map(variable_in, others))
        return (NotNeeded if holds_other_weather else NoTable)(
            "column_not_found.variables",
            file=table.name,
            variables=self.wanted,
            columns=table.listing(),
            example=shortened(others[-1] if others else "HEADER"),
        )

    def _values(
        self, column: Column, numbers: dict[int, Numbers], rows: Rows, seconds: Ints, known: Convention
    ) -> tuple[Floats, Evidence]:
        marks = [*_MISSING_EVERYWHERE, *(mark for mark in known.missing if mark != -9 or column.variable != "temp_air")]
        marks += [
            mark
            for mark in pl.Series(self.options.missing, dtype=pl.String).cast(pl.Float64, strict=False)
            if mark is not None
        ]
        parts = []
        found: Evidence = []
        for index in column.indices:
            values, unreadable = numbers[index].values, numbers[index].unreadable
            if unreadable.any():
                row = int(np.argmax(unreadable))
                line, cell, count = rows.line(row), shortened(rows[index][row]), unreadable.sum()
                if unreadable.mean() > _MOST_UNREADABLE:
                    raise InputError(
                        "cell_unreadable.many",
                        file=rows.name,
                        line=line,
                        value=cell,
                        sensor=column.name,
                        count=count - 1,
                    )
                found.append(
                    warning("unreadable_values", file=rows.name, line=line, value=cell, sensor=column.name, count=count)
                )
                found += self._tally(column, "unreadable", "dropped", seconds[unreadable])
            if (blank := np.isnan(values)).any():
                found += self._tally(column, "blank", "missing", seconds[blank & ~unreadable])
            low, high = np.fmin.reduce(values), np.fmax.reduce(values)
            present = [mark for mark in marks if low <= mark <= high]
            if present or max(-low, high) > _BEYOND_ANY_VALUE:
                marked = np.isin(values, present) | (np.abs(values) > _BEYOND_ANY_VALUE)
                found += self._tally(column, "missing_mark", "dropped", seconds[marked])
                values = np.where(marked, np.nan, values)
            parts.append(values)
        if column.combine == "speed_of_u_v":
            return components.speed_of(*parts), found
        if column.combine == "direction_of_u_v":
            return components.direction_of(*parts), found
        return sum(parts[1:], parts[0]), found

    def _add(
        self,
        reading: Reading,
        column: Column,
        label: Label,
        intervals: tuple[Ints, Ints],
        timeline: Timeline,
        values: Floats,
        found: Evidence,
    ) -> None:
        """``found`` is what its cells showed, which counts only if the column is read in the end."""
        known, variable = reading.convention, column.variable
        start_s, step_s = intervals
        values, alike, unlike = timeline.merge(values)
        if timeline.group_starts is not None:
            if len(unlike) > max(40, 0.6 * len(values)):
                raise InputError("stamps_repeated", file=reading.name, sensor=column.name, count=len(unlike))
            found += self._tally(column, "repeated_stamp", "merged", start_s[alike])
            found += self._tally(column, "conflicting_stamp", "dropped", start_s[unlike])
        if label != "middle" and timeline.usual_step_s == HOUR_S and 20 * 60 < start_s[0] % HOUR_S < 40 * 60:
            reading.decisions.straddles_hours = True
        given_m = self.options.height_m if variable == "wind_speed" else None
        heights_m = (column.height_m, given_m, known.heights_m.get(variable))
        height_m = next((float(one) for one in heights_m if one is not None), None)
        raw = Channel(
            column.name, variable, start_s, step_s, values, height_m, known.at_hub_height and height_m is None
        )
        since_s, until_s = column.spell_s
        if column.spell_s != (None, None):
            written_s = start_s + round((reading.utc_offset_h - self.plant_offset_h) * HOUR_S)
            raw = raw.select((written_s >= (since_s or -np.inf)) & (written_s < (until_s or np.inf)))
            # The column's other spells hold the rest, and its first has counted the cells.
            found = found if since_s is None else []
        if not len(raw.start_s):
            reading.evidence += found
            return
        unit, inferred = self._unit(raw, column, known, reading.name)
        if column.may_accumulate and unit == "J/m2":
            raw = self._by_the_hour(raw, reading)
        reading.evidence += [*found, *units.check_stated_unit(raw, unit, reading.name)]
        if inferred:
            reading.decisions.inferred_units.append((variable, unit))
        model = known.format if known.modelled else known.model_in_title
        span_s = int(start_s[0]), int(start_s[-1])
        stamping = Stamping(str(reading.name), reading.utc_offset_h, label, int(timeline.usual_step_s), *span_s)
        channel = replace(
            raw,
            values=units.converted(raw, unit),
            unit_assumed=inferred,
            modelled=(Modelled(model, *span_s),) if model else (),
            stampings=(stamping,),
            ground_m=known.elevation_m if known.is_of_its_own_ground else None,
        )
        if column.combine == "u" or column.combine == "v":
            reading.halves[channel] = column.combine
        else:
            reading.channels.append(channel)
        reading.units[channel], reading.labels[channel] = unit, label

    def _by_the_hour(self, raw: Channel, reading: Reading) -> Channel:
        amounts = accumulation.hourly_amounts(raw, round(self.plant_offset_h * HOUR_S))
        if amounts is None:
            return raw
        reading.decisions.accumulated = raw.name
        reading.evidence += raw.tally(self.source, "no_previous_total", "dropped", raw.valid & np.isnan(amounts))
        return raw.with_values(amounts)

    def _unit(self, raw: Channel, column: Column, known: Convention, file: Place) -> tuple[str, bool]:
        """The unit, and whether it is an inference that the user should hear of."""
        variable, usual = raw.variable, known.units.get(raw.variable)
        given = getattr(self.options.units, variable)
        is_mapped = any(mapping.unit for mapping in self.options.columns if mapping.name == column.name)
        if variable == "temp_air" and not (given or is_mapped) and is_only_a_suffix(column.unit or "", column.name):
            unit = units.unit_by_suffix(raw, str(column.unit), file)
            return unit, unit != str(column.unit).upper()
        for stated in (given, column.unit):
            if stated is not None:
                return units.required_unit(variable, stated, file, column.name), False
        unit = units.infer_unit(raw, usual, file)
        return unit, unit != usual and variable != "wind_direction" and not (known.at_hub_height and unit == "hPa")

    def _tally(self, column: Column, code: str, action: str, stamps_s: Ints) -> list[Tally]:
        return tally_of(self.source, column.name, column.variable, code, action, stamps_s)
