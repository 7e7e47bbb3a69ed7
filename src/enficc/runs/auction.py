"""A folder of plants: what is left to compute, and the summary."""

import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import partial
from typing import Any, TypeVar

from enficc.base import files
from enficc.base.errors import InputError, TransientError
from enficc.base.words import Message, msg
from enficc.lake.lake import Lake, parquet_bytes
from enficc.lake.official import is_official
from enficc.lake.portable import portable_error
from enficc.pipeline.energy_model import Model
from enficc.pipeline.request import digest
from enficc.pipeline.result import Method, Result, kwh_day_per_mw
from enficc.plant.inputs import inputs_of
from enficc.plant.load import NotAPlant, PlantFile, load_plant
from enficc.runs import inputs, one_plant
from enficc.runs.left_behind import left_behind
from enficc.runs.one_plant import Outcome, Request
from enficc.schemas.lake_tables import Auction as Summary
from enficc.schemas.model import validated

T = TypeVar("T")

_RETRY_DELAYS_S = (1, 4)
# Planning on an object store is all waiting for answers.
_REMOTE_THREADS = 16


# A plant is settled, left to compute, or left for the next pass with a note.
_Step = Outcome | Request | Message


class Auction:
    """Not a dataclass, or Prefect would walk through every month of every plant as the flow returns it."""

    def __init__(self) -> None:
        self.outcomes: list[Outcome] = []
        self.pending: list[Request] = []
        self.notes: list[Message] = []
        self.summary_location: str | None = None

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
    """Settles here every plant that needs no computing, and leaves the rest as requests. It reads no series.

    With ``settle_s`` it is a reprocessing pass: a plant with a file changed more recently than
    that is left for the next pass, and one whose unchanged inputs ended in an error is not tried again.
    """

    lake: Lake
    model: Model = "xm"
    method: Method = "creg-2023"
    settle_s: float | None = None
    rehash: bool = False
    auction: Auction = field(default_factory=Auction)
    known_whole: frozenset[str] = frozenset()
    """Files that this pass wrote itself. They need not settle, or a daily pass would never take its own downloads."""
    _requested_at: datetime = field(default_factory=lambda: datetime.now(UTC))

    def plan(self, directory: str) -> Auction:
        locations = plant_files_in(directory)
        remote = files.is_remote(directory) or files.is_remote(self.lake.location)
        with ThreadPoolExecutor(_REMOTE_THREADS if remote else 1) as pool:
            by_id: dict[str, list[PlantFile]] = defaultdict(list)
            broken: dict[str, Exception] = {}
            for location, found in zip(locations, pool.map(self._load, locations), strict=True):
                if isinstance(found, PlantFile):
                    by_id[found.plant.id].append(found)
                elif isinstance(found, Message):
                    self.auction.notes.append(found)
                else:
                    broken[location] = found
            if not (by_id or broken or self.settle_s is not None):
                raise InputError("no_plant_folder.empty", file=directory)
            plants = [loaded for namesakes in by_id.values() for loaded in namesakes]
            self.auction.notes += [
                msg("runs.wind_keeps_method", file=loaded.name)
                for loaded in plants
                if self._method_for(loaded) != self.method
            ]
            for step in pool.map(lambda loaded: self._plan_one(loaded, by_id[loaded.plant.id]), plants):
                self._file(step)
            ids_by_file = {files.base_name(loaded.location): loaded.plant.id for loaded in plants}
            strangers = [plant_id for plant_id in with_retries(self.lake.plant_ids) if plant_id not in by_id]
            ask = partial(left_behind, directory=directory, listed=locations, ids_by_file=ids_by_file, lake=self.lake)
            self.auction.notes += filter(None, pool.map(ask, strangers))
        for location, cause in broken.items():
            self._file(_guarded(location, None, partial(self._broken, cause, location, set(by_id))))
        return self.auction

    def read_here(self, request: Request) -> None:
        """For a plant whose files a worker could not read, or found changed. It is planned anew, and read."""
        location = request.plant_file
        found = self._load(location)
        if isinstance(found, Exception):
            self._file(_guarded(location, None, partial(self._broken, found, location, set())))
        else:
            self._file(found if isinstance(found, Message) else self._plan_one(found, [found], read=True))

    def _file(self, step: _Step) -> None:
        if isinstance(step, Request):
            self.auction.pending.append(step)
        elif isinstance(step, Outcome):
            self.auction.outcomes.append(step)
        else:
            self.auction.notes.append(step)

    def _load(self, location: str) -> PlantFile | Message | Exception:
        try:
            if self.settle_s and self._is_recent(files.modified_at(location)):
                return msg("runs.still_arriving", file=location)
            return with_retries(lambda: load_plant(location))
        except NotAPlant:
            return msg("runs.not_a_plant", file=location)
        except Exception as error:
            return error

    def _is_recent(self, changed_at: float) -> bool:
        return bool(self.settle_s and time.time() - changed_at < self.settle_s)

    def _method_for(self, loaded: PlantFile) -> Method:
        return self.method if loaded.plant.technology == "solar" else "creg-2023"

    def _broken(self, error: Exception, location: str, taken_ids: set[str]) -> Outcome:
        if isinstance(error, TransientError) or one_plant.id_of_broken(location, self.lake) in taken_ids:
            # It must not displace the figures of a plant that is sound.
            return Outcome(one_plant.failure(error, Result(None, None, "error")), location)
        official = is_official(self.model, self.method, own_sources=True)
        return one_plant.record_failure(error, location, None, self.lake, self._requested_at, official=official)

    def _plan_one(self, loaded: PlantFile, namesakes: list[PlantFile], *, read: bool = False) -> _Step:
        return _guarded(loaded.name, loaded.plant.id, lambda: self._request(loaded, namesakes, read))

    def _request(self, loaded: PlantFile, namesakes: list[PlantFile], read: bool) -> _Step:
        method, lake, at = self._method_for(loaded), self.lake, self._requested_at
        try:
            if len(namesakes) > 1:
                raise InputError("plant_id_shared", files=[other.name for other in namesakes], plant_id=loaded.plant.id)
            inputs_of(loaded).require_lake_apart(lake.location)
            hashes = {} if self.rehash else lake.remembered_hashes(loaded.plant.id)
            request = inputs.request_by_stamps(loaded, self.model, method, at, hashes)
            if arriving := self._arriving(request):
                return msg("runs.still_arriving", file=arriving)
            copied = [replaced for file, data in loaded.contents.items() if (replaced := lake.keep_input(file, data))]
            request = replace(request, retry_errors=self.settle_s is None or self.rehash, copied=copied)
            request = inputs.read_inputs(request, lake) if read else request
        except TransientError:
            raise
        except Exception as error:
            official = is_official(self.model, method, own_sources=True)
            return one_plant.record_failure(error, loaded.name, loaded, lake, at, official=official)
        if inputs.is_hashed(request) and (outcome := one_plant.reuse(request, lake)):
            return outcome
        return request

    def _arriving(self, request: Request) -> str | None:
        job = request.job
        changed_at = {file.location: request.stamps[name].changed_at for name, file in job.series_files.items()}
        changed_at |= {file.location: files.modified_at(file.location) for file in job.plant_files[1:] if self.settle_s}
        arriving = (location for location, at in changed_at.items() if self._is_recent(at))
        return next((location for location in arriving if location not in self.known_whole), None)


def out_of_reach(request: Request, lake: Lake) -> Outcome:
    """The inputs are in the lake, and still a worker finds none: its lake is another."""
    error = InputError("dask_lost_plant.no_inputs", file=lake.location)
    return Outcome(one_plant.failure(error, Result(request.job.plant.id, None, "error")), request.plant_file)


def _guarded(location: str, plant_id: str | None, step: Callable[[], _Step]) -> _Step:
    """Whatever happens to one plant, the rest go on."""
    try:
        return with_retries(step)
    except Exception as error:
        return Outcome(one_plant.failure(error, Result(plant_id, None, "error")), location)


def with_retries(step: Callable[[], T], delays_s: Sequence[float] = _RETRY_DELAYS_S) -> T:
    for delay_s in delays_s:
        with suppress(TransientError):
            return step()
        time.sleep(delay_s)
    return step()


def summary_rows(auction: Auction) -> list[dict[str, Any]]:
    finished_at = datetime.now(UTC).replace(tzinfo=None)
    return [
        vars(portable_error(outcome.result, outcome.plant_file))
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


def note_lake_findings(auction: Auction) -> None:
    """A pass says nothing of a plant whose figure stands, so what it met in the lake goes among its notes."""
    auction.notes += [finding.said for outcome in auction.outcomes for finding in outcome.lake_findings]


def sort_by_file(auction: Auction) -> None:
    order = files.in_natural_order([files.base_name(outcome.plant_file) for outcome in auction.outcomes])
    places = {name: place for place, name in enumerate(order)}
    auction.outcomes.sort(key=lambda outcome: places[files.base_name(outcome.plant_file)])


def write_summary(auction: Auction, lake: Lake) -> None:
    """Under a hash of the plants' runs, so that the same auction has one summary."""
    if auction.outcomes:
        rows = summary_rows(auction)
        key = f"auctions/{digest([(row['plant_id'], row['run_id'], row['reason']) for row in rows])}/summary.parquet"
        lake.store.write(key, parquet_bytes(validated(Summary, Summary.from_rows(rows))))
        auction.summary_location = f"{lake.location}/{key}"
