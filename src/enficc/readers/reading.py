"""One table of measurements into channels, with every decision reported."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from enficc.base.channels import HOUR_S, Channel, Floats, Ints, Variable, tally_of
from enficc.base.collector import Collector
from enficc.base.errors import InputError
from enficc.base.text import excerpt
from enficc.readers import time_columns, units
from enficc.readers.formats.convention import Convention
from enficc.readers.layout import Layout, layout_of
from enficc.readers.numbers import Numbers, parse_numbers
from enficc.readers.options import Label, ReadOptions
from enficc.readers.sampling import Timeline, timeline_of
from enficc.readers.sheets import Sheet
from enficc.readers.stamps import Stamps
from enficc.readers.table import NoTable, Rows
from enficc.readers.vocabulary import Column

_MISSING_EVERYWHERE = (-999.0, -999.9, -9999.0, 9999.0, -99999.0)
_MOST_UNREADABLE = 0.1


@dataclass
class Reading:
    """What the reader made of one table."""

    name: str
    convention: Convention
    utc_offset_h: float
    rows: int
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
    evidence: Collector

    def read(self, sheet: Sheet) -> Reading:
        layout = layout_of(sheet, self.options, self.wanted)
        rows, stamps = self._dated_rows(layout)
        seconds, offset_h = self._on_plant_clock(layout, stamps)
        reading = Reading(sheet.name, layout.convention, offset_h, len(rows))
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
                label = self._label(layout.convention, column.variable, stamps, timeline, sheet.name)
                if label not in intervals:
                    intervals[label] = timeline.intervals(label)
                values = self._values(column, numbers, rows, seconds, layout.convention)[own]
                self._add(reading, column, label, intervals[label], timeline, values)
        if not reading.channels:
            raise self._nothing_to_read(layout)
        return reading

    def _nothing_to_read(self, layout: Layout) -> NoTable:
        table = layout.table
        if self.options.columns:
            return NoTable(f"{table.name}: none of the mapped `columns` is there. It has {table.listing()}.")
        others = [cell for index, cell in enumerate(table.header) if cell and index not in layout.roles.values()]
        return NoTable(
            f"{table.name}: no column is named as {' or '.join(self.wanted)}; it has {table.listing()}. Say what they "
            "hold: `columns: "
            f"[{{name: {excerpt(others[-1] if others else 'HEADER')}, variable: VARIABLE, unit: UNIT}}]`."
        )

    def _dated_rows(self, layout: Layout) -> tuple[Rows, Stamps]:
        """The rows of one station that have a stamp. Titles and footers go; a mistyped stamp stops the read."""
        rows = layout.load()
        order = self.options.date_order or layout.convention.date_order
        stamps = time_columns.stamps_of(rows, layout.roles, order, self.evidence)
        keep = stamps.readable
        if not keep.all():
            self._account_for_undated_rows(layout, rows, stamps)
            rows, stamps = rows.filter(keep), _subset(stamps, keep)
        layout.table.refuse_surplus_cells(rows)
        if (station := layout.one_station(rows, stamps.seconds, self.options.station, self.evidence)) is not None:
            rows, stamps = rows.filter(station), _subset(stamps, station.to_numpy())
        if not stamps.has_clock:
            raise InputError(
                f"{rows.name}: the stamps have no time of day, so the values are daily: too coarse. Download them "
                "hourly or finer, or name the hour's column with `time_columns`."
            )
        return rows, stamps

    def _account_for_undated_rows(self, layout: Layout, rows: Rows, stamps: Stamps) -> None:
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
                f"{undated.place(row)}: {excerpt(time_text[row])} is not a date and time. Correct or delete that row; "
                "if these are the wrong columns, set `time_columns`."
            )
        if len(skipped := ((time_text != "") | has_value).arg_true()):
            self.evidence.note(
                "rows_skipped",
                f"{rows.name}: {len(skipped)} rows with no date, such as footers, were skipped; "
                f"the first is line {undated.lines[skipped[0]]}.",
            )

    def _on_plant_clock(self, layout: Layout, stamps: Stamps) -> tuple[Ints, float]:
        name, plant_offset_s = layout.table.name, round(self.plant_offset_h * HOUR_S)
        if self.options.utc_offset_h is None and stamps.offset_s is not None:
            offset_h = float(stamps.offset_s[0]) / HOUR_S
            if (stamps.offset_s != plant_offset_s).any():
                self.evidence.note(
                    "clock_converted", f"{name}: stamps are moved by their own offset, UTC{offset_h:+g}."
                )
            return stamps.seconds - stamps.offset_s + plant_offset_s, offset_h
        table = layout.table
        in_header = [time_columns.offset_in(table.header[index]) for index in layout.roles.values()]
        stated = (self.options.utc_offset_h, layout.convention.utc_offset_h, *in_header)
        offset_h = next((hours for hours in stated if hours is not None), self.plant_offset_h)
        if abs(offset_h) > 14:
            raise InputError(f"{name}: its header gives the clock as UTC{offset_h:+g}. Set `utc_offset_h`.")
        if all(hours is None for hours in stated) and not layout.convention.at_hub_height:
            in_title = time_columns.offset_in(table.preamble)
            report = self.evidence.note if in_title in (None, offset_h) else self.evidence.warn
            report(
                "clock_assumed",
                f"{self.source}: stamps are taken to be on the plant's clock, UTC{offset_h:+g}"
                + ("" if in_title in (None, offset_h) else f", though the title of {name} mentions UTC{in_title:+g}")
                + ". If they are not, set `utc_offset_h`.",
            )
        shift_s = plant_offset_s - round(offset_h * HOUR_S)
        return (stamps.seconds + shift_s if shift_s else stamps.seconds), offset_h

    def _label(self, known: Convention, variable: Variable, stamps: Stamps, timeline: Timeline, name: str) -> Label:
        if self.options.label is not None:
            return self.options.label
        if stamps.hours_from_1_to_24:
            self.evidence.note("stamp_label", f"{name}: hours run to 24, so each stamp ends its interval.")
            return "end"
        if label := (known.ghi_label if variable == "ghi" else None) or known.label:
            return label
        label = "middle" if timeline.is_at_mid_interval else "start"
        if known.format != "nsrdb":
            self.evidence.note(
                "stamp_label",
                f"{self.source}: each stamp is taken as the {label} of its interval. If it is not, set `label`.",
            )
        return label

    def _values(
        self, column: Column, numbers: dict[int, Numbers], rows: Rows, seconds: Ints, known: Convention
    ) -> Floats:
        marks = [*_MISSING_EVERYWHERE, *(mark for mark in known.missing if mark != -9 or column.variable != "temp_air")]
        marks += [
            mark
            for mark in pl.Series(self.options.missing, dtype=pl.String).cast(pl.Float64, strict=False)
            if mark is not None
        ]
        parts = []
        for index in column.indices:
            values, unreadable = numbers[index].values, numbers[index].unreadable
            if unreadable.any():
                row = int(np.argmax(unreadable))
                problem = f"{rows.place(row)}: {excerpt(rows[index][row])} under {column.name!r} is not a number"
                if unreadable.mean() > _MOST_UNREADABLE:
                    raise InputError(
                        f"{problem}, like {unreadable.sum() - 1:,} more. If it marks a gap, list it under `missing`."
                    )
                self.evidence.warn(
                    "unreadable_values", f"{problem}. All {unreadable.sum():,} such cells count as missing."
                )
                self._tally(column, "unreadable", "dropped", seconds[unreadable])
            if (blank := np.isnan(values)).any():
                self._tally(column, "blank", "missing", seconds[blank & ~unreadable])
            low, high = np.fmin.reduce(values), np.fmax.reduce(values)
            if present := [mark for mark in marks if low <= mark <= high]:
                marked = np.isin(values, present)
                self._tally(column, "missing_mark", "dropped", seconds[marked])
                values = np.where(marked, np.nan, values)
            parts.append(values)
        if column.combine == "speed_of_u_v":
            return np.hypot(parts[0], parts[1])
        if column.combine == "direction_of_u_v":
            return np.degrees(np.arctan2(-parts[0], -parts[1])) % 360
        return sum(parts[1:], parts[0])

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
        where = f"{reading.name}, column {column.name!r}"
        start_s, step_s = intervals
        values, alike, unlike = timeline.merge(values)
        if timeline.group_starts is not None:
            if len(unlike) > max(40, 0.6 * len(values)):
                raise InputError(
                    f"{where}: {len(unlike):,} rows repeat a stamp with different values. The file may mix stations, "
                    "or lack its minutes or its a. m. and p. m. Keep one series in it, with whole stamps."
                )
            self._tally(column, "repeated_stamp", "merged", start_s[alike])
            self._tally(column, "conflicting_stamp", "dropped", start_s[unlike])
        if timeline.usual_step_s == HOUR_S and 20 * 60 < start_s[0] % HOUR_S < 40 * 60:
            self.evidence.warn(
                "hours_straddled", f"{reading.name}: its hours straddle the clock's. Check `label` and `utc_offset_h`."
            )
        given_m = self.options.height_m if variable == "wind_speed" else None
        height_m = next((h for h in (column.height_m, given_m, known.heights_m.get(variable)) if h is not None), None)
        raw = Channel(
            column.name, variable, start_s, step_s, values, height_m, known.at_hub_height and height_m is None
        )
        unit = self._unit(raw, column, known, where)
        channel = raw.with_values(units.converted(raw, unit))
        reading.channels.append(channel)
        reading.units[channel], reading.labels[channel] = unit, label

    def _unit(self, raw: Channel, column: Column, known: Convention, where: str) -> str:
        variable = raw.variable
        given = getattr(self.options.units, variable)
        if given is not None:
            unit = units.required_unit(variable, given, where)
        elif column.unit is not None:
            unit = units.required_unit(variable, column.unit, where)
        else:
            unit = units.infer_unit(raw, known.units.get(variable), where)
            if (
                unit != known.units.get(variable)
                and variable != "wind_direction"
                and not (known.at_hub_height and unit == "hPa")
            ):
                self.evidence.note(
                    "unit_inferred",
                    f"{self.source}: no unit is given for {variable}; its values fit {unit}. "
                    "If it is another, set `units`.",
                )
        units.check_stated_unit(raw, unit, where, self.evidence)
        return unit

    def _tally(self, column: Column, code: str, action: str, stamps_s: Ints) -> None:
        self.evidence.tallies += tally_of(self.source, column.name, column.variable, code, action, stamps_s)


def _subset(stamps: Stamps, keep: np.ndarray) -> Stamps:
    offset_s = None if stamps.offset_s is None else stamps.offset_s[keep]
    return replace(stamps, seconds=stamps.seconds[keep], readable=stamps.readable[keep], offset_s=offset_s)
