"""The wind models against a metered offshore farm: Lillgrund's efficiency at 9 m/s. Needs ../shared/data.

The layout, the curve and the measurements are DTU's, published with PyWake (MIT).
"""

import sys
from collections.abc import Collection

import numpy as np
import polars as pl

from benchmarks.common import ROOT, report
from enficc.base.channels import Floats
from enficc.pipeline.energy_model import switches_of
from enficc.plant.load import plant_from_mapping
from enficc.plant.schema import Plant
from enficc.wind.model import HubWeather, wind_production

DATA = ROOT.parent / "shared" / "data" / "wakes"
SPEED_M_S, STEP_DEG = 9.0, 0.5
# The measured directions are on the map's grid, whose north is this far clockwise of true north.
GRID_NORTH_DEG = -1.83
# Each measurement is a bin of directions, and each direction has a normal error.
BIN_DEG, DIRECTION_ERROR_DEG = 3, 3.3
PHYSICAL_LIMIT_PCT = 7


def farm(turbines: int | None = None, **settings: object) -> Plant:
    """The first so many turbines, with no losses. The curve is at whole m/s, as the manual advises."""
    maker, speeds = pl.read_csv(DATA / "lillgrund-curve.csv"), [*range(22), 25]
    columns = {name: np.interp(speeds, maker["speed_m_s"], maker[name], left=0) for name in maker.columns[1:]}
    kind = {
        "name": "2.3 MW",
        "hub_height_m": 65,
        "rotor_diameter_m": 92.6,
        "rated_power_kw": 2300,
        "rated_speed_m_s": 15,
        "cut_in_m_s": 3.5,
        "cut_out_m_s": 25,
        "curve": pl.DataFrame({"speed_m_s": speeds, **columns}).to_dicts(),
    }
    layout = pl.read_csv(DATA / "lillgrund-layout.csv")[:turbines].with_row_index("id", 1).cast({"id": pl.String})
    wind = {"offshore": True, "crs": "EPSG:32633", "turbine_types": [kind], "turbines": layout.to_dicts()}
    return plant_from_mapping(
        {
            "name": "Lillgrund",
            "technology": "wind",
            "cen_mw": 2.3 * layout.height,
            "ihf": 0,
            "location": {"latitude_deg": 55.51, "longitude_deg": 12.78, "elevation_m": 0},
            "wind": wind | settings,
        }
    ).plant


def _kw_per_turbine(plant: Plant, grid_deg: Floats, switches: Collection[str]) -> Floats:
    every = np.ones((1, len(grid_deg)))
    weather = HubWeather(SPEED_M_S * every, (grid_deg + GRID_NORTH_DEG) % 360 * every, 15 * every, 1013.25 * every)
    series_of = {turbine.id: 0 for turbine in plant.wind.turbines}
    return wind_production(plant, 0, weather, series_of, switches).energy_kwh / len(series_of)


def efficiencies(plant: Plant, switches: Collection[str]) -> pl.DataFrame:
    """By direction, the farm's power over that of as many free turbines: ``efficiency`` measured, and ``modelled``."""
    grid_deg = np.arange(0, 360, STEP_DEG)
    sharp = _kw_per_turbine(plant, grid_deg, switches) / _kw_per_turbine(farm(1), grid_deg, switches)
    measured = pl.read_csv(DATA / "lillgrund-efficiency.csv")
    in_bin_deg = np.arange(-BIN_DEG / 2, BIN_DEG / 2 + STEP_DEG, STEP_DEG)
    centres_deg = measured["direction_deg"].to_numpy()[:, None] + in_bin_deg
    apart_deg = (centres_deg[:, :, None] - grid_deg + 180) % 360 - 180
    weights = np.exp(-0.5 * (apart_deg / DIRECTION_ERROR_DEG) ** 2).sum(axis=1)
    return measured.with_columns(modelled=weights @ sharp / weights.sum(axis=1))


def excess_pct(table: pl.DataFrame) -> float:
    """Of the mean over all directions."""
    return 100 * (table["modelled"].mean() / table["efficiency"].mean() - 1)


def _described(table: pl.DataFrame) -> str:
    rms = np.sqrt(((table["modelled"] - table["efficiency"]) ** 2).mean())
    return f"{table['modelled'].mean():.3f}, {excess_pct(table):+.1f} %; RMS error by direction {rms:.3f}"


def main() -> bool:
    if not DATA.is_dir():
        print("skipped Lillgrund: it needs ../shared/data")
        return True
    plant = farm()
    switches = switches_of(plant, "physical")
    physical = efficiencies(plant, switches)
    met = report("Lillgrund, physical", _described(physical), abs(excess_pct(physical)) <= PHYSICAL_LIMIT_PCT)
    others = {
        "physical, with the roughness of open sea": efficiencies(farm(roughness_length_m=0.0002), switches),
        "physical, with large_farm off": efficiencies(plant, set(switches) - {"large_farm"}),
        "xm": efficiencies(plant, []),
    }
    for name, table in others.items():
        print(f"        {name}: {_described(table)}")
    print(f"        measured: {physical['efficiency'].mean():.3f} over {physical.height} directions")
    return met


if __name__ == "__main__":
    sys.exit(not main())
