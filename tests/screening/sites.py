"""Sound synthetic sites, as unlike each other as real ones, with the blemishes that sound measurements have.

Those are: years of El Niño, a secondary source whose bias follows the seasons, calibration errors, the mast's shadow,
a shear that follows the hour and the season, dust between cleanings, outages and rounding.
"""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.signal import lfilter

from enficc.base.channels import DAY_S, HOUR_S, Channel, Stamping
from enficc.base.files import InputFile
from enficc.demo.weather import hours_between
from enficc.physics import sun
from enficc.pipeline.computation import Scope
from enficc.pipeline.request import Job, source_of, with_series
from enficc.pipeline.stages import from_channels
from enficc.plant.schema import Plant
from tests.support import reference_plant

HOURS_S = hours_between("2010-12-01", "2020-12-01")


@dataclass(frozen=True)
class Site:
    plant: Plant
    channels: dict[str, list[Channel]]
    """Of the sources `site` and `secondary`."""

    @property
    def job(self):
        return Job(self.plant, "xm", "creg-2023", [], {name: InputFile.of(name, name, b"") for name in self.channels})

    def result(self, *, series_only=False):
        return from_channels(self.job, self.channels, Scope(energy=not series_only)).result

    def sensor(self, source, name):
        return next(one for one in self.channels[source] if one.name == name)

    def changed(self, source, names, change):
        """``change`` takes and gives a channel."""
        sensors = [change(one) if names is None or one.name in names else one for one in self.channels[source]]
        return replace(self, channels=self.channels | {source: sensors})

    def with_keys(self, **keys):
        return replace(self, plant=Plant.model_validate(self.plant.model_dump(exclude_defaults=True) | keys))

    def with_settings(self, **settings):
        return self.with_keys(series=self.plant.series.model_dump(exclude_defaults=True) | {"settings": settings})

    def without_site_data(self):
        plant = with_series(self.plant, secondary=self.plant.series.secondary)
        return Site(plant, {"secondary": self.channels["secondary"]})


@cache
def _plant(name):
    plant = reference_plant(name)
    return with_series(plant, site=source_of(["site"]), secondary=source_of(["secondary"]))


def noise(random, length, *parts):
    """A sum of first-order processes, each given as (standard deviation, memory in steps)."""
    total = np.zeros(length)
    for deviation, memory in parts:
        keep, shocks = np.exp(-1 / memory), random.standard_normal(length)
        shocks[1:] *= np.sqrt(1 - keep**2)
        total += deviation * lfilter([1], [1, -keep], shocks)
    return total


def _cycle(start_s, days, phase):
    return np.cos(2 * np.pi * (start_s / DAY_S / days - phase))


def _season(random, first, second):
    """With amplitudes up to those."""
    return sum(
        random.uniform(0.2, 1) * most * _cycle(HOURS_S, 365.25 / turns, random.random())
        for turns, most in ((1, first), (2, second))
    )


def _campaign(random, months):
    """Rows of ``HOURS_S``."""
    length = int((months or random.choice([12, 12, 15, 18, 24])) * 30.5 + 2) * 24
    first = len(HOURS_S) - length - 24 * int(random.integers(0, 500))
    return np.arange(first, first + length)


def _channels(start_s, step_s, columns, lost=None):
    steps = np.full(len(start_s), step_s)
    lost, read = False if lost is None else lost, (Stamping("file", -5, "start", step_s, start_s[0], start_s[-1]),)
    return [
        Channel(name, variable, start_s, steps, np.where(lost, np.nan, values), height_m, stampings=read)
        for name, (variable, height_m, values) in columns.items()
    ]


def _outages(random, length, per_hour):
    lost = np.zeros(length, dtype=bool)
    for hours in random.exponential(15, random.integers(0, 7)):
        first = random.integers(48 * per_hour, length - 200 * per_hour)
        lost[first : first + int(min(hours, 72) * per_hour)] = True
    return lost


def _temperatures(random, mean_c):
    count = len(HOURS_S)
    temp = mean_c + random.uniform(2, 5) * _cycle(HOURS_S, 1, 0.6) + _season(random, 1.5, 0.7)
    temp += noise(random, count, (0.4, 5000), (0.8, 60))
    other = mean_c + random.uniform(-2.5, 2.5) + random.uniform(0.7, 1.1) * (temp - mean_c) + _season(random, 0.6, 0.3)
    return temp + noise(random, count, (0.3, 3)), other + noise(random, count, (0.5, 6))


def wind_site(seed, *, heights_m=None, two_booms=None, months=None):
    """Its anemometers are named `100 A`, `100 B`, `80 A` and so on, and the hub is at 100 m."""
    random, count = np.random.default_rng([1, seed]), len(HOURS_S)
    climate = noise(random, count, (random.uniform(0.02, 0.06), 6000))
    regular = _season(random, 0.2, 0.12) + random.uniform(0.03, 0.15) * _cycle(HOURS_S, 1, random.uniform(0.5, 0.75))
    gusty = random.uniform(0.17, 0.34)
    weather = noise(random, count, (gusty, random.uniform(30, 90)), (gusty / 2.5, 6))
    mean_m_s = random.uniform(6.5, 10)
    speed = mean_m_s * np.exp(climate + regular) * np.maximum(1 + weather / 1.5, 0.05) ** 1.5
    prevailing, spread_deg = random.uniform(0, 360), random.uniform(10, 70)
    direction = prevailing + _season(random, 15, 5) + noise(random, count, (spread_deg, 50), (6, 3))
    error = random.uniform(0.5, 1.1) * gusty * noise(random, count, (0.33, 2), (0.22, 48), (0.07, 500))
    modelled = random.uniform(0.7, 1.05) * np.exp(_season(random, 0.05, 0.02)) * (speed + mean_m_s * error)
    temp, modelled_temp = _temperatures(random, random.uniform(22, 29))
    pressure = 1009 + 1.1 * _cycle(HOURS_S, 0.5, 0.8) + noise(random, count, (1.2, 100))
    turned = direction + random.normal(0, 8) + noise(random, count, (12, 4), (5, 100))
    secondary = {
        "speed": ("wind_speed", 50, np.maximum(modelled, 0.05 + 0.5 * random.random(count)).round(2)),
        "direction": ("wind_direction", 50, turned.round() % 360),
        "temp": ("temp_air", 2, modelled_temp.round(2)),
        "pressure": ("pressure", 2, (pressure + random.normal(0, 3)).round(1)),
    }

    rows = _campaign(random, months)
    start_s = (HOURS_S[rows, None] + np.arange(0, HOUR_S, 600)).ravel()

    def sampled(hourly, deviation=0.0):
        return np.interp(start_s, HOURS_S[rows] + 1500, hourly[rows]) + noise(random, len(start_s), (deviation, 2))

    layouts = [(100, 80, 60), (80, 60, 40), (102, 80, 60, 40), (120, 100, 80, 50), (80, 50), (100, 60)]
    heights_m = heights_m or layouts[random.integers(len(layouts))]
    booms = random.choice([1, 2, 2, 2]) if two_booms is None else 1 + two_booms
    hub, heading = sampled(speed) * np.exp(noise(random, len(start_s), (0.06, 2))), sampled(direction, 3)
    shear = random.uniform(0.08, 0.26) * (1 + 0.45 * _cycle(start_s, 1, 0.1) + 0.15 * _cycle(start_s, 365.25, 0.3))
    shear += noise(random, len(start_s), (0.025, 200), (0.03, 6))
    # Booms stand across a steady wind, and at 45° to a changeable one, which keeps most of it clear of the mast.
    aside_deg, facing_deg = 90 if spread_deg < 35 else 45, prevailing + random.normal(0, 12)
    depth = random.uniform(0.08, 0.3)
    mast = {}
    for level, height_m in enumerate(heights_m):
        free = hub * (height_m / 100) ** shear
        for boom in range(booms if level == 0 or height_m == 100 or seed % 2 else 1):
            off_deg = (heading - facing_deg - (aside_deg, -aside_deg)[boom]) % 360 - 180
            read = free * (1 - depth * np.exp(-((off_deg / 14) ** 2))) * random.normal(1, 0.005)
            read *= np.exp(noise(random, len(start_s), (0.008, 2)))
            mast[f"{height_m} {'AB'[boom]}"] = ("wind_speed", height_m, (read + 0.02).round(2))
    for height_m in heights_m[: random.integers(1, 3)]:
        pointed = heading + random.normal(0, 2.5) + noise(random, len(start_s), (2, 2))
        mast[f"vane {height_m}"] = ("wind_direction", height_m - 2, pointed.round(1) % 360)
    mast["temp"] = ("temp_air", 2, sampled(temp, 0.1).round(1))
    mast["pressure"] = ("pressure", 2, sampled(pressure, 0.1).round(random.integers(0, 2)))
    site = _channels(start_s, 600, mast, _outages(random, len(start_s), 6))
    return Site(_plant("wind-small"), {"site": site, "secondary": _channels(HOURS_S, HOUR_S, secondary)})


def solar_site(seed, *, months=None):
    random, count, plant = np.random.default_rng([2, seed]), len(HOURS_S), _plant("solar-fixed")
    place = {"latitude_deg": random.uniform(2, 12), "longitude_deg": random.uniform(-77, -70)}
    place["elevation_m"] = random.choice([50.0, 300, 1000, 2500])
    plant = plant.model_copy(update={"location": plant.location.model_copy(update=place)})
    height = np.maximum(sun.true_direction(HOURS_S + HOUR_S // 2, plant.site).up, 0)
    clear_w_m2 = random.uniform(1020, 1110) * (1 + place["elevation_m"] / 40_000) * height**1.15
    clear_w_m2 *= sun.distance_factor(HOURS_S)
    # Afternoons are cloudier.
    openness = random.uniform(0.5, 1.8) + _season(random, 0.5, 0.4) + random.uniform(0, 0.6) * _cycle(HOURS_S, 1, 0.35)
    openness += noise(random, count, (random.uniform(0.08, 0.2), 6000), (0.8, 30), (0.9, 3))

    def ghi_w_m2(openness):
        return clear_w_m2 * (0.12 + 0.88 / (1 + np.exp(-openness)))

    error = random.uniform(0.6, 1.3) * noise(random, count, (0.55, 1), (0.25, 48), (0.08, 500))
    seen = random.uniform(0.97, 1.08) * np.exp(_season(random, 0.025, 0.015)) * ghi_w_m2(openness + error)
    temp, modelled_temp = _temperatures(random, 29 - place["elevation_m"] / 170)
    secondary = {"ghi": ("ghi", None, seen.round()), "temp": ("temp_air", None, modelled_temp.round(seed % 2))}
    rows = _campaign(random, months)
    dust = random.uniform(0, 0.02) * (np.arange(len(rows)) / (24 * random.integers(7, 30)) % 1)
    read = ghi_w_m2(openness)[rows] * random.normal(1, 0.015) * (1 - dust)
    station = {
        "ghi": ("ghi", None, np.where(read > 0, read, -random.uniform(0, 3, len(rows))).round(1)),
        "temp": ("temp_air", None, temp[rows].round(1)),
    }
    site = _channels(HOURS_S[rows], HOUR_S, station, _outages(random, len(rows), 1))
    return Site(plant, {"site": site, "secondary": _channels(HOURS_S, HOUR_S, secondary)})


def any_site(seed):
    """Wind and solar in turn; one in five has no site data."""
    site = (solar_site if seed % 2 else wind_site)(seed // 2)
    return site.without_site_data() if seed % 10 >= 8 else site
