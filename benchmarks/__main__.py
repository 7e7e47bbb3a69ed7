"""Every benchmark, in turn. Run it alone on the machine: `make benchmark`."""

import sys

from benchmarks import (
    agreement,
    auctions,
    calibration,
    commands,
    meter,
    models,
    modules,
    reading,
    screening,
    screening_cost,
    sweeps,
)

agreement.main()
models_met, peer_seconds = models.main()
met = [models_met, auctions.main(peer_seconds), sweeps.main(peer_seconds)]
met += [one.main() for one in (commands, reading, screening_cost, screening, calibration, meter, modules)]
sys.exit(not all(met))
