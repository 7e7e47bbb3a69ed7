"""Where the merged series lack a value, and whether step 9 can complete a stretch of months."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from enficc.base.channels import HOUR_S, Mask, runs_of, to_datetime
from enficc.base.evidence import Check, check
from enficc.base.words import Message, msg
from enficc.plant.series_settings import SeriesSettings
from enficc.schemas.weather_rules import gaps_longer_than
from enficc.series.merge import Merged

WINDOW = msg("window.subject")


def month_of(hour: int) -> int:
    """The month that holds an hour, both counted from the start of 1970."""
    return int(np.datetime64(int(hour), "h").astype("datetime64[M]").astype(int))


def first_hour_of(month: int) -> int:
    """The hour in which a month starts, both counted from the start of 1970."""
    return int(np.datetime64(month, "M").astype("datetime64[h]").astype(int))


def day_of(hour: int) -> date:
    """The date of an hour that is counted from the start of 1970."""
    return to_datetime(hour * HOUR_S).date()


def months_between(first: int, end: int) -> Message:
    """A period in words.

    Args:
        first: Its first month, counted from January 1970.
        end: The month after its last.
    """
    return msg("window.months", start=str(np.datetime64(first, "M")), end=str(np.datetime64(end - 1, "M")))


@dataclass(frozen=True)
class Candidate:
    """Months that might be the window, with the share of their hours that lack any variable, and the longest gap."""

    months: range
    missing_fraction: float
    longest_gap: range
    longest_gap_of: Message | None

    @property
    def hours(self) -> range:
        """All the hours of its months."""
        return range(first_hour_of(self.months.start), first_hour_of(self.months.stop))

    @property
    def period(self) -> Message:
        """Its first and last months, in words."""
        return months_between(self.months.start, self.months.stop)

    @property
    def gaps(self) -> Message:
        """What it lacks, in words."""
        gap = self.longest_gap
        return msg(
            "window.gaps", value=self.missing_fraction, hours=len(gap), of=self.longest_gap_of, start=day_of(gap.start)
        )

    def checks(self, settings: SeriesSettings) -> list[Check]:
        """Whether step 9 may complete it.

        Args:
            settings: The limits are ours: by default no gap over 48 hours, and at most 1 % of the hours missing.

        Returns:
            The check of the longest gap, in hours, and that of the share to fill, in %.
        """
        gap_h = len(self.longest_gap)
        gap_rule = settings.rule("fill_max_hours")
        filled_pct = 100 * self.missing_fraction
        filled_rule = settings.rule("fill_max_fraction")
        return [
            check("longest_gap", WINDOW, gap_h, "<=", settings.fill_max_hours, "hours", gap_rule),
            check("filled_share", WINDOW, filled_pct, "<=", 100 * settings.fill_max_fraction, "%", filled_rule),
        ]


class Coverage:
    """Of the values that the model cannot do without. Pressure has a fallback."""

    def __init__(self, series: list[Merged]) -> None:
        self._hours = series[0].hours
        self._missing: list[tuple[Message, Mask]] = [
            (msg("window.variable_of", variable=variable, source=merged.name), np.isnan(values))
            for merged in series
            for variable, values in merged.values.items()
            if variable != "pressure"
        ]

    def candidate(self, months: range) -> Candidate:
        """What a window would lack.

        Args:
            months: Counted from January 1970. Hours beyond the series count as missing.
        """
        start = first_hour_of(months.start)
        stop = first_hour_of(months.stop)
        rows = np.arange(start, stop) - self._hours.start
        outside = (rows < 0) | (rows >= len(self._hours))
        rows = np.clip(rows, 0, len(self._hours) - 1)
        anything = outside
        longest = range(0)
        longest_of = None
        for label, missing in self._missing:
            absent = missing[rows] | outside
            anything = anything | absent
            starts, stops = runs_of(absent)
            if len(starts) and (stops - starts).max() > len(longest):
                gap = np.argmax(stops - starts)
                longest = range(start + starts[gap], start + stops[gap])
                longest_of = label
        return Candidate(months, float(anything.mean()), longest, longest_of)

    def span(self) -> tuple[range, Message]:
        """The hours that all the variables reach across, and the one with the shortest reach."""
        reaches = []
        for label, missing in self._missing:
            rows = np.flatnonzero(~missing) + self._hours.start
            reaches.append((range(rows[0], rows[-1] + 1) if len(rows) else range(0), label))
        common = range(max(reach.start for reach, _ in reaches), min(reach.stop for reach, _ in reaches))
        _, shortest = min(reaches, key=lambda pair: len(pair[0]))
        return common, shortest

    def stretches(self, longest_gap_hours: int) -> list[range]:
        """The runs of hours between the gaps that are too long to fill.

        Args:
            longest_gap_hours: A longer gap in any variable ends a run.
        """
        too_long = np.logical_or.reduce([gaps_longer_than(missing, longest_gap_hours) for _, missing in self._missing])
        starts, stops = runs_of(~too_long)
        return [self._hours[start:stop] for start, stop in zip(starts, stops, strict=True)]
