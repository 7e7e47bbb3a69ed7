"""Our models beside their peers: ten years, one core, warm, from arrays to arrays.

Each side has its own process. Times are CPU times, and each ratio is given as its range over the rounds.
"""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from benchmarks.common import hours, peak_mb, reference_plant, report, wind_series
from enficc.demo.weather import sunshine
from enficc.plant.masts import targets_of
from enficc.plant.schema import Plant
from enficc.rules.firm_energy import Calendar

# Case: the ratio to reach, and the most by which the energy may differ from the peer's: in all for wind,
# whose peer is another model, and in any month for solar.
TARGETS = {
    "wind-large": (100, 0.05),
    "wind-two-types-two-masts": (25, 0.05),
    "wind-offshore-50": (25, 0.05),
    "solar-fixed": (10, 0.0001),
    "solar-bifacial-tracker": (15, 0.001),
}
MOST_TIMES_FOR_500 = 20
MOST_MB = 600
_ONE_CORE = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "POLARS_MAX_THREADS"), "1")


def wind_plant(case: str) -> Plant:
    content = reference_plant("wind-large").model_dump()
    farm = content["wind"]
    if case == "wind-offshore-50":
        farm["offshore"] = True
    if case == "wind-two-types-two-masts":
        mixed = reference_plant("wind-mixed").model_dump()
        content["series"] = mixed["series"]
        farm["turbine_types"].append(mixed["wind"]["turbine_types"][0] | {"name": "second"})
        for place, turbine in enumerate(farm["turbines"]):
            turbine |= {"mast": f"T{1 + place % 2}"} | ({"type": "second"} if place >= 30 else {})
    if case == "wind-500":
        farm["turbines"] = [
            turbine
            | {
                "id": f"{turbine['id']}{'x' * block}",
                "latitude_deg": turbine["latitude_deg"] + 0.05 * (block % 3),
                "longitude_deg": turbine["longitude_deg"] + 0.05 * (block // 3),
            }
            for block in range(10)
            for turbine in farm["turbines"]
        ]
    return Plant.model_validate(content)


def wind_call(case: str, side: str, years: int) -> tuple[Callable[[], Any], Callable[[Any], np.ndarray]]:
    from enficc.wind.model import HubWeather, wind_production

    plant = wind_plant(case)
    targets, frame = targets_of(plant)[0], wind_series(1, years)
    speed, direction, temp, pressure = (np.array([column.to_numpy()] * len(targets)) for column in frame.drop("time"))
    for row in range(1, len(targets)):
        noise = np.random.default_rng(row).normal(size=(2, frame.height))
        speed[row], direction[row] = (
            np.abs(speed[0] + 0.2 * noise[0]).round(2),
            (direction[0] + 5 * noise[1]).round(2) % 360,
        )
    if side == "peer":
        from tests.plain.pywake import jensen_1983_kwh

        return lambda: jensen_1983_kwh(plant, speed[0], direction[0]), lambda kwh: kwh
    series_of = {turbine: row for row, target in enumerate(targets) for turbine in target.turbine_ids}
    weather = HubWeather(speed, direction, temp, pressure)

    def after_wakes(production: Any) -> np.ndarray:
        """The peer has no electrical losses. Nor has it a large-farm effect, so offshore only the decay is kept."""
        if plant.wind.offshore:
            roughness_m = plant.wind.turbine_types[0].hub_height_m * np.exp(-0.5 / 0.04)
            farm = plant.wind.model_copy(update={"offshore": False, "roughness_length_m": roughness_m})
            production = wind_production(
                plant.model_copy(update={"wind": farm}), 0.1, weather, series_of, ["roughness"]
            )
        return production.chain["wakes"].kwh

    return lambda: wind_production(plant, 0.1, weather, series_of), after_wakes


def solar_call(case: str, side: str, years: int) -> tuple[Callable[[], Any], Callable[[Any], np.ndarray]]:
    plant, start_s = reference_plant(case), hours(years)
    ghi, temp = (column.to_numpy() for column in sunshine(1, start_s, plant.site).site.drop("time"))
    if side == "peer":
        from tests.plain.sam import sam_parameters
        from tests.plain.solar import pvlib_energy_kwh

        return afresh(lambda: pvlib_energy_kwh(plant, 0.1, start_s, ghi, temp), sam_parameters), lambda kwh: kwh
    from enficc.physics.sun import _nodes_rad
    from enficc.solar.diode_fit import fit_diode
    from enficc.solar.model import solar_production

    call = afresh(lambda: solar_production(plant, 0.1, start_s, ghi, temp), fit_diode, _nodes_rad)
    return call, lambda production: production.energy_kwh


def afresh(call: Callable[[], Any], *cached: Any) -> Callable[[], Any]:
    """With nothing kept from an earlier call."""

    def cleared() -> Any:
        for function in cached:
            function.cache_clear()
        return call()

    return cleared


def measure_here(case: str, side: str, years: int) -> dict[str, Any]:
    call, comparable = (wind_call if case.startswith("wind") else solar_call)(case, side, years)
    slow, times = years > 10 or (side == "peer" and case != "solar-fixed"), []
    for _ in range(3 if slow else 9):
        started = time.process_time()
        value = call()
        times.append(time.process_time() - started)
    monthly = Calendar(hours(years)).totals(comparable(value)).tolist()
    return {"seconds": min(times), "warm": times[1:], "mb": peak_mb(), "monthly": monthly}


def measure(case: str, side: str = "ours", years: int = 10) -> dict[str, Any]:
    command = [sys.executable, "-m", "benchmarks.models", case, side, str(years)]
    return json.loads(subprocess.run(command, env=os.environ | _ONE_CORE, stdout=subprocess.PIPE, check=True).stdout)


def span(values: Any, spec: str) -> str:
    return f"{min(values):{spec}} to {max(values):{spec}}"


def against_peers() -> tuple[bool, dict[str, float]]:
    met, peers = [], {}
    for case, (target, tolerance) in TARGETS.items():
        ours, peer = measure(case), measure(case, "peer")
        peers[case], ratios = peer["seconds"], np.divide.outer(peer["warm"], ours["warm"]).ravel()
        apart = np.abs(np.divide(ours["monthly"], peer["monthly"]) - 1).max()
        overall = sum(ours["monthly"]) / sum(peer["monthly"]) - 1
        agrees = (abs(overall) if case.startswith("wind") else apart) <= tolerance
        figure = f"{ours['seconds']:.3f} s, {ours['mb']:.0f} MB; peer {peer['seconds']:.2f} s, {peer['mb']:.0f} MB; "
        figure += f"{span(ratios, '.0f')} times (target {target}); energy {overall:+.4%}, worst month {apart:.4%}"
        fast = peer["seconds"] / ours["seconds"] >= target
        met.append(report(case, figure, fast and agrees and ours["mb"] <= MOST_MB))
    return all(met), peers


def with_ten_times_the_turbines() -> bool:
    times = measure("wind-500")["seconds"] / measure("wind-large")["seconds"]
    figure = f"{times:.1f} times (target under {MOST_TIMES_FOR_500})"
    return report("500 turbines against 50", figure, times < MOST_TIMES_FOR_500)


def over_a_century() -> None:
    for case in ("wind-large", "solar-bifacial-tracker"):
        grown = measure(case, years=100)
        times = grown["seconds"] / measure(case)["seconds"]
        print(f"        {case}, 100 years: {grown['seconds']:.2f} s, {times:.1f} times; {grown['mb']:.0f} MB")


def main() -> tuple[bool, dict[str, float]]:
    """Whether every target is met, and each peer's seconds."""
    (peers_met, peer_seconds), growth_met = against_peers(), with_ten_times_the_turbines()
    over_a_century()
    return peers_met and growth_met, peer_seconds


if __name__ == "__main__":
    if len(sys.argv) > 1:
        print(json.dumps(measure_here(sys.argv[1], sys.argv[2], int(sys.argv[3]))))
    else:
        sys.exit(not main()[0])
