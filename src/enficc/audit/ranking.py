"""Which of an auction's plants to look into first: by their own doubts, and by what only the others show."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from enficc.audit import peers
from enficc.audit.shared_weather import fingerprint, matches
from enficc.base.channels import COLUMN
from enficc.base.words import Message, msg
from enficc.lake.lake import Lake
from enficc.physics.geodesy import haversine_m
from enficc.pipeline.result import Doubt, Result
from enficc.plant.schema import Plant
from enficc.rules.firm_energy import LEGAL_SECONDARY_FACTOR
from enficc.screening.days import Daily
from enficc.series.merge import MODEL_VARIABLES

# A reanalysis's cell is up to 70 km wide, so plants this near may rightly rest on the same one.
_ONE_CELL_KM = 100
_MOST_NAMED = 3
_FEWEST_LISTED_DAYS = 7


@dataclass(frozen=True)
class Reason:
    code: str
    message: Message
    price_kwh_day: float | None = None
    """Positive where it raises the ENFICC."""


@dataclass(frozen=True)
class Ranked:
    plant_id: str | None
    run_id: str | None
    status: str
    enficc_kwh_day: float | None
    at_stake_kwh_day: float | None
    """The largest price, by size."""
    reasons: list[Reason]


@dataclass
class _Entry:
    """A run that has a figure."""

    result: Result
    plant: Plant
    figures: dict[str, float]
    prints: list[Daily]
    """Of each series: the measured hours where there are any, or else all."""
    reasons: list[Reason]


def rank(lake: Lake, results: Sequence[Result]) -> list[Ranked]:
    """Every plant, the most doubtful first. It reads stored runs, and computes none."""
    results = list({(result.plant_id, result.run_id): result for result in results}.values())
    entries = {result.run_id: _entry(lake, result) for result in results if result.status == "ok"}
    alike: dict[object, list[_Entry]] = defaultdict(list)
    for entry in entries.values():
        alike[entry.result.technology, entry.result.model, entry.result.method].append(entry)
    for group in alike.values():
        for outlier in peers.outliers([entry.figures for entry in group]):
            group[outlier.place].reasons.append(_stands_out(outlier))
    for technology in MODEL_VARIABLES:
        _note_shared_weather([entry for entry in entries.values() if entry.result.technology == technology])
    ranked = [_ranked(one, entries[one.run_id].reasons if one.run_id in entries else []) for one in results]
    return sorted(ranked, key=_urgency, reverse=True)


def _entry(lake: Lake, result: Result) -> _Entry:
    run = lake.run(str(result.plant_id), str(result.run_id))
    plant, site_hours = run.manifest.job.plant, run.table("site_hours")
    main = COLUMN[MODEL_VARIABLES[plant.technology][0]]
    hourly = pl.read_parquet(run.table_bytes("hourly"), columns=["series", "time", "origin", main])
    hourly = hourly.rename({main: "value"})
    own, column = (site_hours, "site_value") if site_hours.height else (hourly, "value")
    prints = [fingerprint(series, column) for series in own.partition_by("series")]
    return _Entry(
        result,
        plant,
        peers.figures_of(result, plant, hourly, site_hours),
        prints,
        _listed_faults(result, plant, hourly),
    )


def _listed_faults(result: Result, plant: Plant, hourly: pl.DataFrame) -> list[Reason]:
    """A period that is listed as a fault is estimated in place of measured, and no run puts a price on that."""
    main = MODEL_VARIABLES[plant.technology][0]
    if not any((tally.code, tally.variable) == ("listed_fault", main) for tally in result.quality):
        return []
    estimated = np.unique(hourly.filter(pl.col("origin") != "measured")["time"].to_numpy())
    listed = np.zeros(len(estimated), dtype=bool)
    for fault in (fault for source in plant.series.site for fault in source.faults):
        listed |= (estimated >= np.datetime64(fault.start)) & (estimated <= np.datetime64(fault.end))
    days = listed.sum() / 24
    return [Reason("faults_listed", msg("ranked.faults_listed", days=days))] if days >= _FEWEST_LISTED_DAYS else []


def _stands_out(outlier: peers.Outlier) -> Reason:
    figure = msg(f"peer_figure.{outlier.figure}", value=outlier.value, median=outlier.median)
    return Reason("above_peers", msg("ranked.above_peers", figure=figure, peers=outlier.peers))


def _note_shared_weather(entries: list[_Entry]) -> None:
    """The data cannot tell whose the series is, so both plants are told."""
    owners = [place for place, entry in enumerate(entries) for _ in entry.prints]
    others: dict[int, dict[int, Message]] = defaultdict(dict)
    for match in matches([one for entry in entries for one in entry.prints]):
        pair = owners[match.one], owners[match.other]
        one, other = (entries[place] for place in pair)
        away_km = _apart_km(one.plant, other.plant)
        both_measured = one.result.data_basis == other.result.data_basis == "site"
        if one.result.plant_id != other.result.plant_id and (both_measured or away_km > _ONE_CELL_KM):
            for own, twin in (pair, pair[::-1]):
                name = entries[twin].result.plant_id
                others[own][twin] = msg("ranked.twin", plant=name, away_km=away_km, days=match.days, r=match.r)
    for place, twins in others.items():
        named = list(twins.values())[:_MOST_NAMED]
        named += [msg("ranked.more_twins", count=len(twins) - len(named))] if len(twins) > len(named) else []
        entries[place].reasons.insert(0, Reason("shared_series", msg("ranked.shared_series", twins=named)))


def _apart_km(one: Plant, other: Plant) -> float:
    here, there = one.location, other.location
    return float(haversine_m(here.latitude_deg, here.longitude_deg, there.latitude_deg, there.longitude_deg)) / 1000


def _ranked(result: Result, among_others: list[Reason]) -> Ranked:
    reasons = [*among_others, *_own_reasons(result)]
    at_stake = max((one.price_kwh_day for one in reasons if one.price_kwh_day), key=abs, default=None)
    return Ranked(result.plant_id, result.run_id, result.status, result.enficc_kwh_day, at_stake, reasons)


def _own_reasons(result: Result) -> Iterator[Reason]:
    if result.status != "ok":
        yield from (Reason(finding.code, finding.said) for finding in result.findings[:1])
        return
    yield from (_of_doubt(doubt) for doubt in result.doubts if doubt.doubt_status != "slight")
    if result.open_doubts is None:
        yield Reason("not_screened", msg("ranked.not_screened"))
    if result.data_basis == "declared" and result.secondary_factor is None:
        yield Reason("measurements_not_given", msg("ranked.declared", factor=LEGAL_SECONDARY_FACTOR))


def _of_doubt(doubt: Doubt) -> Reason:
    """One that is accepted counts too, since it is the bidder who accepts it."""
    accepted = msg("ranked.accepted", doubt=doubt.said, reason=doubt.accepted_because or "")
    return Reason(doubt.code, accepted if doubt.doubt_status == "accepted" else doubt.said, doubt.price_kwh_day)


def _urgency(one: Ranked) -> tuple[bool, bool, float, int]:
    """A plant with no figure gains nothing. A shared series puts the whole figure in doubt."""
    is_shared = any(reason.code == "shared_series" for reason in one.reasons)
    share = abs(one.at_stake_kwh_day or 0) / (one.enficc_kwh_day or 1)
    return bool(one.reasons) and one.status == "ok", is_shared, share, len(one.reasons)
