"""Every benchmark, in turn. Run it alone on the machine: `make benchmark`. It fails only on a regression."""

import sys

from benchmarks import (
    agreement,
    auctions,
    calibration,
    commands,
    daily,
    el_paso,
    meter,
    models,
    modules,
    offshore,
    reading,
    real_short_months,
    screening,
    screening_cost,
    screening_real,
    sweeps,
    workbench,
)
from benchmarks.common import GOALS_MISSED

agreement.main()
models_met, peer_seconds = models.main()
met = [models_met, auctions.main(peer_seconds), sweeps.main(peer_seconds)]
met += [one.main() for one in (commands, daily, reading, screening_cost, screening, calibration, meter, modules)]
met += [offshore.main(), el_paso.main(), real_short_months.main()]
met += [screening_real.main(), workbench.main()]
print("Goals still missed:" if GOALS_MISSED else "No goal is missed.", *GOALS_MISSED, sep="\n  ")
sys.exit(not all(met))
