"""Whole commands from a cold shell, with the compiled kernels already cached, beside release 1.1."""

import compileall
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.auctions import MIX, write_plant
from benchmarks.common import ROOT, best_seconds, report
from benchmarks.models import MOST_MB
from benchmarks.release import environment_of, release_1_1

_WITH_PEAK = (
    "import atexit, sys; from benchmarks.common import peak_mb; atexit.register(lambda: print(peak_mb())); "
    "from enficc.cli.main import main; main()"
)


def seconds(tree: Path, *arguments: str) -> float:
    command = [sys.executable, "-m", "enficc", *arguments]
    return best_seconds(lambda: subprocess.run(command, env=environment_of(tree), capture_output=True, check=True), 1)[
        0
    ]


def cold_run(plant: Path, old_tree: Path, case: str) -> bool:
    lake = plant.with_name("lake")
    arguments = ["run", str(plant), "--lake", str(lake)]
    times: dict[Path, list[float]] = {old_tree: [], ROOT: []}
    for tree in list(times) * 6:
        times[tree].append(seconds(tree, *arguments))
        shutil.rmtree(lake)
    old_s, new_s = (statistics.median(own[1:]) for own in times.values())  # The first may compile the kernels.
    measured = subprocess.run([sys.executable, "-c", _WITH_PEAK, *arguments], capture_output=True, check=True)
    mb = float(measured.stdout.splitlines()[-1])
    shutil.rmtree(lake)
    figure = f"{new_s:.2f} s, {mb:.0f} MB; release 1.1 {old_s:.2f} s; {old_s / new_s:.2f} times as fast (goal 1.3)"
    return report(f"enficc run, {case}", figure, new_s < 4 and mb <= MOST_MB, goal=old_s >= 1.3 * new_s)


def main() -> bool:
    median = statistics.median(seconds(ROOT, "--help") for _ in range(9))
    met = [report("enficc --help", f"{median:.2f} s", median < 0.4, goal=median < 0.3)]
    with tempfile.TemporaryDirectory() as scratch, release_1_1() as old_tree:
        for tree in (old_tree, ROOT):
            compileall.compile_dir(tree / "src", quiet=1)
        for number, case in enumerate(MIX):
            write_plant(Path(scratch), number, case)
            met.append(cold_run(Path(scratch, f"plant-{number}.json"), old_tree, case))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
