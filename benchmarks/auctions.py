"""Auctions of 20 and 200 plants with distinct series, from files to the lake, through `enficc auction`."""

import gzip
import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from datetime import datetime
from pathlib import Path

import polars as pl
import psutil

from benchmarks.common import ENFICC, hours, reference_plant, report, wind_series
from enficc.demo import weather
from enficc.demo.plants import series_csv
from enficc.flows.server import own_server

# Of every 20 plants.
MIX = {"solar-bifacial-tracker": 12, "solar-fixed": 5, "wind-large": 3}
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


def write_auction(folder: Path, plants: int) -> None:
    folder.mkdir()
    cases = [case for case, count in MIX.items() for _ in range(count)]
    for number in range(plants):
        write_plant(folder, number, cases[number % len(cases)])


def watched(command: list[str], environment: dict[str, str]) -> tuple[float, float, float, bytes]:
    """Seconds, the peak MB of the whole process tree, the least busy core's share, and the output."""
    with tempfile.TemporaryFile() as output:
        psutil.cpu_percent(percpu=True)
        started, peak = time.perf_counter(), 0
        process = psutil.Popen(command, env=os.environ | environment, stdout=output, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(
                    peak, sum(member.memory_info().rss for member in (process, *process.children(recursive=True)))
                )
            with suppress(psutil.TimeoutExpired):
                process.wait(0.25)
        seconds, busy = time.perf_counter() - started, min(psutil.cpu_percent(percpu=True)) / 100
        output.seek(0)
        return seconds, peak / 2**20, busy, output.read()


def main(peer_seconds: dict[str, float] | None = None) -> bool:
    figures = {}
    with tempfile.TemporaryDirectory() as scratch, own_server() as url:
        for plants in (20, 200):
            folder = Path(scratch, f"auction-{plants}")
            write_auction(folder, plants)
            command = [ENFICC, "auction", str(folder), "--lake", f"{folder}-lake", "--json"]
            seconds, mb, busy, output = watched(command, {"PREFECT_API_URL": url})
            if [result["status"] for result in json.loads(output)] != ["ok"] * plants:
                raise RuntimeError(f"not every plant has a figure: {output[:500]!r}")
            figures[plants] = seconds, mb
            print(
                f"        {plants} plants: {seconds:.1f} s, {mb:.0f} MB in all processes, "
                f"each core at least {busy:.0%} busy"
            )
        again, _, _, repeated = watched(command, {"PREFECT_API_URL": url})
    (few_s, few_mb), (many_s, many_mb) = figures.values()
    met = [
        report("time, 200 plants over 20", f"{many_s / few_s:.1f} times", many_s <= 11 * few_s),
        report("memory, 200 plants over 20", f"{many_mb / few_mb:.2f} times", many_mb <= 1.15 * few_mb),
        report("least busy core at 200", f"{busy:.0%}", busy >= 0.75),
        report(
            "unchanged rerun",
            f"{again:.1f} s, {again / many_s:.1%} of the first",
            again < many_s / 10 and repeated == output,
        ),
    ]
    if peer_seconds is not None:
        peers_s = sum(10 * count * peer_seconds[case] for case, count in MIX.items()) / 2
        met.append(
            report(
                "200 plants",
                f"{many_s:.1f} s; peers' models alone {peers_s:.0f} s; {peers_s / many_s:.1f}x (target 8x)",
                peers_s >= 8 * many_s,
            )
        )
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
