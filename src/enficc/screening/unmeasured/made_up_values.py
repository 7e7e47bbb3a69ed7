"""Before the series steps: the values that nobody measured become missing."""

from dataclasses import replace

from enficc.base.channels import Channel
from enficc.base.evidence import Evidence, tallies_in, warning
from enficc.base.words import Facts
from enficc.plant.schema import Plant
from enficc.plant.sources import Source
from enficc.screening.doubt import Channels
from enficc.screening.unmeasured.copied_source import copied_days, on_days
from enficc.screening.unmeasured.false_step import as_hourly_where_it_is
from enficc.screening.unmeasured.filled_gaps import filled_gaps, zero_second_difference, zeros_by_day
from enficc.screening.unmeasured.provenance import from_a_model, marked_as_made_up
from enficc.screening.unmeasured.removal import Resolution, Unmeasured, set_aside
from enficc.screening.unmeasured.repeats import repeats
from enficc.series.hourly import has
from enficc.series.merge import MODEL_VARIABLES
from enficc.series.prepare import Prepared
from enficc.series.site_year import SITE_VARIABLES
from enficc.series.value_checks import without_listed_faults

_DARK_HOURS_WORTH_A_WARNING = 72


def without_made_up_values(plant: Plant, channels: Channels) -> tuple[Channels, Evidence]:
    """What each sensor shows by itself: held, zeroed, interpolated, pasted or modelled values."""
    measured: dict[str, list[Channel]] = {}
    evidence: Evidence = []
    for source in plant.series.sources:
        measured[source.name] = []
        for channel in channels[source.name]:
            kept, found = _one_sensor(plant, source, channel, channels)
            measured[source.name].append(kept)
            evidence += found
    return measured, evidence


def _one_sensor(plant: Plant, source: Source, channel: Channel, channels: Channels) -> tuple[Channel, Evidence]:
    on_site, limits = any(source is one for one in plant.series.site), plant.screening
    if channel.variable == "pressure" or len(channel.values) < 3:
        return channel, []  # Sources give it so roughly that it holds for weeks, and it has a fallback.
    # What the user has listed as faulty needs no second opinion.
    unlisted = without_listed_faults(channel, source, channels[source.name])
    resolution = Resolution.of(unlisted.values)
    straight = zero_second_difference(unlisted.values, resolution)
    found = marked_as_made_up(unlisted, channels[source.name], on_site=on_site)
    if on_site and channel.variable in SITE_VARIABLES[plant.technology]:
        found += from_a_model(unlisted)
    others = [one for other in plant.series.secondary if on_site for one in channels[other.name]]
    witness = next((one for one in others if one.variable == channel.variable), None)
    guessed = filled_gaps(unlisted, straight, resolution, limits.filled_hours, on_site=on_site)
    guessed += repeats(unlisted, resolution, limits.repeated_hours, witness)
    guessed += zeros_by_day(unlisted) if channel.variable == "ghi" else []
    found += [_with_benefit_of_doubt(one, plant, on_site) for one in guessed]
    kept, evidence = set_aside(channel, found, source.name, keep=bool(plant.series.declared))
    if on_site and channel.variable == "wind_speed" and not resolution.is_coarse:
        kept, spread = as_hourly_where_it_is(kept, straight, source.name)
        evidence += spread
    return kept, evidence


def _with_benefit_of_doubt(found: Unmeasured, plant: Plant, on_site: bool) -> Unmeasured:
    """One value or one day all through hides no gap. In a lesser variable, or a made-up plant, it is an assumption."""
    is_lesser = found.channel.variable != MODEL_VARIABLES[plant.technology][0] and not on_site
    return replace(found, proven=False) if (is_lesser or plant.synthetic) and found.rows.mean() > 0.98 else found


def without_copies(plant: Plant, channels: Channels, prepared: list[Prepared]) -> tuple[Channels, Evidence]:
    """Days on which the site's data are a secondary source's, which shows only once both are hourly."""
    left = {name: list(sensors) for name, sensors in channels.items()}
    evidence: Evidence = []
    for item in prepared:
        for variable in (one for one in SITE_VARIABLES[plant.technology] if one != "wind_direction"):
            if item.target.mast is None or variable not in item.own_samples:
                continue
            source = item.target.mast.name
            for secondary in (name for name, frame in item.secondaries.items() if has(frame, variable)):
                copies = copied_days(item, secondary, variable, plant.screening.copy_r)
                for place, sensor in enumerate(left[source] if len(copies) else []):
                    if sensor.variable == variable:
                        left[source][place], found = set_aside(
                            sensor, [on_days(sensor, copies, secondary)], source, keep=False
                        )
                        evidence += found
    return left, evidence


def warn_of_dark_days(checked: Evidence, channels: Channels) -> Evidence:
    """The value checks drop them; many are a gap that was written as zeros."""
    findings: Evidence = []
    for tally in (tally for tally in tallies_in(checked) if (tally.code, tally.action) == ("dark_day", "dropped")):
        step_s = next(one.step_s[0] for one in channels[tally.source] if one.name == tally.channel)
        if (hours := tally.count * step_s / 3600) >= _DARK_HOURS_WORTH_A_WARNING:
            facts: Facts = {"source": tally.source, "sensor": tally.channel, "start": tally.first, "end": tally.last}
            findings.append(warning("not_measured.dark", value=hours / 24, **facts))
    return findings
