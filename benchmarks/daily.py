"""Data that arrive every day, through `enficc run` from a cold shell, beside release 1.1 in the same run.

python -m benchmarks.daily [--no-files] [--days 365]. The mast is synthetic: seven sensors, every ten minutes.
"""

import argparse
import compileall
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

import polars as pl

import enficc
from benchmarks.auctions import write_plant
from benchmarks.common import ROOT, reference_plant, report
from benchmarks.release import environment_of, release_1_1
from enficc.base.constants import DEFAULT_KEEP_LAST
from enficc.demo import weather
from enficc.demo.plants import series_csv
from enficc.lake.lake import Lake
from enficc.lake.pruning import prune

MOST_MB_IN_A_YEAR = 150
_FIRST_DAY = datetime(2000, 12, 1)
_TEN_YEARS_DAYS = 3652


def winds(days: int) -> weather.SyntheticWeather:
    last = _FIRST_DAY + timedelta(days=days)
    return weather.trade_winds(1, weather.hours_between(f"{_FIRST_DAY:%Y-%m-%d}", f"{last:%Y-%m-%d}"))


def mast_days(days: int) -> Iterator[tuple[str, str]]:
    """Each day's date, and its CSV."""
    records = weather.mast_records(1, winds(days).site)
    for (day,), rows in records.group_by(pl.col("time").dt.date(), maintain_order=True):
        yield str(day), rows.write_csv(datetime_format="%Y-%m-%d %H:%M", float_precision=2)


def plant_on(folder: Path, **series: str) -> Path:
    content = reference_plant("wind-small").model_dump(mode="json", exclude_defaults=True)
    (folder / "plant.json").write_text(json.dumps(content | {"id": "daily", "series": series}))
    return folder / "plant.json"


def timed_run(tree: Path, plant: Path, lake: Path) -> tuple[float, float]:
    """Seconds, and the ENFICC."""
    command = [sys.executable, "-m", "enficc", "run", str(plant), "--lake", str(lake), "--json"]
    started = time.perf_counter()
    ran = subprocess.run(command, env=environment_of(tree), capture_output=True, check=True)
    return time.perf_counter() - started, json.loads(ran.stdout)["enficc_kwh_day"]


def many_files(scratch: Path, old_tree: Path) -> bool:
    (scratch / "days").mkdir()
    *days, (last_day, last_text) = mast_days(_TEN_YEARS_DAYS + 1)
    for day, text in days:
        (scratch / "days" / f"{day}.csv").write_text(text)
    plant, met = plant_on(scratch, site="days"), []
    for what, least, goal in (("the first run", 2, 4), ("one more file", 5, 12)):
        (old_s, old), (new_s, new) = (timed_run(tree, plant, scratch / tree.name) for tree in (old_tree, ROOT))
        figure = f"{new_s:.1f} s; release 1.1 {old_s:.1f} s; {old_s / new_s:.1f} times as fast (goal {goal})"
        holds = old == new and old_s >= least * new_s
        met.append(report(f"{len(days):,} daily files, {what}", figure, holds, goal=old_s >= goal * new_s))
        (scratch / "days" / f"{last_day}.csv").write_text(last_text)
    return all(met)


def a_growing_file(scratch: Path, days: int) -> bool:
    """A mast's year beside ten of reanalysis, and a day more before each run. Each request is dated on its day."""
    texts = [text for _, text in mast_days(_TEN_YEARS_DAYS + days)]
    (scratch / "reanalysis.csv.gz").write_bytes(series_csv(winds(_TEN_YEARS_DAYS + days).secondary))
    log, location = scratch / "log.csv", str(scratch / "growing")
    plant = plant_on(scratch, site=log.name, secondary="reanalysis.csv.gz")
    first, *others = texts[_TEN_YEARS_DAYS - 365 : _TEN_YEARS_DAYS]
    log.write_text(first + "".join(text.partition("\n")[2] for text in others))
    first_mb, started = log.stat().st_size / 1e6, time.perf_counter()
    for day, text in enumerate(texts[_TEN_YEARS_DAYS:]):
        with log.open("a") as stream:
            stream.write(text.partition("\n")[2])
        assert enficc.run(plant, lake=location).status == "ok"
        lake = Lake(location)
        history = lake.history("daily")
        dated = replace(history.entries[-1], requested_at=datetime(2025, 1, 1, 12, tzinfo=UTC) + timedelta(days=day))
        lake.write_history("daily", replace(history, entries=[*history.entries[:-1], dated]))
        kept = prune(lake, DEFAULT_KEEP_LAST, remove=True).runs_kept
    parts = {part.name: _megabytes(part) for part in Path(location).iterdir() if part.is_dir()}
    sizes = ", ".join(f"{name} {mb:.1f}" for name, mb in sorted(parts.items()) if mb >= 0.1)
    print(f"        {first_mb:.1f} MB of log at first; {(time.perf_counter() - started) / days:.1f} s a day; {sizes}")
    whole = (
        Lake(location).fetch_input(Lake(location).find_run("daily").manifest.job.series_files[log.name])
        == log.read_bytes()
    )
    figure = f"{sum(parts.values()):.0f} MB in {kept} runs (target under {MOST_MB_IN_A_YEAR})"
    return report(f"{days} daily runs, pruned", figure, whole and sum(parts.values()) < MOST_MB_IN_A_YEAR)


def _megabytes(folder: Path) -> float:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 1e6


def main(days: int = 365, *, files: bool = True) -> bool:
    met = []
    with tempfile.TemporaryDirectory() as name, release_1_1() as old_tree:
        scratch = Path(name)
        if files:
            write_plant(scratch, 0, "wind-small")
            for tree in (old_tree, ROOT):  # Bytecode and kernels, as after an install and a first run.
                compileall.compile_dir(tree / "src", quiet=1)
                timed_run(tree, scratch / "plant-0.json", scratch / f"warm-{tree.name}")
            met.append(many_files(scratch, old_tree))
        if days:
            met.append(a_growing_file(scratch, days))
    return all(met)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-files", dest="files", action="store_false", help="leave out the daily files")
    parser.add_argument("--days", type=int, default=365, help="of the growing file; 0 leaves it out")
    sys.exit(not main(**vars(parser.parse_args())))
