"""When there was an El Niño or a La Niña, by the rule of NOAA's Climate Prediction Center.

An episode is five or more overlapping three-month seasons in a row with the Oceanic Niño Index, rounded to a tenth,
at or beyond ±0.5 °C. A season stands for its middle month.
"""

import re
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from itertools import groupby
from typing import Literal

import numpy as np

from enficc.base import files, limits
from enficc.base.errors import InputError
from enficc.base.text import as_utf8, shortened

Phase = Literal["el_nino", "neutral", "la_nina", "unknown"]

_THRESHOLD_C = Decimal("0.5")
_FEWEST_SEASONS = 5
_SEASONS = ("DJF", "JFM", "FMA", "MAM", "AMJ", "MJJ", "JJA", "JAS", "ASO", "SON", "OND", "NDJ")
# The season, its year, the sea's temperature (which the relative index lacks) and the anomaly.
_ROW = re.compile(rf"({'|'.join(_SEASONS)})\s+([12]\d{{3}})\s+(?:\d\d\.\d+\s+)?([-+]?\d\.\d+)")


@dataclass(frozen=True)
class Episode:
    phase: Phase
    first_month: str
    last_month: str


@dataclass(frozen=True)
class Episodes:
    """All there were from ``first_month`` to ``last_month``. Of other months nothing is known."""

    first_month: str
    last_month: str
    listed: list[Episode]
    file: str | None = None
    """None for those that are shipped."""

    def episode_of(self, month: str) -> Episode | None:
        return next((one for one in self.listed if one.first_month <= month <= one.last_month), None)

    def phase_of(self, month: str) -> Phase:
        if not self.first_month <= month <= self.last_month:
            return "unknown"
        episode = self.episode_of(month)
        return "neutral" if episode is None else episode.phase


def _spans(phase: Phase, text: str) -> list[Episode]:
    return [Episode(phase, *span.split("/")) for span in text.split()]


# What read_index finds in NOAA's oni.ascii.txt (ERSST v5) as it stood with the season February to April 2025.
_EL_NINO = """
    1951-06/1952-01 1953-02/1954-02 1957-04/1958-07 1958-11/1959-03 1963-06/1964-02 1965-05/1966-04 1968-07/1969-05
    1969-08/1970-01 1972-05/1973-03 1976-09/1977-02 1977-09/1978-01 1979-10/1980-02 1982-04/1983-06 1986-09/1988-02
    1991-05/1992-06 1994-09/1995-03 1997-05/1998-05 2002-06/2003-02 2004-07/2005-03 2006-09/2007-01 2009-07/2010-03
    2014-10/2016-04 2018-09/2019-06 2023-05/2024-04
"""
_LA_NINA = """
    1950-01/1950-07 1954-05/1956-09 1964-05/1965-01 1970-07/1972-01 1973-05/1974-07 1974-10/1976-04 1983-09/1984-01
    1984-10/1985-08 1988-05/1989-05 1995-08/1996-03 1998-07/2001-02 2005-11/2006-03 2007-06/2008-06 2008-11/2009-03
    2010-06/2011-05 2011-07/2012-04 2016-08/2016-12 2017-10/2018-04 2020-08/2021-05 2021-08/2023-01
"""
SHIPPED = Episodes(
    "1950-01",
    "2025-03",
    sorted(_spans("el_nino", _EL_NINO) + _spans("la_nina", _LA_NINA), key=lambda episode: episode.first_month),
)


def read_index(location: str) -> Episodes:
    """From a file laid out as NOAA's oni.ascii.txt."""
    text = as_utf8(files.read_bytes(location, limits.PLANT_FILE_BYTES), location).decode()
    anomalies_c: dict[str, Decimal] = {}
    for number, line in enumerate(map(str.strip, text.upper().splitlines()), 1):
        if not line or line.startswith("SEAS"):
            continue
        if (row := _ROW.fullmatch(line)) is None:
            raise InputError("not_an_oni_file.line", file=location, line=number, value=shortened(line))
        month = f"{row[2]}-{_SEASONS.index(row[1]) + 1:02}"
        if anomalies_c and month != (due := str(np.datetime64(next(reversed(anomalies_c)), "M") + 1)):
            raise InputError("not_an_oni_file.order", file=location, line=number, month=due)
        anomalies_c[month] = Decimal(row[3])
    runs = [(phase, list(months)) for phase, months in groupby(anomalies_c, lambda month: _side(anomalies_c[month]))]
    # A short run at either end may be part of an episode that the file does not show whole.
    for end in (0, -1):
        if runs and runs[end][0] != "neutral" and len(runs[end][1]) < _FEWEST_SEASONS:
            del runs[end]
    if not runs:
        raise InputError("not_an_oni_file.empty", file=location)
    listed = [
        Episode(phase, months[0], months[-1])
        for phase, months in runs
        if phase != "neutral" and len(months) >= _FEWEST_SEASONS
    ]
    return Episodes(runs[0][1][0], runs[-1][1][-1], listed, files.base_name(location))


def _side(anomaly_c: Decimal) -> Phase:
    rounded = anomaly_c.quantize(Decimal("0.1"), ROUND_HALF_UP)
    return "el_nino" if rounded >= _THRESHOLD_C else "la_nina" if rounded <= -_THRESHOLD_C else "neutral"
