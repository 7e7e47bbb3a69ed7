"""A farm and its weather as the arrays that the kernel of ``wakes`` takes, and what it gives."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from enficc.base.channels import Floats, Mask

# Unsigned, which spares a test for negative indices at every look-up.
Indices = NDArray[np.uint32]

LOOKUP_STEPS_PER_M_S = 32


class Turbines(NamedTuple):
    group: Indices
    east_m: Floats
    """[k, j]: of j in the plane about k."""
    north_m: Floats
    level_m: Floats
    speed_ups: Floats
    """[turbine, sector]"""
    rated_kw: Floats
    """0 for a neighbour's, which earns nothing."""
    cable_loss: Floats


class Groups(NamedTuple):
    series: Indices
    radius_m: Floats
    decay: Floats
    large_farm: Floats
    """[group, metres downwind]; no columns where there is no such effect."""
    widest: tuple[float, float]
    """The largest radius and decay."""
    narrowest: tuple[float, float]
    """The most by which a wake starts narrower than a rotor that it may cover, and the least decay."""


class Pieces(NamedTuple):
    """Piecewise cubics, one per group."""

    first_piece: Indices
    """[group, speed × LOOKUP_STEPS_PER_M_S]"""
    rows: Floats
    """[piece]: its start, its end, and its coefficients from the cube down."""


class GroupWeather(NamedTuple):
    """[series, hour], and [group, hour] for the factors."""

    speed_m_s: Floats
    direction_deg: Floats
    thrust_factor: Floats
    power_factor: Floats


class HourOrder(NamedTuple):
    """The order in which the hours are taken. Hours whose keys are close have directions that are close."""

    hours: Indices
    key_deg: Floats
    """[hour], as is the line along which turbines are ranked, clockwise from north."""
    line_deg: Floats


class WakeOptions(NamedTuple):
    xm_ranking: bool
    ranks_matter: bool
    even_wind: bool
    """Every turbine has its series' speed: no terrain, and no large-farm effect."""
    true_overlap: bool
    cascade: bool
    highest_thrust: float
    grid_factor: float


class Output(NamedTuple):
    steps_kw: Floats
    """[step, hour]: before the cables, after them, and after the grid."""
    delivered_kw: Floats
    """[series, hour]"""
    unwaked: Mask
    made_kwh: Floats
    """[turbine], before the cables."""
