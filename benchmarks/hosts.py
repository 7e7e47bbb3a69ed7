"""An auction on several hosts with no shared folder: SeaweedFS as S3, a Dask scheduler and two workers, one cut off.

python -m benchmarks.hosts [--plants 12]. It needs Linux, and SeaweedFS's `weed` on PATH or named by WEED.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import distributed
import polars as pl

import enficc
from benchmarks.auctions import write_plant
from benchmarks.common import ENFICC, report
from benchmarks.namespaces import Host, scratch_apart_from_the_machine
from enficc.base import files
from enficc.lake.lake import Lake
from enficc.schemas.lake_tables import RUN_TABLES

DASK = Path(sys.executable).with_name("dask")
LAKE, PLANTS_ON_S3 = "s3://enficc/lake", "s3://enficc/plants"
_KEY = "only-for-this-trial"
_PATIENCE_S = 600
# SeaweedFS leaves sockets in /tmp. The program is opened first, since it may lie there itself.
_WITH_ITS_OWN_TMP = 'exec 3<"$0" && mount -t tmpfs tmpfs /tmp && cd /tmp && TMPDIR=/tmp exec /proc/self/fd/3 "$@"'


def wait_for(condition: Callable[[], object], what: str) -> None:
    deadline = time.monotonic() + _PATIENCE_S
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"gave up waiting for {what}")
        time.sleep(0.02)


class Cluster:
    """This process is a fifth host, which holds the plant files and runs the flow."""

    def __init__(self, scratch: Path, weed: str) -> None:
        names = ("store", "scheduler", "steady", "flaky")
        self.hosts = [Host(name, number, scratch) for number, name in enumerate(names, 2)]
        self.store, scheduler, self.steady, self.flaky = self.hosts
        self.address, self._scratch = f"tcp://{scheduler.address}:8786", scratch
        os.environ |= {
            "AWS_ENDPOINT_URL": f"http://{self.store.address}:8333",
            "AWS_ACCESS_KEY_ID": _KEY,
            "AWS_SECRET_ACCESS_KEY": _KEY,
            "AWS_DEFAULT_REGION": "us-east-1",
            "AWS_EC2_METADATA_DISABLED": "true",
        }
        self.store.start(
            *("unshare", "--mount", "sh", "-c", _WITH_ITS_OWN_TMP),
            *(weed, "server", "-s3", "-dir=.", f"-ip={self.store.address}", "-master.telemetry=false"),
            *("-master.volumeSizeLimitMB=256", "-volume.max=32", "-s3.port.iceberg=0"),
        )
        scheduler.start(DASK, "scheduler", "--host", scheduler.address, "--no-dashboard")
        self.client = distributed.Client(self.address, timeout=_PATIENCE_S, set_as_default=False)
        self._workers: dict[str, subprocess.Popen[bytes]] = {}

    def get_ready(self) -> None:
        """A worker that lost its scheduler ends, and is started again as systemd would."""

        def has_both() -> bool:
            for host in (self.steady, self.flaky):
                if host.name not in self._workers or self._workers[host.name].poll() is not None:
                    options = ("--nthreads", 1, "--host", host.address, "--no-dashboard")
                    self._workers[host.name] = host.start(
                        "POLARS_MAX_THREADS=1", DASK, "worker", self.address, *options
                    )
            return len(self.client.nthreads()) == 2

        wait_for(has_both, "the workers")
        wait_for(_store_takes_a_write, "SeaweedFS")

    def start(self, *arguments: object) -> "subprocess.Popen[str]":
        call = [ENFICC, *map(str, arguments), "--lake", LAKE, "--scheduler", self.address, "--json"]
        with (self._scratch / "flow.log").open("a") as log, (self._scratch / "flow.json").open("w") as out:
            return subprocess.Popen(call, stdout=out, stderr=log, text=True)

    def failures(self, command: "subprocess.Popen[str]") -> list[str]:
        status = command.wait(_PATIENCE_S)
        results = json.loads((self._scratch / "flow.json").read_text())
        return [one["reason"] for one in results if one["status"] != "ok"] + ([f"status {status}"] if status else [])

    def is_flaky_worker_in(self, function: str, command: "subprocess.Popen[str]") -> bool:
        if command.poll() is not None:
            raise RuntimeError("the command ended before the worker could be cut off")
        with suppress(KeyError):  # The task ended as it was asked about.
            stacks = self.client.call_stack().items()
            return any(self.flaky.address in worker and f"in {function}" in str(stack) for worker, stack in stacks)
        return False


def _store_takes_a_write() -> bool:
    store = files.object_store()
    try:
        store.makedirs("enficc", exist_ok=True)
        store.pipe_file("enficc/ready", b"ready")
    except Exception:
        return False
    return True


def held_locks(plant_ids: list[str]) -> set[tuple[str, str]]:
    """Each as its plant and its lease."""
    store, held = files.object_store(), set()
    for path in store.find(f"{LAKE}/locks"):
        with suppress(FileNotFoundError):
            plant_id, number = path.split("/")[-2:]
            held |= (
                {(plant_id, number)} if plant_id in plant_ids and float(store.cat_file(path)) > time.time() else set()
            )
    return held


def stranded(plant_ids: list[str]) -> list[str]:
    """The plants whose locks stay taken for longer than a plant takes."""
    before = held_locks(plant_ids)
    time.sleep(10)
    return sorted(plant_id for plant_id, _ in before & held_locks(plant_ids))


def differences(undisturbed: Path, plants: Path) -> list[str]:
    """The files of official/ and current/ that are not as running each plant here, one by one, leaves them."""
    for plant in sorted(plants.glob("*.json")):
        enficc.run(plant, lake=undisturbed)
    ours, theirs, found = Lake(LAKE).store, Lake(str(undisturbed)).store, []
    for folder in ("official", *(f"current/{table}" for table in RUN_TABLES)):
        for name in sorted({*ours.children(folder), *theirs.children(folder)}):
            one, other = ours.read(f"{folder}/{name}"), theirs.read(f"{folder}/{name}")
            if one is None or other is None or not pl.read_parquet(one).equals(pl.read_parquet(other)):
                found.append(f"{folder}/{name}")
    return found


def deliver(plants: Path) -> None:
    """Every plant's secondary series again, a little duller or calmer."""
    for path in plants.glob("*-secondary.csv"):
        pl.read_csv(path, comment_prefix="#").with_columns((pl.nth(1) * 0.99).round(2)).write_csv(path)


def unplugged_in_mid_auction(cluster: Cluster, plants: Path, plant_ids: list[str], undisturbed: Path) -> list[bool]:
    """The plant files are on the flow's host alone."""
    auction = cluster.start("auction", plants)
    wait_for(lambda: cluster.is_flaky_worker_in("to_firm_energy", auction), "the worker to take a plant")
    cluster.flaky.unplug()
    cut_at, held = time.monotonic(), stranded(plant_ids)
    failures = cluster.failures(auction)
    ended = f"{time.monotonic() - cut_at:.0f} s after the cut; failures: {failures}"
    cluster.flaky.plug_in()
    cluster.get_ready()
    wrong = differences(undisturbed, plants)
    return [
        report("a worker is unplugged with a plant in hand", str(held), bool(held)),
        report("the auction ends", ended, not failures),
        report("the lake is as an undisturbed one", f"{len(wrong)} files differ {wrong[:3]}", not wrong),
    ]


def back_with_stale_work(cluster: Cluster, plants: Path, plant_ids: list[str], undisturbed: Path) -> list[bool]:
    """The plant files are on S3. A worker loses the store alone, and finds it again once newer data are published."""
    deliver(plants)
    for path in plants.iterdir():
        files.object_store().pipe_file(f"{PLANTS_ON_S3}/{path.name}", path.read_bytes())
    reprocessing = cluster.start("reprocess", PLANTS_ON_S3, "--settle", 0)
    while True:  # Until the cut falls at the worst moment: after it has read the plant's history, as it writes.
        wait_for(lambda: cluster.is_flaky_worker_in("publish", reprocessing), "the worker to publish a plant")
        cluster.flaky.lose_sight_of(cluster.store)
        time.sleep(1)
        if cluster.is_flaky_worker_in("publish", reprocessing):
            break
        cluster.flaky.regain_sight_of(cluster.store)
    held = stranded(plant_ids)
    deliver(plants)
    for plant in sorted(plants.glob("*.json")):
        enficc.run(plant, lake=LAKE)
    cluster.flaky.regain_sight_of(cluster.store)
    failures = cluster.failures(reprocessing)
    wrong = differences(undisturbed, plants)
    return [
        report("a worker loses the store as it publishes a plant", str(held), bool(held)),
        report("the pass ends", f"failures: {failures}", not failures),
        report("its stale work replaces nothing", f"{len(wrong)} files differ {wrong[:3]}", not wrong),
    ]


def main(plant_count: int) -> bool:
    weed = shutil.which(os.environ.get("WEED") or "weed")
    if weed is None:
        sys.exit(
            "SeaweedFS is not installed. Install it, as with `micromamba create -p DIR -c conda-forge seaweedfs`, and "
            "put its `weed` on PATH or name it: make test-hosts WEED=DIR/bin/weed"
        )
    scratch, started = scratch_apart_from_the_machine("benchmarks.hosts"), time.monotonic()
    plants, plant_ids, met = scratch / "plants", [f"plant-{number}" for number in range(plant_count)], [False]
    plants.mkdir()
    for number in range(plant_count):
        write_plant(plants, number, "wind-small" if number % 6 == 5 else "solar-fixed")
    try:
        cluster = Cluster(scratch, os.path.abspath(weed))
        cluster.get_ready()
        seeing = [host.name for host in cluster.hosts if host.sees(plants)]
        found = [
            report("no other host sees the plants' folder", f"{len(seeing)} of {len(cluster.hosts)} do", not seeing)
        ]
        for trial in (unplugged_in_mid_auction, back_with_stale_work):
            found += trial(cluster, plants, plant_ids, scratch / "undisturbed")
        verified = subprocess.run([ENFICC, "verify", "--all", "--lake", LAKE], capture_output=True, text=True)
        last_line = (verified.stdout or verified.stderr).strip().splitlines()[-1]
        met = [*found, report("verify --all", last_line, verified.returncode == 0)]
    finally:
        for log in [] if all(met) else sorted(scratch.glob("*.log")):
            print(f"\n{log.name} ends:", *log.read_text(errors="replace").splitlines()[-15:], sep="\n    ")
    print(f"        {plant_count} plants, in {time.monotonic() - started:.0f} s")
    return all(met)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plants", type=int, default=12)
    sys.exit(not main(parser.parse_args().plants))
