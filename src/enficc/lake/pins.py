"""pins/: the runs that no prune removes. A file for each, so that a history that is lost takes none with it."""

from dataclasses import dataclass
from datetime import UTC, datetime

from enficc.lake.lake import Lake, StoredRun
from enficc.lake.manifest import to_json


@dataclass(frozen=True)
class Pin:
    pinned_at: datetime
    reason: str


def pinned_ids(lake: Lake, plant_id: str) -> list[str]:
    return [name.removesuffix(".json") for name in lake.store.children(f"pins/{lake.stem(plant_id)}")]


def pin(run: StoredRun, reason: str) -> None:
    with run.lake.lock(run.plant_id):
        run.lake.run(run.plant_id, run.run_id)  # A prune may have had the lock first.
        run.lake.store.write(_key(run), to_json(Pin(datetime.now(UTC), reason)))


def unpin(run: StoredRun) -> None:
    with run.lake.lock(run.plant_id):
        run.lake.store.delete(_key(run))


def _key(run: StoredRun) -> str:
    return f"pins/{run.lake.stem(run.plant_id)}/{run.run_id}.json"
