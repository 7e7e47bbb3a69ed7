"""What a source is known to mean by its files."""

import re
from dataclasses import dataclass, field
from typing import Literal

from enficc.base.channels import Variable
from enficc.base.words import Message
from enficc.readers.columns.vocabulary import Column
from enficc.readers.options import DateOrder, Label, TimeColumns


@dataclass(frozen=True)
class Convention:
    """None leaves a matter to the evidence in the file."""

    format: str
    modelled: bool = False
    """A satellite's or a reanalysis's values, which nobody measured at the site."""
    model_in_title: str | None = None
    """The model that a file of no model's format says that it is from."""
    utc_offset_h: float | None = None
    usual_utc_offset_h: float | None = None
    """Known only from the source's documentation, so that the file's own word counts for more."""
    label: Label | None = None
    ghi_label: Label | None = None
    """Where radiation is stamped unlike the other variables."""
    date_order: DateOrder | None = None
    usual_date_order: DateOrder | None = None
    """For dates that can be read either way."""
    missing: tuple[float, ...] = ()
    units: dict[Variable, str] = field(default_factory=dict)
    heights_m: dict[Variable, float] = field(default_factory=dict)
    at_hub_height: bool = False
    quality_in_percent: bool = False
    """So a day of fog, with no availability over 1, is not taken for fractions."""
    sound_code: str = "0"
    """What its status columns usually write beside a sound value."""
    status: Literal["guessed", "known", "unused"] = "guessed"
    """Whether any other code is known to mark an unsound value, or they only tell of the instrument's housekeeping."""
    columns: list[Column] | None = None
    """In place of what the headers suggest."""
    refusals: dict[Variable, Message] = field(default_factory=dict)
    """Why the file is of no use to whoever needs that variable."""
    time_columns: TimeColumns | None = None
    latitude_deg: float | None = None
    longitude_deg: float | None = None
    elevation_m: float | None = None
    is_of_its_own_ground: bool = False
    """Its temperature and pressure are those at ``elevation_m``, which is a wide cell's mean and not the plant's."""


def number_after(label_pattern: str, text: str) -> float | None:
    found = re.search(rf"(?i){label_pattern}[\s:=,;]*([-+]?\d+(?:\.\d+)?)", text)
    return float(found[1]) if found else None


def number_in(cell: str | None) -> float | None:
    return number_after("^", (cell or "").replace(",", ".").replace("\N{MINUS SIGN}", "-"))
