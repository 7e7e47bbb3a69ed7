"""When there was an El Niño or a La Niña, by NOAA's Oceanic Niño Index. Months are written as 2010-06."""

from dataclasses import dataclass
from typing import Literal

Phase = Literal["el_nino", "neutral", "la_nina", "unknown"]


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
        """The El Niño or La Niña that holds a month, given as YYYY-MM, or None."""
        return next((one for one in self.listed if one.first_month <= month <= one.last_month), None)

    def phase_of(self, month: str) -> Phase:
        """The phase of a month, given as YYYY-MM: ``neutral`` between episodes, and ``unknown`` outside the record."""
        if not self.first_month <= month <= self.last_month:
            return "unknown"
        episode = self.episode_of(month)
        return "neutral" if episode is None else episode.phase


def _spans(phase: Phase, text: str) -> list[Episode]:
    return [Episode(phase, *span.split("/")) for span in text.split()]


# What `oceanic_nino_index.read_index` finds in NOAA's oni.ascii.txt (ERSST v5), up to February to April 2025.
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
