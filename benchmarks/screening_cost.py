"""What screening adds to a sound plant's run, from its files to the lake, in a process that is already warm."""

import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any
from unittest import mock

import enficc
from benchmarks.common import report
from enficc.demo.plants import write_plants
from enficc.pipeline import stages

_SCREENING = [
    (stages, "screen"),
    (stages, "with_doubts"),
    (stages, "without_made_up_values"),
    (stages, "without_copies"),
]


def _seconds(plant: Path, lake: Path) -> tuple[float, float]:
    """Of the whole run, and of its screening."""
    spent = []

    def timed(function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            started = time.perf_counter()
            value = function(*arguments)
            spent.append(time.perf_counter() - started)
            return value

        return call

    with ExitStack() as patches:
        for module, name in _SCREENING:
            patches.enter_context(mock.patch.object(module, name, timed(getattr(module, name))))
        started = time.perf_counter()
        enficc.run(plant, lake=lake)
        return time.perf_counter() - started, sum(spent)


def main() -> bool:
    met = []
    with tempfile.TemporaryDirectory() as folder:
        write_plants(Path(folder))
        for name in ("wind-farm", "bifacial-solar", "secondary-only"):
            whole, part = min(_seconds(Path(folder, f"{name}.yaml"), Path(folder, f"lake-{turn}")) for turn in range(7))
            added = part / (whole - part)
            met.append(report(f"screening {name}", f"{1000 * part:.0f} ms, which adds {added:.1%}", added <= 0.1))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
