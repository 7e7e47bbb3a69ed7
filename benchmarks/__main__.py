"""Every benchmark, in turn. Run it alone on the machine: `make benchmark`."""

import sys

from benchmarks import auctions, calibration, commands, models, reading

models_met, peer_seconds = models.main()
sys.exit(not all([models_met, auctions.main(peer_seconds), commands.main(), reading.main(), calibration.main()]))
