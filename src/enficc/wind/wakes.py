"""The farm hour by hour: Jensen wakes summed as Katic does, then each turbine's power.

``farm_power_kw``, at the end, has the formulas. ``tests/plain/wind.py`` computes them plainly, and the tests hold this
kernel to it.

Hours of like direction are taken together, as the *lanes* of a batch. Few pairs of turbines can overlap in a batch, and
each such pair is a plain loop over the lanes, which the processor runs several at a time.
A *position* is where a turbine stands. Its *slot* is the turbine whose speed, direction, thrust and radius act there:
itself, except under XM's ranking. A *group* is a type on a series.
All the compiled steps are in this one file, since Numba notices changes nowhere else.
"""

import math

import numpy as np

from enficc.base.channels import Floats
from enficc.physics.kernels import inlined, kernel, step
from enficc.wind.batch import LANES_AT_ONCE, Flow, Ranks, Source, Wind, room_for_flow, room_for_ranks, room_for_wind
from enficc.wind.farm_arrays import (
    LOOKUP_STEPS_PER_M_S,
    Groups,
    GroupWeather,
    HourOrder,
    Indices,
    Output,
    Pieces,
    Turbines,
    WakeOptions,
)

_BATCH_DEG = 2.0
# The farm's power is kept after each of these: the wakes, the cables and the grid.
_STEPS = 3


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
def _wake_weight(apart: float, rotor: float, wake: float, own: float, true_overlap: bool) -> float:
    """β (R / r)⁴, β being the share of a rotor's disc inside a wake whose axis is ``apart`` from its centre."""
    # Divisions are most of the cost, so one serves for all three lengths.
    apart = max(apart, 1e-9)
    inverse = 1 / (apart * rotor * wake)
    per_apart, per_rotor, per_wake = inverse * rotor * wake, inverse * apart * wake, inverse * apart * rotor
    chord = (rotor * rotor - wake * wake + apart * apart) * per_apart / 2
    # XM's calculator drops the chord's sign here, which overstates a rotor that is mostly inside.
    wake_cos = (apart - (chord if true_overlap else abs(chord))) * per_wake
    lens = rotor * rotor * _arccos(chord * per_rotor) + wake * wake * _arccos(wake_cos)
    lens -= apart * math.sqrt(max(rotor * rotor - chord * chord, 0.0))
    share = lens * per_rotor * per_rotor / math.pi if (abs(chord) <= rotor) & (abs(wake_cos) <= 1) else 0.0
    share = (wake * per_rotor) ** 2 if apart + wake <= rotor else share
    share = 1.0 if apart + rotor < wake else share
    return share * (own * per_wake) ** 4 if apart < rotor + wake else 0.0


@inlined
def _jensen_strength(speed: float, thrust_coefficient: float) -> float:
    """The square of Jensen's deficit just behind a rotor, (v (1 − √(1 − C_T)))², in (m/s)²."""
    return (speed * (1 - math.sqrt(max(1 - thrust_coefficient, 0.0)))) ** 2


@step
def _find_heading(wind: Wind, row: int, lanes: int) -> None:
    least_sin, most_sin, least_cos, most_cos = 1.0, -1.0, 1.0, -1.0
    for lane in range(lanes):
        least_sin, most_sin = min(least_sin, wind.sin[row, lane]), max(most_sin, wind.sin[row, lane])
        least_cos, most_cos = min(least_cos, wind.cos[row, lane]), max(most_cos, wind.cos[row, lane])
    wind.heading[row, 0], wind.heading[row, 1] = (least_sin + most_sin) / 2, (least_cos + most_cos) / 2
    wind.heading[row, 2] = math.sqrt((most_sin - least_sin) ** 2 + (most_cos - least_cos) ** 2) / 2 + 1e-12


@step
def _gather_wind(wind: Wind, hours: Indices, weather: GroupWeather, groups: Groups) -> None:
    for group, series in enumerate(groups.series):
        for lane, hour in enumerate(hours):
            wind.direction_deg[group, lane] = weather.direction_deg[series, hour]
            wind.speed[group, lane] = weather.speed_m_s[series, hour]
            wind.thrust_factor[group, lane] = weather.thrust_factor[group, hour]
            wind.power_factor[group, lane] = weather.power_factor[group, hour]
        _resolve_directions(wind, group, len(hours), groups.series)
        _find_heading(wind, group, len(hours))


@step
def _resolve_directions(wind: Wind, group: int, lanes: int, series: Indices) -> None:
    """Sines and cosines, taken where they can be from an earlier group of the series or from the lane before."""
    direction_deg, sin, cos, first = wind.direction_deg[group], wind.sin, wind.cos, 0
    while series[first] != series[group]:
        first += 1
    for lane in range(lanes):
        if first < group:
            sin[group, lane], cos[group, lane] = sin[first, lane], cos[first, lane]
        elif lane and direction_deg[lane] == direction_deg[lane - 1]:
            sin[group, lane], cos[group, lane] = sin[group, lane - 1], cos[group, lane - 1]
        else:
            angle = math.radians(direction_deg[lane])
            sin[group, lane], cos[group, lane] = math.sin(angle), math.cos(angle)


@step
def _thrust_at(speed: float, group: int, lane: int, wind: Wind, thrust: Pieces, method: WakeOptions) -> float:
    coefficient = _curve_at(thrust.first_piece, thrust.rows, group, speed) * wind.thrust_factor[group, lane]
    return min(coefficient, method.highest_thrust)


@step
def _meet_even_wind(wind: Wind, waked: Floats, lanes: int, thrust: Pieces, method: WakeOptions) -> None:
    for group in range(len(wind.speed) - 1):
        for lane in range(lanes):
            coefficient = _thrust_at(wind.speed[group, lane], group, lane, wind, thrust, method)
            wind.strength[group, lane] = _jensen_strength(wind.speed[group, lane], coefficient)
            waked[lane] *= coefficient <= 1


@step
def _sort_along(order: Indices, key: Floats, turbines: Turbines, line_deg: float, xm_ranking: bool) -> None:
    """Insertion sort, since the order barely changes from one direction to the next."""
    sin, cos = math.sin(math.radians(line_deg)), math.cos(math.radians(line_deg))
    east_weight, north_weight = (cos, sin) if xm_ranking else (sin, cos)
    for turbine in range(len(order)):
        key[turbine] = turbines.east_m[0, turbine] * east_weight + turbines.north_m[0, turbine] * north_weight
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
def _note_ranks(rank_of: Indices, order: Indices) -> None:
    for rank, position in enumerate(order):
        rank_of[position] = rank


@step
def _rank(
    ranks: Ranks, hours: Indices, line_deg: Floats, turbines: Turbines, groups: Groups, method: WakeOptions
) -> None:
    """Rank the turbines in each lane. XM's key is x cos φ + y sin φ, which is not the upwind order."""
    order = ranks.order
    for lane, hour in enumerate(hours):
        if lane == 0 or line_deg[hour] != line_deg[hours[lane - 1]]:
            _sort_along(order, ranks.key, turbines, line_deg[hour], method.xm_ranking)
        ranks.leader[lane] = order[0]
        if lane == 0:
            _note_ranks(ranks.at_start, order)
        if method.xm_ranking:
            for rank, position in enumerate(order):
                ranks.slot[position, lane] = rank
        if method.xm_ranking and method.true_overlap:
            for rank, position in enumerate(order):
                ranks.rotor_m[position, lane] = groups.radius_m[turbines.group[rank]]
    _note_ranks(ranks.at_end, order)


@step
def _acting_row(wind: Wind, slot: Indices, lanes: int, group_of: Indices) -> int:
    """The group that acts at a position; or the spare row, blended lane by lane, if its slot may change group."""
    lowest, highest, spare = slot[0], slot[0], len(wind.speed) - 1
    for lane in range(lanes):
        lowest, highest = min(lowest, slot[lane]), max(highest, slot[lane])
    while lowest < highest and group_of[lowest] == group_of[highest]:
        lowest += np.uint32(1)
    if lowest == highest:
        return int(np.intp(group_of[highest]))
    for lane in range(lanes):
        group = group_of[slot[lane]]
        wind.speed[spare, lane], wind.strength[spare, lane] = wind.speed[group, lane], wind.strength[group, lane]
        wind.sin[spare, lane], wind.cos[spare, lane] = wind.sin[group, lane], wind.cos[group, lane]
        wind.radius_m[spare, lane], wind.decay[spare, lane] = wind.radius_m[group, lane], wind.decay[group, lane]
    _find_heading(wind, spare, lanes)
    return spare


@step
def _source_of(wind: Wind, row: int, lanes: int, strength: Floats) -> Source:
    heading = wind.heading[row, 0], wind.heading[row, 1], wind.heading[row, 2]
    return Source(
        _rounded_up(lanes), wind.sin[row], wind.cos[row], wind.radius_m[row], wind.decay[row], strength, heading
    )


@inlined
def _rounded_up(lanes: int) -> int:
    """Lanes past the batch's end hold leftovers, and are never read. Working on them is quicker than stopping short."""
    return -(-lanes // LANES_AT_ONCE) * LANES_AT_ONCE


@step
def _local_factor(turbine: int, leader: int, lane: int, wind: Wind, turbines: Turbines, groups: Groups) -> float:
    """Terrain and the large-farm effect, on a turbine's free speed."""
    group, sectors, table = turbines.group[turbine], turbines.speed_ups.shape[1], groups.large_farm
    sector = int(wind.direction_deg[group, lane] % 360 * sectors / 360 + 0.5) % sectors if sectors > 1 else 0
    factor = turbines.speed_ups[turbine, sector]
    east_m, north_m = turbines.east_m[leader, turbine], turbines.north_m[leader, turbine]
    downwind_m = -(east_m * wind.sin[group, lane] + north_m * wind.cos[group, lane])
    if table.shape[1] and downwind_m > 0:
        metre = np.uint32(downwind_m)
        factor *= table[group, metre] + (downwind_m - metre) * (table[group, metre + 1] - table[group, metre])
    return float(factor)


@step
def _meet_wind(
    flow: Flow, position: int, row: int, lanes: int, ranks: Ranks,
    wind: Wind, turbines: Turbines, groups: Groups, thrust: Pieces, method: WakeOptions,
) -> None:  # fmt: skip
    """The position's free speed, and the strength of its wake."""
    free, strength, slot = flow.free[position], flow.strength, ranks.slot[position]
    for lane in range(lanes):
        free[lane], strength[lane] = wind.speed[row, lane], wind.strength[row, lane]
    if not method.even_wind:
        for lane in range(lanes):
            free[lane] *= _local_factor(slot[lane], ranks.leader[lane], lane, wind, turbines, groups)
            coefficient = _thrust_at(free[lane], turbines.group[slot[lane]], lane, wind, thrust, method)
            strength[lane] = _jensen_strength(free[lane], coefficient)
            flow.waked[lane] *= coefficient <= 1
    if method.cascade:
        for lane in range(lanes):
            speed = max(free[lane] - math.sqrt(max(flow.deficit_2[position, lane], 0.0)), 0.0)
            coefficient = _thrust_at(speed, turbines.group[slot[lane]], lane, wind, thrust, method)
            strength[lane] = _jensen_strength(speed, coefficient)


@step
def _list_targets(
    flow: Flow, position: int, heading: tuple[float, float, float], turbines: Turbines, widest: tuple[float, float]
) -> int:
    """Lists the positions that its wake may touch in some lane, and counts them."""
    (sin, cos, swing), (radius_m, decay) = heading, widest
    east, north, level, near = turbines.east_m[0], turbines.north_m[0], turbines.level_m, flow.near
    x, y, z, found = east[position], north[position], level[position], np.uint64(0)
    for target in range(len(east)):
        dx, dy, dz = east[target] - x, north[target] - y, level[target] - z
        slack = swing * (abs(dx) + abs(dy))
        along, across = slack - (dx * sin + dy * cos), max(abs(dx * cos - dy * sin) - slack, 0.0)
        near[target] = (along >= 0) & (across * across + dz * dz <= (2 * radius_m + decay * along) ** 2)
    near[position] = 0
    for eight, any_near in enumerate(flow.near_by_eights):
        if any_near:
            for target in range(8 * eight, 8 * eight + 8):
                flow.targets[found] = target
                found += near[target]
    return int(np.intp(found))


@step
def _always_covered(
    dx: float, dy: float, dz: float, heading: tuple[float, float, float], narrowest: tuple[float, float]
) -> bool:
    """Whether a rotor is wholly inside the wake for every direction of the batch."""
    (sin, cos, swing), (shortfall_m, decay) = heading, narrowest
    slack = swing * math.sqrt(dx * dx + dy * dy)
    room = decay * (-(dx * sin + dy * cos) - slack) - shortfall_m
    return room > 0 and (abs(dx * cos - dy * sin) + slack) ** 2 + dz * dz < room * room


@step
def _add_whole_wake(deficit_2: Floats, source: Source, dx: float, dy: float, own_m: float) -> None:
    """As ``_add_wake``, for a rotor that is wholly inside the wake in every lane."""
    for lane in range(source.lanes):
        wake = source.radius_m[lane] - source.decay[lane] * (dx * source.sin[lane] + dy * source.cos[lane])
        spread = own_m * own_m / (wake * wake)
        deficit_2[lane] += spread * spread * source.strength[lane]


@step
def _add_wake(
    deficit_2: Floats,
    source: Source,
    dx: float,
    dy: float,
    dz: float,
    own_m: float,
    rotor_m: Floats,
    true_overlap: bool,
) -> None:
    """Katic's sum: add a wake's squared deficit at a rotor dx east, dy north and dz above its source."""
    for lane in range(source.lanes):
        sin, cos = source.sin[lane], source.cos[lane]
        along, across = -(dx * sin + dy * cos), dx * cos - dy * sin
        wake = source.radius_m[lane] + source.decay[lane] * along
        weight = _wake_weight(math.sqrt(across * across + dz * dz), rotor_m[lane], wake, own_m, true_overlap)
        added = weight * source.strength[lane]
        deficit_2[lane] += added if along > 0 else 0.0


@step
def _cast_wake(
    flow: Flow, position: int, source: Source, ranks: Ranks, turbines: Turbines, groups: Groups, method: WakeOptions
) -> bool:
    """False if a cascade has no one order for the batch: the position and one that it may wake swap ranks in it."""
    east, north, level = turbines.east_m[0], turbines.north_m[0], turbines.level_m
    own_m = groups.radius_m[turbines.group[position]]
    for target in flow.targets[: _list_targets(flow, position, source.heading, turbines, groups.widest)]:
        ahead_at_start = ranks.at_start[position] < ranks.at_start[target]
        if method.cascade and ahead_at_start != (ranks.at_end[position] < ranks.at_end[target]):
            return False
        dx, dy, dz = east[target] - east[position], north[target] - north[position], level[target] - level[position]
        if _always_covered(dx, dy, dz, source.heading, groups.narrowest):
            _add_whole_wake(flow.deficit_2[target], source, dx, dy, own_m)
        else:
            rotor_m = ranks.rotor_m[target] if method.true_overlap else source.radius_m
            _add_wake(flow.deficit_2[target], source, dx, dy, dz, own_m, rotor_m, method.true_overlap)
    return True


@step
def _merge_like_directions(wind: Wind, merged_into: Indices, lanes: int) -> Source:
    """A source of unit strength in the spare row, with a lane for each direction of the only group."""
    distinct = 0
    for lane in range(lanes):
        distinct += lane == 0 or wind.direction_deg[0, lane] != wind.direction_deg[0, lane - 1]
        merged = merged_into[lane] = distinct - 1
        wind.sin[1, merged], wind.cos[1, merged], wind.strength[1, merged] = wind.sin[0, lane], wind.cos[0, lane], 1.0
    _find_heading(wind, 1, distinct)
    return _source_of(wind, 1, distinct, wind.strength[1])


@step
def _wake_like_turbines(
    flow: Flow, lanes: int, ranks: Ranks, wind: Wind, turbines: Turbines, groups: Groups, method: WakeOptions
) -> None:
    """Where all wakes are equally strong, a position's weights are summed once for each direction."""
    source = _merge_like_directions(wind, flow.merged_into, lanes)
    for position in range(len(flow.free)):
        _cast_wake(flow, position, source, ranks, turbines, groups, method)
    for position in range(len(flow.free)):
        free, deficit_2, weight = flow.free[position], flow.deficit_2[position], flow.strength
        for lane in range(lanes):
            weight[lane] = deficit_2[flow.merged_into[lane]]
        for lane in range(lanes):
            free[lane], deficit_2[lane] = wind.speed[0, lane], weight[lane] * wind.strength[0, lane]


@step
def _wake_batch(
    flow: Flow, lanes: int, ranks: Ranks,
    wind: Wind, turbines: Turbines, groups: Groups, thrust: Pieces, method: WakeOptions,
) -> bool:  # fmt: skip
    """Every position's free speed and deficit. False if the batch must be split."""
    flow.waked[:] = 1.0
    for position in range(len(flow.free)):
        for lane in range(_rounded_up(lanes)):
            flow.deficit_2[position, lane] = 0.0
    if method.even_wind:
        _meet_even_wind(wind, flow.waked, lanes, thrust, method)
    if len(groups.series) == 1 and method.even_wind and not method.cascade:
        _wake_like_turbines(flow, lanes, ranks, wind, turbines, groups, method)
        return True
    for turn in range(len(ranks.order)):
        position = int(np.intp(ranks.order[turn])) if method.cascade else turn
        row = _acting_row(wind, ranks.slot[position], lanes, turbines.group)
        _meet_wind(flow, position, row, lanes, ranks, wind, turbines, groups, thrust, method)
        if not _cast_wake(flow, position, _source_of(wind, row, lanes, flow.strength), ranks, turbines, groups, method):
            return False
    return True


@step
def _make_power(kw: Floats, turbine: int, lanes: int, flow: Flow, wind: Wind, group: int, power: Pieces) -> float:
    """A turbine's power at its waked speed, by lane, and its sum."""
    free, deficit_2, made_kwh = flow.free[turbine], flow.deficit_2[turbine], 0.0
    waked_m_s = kw  # Each lane's speed is held where its power will go.
    for lane in range(lanes):  # ``flow.waked`` is 1, or 0 in an hour that has no wakes.
        waked_m_s[lane] = max(free[lane] - flow.waked[lane] * math.sqrt(max(deficit_2[lane], 0.0)), 0.0)
    for lane in range(lanes):
        on_the_curve_kw = _curve_at(power.first_piece, power.rows, group, waked_m_s[lane])
        kw[lane] = max(on_the_curve_kw * wind.power_factor[group, lane], 0.0)
        made_kwh += kw[lane]
    return made_kwh


@step
def _send_power(
    totals: Floats, delivered: Floats, kw: Floats, lanes: int, cable_loss: float, grid_factor: float, rated_kw: float
) -> None:
    """Less its cable's and the grid's losses, and within its rating."""
    made, collected, sent = totals[0], totals[1], totals[2]
    for lane in range(lanes):
        after_cable = kw[lane] - cable_loss * kw[lane] * kw[lane]
        after_grid = max(after_cable * grid_factor, 0.0)
        made[lane] += kw[lane]
        collected[lane] += max(after_cable, 0.0)
        sent[lane] += after_grid
        delivered[lane] += min(after_grid, rated_kw)


@step
def _deliver(
    output: Output, totals: Floats, kw: Floats, hours: Indices, flow: Flow,
    wind: Wind, turbines: Turbines, groups: Groups, power: Pieces, grid_factor: float,
) -> None:  # fmt: skip
    """``totals`` is room for the batch's three steps, and then for each series' delivery."""
    totals[:] = 0.0
    for turbine, group in enumerate(turbines.group):
        rated_kw = turbines.rated_kw[turbine]
        if rated_kw > 0:
            output.made_kwh[turbine] += _make_power(kw, turbine, len(hours), flow, wind, group, power)
            delivered = totals[_STEPS + groups.series[group]]
            _send_power(totals, delivered, kw, len(hours), turbines.cable_loss[turbine], grid_factor, rated_kw)
    for lane, hour in enumerate(hours):
        output.unwaked[hour] = flow.waked[lane] == 0
        for row in range(_STEPS):
            output.steps_kw[row, hour] = totals[row, lane]
        for series in range(len(output.delivered_kw)):
            output.delivered_kw[series, hour] = totals[_STEPS + series, lane]


@step
def _batch_end(hour_order: HourOrder, start: int, most_lanes: int) -> int:
    hours, end = hour_order.hours, start + 1
    limit_deg = hour_order.key_deg[hours[start]] + _BATCH_DEG
    while end < min(start + most_lanes, len(hours)) and hour_order.key_deg[hours[end]] < limit_deg:
        end += 1
    return end


@kernel
def _run_batches(
    output: Output, hour_order: HourOrder, weather: GroupWeather, turbines: Turbines, groups: Groups,
    power: Pieces, thrust: Pieces, method: WakeOptions, wind: Wind, ranks: Ranks, flow: Flow,
) -> None:  # fmt: skip
    all_lanes = len(flow.waked)
    totals, kw = np.empty((_STEPS + len(output.delivered_kw), all_lanes)), np.empty(all_lanes)
    start, most_lanes = 0, all_lanes
    while start < len(hour_order.hours):
        hours = hour_order.hours[start : _batch_end(hour_order, start, most_lanes)]
        _gather_wind(wind, hours, weather, groups)
        if method.ranks_matter:
            _rank(ranks, hours, hour_order.line_deg, turbines, groups, method)
        if _wake_batch(flow, len(hours), ranks, wind, turbines, groups, thrust, method):
            _deliver(output, totals, kw, hours, flow, wind, turbines, groups, power, method.grid_factor)
            start, most_lanes = start + len(hours), min(2 * most_lanes, all_lanes)
        else:
            most_lanes = len(hours) // 2  # A single lane never fails.


def farm_power_kw(
    hour_order: HourOrder, weather: GroupWeather, turbines: Turbines, groups: Groups,
    power: Pieces, thrust: Pieces, method: WakeOptions,
) -> Output:  # fmt: skip
    """The farm's power in every hour, after Jensen's wakes and the electrical losses.

    At s metres downwind of turbine j, its wake has a radius r = R_j + k s, and the turbine i there meets

        deficit_j = v_j (1 − √(1 − C_T)) (R_j / r)²
        waked speed = max(0, v_i − √Σ β deficit_j²)

    β is the share of the rotor inside the wake. The decay k is 0.075 onshore and 0.04 offshore in model ``xm``.

    XM's calculator has four traits that model ``physical`` changes, through ``method``. Wakes start from the unwaked
    v_j. β takes j's radius for i's, and is too large for a rotor that is mostly inside. The m-th ranked position takes
    the m-th declared turbine's wind, thrust and radius. And an hour in which any C_T exceeds 1 has no wakes.

    Args:
        hour_order: From ``hour_order``.
        power, thrust: Each group's curves, in kW and as C_T.

    Returns:
        The farm's kW before and after each electrical loss, and by series within each turbine's rating; the hours left
        without wakes; and each turbine's kWh.

    References:
        Jensen (1983), "A note on wind generator interaction", Risø-M-2411, Risø National Laboratory.
        Katic, Højstrup and Jensen (1986), "A simple model for cluster efficiency", European Wind Energy Association
            Conference and Exhibition, Rome, 407–410.
    """
    count = len(turbines.group)
    hours = len(hour_order.hours)
    output = Output(np.empty((_STEPS, hours)), np.empty_like(weather.speed_m_s), np.empty(hours, bool), np.zeros(count))
    room = room_for_wind(groups), room_for_ranks(turbines, groups), room_for_flow(count)
    _run_batches(output, hour_order, weather, turbines, groups, power, thrust, method, *room)
    return output
