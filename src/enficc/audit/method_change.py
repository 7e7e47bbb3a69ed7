"""Why an earlier release's run recomputes differently: the mended faults that it shows, and what they moved."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import polars as pl

from enficc.audit.comparison import replay_differences, rows_alike, table_of
from enficc.base.channels import COLUMN, HOUR_S, UNIT, Channel, Variable
from enficc.base.evidence import Finding, rejections_in
from enficc.base.words import Message, msg
from enficc.lake.lake import StoredRun
from enficc.pipeline.computation import Computation, heading_of
from enficc.pipeline.energy_model import switches_of, with_large_farm_effect
from enficc.pipeline.firm_figures import Figures
from enficc.pipeline.read_sources import read_sources
from enficc.pipeline.result import Result
from enficc.plant.masts import targets_of
from enficc.plant.schema import Plant
from enficc.plant.sources import Source
from enficc.rules.ihf import ihf_of
from enficc.series.long_term import LongTerm
from enficc.series.merge import MODEL_VARIABLES

# Findings that come with a change to the series. A mere doubt changes nothing, so it explains nothing.
_MENDED = {
    "not_measured", "window_grown", "series_not_whole", "site_year_outside_window",
    "clock_stated", "clock_converted", "column_left_out", "radiation_accumulated", "passed_over", "low_quality",
    "status_used", "stray_stamps", "sensor_removed",
}  # fmt: skip
_SET_ASIDE = {
    "not_measured", "column_left_out", "passed_over", "low_quality", "status_used", "stray_stamps", "sensor_removed",
}  # fmt: skip
# What release 1.0 noted when it had to assume something that a reader may now take from the file.
_ASSUMED = ("clock_assumed", "stamp_label", "height_assumed", "unit_inferred")
_MOST_OF_A_KIND = 3
_LONGEST_SHIFT_H = 14


def mended_faults(run: StoredRun, stored: Result, done: Computation) -> list[Message]:
    fresh, plant = done.result, done.job.plant
    is_of_1_0 = run.manifest.method_version == 1
    causes = []
    for code in sorted(_MENDED - {finding.code for finding in stored.findings}):
        causes += [finding.said for finding in fresh.findings if finding.code == code][:_MOST_OF_A_KIND]
    channels, _ = read_sources(plant, done.job.series_files, run.lake.fetch_input)
    for source in plant.series.sources:
        old, new = (_about(source.name, result) for result in (stored, fresh))
        causes += _other_assumptions(source.name, old, new)
        causes += _other_readings(plant, source, old, new, channels[source.name])
        instants = [channel.name for channel in channels[source.name] if _has_hourly_instants(channel)]
        if instants and is_of_1_0:
            causes.append(msg("mended.instants", source=source.name, sensors=instants))
        causes += _other_leads(source.name, old, new, channels[source.name]) or _other_shear(source.name, old, new)
    causes += [*_other_faulty_sensors(stored, fresh), *_longer_secondary(fresh), *_offshore_causes(done)]
    if not is_of_1_0:
        return causes
    if fresh.method == "creg-201" and stored.status == "ok":
        if fresh.status == "ok" and _window(stored) != _window(fresh):
            causes.append(msg("mended.whole_series"))
        if (ihf := ihf_of(plant)).later_years != ihf.first_year:
            causes.append(msg("mended.year_2", value=ihf.later_years))
    elif fresh.method == "creg-201" and fresh.status == "ok" and _was_too_short(stored):
        causes.append(msg("mended.whole_series"))
    return causes


def _offshore_causes(done: Computation) -> list[Message]:
    plant = done.job.plant
    if plant.wind is not None and plant.wind.offshore and "large_farm" in switches_of(plant, done.job.model):
        return [msg("mended.large_farm")]
    return []


def _other_readings(
    plant: Plant, source: Source, old: list[Finding], new: list[Finding], channels: list[Channel]
) -> list[Message]:
    was, now = (any(one.code == "unit_inferred" and "temp_air" in one.message for one in found) for found in (old, new))
    causes = [msg("mended.temperature_unit", source=source.name)] if now and not was else []
    if plant.wind and source.elevation_m is None and any(channel.ground_m is not None for channel in channels):
        causes.append(msg("mended.stated_ground", source=source.name))
    return causes


def _other_faulty_sensors(stored: Result, fresh: Result) -> list[Message]:
    was, now = ({one.channel for one in both.quality if one.code == "listed_fault"} for both in (stored, fresh))
    return [msg("mended.faulty_sensors", sensors=sorted(was - now))] if now and was - now else []


def _longer_secondary(fresh: Result) -> list[Message]:
    chosen = [finding for finding in fresh.findings if finding.code == "secondary_chosen"]
    return [finding.said for finding in chosen if "pearson.too_short" in str(finding.fields)][:_MOST_OF_A_KIND]


def sets_values_aside(fresh: Result) -> bool:
    """Which can change a check and leave the figures, if they are of a source or a period that is not used."""
    return any(finding.code in _SET_ASIDE for finding in fresh.findings)


def _other_assumptions(source: str, old: list[Finding], new: list[Finding]) -> list[Message]:
    was, now = ({finding.code for finding in findings} for findings in (old, new))
    if "clock_assumed" in now - was:
        return [msg("mended.format", source=source)]
    dropped = [code for code in _ASSUMED if code in was - now]
    # A format that is newly known brings its units, which seldom differ from those that were inferred.
    return [msg(f"mended.{code}", source=source) for code in dropped if code != "unit_inferred" or len(dropped) == 1]


def _was_too_short(stored: Result) -> bool:
    return any(finding.code == "series_too_short" for finding in stored.findings)


def _has_hourly_instants(channel: Channel) -> bool:
    """Their intervals straddle the clock's hours."""
    return bool(np.any((channel.step_s == HOUR_S) & (channel.start_s % HOUR_S == HOUR_S // 2)))


def _about(source: str, result: Result) -> list[Finding]:
    return [finding for finding in result.findings if finding.message.startswith(f"{source}: ")]


def _other_leads(source: str, old: list[Finding], new: list[Finding], channels: list[Channel]) -> list[Message]:
    """Release 1.0 kept its choice of sensors only as a sentence."""
    sentences = " ".join(finding.message for finding in old if finding.code == "sensor_chosen")
    choices = [choice for finding in new if finding.code == "sensor_chosen" for choice in finding.fields["choices"]]
    set_aside = [
        name for finding in new if finding.code == "not_measured" for name in finding.fields.get("sensors", [])
    ]
    heights_m, causes = {channel.name: channel.height_m or 0 for channel in channels}, []
    for lead in (choice["fields"]["parts"][0]["fields"] for choice in choices):
        variable, sensor = lead["variable"], lead["sensor"]
        before = re.search(rf"{variable} is from (.*?)(; |\. To choose)", sentences)  # not a message
        if before and before[1] != sensor and before[1] not in set_aside:
            lower = variable.startswith("wind_") and heights_m.get(before[1], 0) > heights_m.get(sensor, 0)
            causes.append(
                msg("mended.nearest_hub" if lower else "mended.lead", source=source, variable=variable, sensor=sensor)
            )
    return causes


def _other_shear(source: str, old: list[Finding], new: list[Finding]) -> list[Message]:
    sentences = " ".join(finding.message for finding in old if finding.code == "shear")
    fitted = [finding.fields["value"] for finding in new if finding.key == "shear.fitted"]
    if not sentences or any(finding.code == "not_measured" for finding in new):
        return []
    moved = [value for value in fitted if f"{value:.3f}" not in sentences]
    return [msg("mended.shear", source=source, value=value) for value in moved[:1]]


def _window(result: Result) -> Message:
    return msg("window.months", start=result.first_month, end=result.last_month)


def follows_from_its_own_series(run: StoredRun, stored: Result) -> bool:
    """By the energy models of releases 1.0 and 1.1, so a figure that its stored hours do not give was altered."""
    job, hourly = run.manifest.job, table_of(run, "hourly")
    if stored.status != "ok":
        return stored.enficc_kwh_day is None and not stored.monthly and hourly.is_empty()
    targets, needed = targets_of(job.plant)[0], [COLUMN[one] for one in MODEL_VARIABLES[job.plant.technology]]
    if not {"series", "time", *needed} <= set(hourly.columns):
        return False
    frames = {target.name: hourly.filter(pl.col("series") == target.name).select("time", *needed) for target in targets}
    if not all(_is_whole(frame, hourly.height // len(targets)) for frame in frames.values()):
        return False
    figures = Figures(replace(job, plant=with_large_farm_effect(job.plant)), LongTerm(targets, frames))
    heading = replace(heading_of(job), run_id=run.run_id, ihf=ihf_of(job.plant).first_year)
    return not replay_differences(run, stored, figures.fill_in(heading, figures.production())[0])


def _is_whole(frame: pl.DataFrame, hours: int) -> bool:
    if not hours or frame.height != hours or frame["time"].dtype != pl.Datetime:
        return False
    values = frame.drop("time").cast(pl.Float64, strict=False).to_numpy()
    return bool(np.isfinite(values).all() and (frame["time"].diff().dt.total_seconds().drop_nulls() == HOUR_S).all())


def what_moved(run: StoredRun, stored: Result, done: Computation) -> list[Message]:
    """The verdict, the window, the hourly variables and the months."""
    fresh = done.result
    if fresh.status != "ok":
        # Without the cause that it may name, and not at all if it is the cause.
        verdicts = [replace(one, more=[]) for one in rejections_in(fresh.findings)[:1] if one.code not in _MENDED]
        return [msg("moved.rejected", reason=verdict.said) for verdict in verdicts]
    if stored.status != "ok":
        return [msg("moved.passes", codes=[finding.code for finding in rejections_in(stored.findings)])]
    moved = []
    if _window(stored) != _window(fresh):
        moved.append(msg("moved.window", stored=_window(stored), value=_window(fresh)))
    hourly = table_of(run, "hourly")
    for name, frame in done.series.frames.items():
        both = hourly.filter(pl.col("series") == name).join(frame, on="time", suffix="_today").sort("time")
        moved += _variables_moved(name, both, MODEL_VARIABLES[done.job.plant.technology])
    old = {month.month: month.em_kwh_day for month in stored.monthly}
    pairs = [(month.month, old[month.month], month.em_kwh_day) for month in fresh.monthly if month.month in old]
    if changed := [pair for pair in pairs if abs(pair[2] - pair[1]) > 0.011]:
        month, was, now = max(changed, key=lambda pair: abs(pair[2] - pair[1]))
        moved.append(msg("moved.months", count=len(changed), total=len(pairs), month=month, stored=was, value=now))
    years = [pair for pair in zip(stored.yearly, fresh.yearly, strict=False) if pair[0] != pair[1]]
    for first, today in years[:1]:
        moved.append(msg("moved.year", year=first.year, stored=first.enficc_kwh_day, value=today.enficc_kwh_day))
    return moved


def _variables_moved(series: str, both: pl.DataFrame, variables: list[Variable]) -> Iterator[Message]:
    for variable in variables:
        old, new = both[COLUMN[variable]], both[COLUMN[variable] + "_today"]
        times = both["time"].filter(~rows_alike(old, new))
        if times.is_empty():
            continue
        facts = {"source": series, "variable": variable}
        if shift_h := _shift_h(old, new):
            yield msg("moved.shifted", value=shift_h, **facts)
            continue
        apart = (new - old + 180) % 360 - 180 if variable == "wind_direction" else new - old
        size = {"value": apart.abs().max(), "unit": UNIT[variable]}
        yield msg("moved.hours", count=len(times), start=times[0], end=times[-1], **size, **facts)


def _shift_h(old: pl.Series, new: pl.Series) -> int | None:
    """By how many hours today's values come later, if they are the stored ones on another clock."""
    shifts = (hours for hours in range(-_LONGEST_SHIFT_H, _LONGEST_SHIFT_H + 1) if hours)
    if rows_alike(old, new).mean() > 0.9:
        return None
    return next((hours for hours in shifts if rows_alike(old.shift(hours), new).mean() > 0.95), None)
