"""An auction's plants side by side, with what a regulator would look at twice marked."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from statistics import median

from enficc.audit.peers import outliers
from enficc.lake.lake import Lake
from enficc.pipeline.result import Doubt, Result, kwh_day_per_mw
from enficc.plant.series_settings import SeriesSettings
from enficc.reports.departures import Departure, departures_of
from enficc.reports.measured import Measured, measured_in
from enficc.reports.standing import standings
from enficc.rules.firm_energy import LEGAL_SECONDARY_FACTOR
from enficc.rules.ihf import LOWEST_DECLARABLE

FEWEST_PEERS = 3
# A site year with as many hours missing as the default allows, and a leap day's slack.
FEWEST_MEASURED_MONTHS = 11.95 * (1 - SeriesSettings().site_year_max_missing_fraction)


@dataclass(frozen=True)
class Row:
    result: Result
    page: str | None = None
    measured: Measured | None = None
    departures: list[Departure] = field(default_factory=list)
    against_peers: float | None = None
    """Its kWh/day per MW over the median of its technology, less one."""
    far_above_peers: bool = False
    is_what_if: bool = False
    is_counted: bool = True
    """In the totals and the medians."""

    @property
    def name(self) -> str:
        return self.result.name or self.result.plant_id or "—"

    @property
    def per_mw(self) -> float | None:
        return kwh_day_per_mw(self.result)

    @property
    def r(self) -> float | None:
        """Of wind speed or GHI."""
        return self.result.pearson.get("wind_speed" if self.result.technology == "wind" else "ghi")

    @property
    def open_doubts(self) -> list[Doubt]:
        return [doubt for doubt in self.result.doubts if doubt.doubt_status == "open"]

    @property
    def accepted_doubts(self) -> list[Doubt]:
        return [doubt for doubt in self.result.doubts if doubt.doubt_status == "accepted"]

    @property
    def marks(self) -> list[str]:
        """The columns in which it stands out."""
        result = self.result
        stands_out = {
            "what_if": self.is_what_if,
            "model": result.model == "physical" or result.method == "creg-201",
            "factor": result.secondary_factor not in (None, LEGAL_SECONDARY_FACTOR),
            "ihf": result.ihf is not None and result.ihf < LOWEST_DECLARABLE,
            "window": any(one.key.startswith("series.settings.window_") for one in self.departures),
            "r": any(check.code.startswith("pearson") and not check.passed for check in result.checks),
            "measured": result.data_basis == "site"
            and self.measured is not None
            and self.measured.months_on_record < FEWEST_MEASURED_MONTHS,
            "doubts": bool(result.open_doubts),
            "accepted": bool(self.accepted_doubts),
            "peers": self.far_above_peers,
        }
        return [column for column, marked in stands_out.items() if marked]


@dataclass(frozen=True)
class Total:
    """CEN and ENFICC count only the plants that have a figure."""

    plants: int
    with_figure: int
    with_open_doubts: int
    cen_mw: float
    enficc_kwh_day: float
    median_per_mw: float | None

    @classmethod
    def of(cls, results: Sequence[Result]) -> "Total":
        ok = [result for result in results if result.enficc_kwh_day is not None]
        return cls(
            len(results),
            len(ok),
            sum(bool(result.open_doubts) for result in results),
            round(sum(result.cen_mw or 0 for result in ok), 6),
            sum(result.enficc_kwh_day or 0 for result in ok),
            median(kwh_day_per_mw(result) or 0 for result in ok) if ok else None,
        )


@dataclass(frozen=True)
class Auction:
    rows: list[Row]
    """The largest ENFICC first."""
    total: Total
    by_technology: dict[str, Total]

    @property
    def totals_what_ifs(self) -> bool:
        """No plant has an official run, so the total is no auction's."""
        return any(row.is_what_if and row.is_counted for row in self.rows)

    @property
    def uncounted(self) -> int:
        return sum(not row.is_counted for row in self.rows)


def auction_of(lake: Lake, results: Sequence[Result], pages: Mapping[str, str]) -> Auction:
    """``pages`` names the report of each run that has one, by its id."""
    listed = standings(lake, results)
    counted = [one.result for one in listed if one.is_counted]
    peers = defaultdict(list)
    for result in counted:
        peers[result.technology].append(result)
    totals = {technology: Total.of(peers[technology]) for technology in sorted(filter(None, peers))}
    far_above = {run_id for alike in peers.values() for run_id in _far_above(alike)}
    rows = [
        Row(
            one.result,
            pages.get(one.result.run_id or ""),
            against_peers=_against(one.result, totals.get(one.result.technology or "")),
            far_above_peers=one.result.run_id in far_above,
            is_what_if=one.is_what_if,
            is_counted=one.is_counted,
        )
        for one in listed
    ]
    rows.sort(key=lambda row: 1 if row.result.enficc_kwh_day is None else -row.result.enficc_kwh_day)
    return Auction([_with_its_run(lake, row) for row in rows], Total.of(counted), totals)


def _far_above(peers: Sequence[Result]) -> list[str | None]:
    """Run ids. Sound wind farms differ by a factor of several, so the bound comes from how much these plants differ."""
    yields = [{"yield": per_mw} if (per_mw := kwh_day_per_mw(result)) else {} for result in peers]
    return [peers[outlier.place].run_id for outlier in outliers(yields)]


def _against(result: Result, peers: Total | None) -> float | None:
    per_mw = kwh_day_per_mw(result)
    if per_mw is None or peers is None or peers.with_figure < FEWEST_PEERS or not peers.median_per_mw:
        return None
    return per_mw / peers.median_per_mw - 1


def _with_its_run(lake: Lake, row: Row) -> Row:
    result = row.result
    if result.plant_id is None or result.run_id is None:
        return row
    run = lake.run(result.plant_id, result.run_id)
    return replace(
        row, measured=measured_in(run, result), departures=departures_of(run.manifest.job.plant, result.doubts)
    )
