"""Which years a plant needs: its window, and the period that it measured on site."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from enficc.base import files
from enficc.base.channels import to_datetime
from enficc.pipeline.read_sources import read_sources
from enficc.pipeline.request import gather, with_series
from enficc.plant.load import PlantFile
from enficc.plant.sources import Source


@dataclass(frozen=True)
class Span:
    start: datetime
    end: datetime

    def shared_hours(self, other: "Span") -> float:
        return max(0, (min(self.end, other.end) - max(self.start, other.start)) / timedelta(hours=1))


def span_of(loaded: PlantFile, sources: list[Source]) -> Span | None:
    """From the first value of those sources to the last, in UTC."""
    if not (sources := [source for source in sources if source.files]):
        return None
    plant, found = gather(with_series(loaded.plant, site=sources), loaded.location)
    channels = read_sources(plant, found, files.fetch_original)[0]
    stamps = [one.start_s[one.valid] for source in channels.values() for one in source if one.valid.any()]
    if not stamps:
        return None
    offset = timedelta(hours=plant.series.utc_offset_h)
    first_s, last_s = min(one[0] for one in stamps), max(one[-1] for one in stamps)
    return Span(to_datetime(first_s) - offset, to_datetime(last_s) - offset)


def window_until(last_hour: datetime, loaded: PlantFile) -> Span:
    """In UTC, the window that a run would choose on data that end there."""
    series = loaded.plant.series
    settings, offset = series.settings, timedelta(hours=series.utc_offset_h)
    if settings.window_end is not None:
        year, month = map(int, settings.window_end.split("-"))
        end = datetime(year + month // 12, month % 12 + 1, 1)
    else:
        reach = last_hour + offset + timedelta(hours=1 + settings.fill_max_hours)
        end = datetime(reach.year - (reach.month < settings.window_first_month), settings.window_first_month, 1)
    return Span(end.replace(year=end.year - settings.window_years) - offset, end - offset)


def holds_a_window(span: Span, loaded: PlantFile) -> bool:
    window, slack = window_until(span.end, loaded), timedelta(hours=loaded.plant.series.settings.fill_max_hours + 1)
    return span.start - slack <= window.start and window.end <= span.end + slack


def newest_year(now: datetime, site: Span | None, loaded: PlantFile) -> int:
    if loaded.plant.series.settings.window_end is None:
        return now.year
    end = window_until(now, loaded).end
    return min(now, max(end, site.end) if site else end).year


def oldest_year(last_hour: datetime, site: Span | None, loaded: PlantFile) -> int:
    """A window that grows back to take in the site's period grows by whole years, so it starts before that period."""
    start = window_until(last_hour, loaded).start
    while site is not None and start > site.start:
        start = start.replace(year=start.year - 1, day=min(start.day, 28))
    return start.year
