"""The room in which the kernel of ``wakes`` works on a batch of hours. Each call has its own."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from enficc.base.channels import Floats
from enficc.wind.farm_arrays import Groups, Indices, Turbines

LANES_AT_ONCE = 8
_LANES = 17 * LANES_AT_ONCE  # Rows of a power of two would compete for the same lines of the cache.


class Wind(NamedTuple):
    """A batch's free wind and its wakes' shape, by [group, lane]. One more row is spare, for a blend of them."""

    speed: Floats
    direction_deg: Floats
    sin: Floats
    cos: Floats
    thrust_factor: Floats
    power_factor: Floats
    strength: Floats
    """The square of the deficit just behind a rotor."""
    radius_m: Floats
    decay: Floats
    heading: Floats
    """[group]: the sine and cosine of a middle direction, and a bound on the chord from it to any lane's."""


class Ranks(NamedTuple):
    order: Indices
    key: Floats
    at_start: Indices
    """[position]: its rank in the batch's first lane, and in its last."""
    at_end: Indices
    leader: Indices
    """[lane]"""
    slot: Indices
    """[position, lane], as is the radius of the rotor there."""
    rotor_m: Floats


class Source(NamedTuple):
    """The position that is casting its wake, by lane."""

    lanes: int
    sin: Floats
    cos: Floats
    radius_m: Floats
    decay: Floats
    strength: Floats
    heading: tuple[float, float, float]


class Flow(NamedTuple):
    """By [position, lane]."""

    free: Floats
    deficit_2: Floats
    waked: Floats
    """[lane]: 0 where a thrust coefficient exceeds 1, and otherwise 1."""
    strength: Floats
    """[lane]: of the source's wake, where that is not its group's."""
    merged_into: Indices
    """[lane]"""
    near: NDArray[np.uint8]
    """[position]: 1 if the source's wake may touch it."""
    near_by_eights: NDArray[np.uint64]
    """The same bytes, to pass quickly over the many that it cannot."""
    targets: Indices


def _rows(*shape: int) -> Floats:
    """Rows of lanes, each starting on a line of the processor's cache."""
    size = math.prod(shape) * _LANES
    room = np.ones(size + LANES_AT_ONCE)
    skip = -(room.ctypes.data // room.itemsize) % LANES_AT_ONCE
    return room[skip : skip + size].reshape(*shape, _LANES)


def room_for_wind(groups: Groups) -> Wind:
    """Working arrays for a batch's wind, with each group's rotor radius and wake decay filled in."""
    wind = Wind(*_rows(len(Wind._fields), len(groups.series) + 1))
    wind.radius_m[:] = np.append(groups.radius_m, groups.radius_m[0])[:, None]
    wind.decay[:] = np.append(groups.decay, groups.decay[0])[:, None]
    return wind


def room_for_ranks(turbines: Turbines, groups: Groups) -> Ranks:
    """Working arrays for the ranking, which starts as declared, with each turbine in its own slot."""
    own = np.arange(len(turbines.group), dtype=np.uint32)
    slot = np.repeat(own[:, None], _LANES, axis=1)
    leader = np.zeros(_LANES, np.uint32)
    return Ranks(own, np.empty(len(own)), own.copy(), own.copy(), leader, slot, groups.radius_m[turbines.group[slot]])


def room_for_flow(count: int) -> Flow:
    """Working arrays for a batch's speeds and deficits.

    Args:
        count: Of turbines, neighbours' included.
    """
    free, deficit_2 = _rows(2, count)
    waked, strength = _rows(2)
    merged_into = np.zeros(_LANES, np.uint32)
    targets = np.zeros(count, np.uint32)
    by_eights = np.zeros(count // 8 + 1, np.uint64)
    return Flow(free, deficit_2, waked, strength, merged_into, by_eights.view(np.uint8), by_eights, targets)
