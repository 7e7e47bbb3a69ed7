"""The dataflow, stage by stage: eight functions from value to value. ``enficc.run`` goes through the same ones.

    measured = stages.ingest(plant, site=frame)
    valid = stages.validate(measured)
    hourly = stages.resample(valid)
    paired = stages.correlate(hourly)
    series = stages.extrapolate(paired)
    energy = stages.model_energy(series)
    firm = stages.firm_energy(energy)
    result = stages.write(firm, "data/lake")

Each value has ``table``, ``schema`` and ``findings``, and ``replace`` puts a table of your own in its place.
"""

from dataclasses import replace
from datetime import UTC, datetime

from enficc.base.constants import DEFAULT_LAKE
from enficc.base.errors import InputError
from enficc.base.files import HeldFiles
from enficc.lake.lake import Lake
from enficc.lake.official import is_official
from enficc.lake.portable import with_portable_names
from enficc.pipeline import stages as pipeline
from enficc.pipeline.arguments import Location, PlantArgument, SeriesArgument, location_of, plant_of, with_sides
from enficc.pipeline.computation import Computation
from enficc.pipeline.energy_model import Model
from enficc.pipeline.request import make_job, require_known
from enficc.pipeline.result import Method, Result
from enficc.pipeline.stages import correlate, extrapolate, firm_energy, model_energy, resample, validate
from enficc.pipeline.values import Energy, Firm, Hourly, Measured, Paired, Series, Valid
from enficc.plant.inputs import inputs_of
from enficc.runs import one_plant
from enficc.runs.one_plant import OF_THE_REQUEST, KeptRequest, Request

__all__ = ["correlate", "extrapolate", "firm_energy", "ingest", "model_energy", "resample", "validate", "write"]
# The values' classes, for annotations.
__all__ += ["Energy", "Firm", "Hourly", "Measured", "Paired", "Series", "Valid"]


def ingest(
    plant: PlantArgument | KeptRequest,
    *,
    site: SeriesArgument = None,
    secondary: SeriesArgument = None,
    declared: SeriesArgument = None,
    model: Model = "xm",
    method: Method = "creg-2023",
) -> Measured:
    """Check the plant, and read each of its sources into our units and onto its clock.

    Args:
        plant: A plant file's path, its content as a dict, or what ``load_plant`` gave.
        site: Measurements in the place of the plant's own site data: a path, a pandas, Polars or Arrow frame, or a
            list of those. A frame has the headers and stamps that a file may have, and is read under the source's
            keys. Where the plant has several such sources, give a dict by their names, or a list with one for each.
        secondary: Likewise. Each replaces only its own side.
        declared: Likewise, for a finished hourly series.
        model: ``xm`` gives the operator's figure; ``physical`` puts its departures right.
        method: ``creg-201`` is the solar method of 2017.

    Returns:
        A row per sensor and sample.

    Raises:
        InputError: An argument is wrong, or a file or a frame cannot be read.
    """
    if isinstance(plant, KeptRequest):  # A flow's, whose inputs are in the lake already.
        return pipeline.ingest(with_portable_names(plant.request.job), plant, parse=plant.parse)
    require_known(model, method)
    loaded = with_sides(plant_of(plant), site=site, secondary=secondary, declared=declared)
    held = HeldFiles({})  # So that what is written is what was read, even if a file changes meanwhile.
    job = make_job(loaded, model=model, method=method, keep=held.keep)
    done = Measured.opened(pipeline.ingest(with_portable_names(job), held))
    return Measured(replace(done, originals=inputs_of(loaded)))


def write(firm: Firm, lake: Location = DEFAULT_LAKE, *, official: bool | None = None) -> Result:
    """Store the inputs, any replaced tables and every table of the run, and show it in the lake's ``current/``.

    Args:
        firm: What ``firm_energy`` gave.
        lake: A folder or an s3:// address. It is made if it is not there.
        official: Whether ``official/`` shows it too. Unless you say, it does for model ``xm`` and the 2023 method on
            the plant's own sources with no table replaced, and any other run is a what-if.

    Returns:
        The result, whose ``status`` is ``ok`` or ``rejected``.

    Raises:
        InputError: An argument is wrong, or the lake cannot be written.
    """
    done = Firm.opened(firm, "write")
    job = done.job
    if official not in (None, True, False):
        raise InputError("unknown_choice", what="official", value=str(official), choices=["True", "False", "None"])
    if official and not is_official(job.model, job.method, own_sources=True):
        raise InputError("cannot_be_official", model=job.model, method=job.method)
    done.originals.require_lake_apart(location := location_of(lake, "lake"))
    opened = Lake(location, create=True)
    request = done.fetch.request if isinstance(done.fetch, KeptRequest) else _kept_in(opened, done, official)
    of_the_run = [finding for finding in done.result.findings if finding.code not in OF_THE_REQUEST]
    done = replace(done, result=replace(done.result, findings=of_the_run))
    return one_plant.figure_or_raise(one_plant.execute(request, opened, done).result)


def _kept_in(lake: Lake, done: Computation, official: bool | None) -> Request:
    job = done.job
    copied = [found for file in job.inputs if (found := lake.keep_input(file, done.fetch(file)))]
    if official is None:
        official = not job.replacements and not any(finding.code in OF_THE_REQUEST for finding in job.findings)
    return Request(job, datetime.now(UTC), own_sources=official, copied=copied)
