"""Every benchmark, in turn. Run it alone on the machine: `make benchmark`."""

import sys

from benchmarks import agreement, auctions, calibration, commands, models, reading

agreement.main()
models_met, peer_seconds = models.main()
sys.exit(not all([models_met, auctions.main(peer_seconds), commands.main(), reading.main(), calibration.main()]))
