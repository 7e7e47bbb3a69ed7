"""Whole commands from a cold shell, with the compiled kernels already cached."""

import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.auctions import MIX, write_plant
from benchmarks.common import ENFICC, best_seconds, report
from benchmarks.models import MOST_MB

_WITH_PEAK = (
    "import atexit, sys; from benchmarks.common import peak_mb; atexit.register(lambda: print(peak_mb())); "
    "from enficc.cli.main import main; main()"
)


def main() -> bool:
    def seconds(*arguments: str) -> float:
        return best_seconds(lambda: subprocess.run([ENFICC, *arguments], capture_output=True, check=True), 1)[0]

    median = statistics.median(seconds("--help") for _ in range(9))
    met = [report("enficc --help", f"{median:.2f} s", median < 0.3)]
    with tempfile.TemporaryDirectory() as scratch:
        lake = Path(scratch, "lake")
        for number, case in enumerate(MIX):
            write_plant(Path(scratch), number, case)
            arguments = ["run", f"{scratch}/plant-{number}.json", "--lake", str(lake)]
            seconds(*arguments)  # Compiles the kernels, if this is their first use.
            shutil.rmtree(lake)
            measured = subprocess.run([sys.executable, "-c", _WITH_PEAK, *arguments], capture_output=True, check=True)
            mb = float(measured.stdout.splitlines()[-1])
            times = []
            for _ in range(5):
                shutil.rmtree(lake)
                times.append(seconds(*arguments))
            shutil.rmtree(lake)
            median = statistics.median(times)
            met.append(report(f"enficc run, {case}", f"{median:.1f} s, {mb:.0f} MB", median < 4 and mb <= MOST_MB))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
