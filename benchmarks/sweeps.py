"""Sweeps beside the peers: `python -m benchmarks.sweeps [DESIGNS [CASE]]`. From the plant file to the page, warm.

The target is 1,000 designs in the time of 5 runs of a peer. The worst case, and a smaller sweep, are only measured.
"""

import sys
import tempfile
import time
import warnings
from pathlib import Path

import polars as pl
import yaml

import enficc
from benchmarks import models
from benchmarks.common import hours, reference_plant, report, wind_series
from enficc.demo import weather

DESIGNS, PEER_RUNS = 1000, 5
CASES = ("solar-bifacial-tracker", "wind-large")
USUAL, WORST = "usual", "worst"


def plant_file(case: str, folder: Path) -> Path:
    """On a secondary series, so that each hub height has a series of its own."""
    plant = reference_plant(case)
    frame: pl.DataFrame = wind_series(1) if plant.wind else weather.sunshine(1, hours(), plant.site).site
    frame.write_parquet(folder / f"{case}.parquet")
    source = {"files": f"{case}.parquet"} | ({"height_m": 100, "shear_exponent": 0.14} if plant.wind else {})
    content = plant.model_dump(mode="json", exclude_defaults=True) | {"series": {"secondary": [source]}}
    path = folder / f"{case}.yaml"
    path.write_text(yaml.safe_dump(content))
    return path


def grids(case: str, designs: int) -> dict[str, dict[str, list[float]]]:
    """A usual study, and the worst case: one in which no two designs have the same light or the same wakes."""
    if case.startswith("solar"):
        angles = [60 - 0.5 * step for step in range(max(designs // 20, 1))]
        ratios = [round(1.1 + 0.05 * step, 2) for step in range(10)]
        return {
            USUAL: {"max_rotation_deg": angles, "dc_ac_ratio": ratios, "soiling_pct": [1, 3]},
            WORST: {"max_rotation_deg": [round(60 - 0.02 * step, 2) for step in range(designs)]},
        }
    plant = reference_plant(case)
    kind = plant.wind.turbine_types[0]
    turbines = {
        "hub_height_m": [kind.hub_height_m + 2 * step for step in range(max(designs // 50, 1))],
        "rotor_diameter_m": [kind.rotor_diameter_m - step for step in range(10)],
    }
    return {
        USUAL: turbines | {"connection_limit_mw": [plant.cen_mw * share for share in (0.8, 0.85, 0.9, 0.95, 1)]},
        WORST: turbines | {"turbine_count": [46, 47, 48, 49, 50]},
    }


def measure(plant: Path, vary: dict[str, list[float]]) -> tuple[float, str]:
    lake = plant.with_name("lake")
    enficc.sweep(plant, {key: values[-1] for key, values in vary.items()}, lake=lake)
    started, cpu_started = time.perf_counter(), time.process_time()
    rows = enficc.sweep(plant, vary, lake=lake)
    seconds, cpu_seconds = time.perf_counter() - started, time.process_time() - cpu_started
    assert all(row["status"] == "ok" for row in rows), "an impossible design costs nothing, and would flatter the time"
    return seconds, f"{len(rows):,} designs in {seconds:.1f} s, {cpu_seconds:.1f} s of CPU"


def main(peer_seconds: dict[str, float] | None = None, designs: int = DESIGNS, cases: tuple[str, ...] = CASES) -> bool:
    met, peers = [], dict(peer_seconds or {})
    with tempfile.TemporaryDirectory() as scratch, warnings.catch_warnings(action="ignore", category=UserWarning):
        for case in cases:
            plant = plant_file(case, Path(scratch))
            for name, vary in grids(case, designs).items():
                what, (seconds, figure) = f"sweep of {case}, {name} ({', '.join(vary)})", measure(plant, vary)
                if designs >= DESIGNS:
                    peer = peers[case] = peers.get(case) or models.measure(case, "peer")["seconds"]
                    figure += f"; {seconds / peer:.1f} runs of the peer, at {peer:.1f} s each (target {PEER_RUNS})"
                if designs >= DESIGNS and name == USUAL:
                    met.append(report(what, figure, seconds < PEER_RUNS * peer))
                else:
                    print(f"        {what}: {figure}", flush=True)
    return all(met)


if __name__ == "__main__":
    size = int(sys.argv[1]) if len(sys.argv) > 1 else DESIGNS
    sys.exit(not main(designs=size, cases=tuple(sys.argv[2:]) or CASES))
