"""One table of measurements into channels, with every decision reported."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from enficc.base.channels import HOUR_S, Channel, Floats, Ints, Modelled, Variable, tally_of
from enficc.base.errors import InputError
from enficc.base.evidence import Evidence, Tally, warning
from enficc.base.text import shortened
from enficc.readers import accumulation, time_columns, units
from enficc.readers.formats.convention import Convention
from enficc.readers.layout import Layout, layout_of
from enficc.readers.netcdf import GridSheet, Point
from enficc.readers.notes import Clock, Decisions, LabelBasis
from enficc.readers.numbers import Numbers, parse_numbers
from enficc.readers.options import Label, ReadOptions
from enficc.readers.sampling import Timeline, timeline_of
from enficc.readers.sheets import Place, Sheet
from enficc.readers.stamps import Stamps
from enficc.readers.table import NoTable, NotNeeded, Rows
from enficc.readers.vocabulary import Column, variable_in

_MISSING_EVERYWHERE = (-999.0, -999.9, -9999.0, 9999.0, -99999.0)
_MOST_UNREADABLE = 0.1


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
    channels: list[Channel] = field(default_factory=list)
    units: dict[Channel, str] = field(default_factory=dict)
    labels: dict[Channel, Label] = field(default_factory=dict)


@dataclass(frozen=True)
class Reader:
    """Reads tables for one source. ``plant_offset_h`` is the clock that all samples are put on."""

    source: str
    options: ReadOptions
    plant_offset_h: float
    wanted: Collection[Variable]
    near: Point | None = None
    """Where to read a grid."""

    def read(self, sheet: Sheet) -> Reading:
        layout = layout_of(sheet, self.options, self.wanted)
        if not layout.number_columns:
            raise self._nothing_to_read(layout)
        rows, stamps, skipped_lines = self._dated_rows(layout)
        station, doubts = layout.one_station(rows, stamps.seconds, self.options.station)
        if station is not None:
            rows, stamps = rows.filter(station), _subset(stamps, station.to_numpy())
        if not stamps.has_clock:
            raise InputError("step_too_coarse.no_clock", file=rows.name)
        seconds, offset_h, clock = self._on_plant_clock(layout, stamps)
        decisions = Decisions(sheet.name, offset_h, clock, stamps.guess, skipped_lines)
        decisions.node = sheet.node if isinstance(sheet, GridSheet) else None
        if clock == "assumed" and (in_title := time_columns.offset_in(layout.table.preamble)) != offset_h:
            decisions.other_offset_in_title_h = in_title
        reading = Reading(sheet.name, layout.convention, offset_h, len(rows), decisions, [*doubts])
        numbers = parse_numbers(
            rows,
            layout.number_columns,
            delimiter=sheet.delimiter,
            decimal=self.options.decimal,
            missing=self.options.missing,
        )
        for keep, columns in layout.groups(rows, self.wanted):
            own = slice(None) if keep is None else keep.to_numpy()
            timeline = timeline_of(seconds[own], rows if keep is None else rows.filter(keep))
            intervals: dict[Label, tuple[Ints, Ints]] = {}
            for column in columns:
                label, basis = self._label(layout.convention, column.variable, stamps, timeline)
                decisions.labels[basis, label] = None
                if label not in intervals:
                    intervals[label] = timeline.intervals(label)
                values, found = self._values(column, numbers, rows, seconds, layout.convention)
                reading.evidence += found
                self._add(reading, column, label, intervals[label], timeline, values[own])
        if not reading.channels:
            raise self._nothing_to_read(layout)
        return reading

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

    def _dated_rows(self, layout: Layout) -> tuple[Rows, Stamps, list[int]]:
        """The rows that have a stamp, and the lines skipped. Titles and footers go; a mistyped stamp stops the read."""
        rows = layout.load()
        stamps = time_columns.stamps_of(rows, layout.roles, self.options.date_order or layout.convention.date_order)
        keep, skipped_lines = stamps.readable, []
        if not keep.all():
            skipped_lines = self._undated_lines(layout, rows, stamps)
            rows, stamps = rows.filter(keep), _subset(stamps, keep)
        layout.table.refuse_surplus_cells(rows)
        return rows, stamps, skipped_lines

    def _undated_lines(self, layout: Layout, rows: Rows, stamps: Stamps) -> list[int]:
        undated = rows.filter(~stamps.readable)

        def joined(columns: Collection[int]) -> pl.Series:
            cells = [pl.col(str(index)).cast(pl.String).fill_null("").str.strip_chars() for index in columns]
            return undated.frame.select(
                pl.concat_str(cells or [pl.col("line").cast(pl.String)], separator=" ")
            ).to_series()

        time_text = joined(list(layout.roles.values())).str.strip_chars()
        has_value = joined(layout.number_columns).str.contains(r"(^| )[-+]?[.,]?\d")
        dated_lines = rows.lines[stamps.readable]
        inside = pl.Series(undated.lines < dated_lines.max(initial=0))
        mistyped = has_value & (time_text.str.contains(r"^\W*\d") | (inside & (time_text == "")))
        mistyped |= has_value & inside & time_text.str.contains(r"\d:\d\d")
        if mistyped.any() or not len(dated_lines):
            row = mistyped.arg_max() or 0
            raise InputError(
                "stamp_unreadable", file=rows.name, line=undated.line(row), value=shortened(time_text[row])
            )
        return undated.frame["line"].filter((time_text != "") | has_value).to_list()

    def _on_plant_clock(self, layout: Layout, stamps: Stamps) -> tuple[Ints, float, Clock]:
        plant_offset_s = round(self.plant_offset_h * HOUR_S)
        if self.options.utc_offset_h is None and stamps.offset_s is not None:
            moved = (stamps.offset_s != plant_offset_s).any()
            offset_h = float(stamps.offset_s[0]) / HOUR_S
            return stamps.seconds - stamps.offset_s + plant_offset_s, offset_h, "converted" if moved else "known"
        table = layout.table
        in_header = [
            time_columns.offset_in(" ".join([table.header[index], *table.subheads(index)]))
            for index in layout.roles.values()
        ]
        stated = (self.options.utc_offset_h, layout.convention.utc_offset_h, *in_header)
        offset_h = next((hours for hours in stated if hours is not None), self.plant_offset_h)
        if abs(offset_h) > 14:
            raise InputError("clock_impossible", file=table.name, value=offset_h)
        assumed = all(hours is None for hours in stated) and not layout.convention.at_hub_height
        shift_s = plant_offset_s - round(offset_h * HOUR_S)
        return (stamps.seconds + shift_s if shift_s else stamps.seconds), offset_h, "assumed" if assumed else "known"

    def _label(
        self, known: Convention, variable: Variable, stamps: Stamps, timeline: Timeline
    ) -> tuple[Label, LabelBasis]:
        if self.options.label is not None:
            return self.options.label, "known"
        if stamps.hours_from_1_to_24:
            return "end", "to_24"
        if label := (known.ghi_label if variable == "ghi" else None) or known.label:
            return label, "known"
        return "middle" if timeline.is_at_mid_interval else "start", "known" if known.format == "nsrdb" else "assumed"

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
            if present := [mark for mark in marks if low <= mark <= high]:
                marked = np.isin(values, present)
                found += self._tally(column, "missing_mark", "dropped", seconds[marked])
                values = np.where(marked, np.nan, values)
            parts.append(values)
        if column.combine == "speed_of_u_v":
            return np.hypot(parts[0], parts[1]), found
        if column.combine == "direction_of_u_v":
            return np.degrees(np.arctan2(-parts[0], -parts[1])) % 360, found
        return sum(parts[1:], parts[0]), found

    def _add(
        self,
        reading: Reading,
        column: Column,
        label: Label,
        intervals: tuple[Ints, Ints],
        timeline: Timeline,
        values: Floats,
    ) -> None:
        known, variable = reading.convention, column.variable
        start_s, step_s = intervals
        values, alike, unlike = timeline.merge(values)
        if timeline.group_starts is not None:
            if len(unlike) > max(40, 0.6 * len(values)):
                raise InputError("stamps_repeated", file=reading.name, sensor=column.name, count=len(unlike))
            reading.evidence += self._tally(column, "repeated_stamp", "merged", start_s[alike])
            reading.evidence += self._tally(column, "conflicting_stamp", "dropped", start_s[unlike])
        if timeline.usual_step_s == HOUR_S and 20 * 60 < start_s[0] % HOUR_S < 40 * 60:
            reading.decisions.straddles_hours = True
        given_m = self.options.height_m if variable == "wind_speed" else None
        height_m = next((h for h in (column.height_m, given_m, known.heights_m.get(variable)) if h is not None), None)
        raw = Channel(
            column.name, variable, start_s, step_s, values, height_m, known.at_hub_height and height_m is None
        )
        unit, inferred = self._unit(raw, column, known, reading.name)
        if column.may_accumulate and unit == "J/m2":
            raw = self._by_the_hour(raw, reading)
        reading.evidence += units.check_stated_unit(raw, unit, reading.name)
        if inferred:
            reading.decisions.inferred_units.append((variable, unit))
        modelled = (Modelled(known.format, int(start_s[0]), int(start_s[-1])),) if known.modelled else ()
        channel = replace(raw, values=units.converted(raw, unit), unit_assumed=inferred, modelled=modelled)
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
        for stated in (getattr(self.options.units, variable), column.unit):
            if stated is not None:
                return units.required_unit(variable, stated, file, column.name), False
        unit = units.infer_unit(raw, usual, file)
        return unit, unit != usual and variable != "wind_direction" and not (known.at_hub_height and unit == "hPa")

    def _tally(self, column: Column, code: str, action: str, stamps_s: Ints) -> list[Tally]:
        return tally_of(self.source, column.name, column.variable, code, action, stamps_s)


def _subset(stamps: Stamps, keep: np.ndarray) -> Stamps:
    offset_s = None if stamps.offset_s is None else stamps.offset_s[keep]
    return replace(stamps, seconds=stamps.seconds[keep], readable=stamps.readable[keep], offset_s=offset_s)
