"""A maker's curve as read, the choice among several, and the ratings that it implies."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from pydantic import Field

from enficc.base.errors import InputError
from enficc.base.strict import Strict
from enficc.base.words import msg

STANDARD_DENSITY_KG_M3 = 1.225

# Many curves creep up by their last kilowatts for several m/s.
_RATED_SHARE = 0.995


class Point(NamedTuple):
    speed_m_s: float
    power_kw: float
    thrust_coefficient: float


class CurveChoice(Strict):
    """The keys beside a turbine's file that choose among its curves."""

    rated_density_kg_m3: float | None = Field(None, ge=0.6, le=1.5)
    mode: str | None = None


def chosen_density(stated: Collection[float], wanted: float | None, name: str) -> float:
    """Never the nearest: the model corrects from the curve's own density, so the two must be the same."""
    if wanted is None and len(set(stated)) == 1:
        return next(iter(stated))
    wanted = wanted or STANDARD_DENSITY_KG_M3
    for density in stated:
        if abs(density - wanted) < 0.0005:
            return density
    raise InputError("curve_choice.density", file=name, value=wanted, choices=sorted(set(stated)))


def check_points(points: list[Point], name: str, lines: Sequence[int] = ()) -> None:
    """``lines`` are the points' own, in a table."""
    for number, (before, point) in enumerate(zip([None, *points], points, strict=False)):
        place = msg("file_and_line", file=name, line=lines[number]) if lines else name
        if before is not None and point.speed_m_s <= before.speed_m_s:
            raise InputError("curve_point.order", file=place, speed=point.speed_m_s, previous=before.speed_m_s)
        if not (0 <= point.speed_m_s <= 100 and point.power_kw >= 0 and 0 <= point.thrust_coefficient <= 3):
            raise InputError(
                "curve_point", file=place, speed=point.speed_m_s, power=point.power_kw, thrust=point.thrust_coefficient
            )
    if sum(point.power_kw > 0 for point in points) < 4:
        raise InputError("curve_point.too_few", file=name)


def ratings_of(points: list[Point]) -> dict[str, Any]:
    peak_kw = max(point.power_kw for point in points)
    producing = [point.speed_m_s for point in points if point.power_kw > 0]
    return {
        "rated_power_kw": peak_kw,
        "rated_speed_m_s": next(point.speed_m_s for point in points if point.power_kw >= _RATED_SHARE * peak_kw),
        "cut_in_m_s": producing[0],
        "cut_out_m_s": producing[-1],
    }
