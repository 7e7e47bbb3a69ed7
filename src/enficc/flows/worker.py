"""What runs on a Dask worker. It needs the lake and, if it can see them, the series; it never calls Prefect."""

import atexit
import gc
from functools import cache

from enficc.base.constants import METHOD_VERSION, VERSION
from enficc.base.errors import InputError
from enficc.flows import RETRY_DELAYS_S
from enficc.lake.lake import Lake
from enficc.lake.manifest import from_json, to_json
from enficc.runs import inputs, one_plant
from enficc.runs.auction import with_retries
from enficc.runs.one_plant import Request

RELEASE = (VERSION, METHOD_VERSION)


def compute_plant(request_json: bytes, lake_location: str, release: tuple[str, int]) -> bytes | None:
    """An outcome as JSON, or None where the series cannot be read from here as they were stamped."""
    if tuple(release) != RELEASE:  # It joined after the cluster was checked.
        raise InputError("dask_other_release.late", value=release_name(*RELEASE), wanted=release_name(*release))
    _spare_the_collector()
    lake = with_retries(lambda: Lake(lake_location), RETRY_DELAYS_S)
    asked = from_json(Request, request_json, lake_location)
    try:
        request = inputs.read_inputs(asked, lake)
    except InputError:
        return None
    return to_json(with_retries(lambda: one_plant.execute(request, lake), RETRY_DELAYS_S))


@cache
def _spare_the_collector() -> None:
    """The libraries leave many long-lived objects; scanning them as they load and at exit costs seconds."""
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)


def release_name(version: str, method_version: int) -> str:
    return f"{version}/{method_version}"
