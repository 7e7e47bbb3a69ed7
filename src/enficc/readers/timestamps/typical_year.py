"""A typical year is months picked from different years. It is no record of any year, so it is refused."""

import re

import numpy as np

from enficc.base.channels import DAY_S, Ints
from enficc.base.errors import InputError
from enficc.readers.containers.sheets import Sheet
from enficc.readers.containers.table import Table

_FIRST_LINES = {
    "EPW": re.compile(r"(?is)\W?LOCATION\W.*\n\W?(DESIGN CONDITIONS|TYPICAL/EXTREME|DATA PERIODS)"),
    "TMY2": re.compile(r"\s*\d{5} .* [NS] +\d+ +\d+ [EW] +\d+ +\d+ +-?\d+\s*\n\s*\d{20}"),
    "TMY3": re.compile(r"(?s)\W?\d{6}\W(?!.*Timeseries)[^\n]*\n\W?Date \(MM/DD/YYYY\).*GHI source"),
    "TMY": re.compile(r"(?is).*(\bType: (Typical|Average|T[GDM]Y)|\n\W?month\W+year\W*\n)"),
}
_NAMED = re.compile(r"\bt[mgd]y(?![a-z])|typical (meteorological |ghi )?year|ano (meteorologico )?tipico")
_YEAR_S = 365.25 * DAY_S
_ROWS_IN_A_YEAR_OF_MINUTES = 366 * 24 * 60


def refuse_by_layout(sheet: Sheet) -> None:
    top = sheet.text_before(min(8, len(sheet.head) - 1))[:4_000] + "\n"
    if kind := next((kind for kind, pattern in _FIRST_LINES.items() if pattern.match(top)), None):
        raise InputError("typical_year", file=sheet.name, kind=kind)


def refuse_by_stamps(table: Table, seconds: Ints) -> None:
    """``seconds`` are the stamps as written, in the file's order."""
    if len(seconds) > _ROWS_IN_A_YEAR_OF_MINUTES:
        return
    if np.ptp(seconds) <= 366 * DAY_S:
        if _NAMED.search(table.surroundings):
            raise InputError("typical_year", file=table.name, kind="TMY")
        return
    gaps_s = np.diff(seconds)
    leaps = np.flatnonzero(np.abs(gaps_s) > 300 * DAY_S)
    years = gaps_s[leaps] / _YEAR_S
    day_of_month = [stamp.day for stamp in seconds[leaps + 1][:20].astype("datetime64[s]").tolist()]
    # The calendar runs on from one month to the next while the year leaps, and there is one year of it in all.
    runs_on = (np.abs(years - np.rint(years)) < 5 / 365).all() and set(day_of_month) == {1}
    if len(leaps) >= 3 and runs_on and abs(gaps_s.sum() - np.rint(years).sum() * _YEAR_S) < 370 * DAY_S:
        raise InputError("typical_year", file=table.name, kind="TMY")
