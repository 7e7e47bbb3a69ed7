"""The farm hour by hour: Jensen wakes summed as Katic does, then each turbine's power.

Who wakes whom, and by what weight, depends on the directions alone. So hours are taken in order of
direction and the weights are kept until it changes; and for each degree, only the few pairs that can
overlap are looked at. A *position* is where a turbine stands. Its *slot* is the turbine whose speed,
direction, thrust and radius act there: itself, except under XM's ranking.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from enficc.base.channels import Floats, Mask
from enficc.physics.kernels import inlined, kernel

# Unsigned, which spares a test for negative indices at every look-up.
Indices = NDArray[np.uint32]

LOOKUP_STEPS_PER_M_S = 32
_BINS = 360


class Turbines(NamedTuple):
    series: Indices
    curve: Indices
    kind: Indices
    east_m: Floats
    """[k, j]: of j in the plane about k."""
    north_m: Floats
    level_m: Floats
    radius_m: Floats
    decay: Floats
    speed_ups: Floats
    """[turbine, sector]"""
    large_farm: Floats
    """[kind, metres downwind]; no columns onshore."""
    rated_kw: Floats
    """0 for a neighbour's, which earns nothing."""
    cable_loss: Floats


class Pieces(NamedTuple):
    """Piecewise cubics, one per curve."""

    first_piece: Indices
    """[curve, speed × LOOKUP_STEPS_PER_M_S]"""
    rows: Floats
    """[piece]: its start, its end, and its coefficients from the cube down."""


class Weather(NamedTuple):
    """[series, hour], and [curve, hour] for the factors."""

    speed_m_s: Floats
    direction_deg: Floats
    thrust_factor: Floats
    power_factor: Floats


class Method(NamedTuple):
    xm_ranking: bool
    ranks_matter: bool
    true_overlap: bool
    cascade: bool
    highest_thrust: float
    grid_factor: float


@inlined
def _curve_at(first_piece: Indices, rows: Floats, curve: int, speed: float) -> float:
    step = np.uint32(min(max(speed * LOOKUP_STEPS_PER_M_S, 0.0), first_piece.shape[1] - 1.0))
    piece = first_piece[curve, step]
    while speed >= rows[piece, 1]:
        piece += np.uint32(1)
    x = speed - rows[piece, 0]
    return float(((rows[piece, 2] * x + rows[piece, 3]) * x + rows[piece, 4]) * x + rows[piece, 5])


@inlined
def _arccos(x: float) -> float:
    """Abramowitz and Stegun 4.4.46, within 2e-8. Unlike the library's, it lets the loop use SIMD."""
    size = min(abs(x), 1.0)
    series = ((-0.0012624911 * size + 0.0066700901) * size - 0.0170881256) * size + 0.0308918810
    series = (((series * size - 0.0501743046) * size + 0.0889789874) * size - 0.2145988016) * size + 1.5707963050
    angle = math.sqrt(1 - size) * series
    return angle if x >= 0 else math.pi - angle


@inlined
def _covered_share(apart: float, rotor: float, wake: float, true_overlap: bool) -> float:
    """The share of a rotor's disc inside a wake whose axis is ``apart`` from its centre."""
    chord = (rotor * rotor - wake * wake + apart * apart) / (2 * apart)
    # XM's calculator drops the chord's sign here, which overstates a rotor that is mostly inside.
    wake_cos = (apart - (chord if true_overlap else abs(chord))) / wake
    lens = rotor * rotor * _arccos(chord / rotor) + wake * wake * _arccos(wake_cos)
    lens -= apart * math.sqrt(max(rotor * rotor - chord * chord, 0.0))
    share = lens / (math.pi * rotor * rotor) if (abs(chord) <= rotor) & (abs(wake_cos) <= 1) else 0.0
    share = wake * wake / (rotor * rotor) if apart + wake <= rotor else share
    share = 1.0 if apart + rotor < wake else share
    return share if apart < rotor + wake else 0.0


@kernel
def _candidates(east: Floats, north: Floats, reach_m: float, decay: float) -> tuple[Indices, NDArray[np.uint16]]:
    """The positions that a wake may touch, listed by (degree of direction, source position)."""
    count = len(east)
    starts = np.zeros(_BINS * count + 2, dtype=np.uint32)
    targets = np.empty(0, dtype=np.uint16)
    for filling in (False, True):
        for source in range(count):
            for target in range(count):
                dx, dy = east[target] - east[source], north[target] - north[source]
                if target == source:
                    continue
                sideways = math.asin(min(1.0, reach_m / max(math.hypot(dx, dy), 1e-9)))
                half_deg = min(90.0, math.degrees(math.atan(decay) + sideways)) + 1e-6
                bearing_deg = math.degrees(math.atan2(-dx, -dy))
                for degree in range(math.floor(bearing_deg - half_deg), math.floor(bearing_deg + half_deg) + 1):
                    cell = degree % _BINS * count + source
                    if filling:
                        targets[starts[cell + 1]] = target
                    starts[cell + (1 if filling else 2)] += 1
        if not filling:
            for cell in range(1, len(starts)):
                starts[cell] += starts[cell - 1]
            targets = np.empty(starts[-1], dtype=np.uint16)
    return starts, targets


@kernel
def _rank(order: Indices, key: Floats, turbines: Turbines, direction_deg: Floats, xm_ranking: bool) -> None:
    """Insertion sort, since the order barely changes from one direction to the next."""
    series, east, north = turbines.series, turbines.east_m[0], turbines.north_m[0]
    sharing = np.bincount(series, minlength=len(direction_deg))
    if xm_ranking:
        mean_rad = math.radians(np.sum(sharing * direction_deg) / len(order))
        east_weight, north_weight = math.cos(mean_rad), math.sin(mean_rad)
    else:
        east_weight = float(np.sum(sharing * np.sin(np.radians(direction_deg))))
        north_weight = float(np.sum(sharing * np.cos(np.radians(direction_deg))))
    for turbine in range(len(order)):
        key[turbine] = east[turbine] * east_weight + north[turbine] * north_weight
    for filled in range(1, len(order)):
        turbine, place = order[filled], filled
        while place > 0:
            ahead = order[place - 1]
            if key[ahead] > key[turbine] or (key[ahead] == key[turbine] and ahead < turbine):
                break
            order[place] = ahead
            place -= 1
        order[place] = turbine


@kernel
def _free_stream(
    factor: Floats, turbines: Turbines, first: int, direction_deg: Floats, sin: Floats, cos: Floats
) -> None:
    """Terrain and the large-farm effect, as a factor on each turbine's speed."""
    speed_ups, table, east, north = turbines.speed_ups, turbines.large_farm, turbines.east_m, turbines.north_m
    sectors = speed_ups.shape[1]
    for turbine in range(len(factor)):
        series = turbines.series[turbine]
        factor[turbine] = speed_ups[
            turbine, int(direction_deg[series] * sectors / 360 + 0.5) % sectors if sectors > 1 else 0
        ]
        downwind_m = -(east[first, turbine] * sin[series] + north[first, turbine] * cos[series])
        if table.shape[1] and downwind_m > 0:
            kind, metre = turbines.kind[turbine], int(downwind_m)
            factor[turbine] *= table[kind, metre] + (downwind_m - metre) * (table[kind, metre + 1] - table[kind, metre])


@kernel
def _weigh(weight: Floats, pairs: Floats, count: np.uint64, true_overlap: bool) -> None:
    """Each pair's β (R / r)⁴, in a loop of its own so that it is vectorised."""
    apart_2, wake, rotor, own = pairs[0], pairs[1], pairs[2], pairs[3]
    for pair in range(count):
        spread = own[pair] * own[pair] / (wake[pair] * wake[pair])
        weight[pair] = _covered_share(math.sqrt(apart_2[pair]), rotor[pair], wake[pair], true_overlap) * spread * spread


@kernel
def farm_power_kw(
    hours: Indices, weather: Weather, turbines: Turbines, power: Pieces, thrust: Pieces, method: Method
) -> tuple[Floats, Floats, Mask]:
    """[step, hour] before cables, after them and after the grid; [series, hour] delivered; the hours left unwaked."""
    speed_m_s, direction_deg, thrust_factor, power_factor = weather
    series, curve, radius, decay, level = (
        turbines.series,
        turbines.curve,
        turbines.radius_m,
        turbines.decay,
        turbines.level_m,
    )
    east, north, rated_kw, cable_loss = turbines.east_m[0], turbines.north_m[0], turbines.rated_kw, turbines.cable_loss
    power_first, power_rows = power
    thrust_first, thrust_rows = thrust
    count, series_count = len(series), len(speed_m_s)
    starts, candidates = _candidates(east, north, 2 * radius.max(), decay.max())
    most_pairs = np.diff(starts[: _BINS * count + 1]).reshape(_BINS, count).T.copy()
    capacity = sum([int(per_bin.max()) for per_bin in most_pairs])

    order, slot = np.arange(count).astype(np.uint32), np.arange(count).astype(np.uint32)
    key, factor, free, strength, deficit_2 = (
        np.empty(count),
        np.ones(count),
        np.empty(count),
        np.empty(count),
        np.empty(count),
    )
    pairs, weight = np.empty((4, capacity)), np.empty(capacity)
    sources, targets = np.empty(capacity, dtype=np.uint32), np.empty(capacity, dtype=np.uint32)
    pairs_end, pair_count = np.zeros(count, dtype=np.uint32), np.uint64(0)
    directions, sin, cos = np.full(series_count, np.nan), np.empty(series_count), np.empty(series_count)
    steps_kw, delivered_kw = np.zeros((3, len(hours))), np.zeros((series_count, len(hours)))
    unwaked = np.zeros(len(hours), dtype=np.bool_)

    for hour in hours:
        turned = False
        for index in range(series_count):
            if direction_deg[index, hour] != directions[index]:
                turned, directions[index] = True, direction_deg[index, hour]
                sin[index], cos[index] = (
                    math.sin(math.radians(directions[index])),
                    math.cos(math.radians(directions[index])),
                )
        if turned:
            if method.ranks_matter:
                _rank(order, key, turbines, directions, method.xm_ranking)
                for rank in range(count):
                    slot[order[rank]] = rank if method.xm_ranking else order[rank]
            if turbines.large_farm.shape[1] or turbines.speed_ups.shape[1] > 1 or pair_count == 0:
                _free_stream(factor, turbines, order[0], directions % 360, sin, cos)
            pair_count = np.uint64(0)
            for rank in range(count):
                source = order[rank]
                acting = slot[source]
                sin_j, cos_j = sin[series[acting]], cos[series[acting]]
                cell = np.uint64(math.floor(directions[series[acting]]) % _BINS * count + source)
                for candidate in range(starts[cell], starts[cell + np.uint64(1)]):
                    target = candidates[candidate]
                    dx, dy, dz = (
                        east[target] - east[source],
                        north[target] - north[source],
                        level[target] - level[source],
                    )
                    along, across = -(dx * sin_j + dy * cos_j), dx * cos_j - dy * sin_j
                    pairs[0, pair_count] = across * across + dz * dz
                    pairs[1, pair_count] = radius[acting] + decay[acting] * along
                    pairs[2, pair_count] = radius[slot[target]] if method.true_overlap else radius[acting]
                    pairs[3, pair_count] = radius[source]
                    sources[pair_count], targets[pair_count] = acting, target
                    pair_count += np.uint64(along > 0)
                pairs_end[rank] = pair_count
            _weigh(weight, pairs, pair_count, method.true_overlap)

        last_speed, last_curve, induction_2 = np.nan, curve[0], 0.0
        for turbine in range(count):
            speed = speed_m_s[series[turbine], hour] * factor[turbine]
            if speed != last_speed or curve[turbine] != last_curve:
                last_speed, last_curve = speed, curve[turbine]
                coefficient = _curve_at(thrust_first, thrust_rows, last_curve, speed) * thrust_factor[last_curve, hour]
                coefficient = min(coefficient, method.highest_thrust)
                unwaked[hour] |= coefficient > 1
                induction_2 = (speed * (1 - math.sqrt(max(1 - coefficient, 0.0)))) ** 2
            free[turbine], strength[turbine], deficit_2[turbine] = speed, induction_2, 0.0

        if method.cascade and not unwaked[hour]:
            for rank in range(count):
                acting = slot[order[rank]]
                speed = max(free[acting] - math.sqrt(deficit_2[order[rank]]), 0.0)
                coefficient = (
                    _curve_at(thrust_first, thrust_rows, curve[acting], speed) * thrust_factor[curve[acting], hour]
                )
                induction_2 = (speed * (1 - math.sqrt(1 - min(coefficient, method.highest_thrust, 1.0)))) ** 2
                for pair in range(pairs_end[rank - 1] if rank else np.uint32(0), pairs_end[rank]):
                    deficit_2[targets[pair]] += weight[pair] * induction_2
        elif not unwaked[hour]:
            for pair in range(pair_count):
                deficit_2[targets[pair]] += weight[pair] * strength[sources[pair]]

        made, collected, sent = 0.0, 0.0, 0.0
        for turbine in range(count):
            if rated_kw[turbine] > 0:
                speed = max(free[slot[turbine]] - math.sqrt(max(deficit_2[turbine], 0.0)), 0.0)
                kw = _curve_at(power_first, power_rows, curve[turbine], speed) * power_factor[curve[turbine], hour]
                kw = max(kw, 0.0)
                made += kw
                kw -= cable_loss[turbine] * kw * kw
                collected += max(kw, 0.0)
                kw = max(kw * method.grid_factor, 0.0)
                sent += kw
                delivered_kw[series[turbine], hour] += min(kw, rated_kw[turbine])
        steps_kw[0, hour], steps_kw[1, hour], steps_kw[2, hour] = made, collected, sent
    return steps_kw, delivered_kw, unwaked
