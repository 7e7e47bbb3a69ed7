"""The vane that leads, against the others and against the secondary source; and directions in radians."""

import numpy as np

from enficc.base.channels import Channel, Floats
from enficc.base.evidence import Finding
from enficc.base.words import Facts, msg
from enficc.plant.screening import Screening
from enficc.screening.changes import Change, departure
from enficc.screening.days import Daily, Days
from enficc.screening.doubt import doubt, on_values, period
from enficc.screening.traces import through_time
from enficc.series.mast import Mast

_FEWEST_DAYS = 20
_SAMPLES_A_DAY = 12
# The length of the mean of unit vectors: under this, two directions have little to do with each other.
_LEAST_AGREEMENT = 0.35


def check_radians(vane: Channel, source: str) -> list[Finding]:
    """No wind keeps within six degrees of north for weeks, unless the vane is stuck."""
    days = Days(vane)
    highest = days.highest(vane.values)
    small = np.where(np.isnan(highest), np.nan, highest <= 2 * np.pi + 0.02)
    found = departure(small, 0.5, min(_FEWEST_DAYS // 2, len(small)))
    if found is None or len(np.unique(highest[found.rows.start : found.rows.stop])) < 3:
        return []
    span_s = Daily(days.first_day, small).span_s(found.rows)
    remedy = on_values(msg("remedy.in_unit", unit="rad"), source, [vane], lambda rad: np.degrees(rad) % 360, span_s)
    trace = through_time(msg("trace.highest", sensor=vane.name), Daily(days.first_day, highest))
    return [
        doubt("direction_in_radians", remedy=remedy, trace=trace, source=source, sensor=vane.name, **period(span_s))
    ]


class _Comparison:
    """Of the leading vane with another, on a few samples a day."""

    def __init__(self, lead: Channel, other: Channel) -> None:
        self._days = Days(lead)
        own, theirs = (np.radians(values, dtype=np.float32) for values in (lead.values, other.values_at(lead)))
        self._both = ~np.isnan(own + theirs)
        self.count = int(self._both.sum())
        self._turns, self._sums = self._vectors(own - theirs), self._vectors(own + theirs)

    def _vectors(self, radians: np.ndarray) -> np.ndarray:
        known = np.where(self._both, radians, 0)
        return self._days.totals(np.cos(known) * self._both) + 1j * self._days.totals(np.sin(known))

    @property
    def agreement(self) -> float:
        """From 0 to 1, whatever their mean difference."""
        return float(np.abs(self._turns.sum())) / self.count

    @property
    def mirror_axis_deg(self) -> float | None:
        """Where their sum is steady and their difference is not, one turns against the other."""
        total = self._sums.sum()
        steadier = (
            1 - np.abs(total) / self.count < 0.6 * (1 - np.abs(self._turns).sum() / self.count + 1 - self.agreement) / 2
        )
        return float(np.angle(total, deg=True)) if steadier and np.abs(total) > _LEAST_AGREEMENT * self.count else None

    @property
    def turn_deg(self) -> Daily:
        counts = self._days.totals(self._both)
        steady = (counts >= _SAMPLES_A_DAY / 2) & (np.abs(self._turns) > 0.7 * counts)
        return Daily(self._days.first_day, np.where(steady, np.angle(self._turns, deg=True), np.nan))

    def departure(self, threshold_deg: float) -> Change | None:
        turn_deg = self.turn_deg.values
        found = departure(np.abs(turn_deg), threshold_deg, _FEWEST_DAYS)
        if found is None:
            return None
        size = np.angle(self._turns[found.rows.start : found.rows.stop].sum(), deg=True)
        return Change("stretch", found.rows, float(size)) if abs(size) >= threshold_deg else None


def check_vanes(mast: Mast, secondary: tuple[str, Channel] | None, limits: Screening) -> list[Finding]:
    vanes = [one for one in mast.sensors if one.variable == "wind_direction" and one.valid.any()]
    lead = next((vane for vane in vanes if vane.name == mast.channels["wind_direction"].name), None)
    if lead is None:
        return []
    stride = max(int(86_400 / _SAMPLES_A_DAY // lead.step_s[0]), 1)
    thinned = lead.select(np.arange(0, len(lead.values), stride))
    others = [(vane, _Comparison(thinned, vane)) for vane in vanes if vane is not lead]
    others = [(vane, one) for vane, one in others if one.count >= _FEWEST_DAYS * _SAMPLES_A_DAY]
    apart = [(vane, one, found) for vane, one in others if (found := one.departure(limits.vane_difference_deg))]
    far = _Comparison(thinned, secondary[1]) if secondary else None
    far = far if far is not None and far.count >= _FEWEST_DAYS * _SAMPLES_A_DAY else None
    if secondary is not None and far is not None:
        sound = [vane.name for vane, _, _ in apart]
        if against := _against_secondary(mast.source.name, lead, secondary[0], far, sound, limits):
            return against
    # With the others all against it the lead is the odd one; with any on its side, those that differ are.
    outvoted = len(apart) == len(others) > 1
    return [
        _between_vanes(mast.source.name, lead, vane, comparison, found, outvoted, decided=len(others) > 1)
        for vane, comparison, found in apart[: 1 if outvoted else None]
    ]


def _against_secondary(
    source: str, lead: Channel, secondary: str, comparison: _Comparison, sound: list[str], limits: Screening
) -> list[Finding]:
    facts: Facts = {"source": source, "sensor": lead.name, "secondary": secondary}
    trace = through_time(msg("trace.turn", one=lead.name, other=secondary), comparison.turn_deg, 0)
    if (axis_deg := comparison.mirror_axis_deg) is not None:
        remedy = on_values(msg("remedy.mirrored"), source, [lead], lambda deg: (axis_deg - deg) % 360)
        return [doubt("vane_disagrees.mirrored", remedy=remedy, trace=trace, **facts)]
    if found := comparison.departure(limits.vane_to_secondary_deg):
        span_s = comparison.turn_deg.span_s(found.rows)
        remedy = on_values(msg("remedy.turned_back"), source, [lead], lambda deg: (deg - found.size) % 360, span_s)
        key = "vane_disagrees.outvoted" if sound else "vane_disagrees.secondary"
        return [doubt(key, remedy=remedy, trace=trace, value=found.size, others=sound, **facts, **period(span_s))]
    if comparison.agreement < _LEAST_AGREEMENT:
        return [doubt("vane_disagrees.unrelated", trace=trace, **facts)]
    return []


def _between_vanes(
    source: str,
    lead: Channel,
    other: Channel,
    comparison: _Comparison,
    found: Change,
    lead_is_odd: bool,
    *,
    decided: bool,
) -> Finding:
    suspect, sound, sign = (lead, other, 1) if lead_is_odd or not decided else (other, lead, -1)
    span_s = comparison.turn_deg.span_s(found.rows)
    turn_deg = sign * found.size

    def turned_back(degrees: Floats) -> Floats:
        return (degrees - turn_deg) % 360

    remedy = on_values(msg("remedy.turned_back"), source, [suspect], turned_back, span_s)
    trace = through_time(msg("trace.turn", one=lead.name, other=other.name), comparison.turn_deg, 0)
    facts: Facts = {"source": source, "sensor": suspect.name, "other": sound.name, "value": turn_deg, **period(span_s)}
    return doubt("vane_disagrees" if decided else "vane_disagrees.undecided", remedy=remedy, trace=trace, **facts)
