"""Light on both faces of the middle of three rows: a two-dimensional radiosity problem per hour.

The view is along the rows. They are centred at x = 0, pitch and 2 × pitch, and always lean with
the low edge on the left and the front facing left; the caller mirrors the hours that lean the other
way. Each face has a shaded part at its low edge and a lit part above it. The ground is cut at the
shadows' edges and where each row's plane meets it, so every strip is evenly lit and is seen by one
face of each row. View factors come from Hottel's crossed strings, and whatever a surface does not
see of the others is sky.
"""

import math

import numpy as np

from enficc.base.channels import Floats, Mask
from enficc.physics.kernels import inlined, kernel, step

_ROWS = 3
_FRONT = 0
_BACK = 1
_PARTS = _ROWS * 4  # row × face × (shaded, lit)
_NODES = 2 + 3 * _ROWS
_REFLECTIVITY = (0.03, 0.05)
_HORIZON_BAND_RAD = math.radians(15)
_GROUND_REACH_M = 100.0  # From the first row; beyond it the model of XM's calculator has sky.
_SWEEPS = 3  # Each leaves under 2 % of the error, since the rows reflect so little.
_TINY_M = 1e-8


@inlined
def _part(row: int, face: int, lit: int) -> int:
    return 4 * row + 2 * face + lit


@inlined
def _distance(dx: float, dy: float) -> float:
    return math.sqrt(dx * dx + dy * dy)


@inlined
def _string(ground_x: float, x: float, y: float, edge_x: float, edge_y: float, side: float) -> float:
    """From a point of a row to the ground, drawn taut around the next row's low edge if that is in the way."""
    if side * ((x - ground_x) * edge_y - (edge_x - ground_x) * y) > 0:
        return _distance(edge_x - ground_x, edge_y) + _distance(x - edge_x, y - edge_y)
    return _distance(x - ground_x, y)


@step
def _cut_ground(nodes: Floats, mirrored: bool, shadow_x: float, half_shadow: float, cut_x: float, pitch: float) -> None:
    left = (2 * pitch if mirrored else 0.0) - _GROUND_REACH_M
    right = left + 2 * _GROUND_REACH_M
    nodes[0], nodes[1] = left, right
    # Where two shadows overlap, the shared stretch belongs to the later row's, as the rows stood before mirroring.
    overlap = max(0.0, 2 * half_shadow - pitch)
    for row in range(_ROWS):
        nodes[2 + 3 * row] = shadow_x + row * pitch - half_shadow + (overlap if mirrored and row > 0 else 0.0)
        nodes[3 + 3 * row] = shadow_x + row * pitch + half_shadow - (0.0 if mirrored or row == _ROWS - 1 else overlap)
        nodes[4 + 3 * row] = cut_x + row * pitch
    for filled in range(1, _NODES):
        x, place = min(max(nodes[filled], left), right), filled
        while place > 0 and nodes[place - 1] > x:
            nodes[place] = nodes[place - 1]
            place -= 1
        nodes[place] = x


@step
def _rows_to_ground(
    exchange: Floats, nodes: Floats, length: Floats, low_x: float, low_y: float, cut_x: float,
    cos: float, sin: float, width: float, pitch: float,
) -> None:  # fmt: skip
    """exchange[part, strip] = the part's length × its view factor to the strip."""
    exchange[:] = 0.0
    for row in range(_ROWS):
        x, cut = low_x + row * pitch, cut_x + row * pitch
        for face in (_FRONT, _BACK):
            side = -1.0 if face == _FRONT else 1.0
            edge_x = x + side * pitch
            side = side if 0 <= row + side < _ROWS else 0.0
            shade = length[_part(row, face, 0)]
            started, below_before, above_before = False, 0.0, 0.0
            for node in range(_NODES):
                ground_x = nodes[node]
                if (ground_x > cut) if face == _FRONT else (ground_x < cut):
                    continue
                to_low = to_shade = _distance(x - ground_x, low_y)
                if shade > 0:
                    to_shade = _string(ground_x, x + shade * cos, low_y + shade * sin, edge_x, low_y, side)
                to_high = _string(ground_x, x + width * cos, low_y + width * sin, edge_x, low_y, side)
                below, above = to_shade - to_low, to_high - to_shade
                if started:
                    exchange[_part(row, face, 0), node - 1] = abs(below - below_before) / 2
                    exchange[_part(row, face, 1), node - 1] = abs(above - above_before) / 2
                started, below_before, above_before = True, below, above


@step
def _rows_to_rows(exchange: Floats, length: Floats, cos: float, sin: float, pitch: float) -> None:
    """exchange[part, lit] = the part's length × its view factor to that part of the face opposite."""
    exchange[:] = 0.0
    for row in range(_ROWS - 1):
        for back_lit in range(2):
            for front_lit in range(2):
                back, front = _part(row, _BACK, back_lit), _part(row + 1, _FRONT, front_lit)
                if length[back] > 0 and length[front] > 0:
                    # How far up the slope the front's part starts, from the start of the back's.
                    rise = front_lit * length[front - front_lit] - back_lit * length[back - back_lit]
                    crossed = 0.0
                    for slope, sign in (
                        (rise + length[front], 1.0),
                        (rise - length[back], 1.0),
                        (rise, -1.0),
                        (rise + length[front] - length[back], -1.0),
                    ):
                        crossed += sign * _distance(pitch + slope * cos, slope * sin)
                    exchange[back, front_lit] = exchange[front, back_lit] = abs(crossed) / 2


@step
def _shade_rows(length: Floats, facing: float, width: float, pitch: float) -> None:
    """Each part's length. ``facing`` is a row's shadow on the ground over its width, negative with the sun behind."""
    shade = max(0.0, width - pitch / max(abs(facing), 1e-12))
    for row in range(_ROWS):
        length[_part(row, _FRONT, 0)] = shade if facing > 0 and row > 0 else 0.0
        length[_part(row, _BACK, 0)] = shade if facing < 0 and row < _ROWS - 1 else 0.0
        for face in (_FRONT, _BACK):
            length[_part(row, face, 1)] = width - length[_part(row, face, 0)]


@step
def _light_ground(
    strip_source: Floats, nodes: Floats, to_ground: Floats, length: Floats,
    shadow_x: float, half_shadow: float, pitch: float, sunlight: float, sky: float,
) -> None:  # fmt: skip
    """The power on each strip per metre of row, before any reflection: the sun, and the sky that no row hides."""
    for strip in range(_NODES - 1):
        span = nodes[strip + 1] - nodes[strip]
        middle = (nodes[strip + 1] + nodes[strip]) / 2 - shadow_x
        shaded = min(abs(middle), abs(middle - pitch), abs(middle - 2 * pitch)) < half_shadow
        strip_source[strip] = span * (sky + (0.0 if shaded else sunlight))
    for part in range(_PARTS):
        if length[part] > _TINY_M:
            for strip in range(_NODES - 1):
                strip_source[strip] -= sky * to_ground[part, strip]


@step
def _light_rows(
    source: Floats, to_ground: Floats, to_row: Floats, length: Floats, cos: float, sin: float,
    width: float, pitch: float, on_front: float, on_back: float, sky: float, horizon: float,
) -> None:  # fmt: skip
    """The same on each part of the rows: the sun, the horizon band and the open sky."""
    for part in range(_PARTS):
        row, face, lit = part // 4, part // 2 % 2, part % 2
        source[part] = 0.0
        if length[part] <= _TINY_M:
            continue
        band = horizon
        if face == _BACK and row < _ROWS - 1:
            to_top = width - (lit * length[part - lit] + length[part] / 2)
            band *= 1 - min(1.0, math.atan(to_top * sin / (pitch + to_top * cos)) / _HORIZON_BAND_RAD)
        open_sky = length[part] - to_row[part, 0] - to_row[part, 1]
        for strip in range(_NODES - 1):
            open_sky -= to_ground[part, strip]
        sunlight = lit * (on_front if face == _FRONT else on_back)
        source[part] = length[part] * (sunlight + band) + sky * open_sky


@step
def _start_reflections(incident: Floats, outgoing: Floats, source: Floats, length: Floats) -> None:
    for part in range(_PARTS):
        incident[part] = 0.0
        outgoing[part] = _REFLECTIVITY[part // 2 % 2] * source[part] / length[part] if length[part] > _TINY_M else 0.0


@step
def _reflect_off_ground(
    strip_out: Floats, strip_source: Floats, outgoing: Floats, to_ground: Floats, nodes: Floats, albedo: float
) -> None:
    for strip in range(_NODES - 1):
        received = strip_source[strip]
        for part in range(_PARTS):
            received += to_ground[part, strip] * outgoing[part]
        span = nodes[strip + 1] - nodes[strip]
        strip_out[strip] = albedo * received / span if span > _TINY_M else 0.0


@step
def _reflect_off_rows(
    incident: Floats, outgoing: Floats, source: Floats, strip_out: Floats,
    to_ground: Floats, to_row: Floats, length: Floats,
) -> None:  # fmt: skip
    for part in range(_PARTS):
        if length[part] > _TINY_M:
            face = part // 2 % 2
            # An outer face sees no row, so any part will do for its zero exchange.
            opposite = _part((part // 4 + 2 * face - 1) % _ROWS, 1 - face, 0)
            received = source[part] + to_row[part, 0] * outgoing[opposite] + to_row[part, 1] * outgoing[opposite + 1]
            for strip in range(_NODES - 1):
                received += to_ground[part, strip] * strip_out[strip]
            incident[part] = received
            outgoing[part] = _REFLECTIVITY[face] * received / length[part]


@kernel
def middle_row_irradiance(
    sun_across: Floats, sun_up: Floats, cos_tilt: Floats, sin_tilt: Floats, mirrored: Mask,
    on_ground: Floats, on_front: Floats, on_back: Floats, isotropic: Floats, horizon: Floats,
    width: float, height: float, pitch: float, albedo: float,
) -> tuple[Floats, Floats, Floats]:  # fmt: skip
    """Solve each hour's reflections between the rows and the ground. ``bifacial.bifacial_poa`` has the reference.

    Args:
        sun_across, sun_up: The sun's unit vector, along x and upwards.
        mirrored: The hours that the caller has turned round.
        on_ground, on_front, on_back: The light that casts shadows (beam and circumsolar) on each, in W/m².
        isotropic, horizon: The rest of the sky's, in W/m².
        width, height, pitch: A row's width, the height of its centre and the rows' spacing, in metres.

    Returns:
        The front's and the back's mean irradiance in W/m², and the share of the front that is not shaded.
    """
    hours = len(sun_up)
    front_out, back_out, lit_out = np.empty(hours), np.empty(hours), np.empty(hours)
    nodes, strip_source, strip_out = np.empty(_NODES), np.empty(_NODES - 1), np.empty(_NODES - 1)
    length, source, incident, outgoing = np.empty(_PARTS), np.empty(_PARTS), np.empty(_PARTS), np.empty(_PARTS)
    to_ground, to_row = np.empty((_PARTS, _NODES - 1)), np.empty((_PARTS, 2))
    for hour in range(hours):
        cos, sin, sky = cos_tilt[hour], sin_tilt[hour], isotropic[hour]
        low_x, low_y = -width / 2 * cos, height - width / 2 * sin
        facing = (cos * sun_up[hour] - sin * sun_across[hour]) / sun_up[hour]
        half_shadow, shadow_x = width / 2 * abs(facing), -height * sun_across[hour] / sun_up[hour]
        cut_x = -height * cos / max(sin, 1e-12)
        _cut_ground(nodes, mirrored[hour], shadow_x, half_shadow, cut_x, pitch)
        _shade_rows(length, facing, width, pitch)
        _rows_to_ground(to_ground, nodes, length, low_x, low_y, cut_x, cos, sin, width, pitch)
        _rows_to_rows(to_row, length, cos, sin, pitch)

        _light_ground(strip_source, nodes, to_ground, length, shadow_x, half_shadow, pitch, on_ground[hour], sky)
        _light_rows(
            source, to_ground, to_row, length, cos, sin, width, pitch, on_front[hour], on_back[hour], sky, horizon[hour]
        )
        _start_reflections(incident, outgoing, source, length)
        for _ in range(_SWEEPS):
            _reflect_off_ground(strip_out, strip_source, outgoing, to_ground, nodes, albedo)
            _reflect_off_rows(incident, outgoing, source, strip_out, to_ground, to_row, length)

        front_out[hour] = (incident[_part(1, _FRONT, 0)] + incident[_part(1, _FRONT, 1)]) / width
        back_out[hour] = (incident[_part(1, _BACK, 0)] + incident[_part(1, _BACK, 1)]) / width
        lit_out[hour] = length[_part(1, _FRONT, 1)] / width
    return front_out, back_out, lit_out
