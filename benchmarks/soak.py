"""Kills `enficc serve`, its passes, their workers and its server at random moments, while new data arrive.

Each pass prunes the lake, and beside them one `enficc prune` after another is killed in its turn.

python -m benchmarks.soak [--kills 200] [--seed 1]. It needs POSIX's signals.
"""

import argparse
import hashlib
import os
import random
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import polars as pl
import psutil

import enficc
from benchmarks.auctions import write_plant
from benchmarks.common import report
from enficc.audit.verify_lake import verify_lake
from enficc.lake.lake import Lake
from enficc.lake.official import official_row
from enficc.lake.pins import pin
from enficc.schemas.lake_tables import RUN_TABLES

CASES = ["solar-fixed"] * 10 + ["wind-small"] * 2
# A kill of the service or its server costs a whole start, so those are the fewest.
VICTIMS = {"worker": 160, "pass": 26, "serve": 5, "everything": 5, "server": 4}
# A kill waits for a write to the lake. By chance alone it would meet only workers that are still starting.
_WAIT_FOR_A_WRITE_S = 60
_PATIENCE_S = 300


class Service:
    """Started again whenever it is killed, as systemd would."""

    def __init__(self, folder: Path) -> None:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = str(probe.getsockname()[1])
        self.folder, self._ever = folder, set[psutil.Process]()
        self._command = [sys.executable, "-m", "enficc", "serve", "in", "--lake", "lake", "--port", port]
        self._environment = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
        self.start()

    def start(self) -> None:
        with (self.folder / "serve.log").open("ab") as log:
            self.process = psutil.Popen(
                [*self._command, "--every", "5", "--settle", "0", "--keep-last", "2"],
                cwd=self.folder,
                env=self._environment | {"PREFECT_HOME": str(self.folder / "prefect")},
                stdout=log,
                stderr=log,
            )

    def members(self, kind: str) -> list[psutil.Process]:
        if self.process.poll() is not None:
            raise RuntimeError(f"the service ended by itself, with status {self.process.returncode}")
        family = self.process.children(recursive=True)
        self._ever.update(family)
        if kind in ("serve", "everything"):
            return [self.process, *(family if kind == "everything" else [])]
        word, found = {"worker": "spawn_main", "pass": "prefect.engine", "server": "server_process"}[kind], []
        for member in family:
            with suppress(psutil.Error):
                found += [member] if word in " ".join(member.cmdline()) else []
        return found

    def kill(self, kind: str, victims: list[psutil.Process]) -> None:
        for victim in victims:
            with suppress(psutil.NoSuchProcess):
                victim.kill()
        if kind in ("serve", "everything"):
            self.process.wait()
            self.start()

    def stop(self) -> int:
        """Returns how many of all the processes that it ever had were left behind."""
        with suppress(psutil.NoSuchProcess):
            self.process.send_signal(signal.SIGINT)
        psutil.wait_procs([self.process], timeout=60)

        def left() -> list[psutil.Process]:
            alive = []
            for member in (self.process, *self._ever):
                with suppress(psutil.Error):
                    alive += [member] if member.is_running() and member.status() != psutil.STATUS_ZOMBIE else []
            return alive

        wait_until(lambda: not left(), 20)
        strays = left()
        for stray in strays:
            stray.kill()
        return len(strays)


@contextmanager
def prunes_being_killed(lake: Path, chance: random.Random) -> Iterator[Counter[str]]:
    """Two in three are killed within moments of taking their first lock."""
    ended, stopping = Counter[str](), threading.Event()

    def keep_pruning() -> None:
        command = [sys.executable, "-m", "enficc", "prune", "--keep-last", "1", "--yes", "--lake", str(lake)]
        while not stopping.wait(2):
            pruning = subprocess.Popen(command, stdout=subprocess.DEVNULL)
            if chance.random() < 2 / 3:
                wait_until(lambda own=pruning: own.poll() is not None or _holds_a_lock(own.pid), pause_s=0.002)
                time.sleep(chance.uniform(0, 0.3))
                pruning.kill()
            ended[{0: "finished", -signal.SIGKILL: "killed"}.get(pruning.wait(), "failed")] += 1

    thread = threading.Thread(target=keep_pruning)
    thread.start()
    try:
        yield ended
    finally:
        stopping.set()
        thread.join()


def _holds_a_lock(pid: int) -> bool:
    with suppress(psutil.Error):
        return any(file.path.endswith(".lock") for file in psutil.Process(pid).open_files())
    return False


def wait_until(condition: Callable[[], object], limit_s: float = _PATIENCE_S, pause_s: float = 0.05) -> bool:
    deadline = time.monotonic() + limit_s
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(pause_s)
    return True


def deliver(folder: Path, number: int, chance: random.Random) -> None:
    """The plant's secondary series again, a little duller or calmer. It appears whole, as by a rename."""
    path = folder / "in" / f"{number}-secondary.csv"
    series = pl.read_csv(folder / "first" / path.name, comment_prefix="#")
    series.with_columns((pl.nth(1) * chance.uniform(0.97, 1)).round(2)).write_csv(folder / "arriving.csv")
    (folder / "arriving.csv").replace(path)


class Witness:
    """What a reader of the lake sees between the kills."""

    def __init__(self, lake: Path) -> None:
        self._lake = lake
        self.kept: dict[Path, str] = {}
        self.requests: dict[str, list[str]] = {}
        self.faults: list[str] = []
        self.rows = 0

    def look(self) -> None:
        lake = Lake(str(self._lake))
        for path in self._lake.glob("official/*.parquet"):
            with lake.lock(path.stem):  # Or a newer run and a prune could come between the two reads.
                row, self.rows = pl.read_parquet(path.read_bytes()), self.rows + 1
                run_id = row["run_id"].item()
                due = None if run_id is None else official_row(lake.run(path.stem, run_id).result())
            if due is None or not row.equals(due):
                self.faults.append(f"official/{path.name} is not of one run: {row['reason'].item()}")
        for plant_id in lake.plant_ids():
            before, now = self.requests.get(plant_id, []), [old.request_id for old in lake.history(plant_id).entries]
            if now[: len(before)] != before:
                self.faults.append(f"the history of {plant_id} lost an entry")
            self.requests[plant_id] = now
        for path in self._lake.glob("runs/*/*/*"):
            with suppress(FileNotFoundError):
                self.kept.setdefault(path, _sha256(path))

    def lost(self) -> list[Path]:
        """Files once seen that are gone or altered, though no history calls their run pruned; and lost inputs."""
        lake = Lake(str(self._lake))
        histories = [lake.history(plant_id) for plant_id in lake.plant_ids()]
        pruned = {entry.run_id for history in histories for entry in history.entries if entry.pruned_at}
        wanted = [(path, sha256) for path, sha256 in self.kept.items() if path.parent.name not in pruned]
        lost = []
        for folder in self._lake.glob("runs/*/*"):
            manifest = lake.run(folder.parent.name, folder.name).manifest
            lost += [self._lake / "inputs" / file.sha256 for file in manifest.job.inputs if not lake.has_input(file)]
            wanted += [(folder / name, sha256) for name, sha256 in manifest.files.items()]
        return lost + [path for path, sha256 in wanted if not path.exists() or _sha256(path) != sha256]


def _sha256(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def same_tables(lake: Path, other: Path) -> bool:
    def read(root: Path, place: str) -> list[pl.DataFrame]:
        return [pl.read_parquet(path.read_bytes()) for path in sorted(root.glob(f"{place}/*.parquet"))]

    for place in ("official", *(f"current/{table}" for table in RUN_TABLES)):
        ours, theirs = read(lake, place), read(other, place)
        if len(ours) != len(CASES) or not all(map(pl.DataFrame.equals, ours, theirs)):
            return False
    return True


def torment(service: Service, witness: Witness, kills: int, chance: random.Random) -> Counter[str]:
    kinds = [kind for kind, count in VICTIMS.items() for _ in range(max(1, kills * count // sum(VICTIMS.values())))]
    kinds = (["worker"] * kills + kinds)[-kills:]
    chance.shuffle(kinds)
    done = Counter[str]()
    while kinds:
        kind, deadline = kinds[-1], time.monotonic() + _PATIENCE_S
        for number in chance.sample(range(len(CASES)), 2):
            deliver(service.folder, number, chance)
        while not wait_until(partial(service.members, kind), 10):
            deliver(service.folder, chance.randrange(len(CASES)), chance)
            if time.monotonic() > deadline:
                raise RuntimeError("the service has stopped reprocessing")
        _wait_for_writes(service.folder / "lake" / "tmp", chance.randint(1, 25))
        if found := service.members(kind):
            service.kill(kind, found if kind == "everything" else [min(found, key=_born_at)])
            done[kinds.pop()] += 1
            if done.total() % 20 == 0:
                print(f"        {done.total()} kills", flush=True)
        witness.look()
    return done


def _born_at(process: psutil.Process) -> float:
    """The eldest worker is the likeliest to be at work."""
    with suppress(psutil.Error):
        return process.create_time()
    return time.time()


def _wait_for_writes(scratch: Path, count: int) -> None:
    """Every write passes through the lake's tmp/."""
    before = set(os.listdir(scratch))
    seen, deadline = set(before), time.monotonic() + _WAIT_FOR_A_WRITE_S
    while len(seen) < len(before) + count and time.monotonic() < deadline:
        seen.update(os.listdir(scratch))
        time.sleep(0.001)


def main(kills: int = 200, seed: int = 1) -> bool:
    folder, started = Path(tempfile.mkdtemp(prefix="enficc-soak-")), time.monotonic()
    print(f"        working in {folder}, which is kept if anything is missed", flush=True)
    (folder / "first").mkdir()
    for number, case in enumerate(CASES):
        write_plant(folder / "first", number, case)
    shutil.copytree(folder / "first", folder / "in")
    for number in (0, len(CASES) - 1):  # Compiles the kernels, which no worker would live to finish.
        enficc.run(folder / "in" / f"plant-{number}.json", lake=folder / "warm")
    Lake(str(folder / "lake"), create=True)
    pinned = enficc.run(folder / "in" / "plant-0.json", lake=folder / "lake")
    pin(Lake(str(folder / "lake")).run("plant-0", str(pinned.run_id)), "The first")
    service, witness = Service(folder), Witness(folder / "lake")
    try:
        with prunes_being_killed(folder / "lake", random.Random(seed)) as prunes:
            done = torment(service, witness, kills, random.Random(seed))
        rows_under_fire = witness.rows
        for plant in (folder / "in").glob("*.json"):
            enficc.run(plant, lake=folder / "undisturbed")
        caught_up = wait_until(lambda: time.sleep(1) or same_tables(folder / "lake", folder / "undisturbed"))
        witness.look()
    finally:
        strays = service.stop()
    torn = len(os.listdir(folder / "lake" / "tmp"))
    runs, lost = len(list(folder.glob("lake/runs/*/*"))), witness.lost()
    print(f"        {dict(done)}; {torn} writes cut short; {time.monotonic() - started:.0f} s")
    lake = Lake(str(folder / "lake"))
    pruned = sum(entry.pruned_at is not None for one in lake.plant_ids() for entry in lake.history(one).entries)
    unconfirmed = [found.problems for found in verify_lake(lake) if not found.confirmed]
    is_pruned_well = bool(pruned) and not prunes["failed"] and lake.has_run("plant-0", str(pinned.run_id))
    met = [
        report("pruning", f"{pruned} runs removed, and the pinned one not; prunes: {dict(prunes)}", is_pruned_well),
        report("every run verifies", f"unconfirmed: {unconfirmed}", not unconfirmed),
        report("the kills met a lake at work", f"{rows_under_fire} rows read between them", rows_under_fire >= kills),
        report("nothing is lost", f"{len(lost)} of {len(witness.kept)} files, in {runs} runs", not lost),
        report(
            "official rows and histories", f"{witness.rows} rows read; faults: {witness.faults}", not witness.faults
        ),
        report("it ends as an undisturbed lake", f"official/ and {len(RUN_TABLES)} tables", caught_up),
        report("processes left behind", str(strays), not strays),
    ]
    if all(met):
        shutil.rmtree(folder)
    return all(met)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    sys.exit(not main(**vars(parser.parse_args())))
