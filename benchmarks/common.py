"""What the benchmarks share: the reference plants on ten years of weather, timing and memory."""

import resource
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from enficc.demo import weather
from enficc.plant.load import load_plant
from enficc.plant.schema import Plant

ROOT = Path(__file__).parent.parent
CASES = ROOT / "tests" / "reference" / "month"
ENFICC = str(Path(sys.executable).with_name("enficc"))
GOALS_MISSED: list[str] = []


def reference_plant(name: str) -> Plant:
    return load_plant(str(CASES / f"{name}.plant.json")).plant


def hours(years: int = 10) -> np.ndarray:
    return weather.hours_between("2000-12-01", f"{2000 + years}-12-01")


def wind_series(seed: int, years: int = 10) -> pl.DataFrame:
    """Synthetic. Directions are spread evenly and given to two decimals: the hardest case for reusing geometry."""
    frame = weather.trade_winds(seed, hours(years)).site
    turning = np.cumsum(np.random.default_rng(seed).normal(0, 12, frame.height)) % 360
    return frame.with_columns(wind_direction_deg=turning).with_columns(pl.selectors.float().round(2))


def best_seconds(work: Callable[[], Any], repeats: int) -> tuple[float, Any]:
    """The fastest of some calls, and the last one's value."""
    best = np.inf
    for _ in range(repeats):
        started = time.perf_counter()
        value = work()
        best = min(best, time.perf_counter() - started)
    return best, value


def peak_mb() -> float:
    """This process's own: ru_maxrss would include what it inherited from its parent."""
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def report(what: str, figure: str, holds: bool, *, goal: bool = True) -> bool:
    """A figure that does not hold is a regression. One may hold, and still be short of its ``goal``."""
    print(f"{'FAILED' if not holds else 'ok    ' if goal else 'short '}  {what}: {figure}", flush=True)
    if holds and not goal:
        GOALS_MISSED.append(f"{what}: {figure}")
    return holds
