"""The eight functions of ``enficc.stages`` as Prefect tasks, under the same names and with the same arguments.

Each publishes what it found as an artifact, and tries again after a store's or a lock's passing failure.
"""

from enficc.flows.stage_tasks import (
    correlate,
    extrapolate,
    firm_energy,
    ingest,
    model_energy,
    resample,
    validate,
    write,
)

__all__ = ["correlate", "extrapolate", "firm_energy", "ingest", "model_energy", "resample", "validate", "write"]
