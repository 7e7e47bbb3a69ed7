"""Applying a mast's records and flags to what was read, and saying what its records changed."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from enficc.base.channels import HOUR_S, Channel, Modelled, to_seconds
from enficc.base.errors import InputError
from enficc.base.evidence import Evidence, Finding, note, totals_of, warning
from enficc.base.text import squash
from enficc.base.words import Message, msg
from enficc.readers.columns.vocabulary import height_in
from enficc.readers.mast.instruments import Change, Flag, Instruments, Sensor
from enficc.readers.reading import Reading

_SAME_HEIGHT_M = 0.5


def as_described(
    readings: list[Reading], instruments: Instruments, source: str, plant_offset_h: float
) -> tuple[list[Reading], Evidence]:
    """Marked if the records say that they are modelled, and without what a column holds after its sensor's end."""
    if not instruments.modelled and not any(sensor.end for sensor in instruments.sensors):
        return readings, []
    kept, tallies = [], []
    for reading in readings:
        shift_s = round((plant_offset_h - reading.utc_offset_h) * HOUR_S)
        channels = []
        for channel in reading.channels:
            vacant = np.zeros(len(channel.values), dtype=bool)
            for since, until in instruments.vacancies(channel.name):
                written_s = channel.start_s - shift_s
                vacant |= (written_s >= to_seconds(since)) & (written_s < to_seconds(until))
            tallies += channel.tally(source, "sensor_removed", "dropped", vacant & channel.valid)
            channel = channel.with_values(np.where(vacant, np.nan, channel.values))
            if instruments.modelled:
                span = Modelled(instruments.modelled, int(channel.start_s[0]), int(channel.start_s[-1]))
                channel = replace(channel, modelled=(*channel.modelled, span))
            channels.append(channel)
        kept.append(replace(reading, channels=channels))
    # An end is often given as the last record's own stamp, which costs that one record.
    ended = [
        msg("mast_sensor.ended", sensor=total.channel, count=total.count, start=total.first)
        for total in totals_of(tallies)
        if total.count > 1
    ]
    return kept, [*tallies, *([warning("sensor_removed", source=source, sensors=ended[:10])] if ended else [])]


def without_flagged(
    readings: list[Reading], flags: list[Flag], source: str, plant_offset_h: float
) -> tuple[list[Reading], Evidence]:
    """A flag names a whole column. Only a name that is no column's stands for all those that start with it."""
    if not flags:
        return readings, []
    columns = {squash(name) for reading in readings for name in (*reading.header, *(c.name for c in reading.channels))}
    by_name: dict[str, list[Flag]] = defaultdict(list)
    for flag in flags:
        by_name[squash(flag.column)].append(flag)
    meant = {name: {name} & columns or {one for one in columns if name and one.startswith(name)} for name in by_name}
    evidence: Evidence = []
    if unmatched := [own[0].column for name, own in by_name.items() if not meant[name]]:
        sensors = list(dict.fromkeys(channel.name for reading in readings for channel in reading.channels))
        evidence.append(warning("flags_unmatched", source=source, columns=unmatched[:10], sensors=sensors))
    kept = []
    for reading in readings:
        shift_s = round((plant_offset_h - reading.utc_offset_h) * HOUR_S)
        channels = []
        for channel in reading.channels:
            own = [flag for name in by_name if squash(channel.name) in meant[name] for flag in by_name[name]]
            flagged = _flagged(channel, own, shift_s)
            evidence += channel.tally(source, "listed_fault", "dropped", flagged & channel.valid)
            channels.append(channel.with_values(np.where(flagged, np.nan, channel.values)))
        kept.append(replace(reading, channels=channels))
    reasons = list(dict.fromkeys(flag.reason for flag in flags if flag.reason))
    return kept, [note("flags_applied", source=source, count=len(flags), reasons=reasons[:10]), *evidence]


def _flagged(channel: Channel, flags: list[Flag], shift_s: int) -> np.ndarray:
    flagged, end_s = np.zeros(len(channel.values), dtype=bool), channel.start_s + channel.step_s
    for flag in flags:
        first = np.searchsorted(end_s, to_seconds(flag.start) + shift_s, side="right")
        flagged[first : np.searchsorted(channel.start_s, to_seconds(flag.end) + shift_s)] = True
    return flagged


def on_instruments(instruments: Instruments, channels: list[Channel], source: str, shift_s: int) -> list[Finding]:
    """``shift_s`` takes the files' clock to the plant's."""
    if not instruments.sensors:
        return []
    names = list(dict.fromkeys(channel.name for channel in channels))
    recorded = {name: history for name in names if (history := instruments.history(name))}
    if not recorded:
        listed = list(dict.fromkeys(sensor.column for sensor in instruments.sensors))
        raise InputError("mast_file_unfit.columns", source=source, columns=listed[:8], sensors=names[:8])
    findings = [note("mast_records", source=source, sensors=[_placed(name, recorded[name][-1]) for name in recorded])]
    if unrecorded := [name for name in names if name not in recorded]:
        findings.append(note("mast_records.unlisted", source=source, columns=unrecorded))
    for name, history in recorded.items():
        own = [channel for channel in channels if channel.name == name]
        named_m = height_in(name)
        heights_m = [sensor.height_m for sensor in history if sensor.height_m in {one.height_m or -1 for one in own}]
        if named_m and heights_m and all(abs(height_m - named_m) > _SAME_HEIGHT_M for height_m in heights_m):
            findings.append(
                note("mast_records.height", source=source, sensor=name, value=heights_m[0], named_m=named_m)
            )
        first_s, last_s = min(one.start_s[0] for one in own) - shift_s, max(one.start_s[-1] for one in own) - shift_s
        changes = [change for change in instruments.changes(name) if first_s < to_seconds(change.time) <= last_s]
        findings += [_on_change(change, source, name) for change in changes]
    return findings


def _placed(name: str, sensor: Sensor) -> Message:
    if sensor.height_m is None:
        return msg("mast_sensor.bare", sensor=name)
    if sensor.boom_deg is None:
        return msg("mast_sensor.height", sensor=name, height_m=sensor.height_m)
    return msg("mast_sensor.boom", sensor=name, height_m=sensor.height_m, boom_deg=sensor.boom_deg)


def _on_change(change: Change, source: str, name: str) -> Finding:
    facts = {"source": source, "sensor": name, "start": change.time}
    before, after = change.before, change.after
    match change.kind:
        case "moved":
            return note("sensor_changed.moved", before=before.height_m or 0, value=after.height_m or 0, **facts)
        case "replaced":
            return note("sensor_changed.replaced", before=before.serial or "?", value=after.serial or "?", **facts)
        case "turned":
            return note("sensor_changed.turned", before=before.boom_deg, value=after.boom_deg, **facts)
        case "reprogrammed":
            return note("sensor_changed.reprogrammed", **facts)
