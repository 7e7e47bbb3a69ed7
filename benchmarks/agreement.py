"""How far model xm is from XM's calculator on the reference cases. The tests hold it to the tolerances."""

import numpy as np
import polars as pl

import enficc
from benchmarks.common import CASES, ROOT
from enficc.rules.firm_energy import Calendar


def main() -> None:
    for folder in (CASES, ROOT.parent / "shared" / "reference" / "decade"):
        for plant in sorted(folder.glob("*.plant.json")):
            case = plant.name.removesuffix(".plant.json")
            ours = enficc.simulate(plant)
            our_kwh = ours["energy_kwh"].to_numpy()
            their_kwh = pl.read_csv(next(folder.glob(f"{case}.hourly.csv*")))["energy_kwh"].to_numpy()
            totals = Calendar(ours["time"].dt.epoch("s").to_numpy()).totals
            month = np.abs(totals(our_kwh) / totals(their_kwh) - 1).max()
            hours = np.abs(our_kwh - their_kwh) / their_kwh.max()
            print(
                f"        {folder.name} {case}: worst month {month:.5%}; worst hour {hours.max():.4%} of the peak, "
                f"{np.sum(hours > 1e-4)} hours over 0.01%"
            )


if __name__ == "__main__":
    main()
