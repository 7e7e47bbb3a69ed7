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
from enficc.physics.kernels import inlined, kernel, step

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


class _Wakes(NamedTuple):
    """Who wakes whom in the present directions, and room to work it out."""

    starts: Indices
    candidates: NDArray[np.uint16]
    direction_deg: Floats
    sin: Floats
    cos: Floats
    order: Indices
    slot: Indices
    key: Floats
    factor: Floats
    sources: Indices
    targets: Indices
    pairs_end: Indices
    """[rank]: where its pairs end."""
    pairs: Floats
    weight: Floats


class _Flow(NamedTuple):
    """The present hour, by turbine."""

    free: Floats
    strength: Floats
    deficit_2: Floats


@inlined
def _curve_at(first_piece: Indices, rows: Floats, curve: int, speed: float) -> float:
    cell = np.uint32(min(max(speed * LOOKUP_STEPS_PER_M_S, 0.0), first_piece.shape[1] - 1.0))
    piece = first_piece[curve, cell]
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


@step
def _rank(wakes: _Wakes, turbines: Turbines, xm_ranking: bool) -> None:
    """Insertion sort, since the order barely changes from one direction to the next."""
    order, key, direction_deg = wakes.order, wakes.key, wakes.direction_deg
    series, east, north = turbines.series, turbines.east_m[0], turbines.north_m[0]
    total_deg, east_weight, north_weight = 0.0, 0.0, 0.0
    for row in series:
        total_deg += direction_deg[row]
        east_weight, north_weight = east_weight + wakes.sin[row], north_weight + wakes.cos[row]
    if xm_ranking:
        mean_rad = math.radians(total_deg / len(order))
        east_weight, north_weight = math.cos(mean_rad), math.sin(mean_rad)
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


@step
def _free_stream(
    factor: Floats, turbines: Turbines, first: int, direction_deg: Floats, sin: Floats, cos: Floats
) -> None:
    """Terrain and the large-farm effect, as a factor on each turbine's speed."""
    speed_ups, table, east, north = turbines.speed_ups, turbines.large_farm, turbines.east_m, turbines.north_m
    sectors = speed_ups.shape[1]
    for turbine in range(len(factor)):
        series = turbines.series[turbine]
        factor[turbine] = speed_ups[
            turbine, int(direction_deg[series] % 360 * sectors / 360 + 0.5) % sectors if sectors > 1 else 0
        ]
        downwind_m = -(east[first, turbine] * sin[series] + north[first, turbine] * cos[series])
        if table.shape[1] and downwind_m > 0:
            kind, metre = turbines.kind[turbine], int(downwind_m)
            factor[turbine] *= table[kind, metre] + (downwind_m - metre) * (table[kind, metre + 1] - table[kind, metre])


@step
def _weigh(weight: Floats, pairs: Floats, count: np.uint64, true_overlap: bool) -> None:
    """Each pair's β (R / r)⁴, in a loop of its own so that it is vectorised."""
    apart_2, wake, rotor, own = pairs[0], pairs[1], pairs[2], pairs[3]
    for pair in range(count):
        spread = own[pair] * own[pair] / (wake[pair] * wake[pair])
        weight[pair] = _covered_share(math.sqrt(apart_2[pair]), rotor[pair], wake[pair], true_overlap) * spread * spread


@kernel
def _wakes_for(turbines: Turbines, series_count: int) -> _Wakes:
    count = len(turbines.series)
    starts, candidates = _candidates(
        turbines.east_m[0], turbines.north_m[0], 2 * turbines.radius_m.max(), turbines.decay.max()
    )
    most_pairs = np.diff(starts[: _BINS * count + 1]).reshape(_BINS, count).T.copy()
    capacity = sum([int(per_bin.max()) for per_bin in most_pairs])
    return _Wakes(
        starts, candidates,
        np.full(series_count, np.nan), np.empty(series_count), np.empty(series_count),
        np.arange(count).astype(np.uint32), np.arange(count).astype(np.uint32), np.empty(count), np.ones(count),
        np.empty(capacity, dtype=np.uint32), np.empty(capacity, dtype=np.uint32), np.zeros(count, dtype=np.uint32),
        np.empty((4, capacity)), np.empty(capacity),
    )  # fmt: skip


@step
def _turn(wakes: _Wakes, direction_deg: Floats, hour: int) -> bool:
    """Takes the hour's directions, and says whether any has changed."""
    turned = False
    for index in range(len(direction_deg)):
        if direction_deg[index, hour] != wakes.direction_deg[index]:
            turned, wakes.direction_deg[index] = True, direction_deg[index, hour]
            angle = math.radians(direction_deg[index, hour])
            wakes.sin[index], wakes.cos[index] = math.sin(angle), math.cos(angle)
    return turned


@step
def _find_pairs(wakes: _Wakes, turbines: Turbines, true_overlap: bool) -> None:
    """Lists who may wake whom, rank by rank, with what ``_weigh`` needs of each pair."""
    east, north, level, radius = turbines.east_m[0], turbines.north_m[0], turbines.level_m, turbines.radius_m
    starts, slot, pairs = wakes.starts, wakes.slot, wakes.pairs
    count, found = len(slot), np.uint64(0)
    for rank in range(count):
        source = wakes.order[rank]
        acting = slot[source]
        series = turbines.series[acting]
        sin, cos = wakes.sin[series], wakes.cos[series]
        cell = np.uint64(math.floor(wakes.direction_deg[series]) % _BINS * count + source)
        for candidate in range(starts[cell], starts[cell + np.uint64(1)]):
            target = wakes.candidates[candidate]
            dx, dy, dz = east[target] - east[source], north[target] - north[source], level[target] - level[source]
            along, across = -(dx * sin + dy * cos), dx * cos - dy * sin
            pairs[0, found] = across * across + dz * dz
            pairs[1, found] = radius[acting] + turbines.decay[acting] * along
            pairs[2, found] = radius[slot[target]] if true_overlap else radius[acting]
            pairs[3, found] = radius[source]
            wakes.sources[found], wakes.targets[found] = acting, target
            found += np.uint64(along > 0)
        wakes.pairs_end[rank] = found


@step
def _lay_wakes(wakes: _Wakes, turbines: Turbines, method: Method) -> None:
    """All that depends on the directions alone."""
    order = wakes.order
    if method.ranks_matter:
        _rank(wakes, turbines, method.xm_ranking)
        for rank in range(len(order)):
            wakes.slot[order[rank]] = rank if method.xm_ranking else order[rank]
    if turbines.large_farm.shape[1] or turbines.speed_ups.shape[1] > 1 or wakes.pairs_end[-1] == 0:
        _free_stream(wakes.factor, turbines, order[0], wakes.direction_deg, wakes.sin, wakes.cos)
    _find_pairs(wakes, turbines, method.true_overlap)
    _weigh(wakes.weight, wakes.pairs, np.uint64(wakes.pairs_end[-1]), method.true_overlap)


@inlined
def _induction_2(speed: float, thrust_coefficient: float) -> float:
    return (speed * (1 - math.sqrt(max(1 - thrust_coefficient, 0.0)))) ** 2


@step
def _meet_free_wind(
    flow: _Flow, hour: int, factor: Floats, weather: Weather, turbines: Turbines, thrust: Pieces, highest: float
) -> bool:
    """Each turbine's free speed and the strength of its wake. Says whether any thrust coefficient exceeds 1."""
    series, curve = turbines.series, turbines.curve
    last_speed, last_curve, strength, over_one = np.nan, curve[0], 0.0, False
    for turbine in range(len(series)):
        speed = weather.speed_m_s[series[turbine], hour] * factor[turbine]
        if speed != last_speed or curve[turbine] != last_curve:
            last_speed, last_curve = speed, curve[turbine]
            coefficient = _curve_at(thrust.first_piece, thrust.rows, last_curve, speed)
            coefficient = min(coefficient * weather.thrust_factor[last_curve, hour], highest)
            over_one |= coefficient > 1
            strength = _induction_2(speed, coefficient)
        flow.free[turbine], flow.strength[turbine], flow.deficit_2[turbine] = speed, strength, 0.0
    return over_one


@step
def _sum_wakes(flow: _Flow, wakes: _Wakes) -> None:
    for pair in range(wakes.pairs_end[-1]):
        flow.deficit_2[wakes.targets[pair]] += wakes.weight[pair] * flow.strength[wakes.sources[pair]]


@step
def _cascade_wakes(
    flow: _Flow, hour: int, wakes: _Wakes, thrust_factor: Floats, curve: Indices, thrust: Pieces, highest: float
) -> None:
    """From upwind, each wake starting from its turbine's waked speed."""
    for rank in range(len(curve)):
        position = wakes.order[rank]
        acting = wakes.slot[position]
        speed = max(flow.free[acting] - math.sqrt(flow.deficit_2[position]), 0.0)
        coefficient = _curve_at(thrust.first_piece, thrust.rows, curve[acting], speed)
        strength = _induction_2(speed, min(coefficient * thrust_factor[curve[acting], hour], highest))
        for pair in range(wakes.pairs_end[rank - 1] if rank else np.uint32(0), wakes.pairs_end[rank]):
            flow.deficit_2[wakes.targets[pair]] += wakes.weight[pair] * strength


@step
def _deliver(
    steps_kw: Floats, delivered_kw: Floats, made_kwh: Floats, hour: int, flow: _Flow, slot: Indices,
    power_factor: Floats, turbines: Turbines, power: Pieces, grid_factor: float,
) -> None:  # fmt: skip
    """Each turbine's power at its waked speed, less its cable's and the grid's losses, and within its rating."""
    made, collected, sent = 0.0, 0.0, 0.0
    for turbine in range(len(slot)):
        if turbines.rated_kw[turbine] > 0:
            curve = turbines.curve[turbine]
            speed = max(flow.free[slot[turbine]] - math.sqrt(max(flow.deficit_2[turbine], 0.0)), 0.0)
            kw = max(_curve_at(power.first_piece, power.rows, curve, speed) * power_factor[curve, hour], 0.0)
            made += kw
            made_kwh[turbine] += kw
            kw -= turbines.cable_loss[turbine] * kw * kw
            collected += max(kw, 0.0)
            kw = max(kw * grid_factor, 0.0)
            sent += kw
            delivered_kw[turbines.series[turbine], hour] += min(kw, turbines.rated_kw[turbine])
    steps_kw[0, hour], steps_kw[1, hour], steps_kw[2, hour] = made, collected, sent


@kernel
def farm_power_kw(
    hours: Indices, weather: Weather, turbines: Turbines, power: Pieces, thrust: Pieces, method: Method
) -> tuple[Floats, Floats, Mask, Floats]:
    """[step, hour] before cables, after them and after the grid; [series, hour] delivered; the hours left unwaked."""
    count, series_count = len(turbines.series), len(weather.speed_m_s)
    wakes, flow = _wakes_for(turbines, series_count), _Flow(np.empty(count), np.empty(count), np.empty(count))
    steps_kw, delivered_kw = np.zeros((3, len(hours))), np.zeros((series_count, len(hours)))
    unwaked, made_kwh = np.zeros(len(hours), dtype=np.bool_), np.zeros(count)
    for hour in hours:
        if _turn(wakes, weather.direction_deg, hour):
            _lay_wakes(wakes, turbines, method)
        unwaked[hour] = _meet_free_wind(flow, hour, wakes.factor, weather, turbines, thrust, method.highest_thrust)
        if method.cascade and not unwaked[hour]:
            _cascade_wakes(flow, hour, wakes, weather.thrust_factor, turbines.curve, thrust, method.highest_thrust)
        elif not unwaked[hour]:
            _sum_wakes(flow, wakes)
        _deliver(
            steps_kw,
            delivered_kw,
            made_kwh,
            hour,
            flow,
            wakes.slot,
            weather.power_factor,
            turbines,
            power,
            method.grid_factor,
        )
    return steps_kw, delivered_kw, unwaked, made_kwh
