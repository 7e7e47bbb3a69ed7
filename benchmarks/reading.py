"""Reading and resampling 10-minute data beside a bare polars.read_csv, and settling a market likewise."""

import json
import subprocess
import sys
import tempfile
from datetime import date, datetime
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.common import best_seconds, hours, peak_mb, report
from enficc.base.channels import COLUMN
from enficc.demo import weather
from enficc.market.evaluation import evaluate
from enficc.readers.options import ReadOptions
from enficc.readers.reading import Reader
from enficc.readers.source import join_readings, read_file
from enficc.series.hourly import to_hourly

MOST_TIMES_A_BARE_READ = 5


def write_mast(path: Path, layout: str, years: int) -> None:
    records = weather.mast_records(1, weather.trade_winds(1, hours(years)).site)
    if layout == "formato-21.1":
        time = pl.col("time").dt
        parts = {
            "Año": time.year(),
            "Mes": time.month(),
            "Día": time.day(),
            "Hora": time.hour(),
            "Minuto": time.minute(),
        }
        values = {"Velocidad del viento (m/s)": pl.nth(1), "Dirección del viento [Grados]": pl.nth(5)}
        records = records.select(Planta=pl.lit("Sintética"), **parts, **values)
    records.write_csv(path, datetime_format="%Y-%m-%d %H:%M:%S", float_precision=2)


def read_and_resample(path: Path) -> int:
    """Every sensor in the file, to hourly means."""
    readings = list(read_file(path.read_bytes(), path.name, Reader("site", ReadOptions(), -5, list(COLUMN))))
    left, _ = join_readings(readings, "site")
    while left:
        batch = {channel.variable: channel for channel in left}
        frame, _ = to_hourly(batch, 2 / 3)
        left = [channel for channel in left if channel not in batch.values()]
    return frame.height


def measure_here(path: Path) -> dict[str, float]:
    idle_mb = peak_mb()
    read_and_resample(path)
    mb = peak_mb() - idle_mb
    seconds, _ = best_seconds(lambda: read_and_resample(path), 7)
    return {"seconds": seconds, "mb": mb, "bare": best_seconds(lambda: pl.read_csv(path), 7)[0]}


def measure_masts(folder: Path) -> list[bool]:
    met = []
    for layout in ("logger", "formato-21.1"):
        figures = []
        for years in (3, 30):
            write_mast(path := folder / "mast.csv", layout, years)
            command = [sys.executable, "-m", "benchmarks.reading", str(path)]
            figures.append(json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout))
        short, long = figures
        ratio, slower, larger = (
            long["seconds"] / long["bare"],
            long["seconds"] / short["seconds"],
            long["mb"] / short["mb"],
        )
        figure = f"{long['seconds']:.2f} s, {ratio:.1f} times a bare read of {long['bare']:.3f} s"
        met.append(report(f"{layout}, 30 years", figure, ratio <= MOST_TIMES_A_BARE_READ))
        figure = f"{slower:.1f} times the time, {larger:.1f} times the memory ({long['mb']:.0f} MB)"
        met.append(report(f"{layout}, 30 years over 3", figure, slower <= 12 and larger <= 12))
    return met


def measure_settlement(folder: Path) -> bool:
    plants = pl.DataFrame({"plant_id": [f"plant-{number}" for number in range(300)]})
    stamps = pl.datetime_range(datetime(2025, 1, 1), datetime(2026, 1, 1), "1h", closed="left", eager=True)
    availability = plants.join(stamps.to_frame("time"), how="cross", maintain_order="left_right")
    year = {"start_date": date(2025, 1, 1), "end_date": date(2025, 12, 31)}
    tables = {
        "availability": availability.with_columns(
            availability_kw=np.random.default_rng(0).uniform(0, 9000, availability.height)
        ),
        "obligations": plants.with_columns(**year, obligation_kwh_day=100_000.0, price_usd_kwh=0.02),
        "contracts": plants.select(
            seller_id="plant_id", buyer_id=pl.col("plant_id").reverse(), **year, energy_kwh_day=5000.0
        ),
        "exchange_rates": pl.DataFrame({"date": stamps.dt.date().unique(), "trm_cop_usd": 4100.25}),
    }
    paths = {name: folder / f"{name}.csv" for name in tables}
    for name, frame in tables.items():
        frame.write_csv(paths[name], datetime_format="%Y-%m-%d %H:%M:%S", float_precision=2)

    def settle() -> int:
        inputs = {name: (path.name, path.read_bytes()) for name, path in paths.items()}
        return evaluate("settle", inputs, {}).tables["rrid"].height

    seconds, days = best_seconds(settle, 7)
    bare, _ = best_seconds(lambda: [pl.read_csv(path) for path in paths.values()], 7)
    figure = f"{seconds:.2f} s, {seconds / bare:.1f} times a bare read of {bare:.3f} s"
    holds = days == 300 * 365 and seconds <= 8 * bare
    return report("settling 300 plants for a year", figure, holds, goal=seconds <= MOST_TIMES_A_BARE_READ * bare)


def main() -> bool:
    with tempfile.TemporaryDirectory() as scratch:
        return all([*measure_masts(Path(scratch)), measure_settlement(Path(scratch))])


if __name__ == "__main__":
    if len(sys.argv) > 1:
        print(json.dumps(measure_here(Path(sys.argv[1]))))
    else:
        sys.exit(not main())
