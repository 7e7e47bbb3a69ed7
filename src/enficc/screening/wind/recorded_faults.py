"""What a mast's own records admit: a logger that is not set to the certificate, magnetic north, other heights.

These hold for every sensor alike and from the first day, so the data cannot show them.
"""

from dataclasses import replace

import numpy as np

from enficc.base.channels import HOUR_S, Channel, Mask, to_seconds
from enficc.base.evidence import Finding
from enficc.base.words import Message, msg
from enficc.plant.schema import Plant
from enficc.plant.sources import Source
from enficc.readers.mast.instruments import Sensor
from enficc.screening.doubt import Channels, Remedy, doubt, on_channels

# A round figure of ours, to show what a turn is worth. West is negative.
_DECLINATION_DEG = -10
# In the mean of a sensor's values. A smaller error is left to its price.
_GRAVE_ERROR = 0.01
_AT_SEA_LEVEL_M = 2


def check_mast_records(plant: Plant, channels: Channels, *, can_be_priced: bool) -> list[Finding]:
    """With no series there is no price, so nothing is then taken for slight."""
    slight_pct = plant.screening.slight_price_pct if can_be_priced else 0
    findings = _check_declared_basis(plant)
    for source in plant.series.sources:
        if source.instruments.sensors:
            records = _Records(plant, source, channels[source.name])
            findings += _check_certificates(records, slight_pct)
            findings += _check_north(records, slight_pct)
            findings += _check_heights(records, plant)
    return findings


def _check_declared_basis(plant: Plant) -> list[Finding]:
    """Modelled site data are set aside with the other values that nobody measured. A declared series never changes."""
    modelled = [source for source in plant.series.declared if source.instruments.modelled]
    if not modelled or not plant.series.rests_on_site_data:
        return []
    series = plant.series.model_copy(update={"rests_on_site_data": False})
    remedy = Remedy(msg("remedy.under_article_13"), plant.model_copy(update={"series": series}))
    station = modelled[0].instruments.modelled
    return [doubt("perhaps_not_measured.station", remedy=remedy, source=modelled[0].name, station=station)]


class _Records:
    def __init__(self, plant: Plant, source: Source, channels: list[Channel]) -> None:
        self.source, self.channels = source, channels
        offsets_h = (source.utc_offset_h, source.instruments.utc_offset_h, plant.series.utc_offset_h)
        written_h = next(hours for hours in offsets_h if hours is not None)
        self._shift_s = round((plant.series.utc_offset_h - written_h) * HOUR_S)

    def spells(self, channel: Channel) -> list[tuple[Sensor, Mask]]:
        """Each sensor that gave some of the channel's values, and which."""
        history = self.source.instruments.history(channel.name)
        starts_s = [to_seconds(one.start) + self._shift_s if one.start else -np.inf for one in history[1:]]
        places = np.searchsorted(starts_s, channel.start_s, side="right")
        spells = [(sensor, (places == place) & channel.valid) for place, sensor in enumerate(history)]
        return [(sensor, rows) for sensor, rows in spells if sensor.variable == channel.variable and rows.any()]

    def named(self, marked: str) -> list[tuple[Channel, Sensor, Mask]]:
        """The spells whose sensor has that field."""
        return [
            (channel, sensor, rows)
            for channel in self.channels
            if any(getattr(one, marked) for one in self.source.instruments.history(channel.name))
            for sensor, rows in self.spells(channel)
            if getattr(sensor, marked)
        ]


def _check_certificates(records: _Records, slight_pct: float) -> list[Finding]:
    """One doubt for the whole mast: to mend one height alone would bend the profile."""

    def recalibrated(channel: Channel) -> Channel:
        values = channel.values
        for sensor, rows in records.spells(channel):
            if sensor.logged_with and sensor.certified:
                signal = (values - sensor.logged_with.offset) / sensor.logged_with.slope
                values = np.where(
                    rows, np.maximum(sensor.certified.slope * signal + sensor.certified.offset, 0), values
                )
        return channel if values is channel.values else channel.with_values(values)

    said: dict[str, Message] = {}
    largest = 0.0
    for channel, sensor, rows in records.named("certified"):
        if sensor.logged_with and (true_mean := recalibrated(channel).values[rows].mean()) > 0:
            error = channel.values[rows].mean() / true_mean - 1
            largest = max(largest, abs(error))
            said.setdefault(f"{channel.name} {sensor.logged_with} {sensor.certified}", _on_scales(sensor, error))
    if not said:
        return []
    source = records.source.name
    remedy = on_channels(msg("remedy.certificates"), source, recalibrated)
    slight_pct = 0 if largest >= _GRAVE_ERROR else slight_pct
    sensors = list(said.values())[:10]
    return [doubt("calibration_differs", remedy=remedy, slight_under_pct=slight_pct, source=source, sensors=sensors)]


def _on_scales(sensor: Sensor, error: float) -> Message:
    logged, certified = sensor.logged_with, sensor.certified
    assert logged is not None and certified is not None
    if sensor.variable == "ghi":
        return msg("mast_sensor.reads", sensor=sensor.column, value=error)
    return msg(
        "mast_sensor.scales",
        sensor=sensor.column,
        slope=logged.slope,
        offset=logged.offset,
        certified_slope=certified.slope,
        certified_offset=certified.offset,
        value=error,
    )


def _check_north(records: _Records, slight_pct: float) -> list[Finding]:
    vanes = list(dict.fromkeys(channel.name for channel, _, _ in records.named("from_magnetic_north")))
    if not vanes:
        return []

    def from_true_north(channel: Channel) -> Channel:
        for sensor, rows in records.spells(channel):
            if sensor.from_magnetic_north:
                channel = channel.with_values(np.where(rows, (channel.values + _DECLINATION_DEG) % 360, channel.values))
        return channel

    source = records.source.name
    remedy = on_channels(msg("remedy.declination", value=-_DECLINATION_DEG), source, from_true_north)
    return [doubt("magnetic_north", remedy=remedy, slight_under_pct=slight_pct, source=source, sensors=vanes)]


def _check_heights(records: _Records, plant: Plant) -> list[Finding]:
    """At sea, and on ground as low, the mean level of the sea is the surface. A height under ``columns`` stands."""
    source = records.source
    ground_m = plant.location.elevation_m if source.elevation_m is None else source.elevation_m
    at_sea = abs(ground_m) <= _AT_SEA_LEVEL_M or (plant.wind is not None and plant.wind.offshore)
    doubted = {
        channel: sensor
        for channel, sensor, _ in records.named("height_above")
        if sensor.height_m is not None and sensor.height_m == channel.height_m
        if not (at_sea and sensor.height_above in ("mean_sea_level", "sea_level"))
    }
    if not doubted:
        return []
    names = list(dict.fromkeys(channel.name for channel in doubted))

    def above_ground(channel: Channel) -> Channel:
        return replace(channel, height_m=(channel.height_m or 0) - ground_m) if channel.name in names else channel

    references = sorted({str(sensor.height_above) for sensor in doubted.values()})
    is_known = not at_sea and all("sea_level" in reference for reference in references)
    remedy = None
    if is_known and all((channel.height_m or 0) > ground_m for channel in doubted):
        remedy = on_channels(msg("remedy.less_the_ground", value=ground_m), source.name, above_ground)
    return [doubt("height_not_above_ground", remedy=remedy, source=source.name, sensors=names, references=references)]
