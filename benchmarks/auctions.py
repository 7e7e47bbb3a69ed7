"""Auctions from files to the lake through `enficc auction`, beside release 1.1 in the same run.

python -m benchmarks.auctions [--plants 200] [--most 2000] [--repeats 3]. Each plant takes 10 MB of disk.
"""

import argparse
import compileall
import gzip
import json
import os
import shutil
import statistics
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

import polars as pl
import psutil

from benchmarks.common import ROOT, hours, reference_plant, report, wind_series
from benchmarks.release import environment_of, release_1_1
from enficc.demo import weather
from enficc.demo.plants import series_csv
from enficc.flows.server import own_server

# Of every 20 plants.
MIX = {"solar-bifacial-tracker": 12, "solar-fixed": 5, "wind-large": 3}
# How many times as fast as release 1.1: the least that is no regression, and the goal.
AGAINST_RELEASE = (("new", 0.5, 1.3), ("unchanged", 0.7, 1), ("with other losses", 0.85, 2))
_FOUR = (0, 1, 12, 17)
_SITE_YEAR = pl.col("time") >= datetime(2009, 12, 1)


def write_plant(folder: Path, number: int, case: str) -> None:
    """A year on site, every 10 minutes for wind, and ten years of secondary data, as plain CSV."""
    plant = reference_plant(case)
    if plant.wind:
        both = weather.trade_winds(number, hours())
        turning = wind_series(number)["wind_direction_deg"]
        site = weather.mast_records(number, both.site.with_columns(turning).filter(_SITE_YEAR))
        secondary = both.secondary.with_columns(turning)
    else:
        both = weather.sunshine(number, hours(), plant.site)
        site, secondary = both.site.filter(_SITE_YEAR), both.secondary
    series = {}
    for basis, frame in (("site", site), ("secondary", secondary)):
        series[basis] = f"{number}-{basis}.csv"
        (folder / series[basis]).write_bytes(gzip.decompress(series_csv(frame)))
    content = plant.model_dump(mode="json", exclude_defaults=True) | {
        "id": f"plant-{number}",
        "series": series,
        "synthetic": True,
    }
    (folder / f"plant-{number}.json").write_text(json.dumps(content))


def write_auction(folder: Path, patterns: Path, numbers: list[int]) -> Path:
    """Each plant has bytes of its own: a pattern's, with its number as further decimals of the last value."""
    folder.mkdir()
    for number in numbers:
        content = json.loads((patterns / f"plant-{number % sum(MIX.values())}.json").read_text())
        for basis, name in content["series"].items():
            data = (patterns / name).read_bytes().rstrip()
            point = b"" if b"." in data.rpartition(b",")[2] else b"."
            content["series"][basis] = f"{number}-{basis}.csv"
            (folder / f"{number}-{basis}.csv").write_bytes(data + point + b"00%05d\n" % number)
        (folder / f"plant-{number}.json").write_text(json.dumps(content | {"id": f"plant-{number}"}))
    return folder


@dataclass(frozen=True)
class Timed:
    seconds: float
    cpu_s: float
    """Of the command and its workers, and of a server that was already up."""
    peak_mb: float
    results: list[dict[str, Any]]

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.cpu_s:.1f} s of CPU, {self.peak_mb:,.0f} MB"


def _cpu_s() -> float:
    me = psutil.Process()
    return sum(me.cpu_times()[2:4]) + sum(sum(child.cpu_times()[:2]) for child in me.children())


def auction(tree: Path, folder: Path, api: str | None, *, again: bool = False) -> Timed:
    lake = folder.with_name(f"{folder.name}-lake")
    if not again:
        shutil.rmtree(lake, ignore_errors=True)
    environment = {name: value for name, value in environment_of(tree).items() if name != "PREFECT_API_URL"}
    environment |= {"PREFECT_API_URL": api} if api else {}
    command = [sys.executable, "-m", "enficc", "auction", str(folder), "--lake", str(lake), "--json"]
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        started, cpu_s, peak = time.perf_counter(), _cpu_s(), 0
        process = psutil.Popen(command, env=environment, stdout=output, stderr=errors)
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(one.memory_info().rss for one in (process, *process.children(recursive=True))))
            with suppress(psutil.TimeoutExpired):
                process.wait(0.25)
        seconds = time.perf_counter() - started
        output.seek(0)
        errors.seek(0)
        if not (printed := output.read()):
            raise RuntimeError(f"the auction of {tree} printed no result:\n{errors.read().decode()[-2000:]}")
        results = json.loads(printed)
    if failed := [result["reason"] for result in results if result["status"] != "ok"]:
        raise RuntimeError(f"not every plant has a figure: {failed[0]}")
    return Timed(seconds, _cpu_s() - cpu_s, peak / 2**20, results)


def figures_of(timed: Timed) -> list[float]:
    return [result["enficc_kwh_day"] for result in timed.results]


def from_a_cold_shell(folder: Path, repeats: int) -> None:
    seconds = statistics.median(auction(ROOT, folder, None).seconds for _ in range(repeats))
    print(f"        4 plants with the embedded server: {seconds:.1f} s")


def with_other_losses(folder: Path, transformer_pct: float) -> None:
    for path in folder.glob("*.json"):
        content = json.loads(path.read_text())
        path.write_text(
            json.dumps(content | {"losses": content.get("losses", {}) | {"transformer_pct": transformer_pct}})
        )


def three_passes(tree: Path, folder: Path, api: str) -> list[Timed]:
    """On an empty lake; unchanged; and with other losses on the same series."""
    with_other_losses(folder, 0.6)
    passes = [auction(tree, folder, api, again=again) for again in (False, True)]
    with_other_losses(folder, 0.9)
    return [*passes, auction(tree, folder, api, again=True)]


def against_release(old_tree: Path, folder: Path, api: str) -> tuple[Timed, list[bool]]:
    olds, news = (three_passes(tree, folder, api) for tree in (old_tree, ROOT))
    plants, doubted = len(news[0].results), sum(bool(result["open_doubts"]) for result in news[0].results)
    print(f"        {doubted} of {plants} plants have open doubts")
    met = [report("the same results when unchanged", f"of {plants} plants", news[1].results == news[0].results)]
    for (what, least, goal), old, new in zip(AGAINST_RELEASE, olds, news, strict=True):
        ratio = old.seconds / new.seconds
        figure = f"{new}; release 1.1: {old}; {ratio:.2f} times as fast (goal {goal})"
        holds = ratio >= least and figures_of(old) == figures_of(new)
        met.append(report(f"{plants} plants, {what}", figure, holds, goal=ratio >= goal))
    return news[0], met


def in_proportion(some: Timed, many: Timed) -> list[bool]:
    times, what = len(many.results) / len(some.results), f"{len(many.results):,} plants over {len(some.results)}"
    print(f"        {len(many.results):,} plants: {many}")
    return [
        report(f"time, {what}", f"{many.seconds / some.seconds:.1f} times", many.seconds <= 1.1 * times * some.seconds),
        report(f"memory, {what}", f"{many.peak_mb / some.peak_mb:.2f} times", many.peak_mb <= 1.15 * some.peak_mb),
    ]


def main(peer_seconds: dict[str, float] | None = None, plants: int = 200, most: int = 2000, repeats: int = 3) -> bool:
    with tempfile.TemporaryDirectory() as name, release_1_1() as old_tree:
        scratch = Path(name)
        for number, case in enumerate(case for case, count in MIX.items() for _ in range(count)):
            write_plant(scratch, number, case)
        four = write_auction(scratch / "four", scratch, list(_FOUR))
        with own_server() as api:
            for tree in (old_tree, ROOT):  # Bytecode and kernels, as after an install and a first run.
                compileall.compile_dir(tree / "src", quiet=1)
                auction(tree, four, api)
            some, met = against_release(old_tree, write_auction(scratch / "some", scratch, [*range(plants)]), api)
            if most:
                many = auction(ROOT, write_auction(scratch / "many", scratch, [*range(most)]), api)
                met += in_proportion(some, many)
        if repeats:
            from_a_cold_shell(four, repeats)
    if peer_seconds is not None:
        mean_s = sum(count * peer_seconds[case] for case, count in MIX.items()) / sum(MIX.values())
        peers_s = plants * mean_s / (os.cpu_count() or 1)
        figure = f"peers' models alone {peers_s:.0f} s; {peers_s / some.seconds:.1f}x (goal 8x)"
        met.append(report(f"{plants} plants", figure, peers_s >= 4 * some.seconds, goal=peers_s >= 8 * some.seconds))
    return all(met)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plants", type=int, default=200, help="beside release 1.1")
    parser.add_argument("--most", type=int, default=2000, help="for the growth of time and memory; 0 leaves it out")
    parser.add_argument("--repeats", type=int, default=3, help="of the four plants from a cold shell; 0 leaves it out")
    sys.exit(not main(**vars(parser.parse_args())))
