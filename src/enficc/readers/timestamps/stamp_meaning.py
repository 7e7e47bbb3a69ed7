"""Which clock a table's stamps are on, and which point of its interval each marks."""

import re
from typing import NamedTuple

from enficc.base.channels import HOUR_S, Ints
from enficc.base.errors import InputError
from enficc.readers import statements
from enficc.readers.columns.vocabulary import Column
from enficc.readers.layout import Layout
from enficc.readers.notes import Clock, LabelBasis
from enficc.readers.options import Label, ReadOptions
from enficc.readers.timestamps import time_columns
from enficc.readers.timestamps.sampling import Timeline
from enficc.readers.timestamps.stamps import Stamps

_ZONE_OF_A_PLACE = re.compile(r"(?i)\b(america|europe|asia|africa|australia|pacific|atlantic|us)/[a-z]{3}")


class OnPlantClock(NamedTuple):
    seconds: Ints
    file_offset_h: float
    basis: Clock


def on_plant_clock(layout: Layout, stamps: Stamps, options: ReadOptions, plant_offset_h: float) -> OnPlantClock:
    plant_offset_s = round(plant_offset_h * HOUR_S)
    if options.utc_offset_h is None and stamps.offset_s is not None:
        basis: Clock = "converted" if (stamps.offset_s != plant_offset_s).any() else "known"
        seconds = stamps.seconds - stamps.offset_s + plant_offset_s
        return OnPlantClock(seconds, float(stamps.offset_s[0]) / HOUR_S, basis)
    offset_h, basis = (options.utc_offset_h, "known") if options.utc_offset_h is not None else _stated_clock(layout)
    if offset_h is None:
        offset_h, basis = plant_offset_h, "known" if layout.convention.at_hub_height else "assumed"
    if abs(offset_h) > 14:
        raise InputError("clock_impossible", file=layout.table.name, value=offset_h)
    shift_s = plant_offset_s - round(offset_h * HOUR_S)
    return OnPlantClock(stamps.seconds + shift_s if shift_s else stamps.seconds, float(offset_h), basis)


def _stated_clock(layout: Layout) -> tuple[float | None, Clock]:
    """The nearer to the stamps that something is said, the more it counts."""
    table, known = layout.table, layout.convention
    headings = [table.heading(index) for index in layout.roles.values()]
    for heading in headings:
        if _ZONE_OF_A_PLACE.search(heading) and statements.offset_in(heading) is None:
            raise InputError("clock_impossible.place", file=table.name, column=heading)
    for offset_h in (*map(statements.offset_in_heading, headings), known.utc_offset_h):
        if offset_h is not None:
            return offset_h, "known"
    # UTC is not what a column of local time is in, whatever else in the file may be.
    unfit = (None, 0) if any(map(time_columns.is_local, headings)) else (None,)
    if (offset_h := statements.clock_around(table)) not in unfit:
        return offset_h, "stated"
    if (offset_h := statements.clock_in_other_columns(table, time_columns.role_of)) not in unfit:
        return offset_h, "stated"
    others = (layout.instruments.utc_offset_h, known.usual_utc_offset_h)
    return next((hours for hours in others if hours not in unfit), None), "known"


def stated_label(layout: Layout) -> Label | None:
    """What the file says of all its stamps."""
    in_headings = (statements.label_in(layout.table.heading(index)) for index in layout.roles.values())
    return next(filter(None, in_headings), None) or statements.label_around(layout.table)


def label_of(
    column: Column, layout: Layout, stated: Label | None, stamps: Stamps, timeline: Timeline
) -> tuple[Label, LabelBasis]:
    if stamps.hours_from_1_to_24:
        return "end", "to_24"
    known = layout.convention
    of_radiation = known.ghi_label if column.variable == "ghi" else None
    if label := column.label or stated or of_radiation or known.label or layout.instruments.label:
        return label, "known"
    return "middle" if timeline.is_at_mid_interval else "start", "assumed"
