"""Whether a search for a module's six parameters converges from a poor first guess, as SAM's must.

It is Newton's method with a backtracking line search (Dennis and Schnabel 1983, sections 6.3 and 6.5), on Dobos'
equations as SAM scales them and with SAM's limits. Where it gives up is what is wanted, so no better solver will do.
"""

import math
from collections.abc import Callable

import numpy as np

from enficc.base.channels import Floats
from enficc.physics.kernels import kernel, step
from enficc.solar.diode import BETA_WARMING_K, GAMMA_WARMING_K, REFERENCE_K, saturation_growth

Equations = Callable[[Floats, Floats, Floats, Floats], None]

_TOLERANCE = 1e-7
_ENOUGH_DESCENT = 1e-4
_NUDGE = 1e-8
_EPSILON = 2.0**-52
_GAMMA_STEP_K = 3
_ERRORS, _MOVE, _TRIAL, _SLOPES = range(4)  # The rows of a search's room.

_saturation_growth = step(saturation_growth)


@step
def _solve_linear(matrix: Floats, right: Floats, size: int) -> None:
    """Gauss and Jordan, in place. A singular matrix gives NaN."""
    for column in range(size):
        pivot = column
        for row in range(column + 1, size):
            pivot = row if abs(matrix[row, column]) > abs(matrix[pivot, column]) else pivot
        right[column], right[pivot] = right[pivot], right[column]
        for at in range(size):
            matrix[column, at], matrix[pivot, at] = matrix[pivot, at], matrix[column, at]
        for row in range(size):
            factor = 0.0 if row == column else matrix[row, column] / matrix[column, column]
            right[row] -= factor * right[column]
            for at in range(size):
                matrix[row, at] -= factor * matrix[column, at]
    for row in range(size):
        right[row] /= matrix[row, row]


@step
def _squares_and_largest(values: Floats, size: int) -> tuple[float, float]:
    squares, largest = 0.0, 0.0
    for at in range(size):
        squares, largest = squares + values[at] ** 2, max(largest, abs(values[at]))
    return squares, largest


@step
def _shorter(share: float, curvature: float, last_share: float, last_curvature: float, slope: float) -> float:
    """The lowest point of a parabola through one trial, or of a cubic through two, within a tenth and a half."""
    if share == 1:
        lowest = -slope / (2 * curvature)
    else:
        cubic = (curvature - last_curvature) / (share - last_share)
        square = curvature - cubic * share
        discriminant = square * square - 3 * cubic * slope
        root = math.sqrt(abs(discriminant))
        lowest = (root - square) / (3 * cubic) if square <= 0 else -slope / (square + root)
        lowest = share / 2 if discriminant < 0 or lowest > share / 2 else lowest
    return lowest if lowest > share / 10 else share / 10


def _newton_on(
    equations: Equations, size: int, most_steps: int, longest_share: float, stalled_will_do: bool
) -> Callable[[Floats, Floats, Floats], bool]:
    """A search that moves a point towards a root, and says whether it got there.

    Its arguments are the point, the equations' constants, and pages of room: the first is its own, the rest theirs.
    """

    @step
    def aim(point: Floats, given: Floats, room: Floats) -> None:
        """Newton's step, by forward differences."""
        errors, move, nudged, slopes = room[0, _ERRORS], room[0, _MOVE], room[0, _TRIAL], room[0, _SLOPES:]
        for column in range(size):
            value = point[column]
            point[column] += _NUDGE * (abs(value) if value else 1.0)
            equations(nudged, point, given, room[1:])
            for row in range(size):
                slopes[row, column] = (nudged[row] - errors[row]) / (point[column] - value)
            point[column], move[column] = value, -errors[column]
        _solve_linear(slopes, move, size)

    @step
    def backtrack(point: Floats, given: Floats, room: Floats, cut: float) -> float:
        """Takes the share of the cut step that lowers the errors enough: 0 if none does, NaN outside their domain."""
        errors, move, start = room[0, _ERRORS], room[0, _MOVE], room[0, _TRIAL]
        cost, reach = _squares_and_largest(errors, size)[0] / 2, 0.0
        for at in range(size):
            start[at], reach = point[at], max(reach, cut * abs(move[at]) / max(abs(point[at]), 1.0))
        slope, share, last_share, last_curvature = -2 * cut * cost, 1.0, 0.0, 0.0
        while share * reach >= _EPSILON:
            for at in range(size):
                point[at] = start[at] + share * cut * move[at]
            equations(errors, point, given, room[1:])
            rise = _squares_and_largest(errors, size)[0] / 2 - cost
            if math.isnan(rise):
                return math.nan
            if rise <= _ENOUGH_DESCENT * share * slope:
                return share
            curvature = (rise - share * slope) / share**2
            shorter = _shorter(share, curvature, last_share, last_curvature, slope)
            share, last_share, last_curvature = shorter, share, curvature
        return 0.0

    @step
    def search(point: Floats, given: Floats, room: Floats) -> bool:
        longest = longest_share * max(math.sqrt(_squares_and_largest(point, size)[0]), size)
        equations(room[0, _ERRORS], point, given, room[1:])
        for _ in range(most_steps):
            aim(point, given, room)
            length = math.sqrt(_squares_and_largest(room[0, _MOVE], size)[0])
            if not 0 < length < math.inf:
                return length == 0
            share = backtrack(point, given, room, min(1.0, longest / length))
            if not share > 0:
                return share == 0 and stalled_will_do
            if _squares_and_largest(room[0, _ERRORS], size)[1] < _TOLERANCE:
                return True
        return False

    return search


@step
def _warm(curve: Floats, unknowns: Floats, alpha_a_per_k: float, warming_k: float) -> None:
    """The first five unknowns, some kelvin above 25 °C."""
    curve[0] = unknowns[0] * (1 + warming_k / REFERENCE_K)
    curve[1] = unknowns[1] + alpha_a_per_k * (1 - unknowns[5] / 100) * warming_k
    curve[2] = unknowns[2] * _saturation_growth(warming_k)
    curve[3], curve[4] = unknowns[3], unknowns[4]


@step
def _surplus_a(volts: float, amperes: float, curve: Floats) -> float:
    """0 for a point on the curve."""
    thermal_v, light_a, saturation_a, series_ohm, shunt_ohm, _ = curve
    diode_v = volts + amperes * series_ohm
    return light_a - saturation_a * (math.exp(diode_v / thermal_v) - 1) - diode_v / shunt_ohm - amperes


@step
def _past_peak_a(volts: float, amperes: float, curve: Floats) -> float:
    """0 where the power peaks."""
    thermal_v, _, saturation_a, series_ohm, shunt_ohm, _ = curve
    inner_s = saturation_a / thermal_v * math.exp((volts + amperes * series_ohm) / thermal_v) + 1 / shunt_ohm
    return volts * inner_s / (1 + series_ohm * inner_s) - amperes


@step
def _peak_errors(errors: Floats, point: Floats, curve: Floats, room: Floats) -> None:
    errors[0], errors[1] = _past_peak_a(point[0], point[1], curve), _surplus_a(point[0], point[1], curve)


_find_peak = _newton_on(_peak_errors, size=2, most_steps=100, longest_share=0.9, stalled_will_do=True)


@step
def _gamma_pct_per_c(unknowns: Floats, v_mp_v: float, i_mp_a: float, alpha_a_per_k: float, room: Floats) -> float:
    """The mean slope of the power between the temperatures at which its peak is found, or 0 if they are too few."""
    curve, peak = room[0, 0], room[0, 1]
    total, found, last_k, last_w = 0.0, 0, 0.0, 0.0
    for warming_k in range(GAMMA_WARMING_K[0], GAMMA_WARMING_K[1] + 1, _GAMMA_STEP_K):
        _warm(curve, unknowns, alpha_a_per_k, float(warming_k))
        peak[0], peak[1] = v_mp_v, i_mp_a
        if _find_peak(peak, curve, room[1:]):
            total += (peak[0] * peak[1] - last_w) / (warming_k - last_k) if found else 0.0
            found, last_k, last_w = found + 1, warming_k, peak[0] * peak[1]
    return 100 * total / (found - 1) / (v_mp_v * i_mp_a) if found > 3 else 0.0


@step
def _six_errors(errors: Floats, unknowns: Floats, datasheet: Floats, room: Floats) -> None:
    v_mp_v, i_mp_a, v_oc_v, i_sc_a, alpha, beta, gamma = datasheet
    warm = room[0, 0]
    _warm(warm, unknowns, alpha, float(BETA_WARMING_K))
    errors[0] = _surplus_a(0.0, i_sc_a, unknowns)
    errors[1] = _surplus_a(v_oc_v, 0.0, unknowns)
    errors[2] = _surplus_a(v_mp_v, i_mp_a, unknowns)
    errors[3] = _past_peak_a(v_mp_v, i_mp_a, unknowns)
    errors[4] = _surplus_a(v_oc_v + beta * (1 + unknowns[5] / 100) * BETA_WARMING_K, 0.0, warm)
    errors[5] = _gamma_pct_per_c(unknowns, v_mp_v, i_mp_a, alpha, room) - gamma


_find_six = _newton_on(_six_errors, size=6, most_steps=300, longest_share=0.7, stalled_will_do=False)


@kernel
def converges(guess: Floats, datasheet: Floats) -> bool:
    """Whether SAM's search would reach a solution from a first guess.

    Args:
        guess: The fields of a ``Guess``, in order.
        datasheet: Vmp (V), Imp (A), Voc (V), Isc (A), alpha (A/°C), beta (V/°C) and gamma (%/°C).
    """
    return _find_six(guess.copy(), datasheet, np.empty((3, _SLOPES + 6, 6)))
