"""What every analysis starts from: a plant computed from its own files, with nothing written."""

from collections.abc import Sequence

from enficc.base import files
from enficc.base.errors import Rejection
from enficc.pipeline.energy_model import Model
from enficc.pipeline.request import make_job
from enficc.pipeline.stages import Computation, compute
from enficc.plant.load import load_plant


def study(
    location: str, *, model: Model = "xm", site: Sequence[str] = (), secondary: Sequence[str] = ()
) -> Computation:
    """Raises ``Rejection`` if the plant has no figure to analyse."""
    job = make_job(load_plant(location), model=model, site=site, secondary=secondary)
    done = compute(job, files.fetch_original)
    if done.result.status == "rejected":
        raise Rejection(done.result.findings[0].at(location))
    return done
