"""Values that nobody measured, as the checks of each kind report them, and their removal."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from enficc.base.channels import DAY_S, HOUR_S, Channel, Floats, Mask, runs_of, to_datetime
from enficc.base.evidence import Evidence, Finding, note, warning
from enficc.base.words import Facts, Message, msg
from enficc.screening.doubt import doubt, on_values
from enficc.series.value_checks import Edit, edited

# Less than this is counted and noted; the gap rules then fill it with no effect worth a warning.
_HOURS_WORTH_A_WARNING = 48
# With steps this large against its spread, a sound sensor too repeats itself for days.
_COARSE_STEP_OVER_SPREAD = 0.1
_PATIENCE_WHEN_COARSE = 8


@dataclass(frozen=True)
class Unmeasured:
    channel: Channel
    rows: Mask
    reason: str
    """Its code in the quality table."""
    why: Message
    """Fits "{sensor} was not measured: {why}"."""
    proven: bool = True


@dataclass(frozen=True)
class Resolution:
    """How finely a channel is written."""

    step: float
    is_coarse: bool

    @classmethod
    def of(cls, values: Floats) -> "Resolution":
        middle = len(values) // 2
        sample = np.concatenate([values[:1500], values[middle : middle + 1500], values[-1500:]])
        levels = np.unique(sample[~np.isnan(sample)])
        if len(levels) < 3:
            return cls(0, False)
        spread, step = float(np.nanstd(sample)), float(np.diff(levels).min())
        # The floor allows for a fill that was rounded more roughly than the rest.
        return cls(max(step, 0.001 * spread), step > _COARSE_STEP_OVER_SPREAD * spread)

    def samples_for(self, hours: float, channel: Channel) -> int:
        """How many in a row are beyond chance."""
        step_s = int(channel.step_s[len(channel.step_s) // 2])
        return max(int(hours * (_PATIENCE_WHEN_COARSE if self.is_coarse else 1) * HOUR_S / step_s), 4)


def set_aside(channel: Channel, found: Iterable[Unmeasured], source: str, *, keep: bool) -> tuple[Channel, Evidence]:
    """What is proven becomes missing, unless the series is to be kept as it is; the rest is doubted."""
    evidence: Evidence = []
    for one in found:
        rows = one.rows & channel.valid
        if not rows.any():
            continue
        stamps_s, hours = channel.start_s[rows], channel.step_s[rows].sum() / HOUR_S
        facts: Facts = {"source": source, "sensor": channel.name, "variable": channel.variable, "why": one.why}
        facts |= {"start": to_datetime(stamps_s[0]), "end": to_datetime(stamps_s[-1]), "value": hours}
        facts |= {"sensors": [channel.name], "count": len(runs_of(one.rows)[0])}
        if one.proven and not keep:
            channel, tallies = edited(channel, [Edit(one.reason, rows)], source)
            small = hours < _HOURS_WORTH_A_WARNING and one.reason != "modelled"
            evidence += [*tallies, note("not_measured", **facts) if small else warning("not_measured", **facts)]
        else:
            remedy = on_values(msg("remedy.typical_values"), source, [channel], _as_in_other_years(channel, rows))
            evidence += channel.tally(source, one.reason, "kept", rows)
            evidence.append(
                doubt(
                    "perhaps_not_measured.declared" if keep else "perhaps_not_measured",
                    remedy=remedy if rows.mean() < 0.5 else None,
                    **facts,
                )
            )
    return channel, evidence


def _as_in_other_years(channel: Channel, rows: Mask) -> Callable[[Floats], Floats]:
    """A series that may have no gaps is priced with the nearest other year's values in those rows."""

    def replaced(values: Floats) -> Floats:
        sound = channel.with_values(np.where(rows, np.nan, values))
        mended = sound.values.copy()
        for years in sorted(range(-5, 6), key=abs)[1:]:
            moved = replace(channel, start_s=channel.start_s + years * 365 * DAY_S)
            mended = np.where(np.isnan(mended), sound.values_at(moved), mended)
        return np.where(rows & ~np.isnan(mended), mended, values)

    return replaced


def told_once(evidence: Evidence) -> Evidence:
    """A source's sensors that were filled over the same days, in the same way, share one finding."""
    groups: dict[Hashable, list[Finding]] = {}
    told: Evidence = []
    for fact in evidence:
        if isinstance(fact, Finding) and fact.code == "not_measured":
            fields = fact.fields
            days = (fields["start"][: len("2020-01-01")], fields["end"][: len("2020-01-01")])
            groups.setdefault((fact.key, fields["source"], fields.get("why", {}).get("key"), days), []).append(fact)
        else:
            told.append(fact)
    for first, *others in groups.values():
        said = msg(str(first.key), **first.fields | {"sensors": [one.fields["sensor"] for one in (first, *others)]})
        told.append(Finding.of(said, first.severity))
    return told
