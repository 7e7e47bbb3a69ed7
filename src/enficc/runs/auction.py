"""A folder of plants: what is left to compute, and the summary."""

import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import partial
from typing import Any

from enficc.base import files, tables
from enficc.base.errors import InputError, TransientError
from enficc.base.files import InputFile
from enficc.base.words import Message, msg
from enficc.lake.lake import Lake, parquet_bytes
from enficc.pipeline.energy_model import Model
from enficc.pipeline.request import digest, make_job
from enficc.pipeline.result import Method, Result, kwh_day_per_mw
from enficc.plant.load import NotAPlant, PlantFile, load_plant
from enficc.rules.declaration import Verdict, verdict_on_change
from enficc.runs import one_plant
from enficc.runs.one_plant import Outcome, Request

_RETRY_DELAYS_S = (1, 4)


class _StillArriving(Exception):
    def __init__(self, location: str) -> None:
        self.said = msg("runs.still_arriving", file=location)


@dataclass
class Auction:
    outcomes: list[Outcome] = field(default_factory=list)
    pending: list[Request] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    summary_location: str | None = None

    @property
    def results(self) -> list[Result]:
        return [outcome.result for outcome in self.outcomes]


def is_plant_file(name: str) -> bool:
    return name.lower().endswith((".yaml", ".yml", ".json"))


def plant_files_in(directory: str) -> list[str]:
    if not files.is_folder(directory):
        raise InputError("no_plant_folder", file=directory)
    names = files.list_folder(directory, recursive=False)
    return [f"{directory.rstrip('/')}/{name}" for name in names if is_plant_file(name)]


@dataclass
class Planner:
    """Settles here every plant that needs no computing, and leaves the rest as requests.

    With ``settle_s`` it is a reprocessing pass: a plant with a file changed more recently than
    that is left for the next pass, and one whose unchanged inputs ended in an error is not tried again.
    """

    lake: Lake
    model: Model = "xm"
    method: Method = "creg-2023"
    settle_s: float | None = None
    _auction: Auction = field(default_factory=Auction)
    _requested_at: datetime = field(default_factory=lambda: datetime.now(UTC))

    def plan(self, directory: str) -> Auction:
        by_id: dict[str, list[PlantFile]] = defaultdict(list)
        broken: dict[str, Exception] = {}
        for location in plant_files_in(directory):
            try:
                self._require_settled(location)
                loaded = load_plant(location)
                by_id[loaded.plant.id].append(loaded)
            except NotAPlant:
                self._auction.notes.append(msg("runs.not_a_plant", file=location))
            except _StillArriving as arriving:
                self._auction.notes.append(arriving.said)
            except Exception as error:
                broken[location] = error
        if not (by_id or broken or self.settle_s is not None):
            raise InputError("no_plant_folder.empty", file=directory)
        for namesakes in by_id.values():
            for loaded in namesakes:
                self._settle(loaded.name, loaded, partial(self._request, loaded, namesakes))
        for location, cause in broken.items():
            self._settle(location, None, partial(self._broken, cause, location, set(by_id)))
        return self._auction

    def _require_settled(self, location: str) -> None:
        if self.settle_s and time.time() - files.modified_at(location) < self.settle_s:
            raise _StillArriving(location)

    def _keep(self, file: InputFile, data: bytes) -> None:
        self._require_settled(file.location)
        self.lake.keep_input(file, data)

    def _settle(self, location: str, loaded: PlantFile | None, step: Callable[[], Outcome | Request]) -> None:
        """Whatever happens to one plant, the rest go on."""
        try:
            done = _with_retries(step)
        except _StillArriving as arriving:
            self._auction.notes.append(arriving.said)
            return
        except Exception as error:
            done = Outcome(
                one_plant.failure(error, Result(loaded.plant.id if loaded else None, None, "error")), location
            )
        if isinstance(done, Request):
            self._auction.pending.append(done)
        else:
            self._auction.outcomes.append(done)

    def _broken(self, error: Exception, location: str, taken_ids: set[str]) -> Outcome:
        if isinstance(error, TransientError) or one_plant.id_of_broken(location, self.lake) in taken_ids:
            raise error  # It must not displace the figures of a plant that is sound.
        return one_plant.record_failure(error, location, None, self.lake, self._requested_at)

    def _request(self, loaded: PlantFile, namesakes: list[PlantFile]) -> Outcome | Request:
        method = self.method if loaded.plant.technology == "solar" else "creg-2023"
        try:
            if len(namesakes) > 1:
                raise InputError("plant_id_shared", files=[other.name for other in namesakes], plant_id=loaded.plant.id)
            job = make_job(loaded, model=self.model, method=method, keep=self._keep, check_first=False)
            request = Request(job, self._requested_at)
        except (TransientError, _StillArriving):
            raise
        except Exception as error:
            return one_plant.record_failure(error, loaded.name, loaded, self.lake, self._requested_at)
        if method != self.method:
            self._auction.notes.append(msg("runs.wind_keeps_method", file=loaded.name))
        if not one_plant.needs_computing(request, self.lake):
            return one_plant.execute(request, self.lake)
        known_error = one_plant.standing_error(request, self.lake) if self.settle_s is not None else None
        return known_error or request


def _with_retries(step: Callable[[], Outcome | Request]) -> Outcome | Request:
    for delay_s in _RETRY_DELAYS_S:
        with suppress(TransientError):
            return step()
        time.sleep(delay_s)
    return step()


def summary_rows(auction: Auction) -> list[dict[str, Any]]:
    finished_at = datetime.now(UTC).replace(tzinfo=None)
    return [
        vars(outcome.result)
        | {
            "plant_file": files.base_name(outcome.plant_file),
            "kwh_day_per_mw": kwh_day_per_mw(outcome.result),
            "finished_at": finished_at,
        }
        for outcome in auction.outcomes
    ]


def totals(results: list[Result]) -> tuple[float, float]:
    """CEN in MW and ENFICC in kWh/day, of the plants that have a figure."""
    ok = [result for result in results if result.enficc_kwh_day is not None]
    return sum(result.cen_mw or 0 for result in ok), sum(result.enficc_kwh_day or 0 for result in ok)


def sort_by_file(auction: Auction) -> None:
    order = files.in_natural_order([files.base_name(outcome.plant_file) for outcome in auction.outcomes])
    auction.outcomes.sort(key=lambda outcome: order.index(files.base_name(outcome.plant_file)))


def write_summary(auction: Auction, lake: Lake) -> None:
    """Under a hash of the plants' runs, so that the same auction has one summary."""
    if auction.outcomes:
        outcomes = [(result.plant_id, result.run_id, result.reason) for result in auction.results]
        key = f"auctions/{digest(outcomes)}/summary.parquet"
        lake.store.write(key, parquet_bytes(tables.from_rows("auction", summary_rows(auction))))
        auction.summary_location = f"{lake.location}/{key}"


@dataclass(frozen=True)
class Change:
    plant_id: str | None
    status: str
    reason: str | None
    run_id: str | None
    old_enficc_kwh_day: float | None
    new_enficc_kwh_day: float | None
    change_pct: float | None
    article_21: Verdict | None
    message: Message

    def __str__(self) -> str:
        return str(self.message)


def _sentence(result: Result, old: float | None, change_pct: float | None, verdict: Verdict | None) -> Message:
    if result.enficc_kwh_day is None:
        cause = one_plant.cause_of(result)
        after = msg(f"change.status.{result.status}", reason=cause.said if cause else result.reason)
        if old is None:
            return msg("change.first", plant_id=str(result.plant_id), new=after)
    else:
        after = msg("change.figure", value=result.enficc_kwh_day)
    return msg(
        "change.from_to",
        plant_id=result.plant_id,
        old=msg("change.no_figure") if old is None else msg("change.figure", value=old),
        new=after,
        size=None if change_pct is None else msg("change.size", value=change_pct),
        flag=None if verdict in (None, "stands") else msg(f"change.verdict.{verdict}"),
    )


def changes_in(auction: Auction) -> list[Change]:
    """The plants for which current/ now shows something else."""
    changes = []
    for outcome in auction.outcomes:
        result, old = outcome.result, outcome.previous.enficc_kwh_day if outcome.previous else None
        if outcome.changed:
            new = result.enficc_kwh_day
            verdict = None if old is None or new is None else verdict_on_change(old, new)
            change_pct = round(100 * (new / old - 1), 2) if old and new is not None else None
            said = _sentence(result, old, change_pct, verdict)
            changes.append(
                Change(
                    result.plant_id, result.status, result.reason, result.run_id, old, new, change_pct, verdict, said
                )
            )
    return changes
