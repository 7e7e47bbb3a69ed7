"""Invented plants on the real series of ../shared/data, which are read in place.

Nobody can prove these series sound, but no fault is known in them beyond the mast's own list, which is applied.
What a series lacks and the model needs is made up: the Andes' direction and temperature, and the station's temperature.
"""

from collections.abc import Iterator
from datetime import datetime
from functools import cache
from typing import NamedTuple

import numpy as np
import polars as pl

from benchmarks.common import ROOT, reference_plant
from enficc.base.channels import DAY_S, HOUR_S, Channel, Floats, Ints, Variable, to_seconds
from enficc.physics import sun
from enficc.pipeline.request import source_of, with_series
from enficc.plant.schema import Plant
from tests.screening.sites import Site, noise

DATA = ROOT.parent / "shared" / "data"
_BOGOTA = sun.Site(4.61, -74.06, 2600, -5)
# Each with its folder, the lines above its header, and how long before its stamp a value's hour starts.
_SATELLITES = {
    "Bogotá": (_BOGOTA, "bogota/nsrdb", 2, 0),
    "El Paso": (sun.Site(9.81, -73.74, 74, -5), "el-paso/nsrdb", 2, 0),
    "Richland": (sun.Site(46.34, -119.28, 120, -8), "long/richland", 0, HOUR_S // 2),
    "Rajasthan": (sun.Site(26.65, 71.65, 230, 5.5), "long/rajasthan", 2, 0),
}
# The thresholds were chosen on the station's years from then on and on the Andes' latest decades.
_STATION_TUNED_FROM = np.datetime64("2017-05")
# Until October 2013 the station reads a quarter lower, and after November 2019 it has long gaps.
_STATION_YEARS_START = ("2013-11", "2018-12")
_ELEVEN_YEARS_S = 11 * 366 * DAY_S
_MEAN_WIND_M_S = 8
_MAST_AHEAD_OF_MERRA_S = 2 * HOUR_S


class RealSite(NamedTuple):
    name: str
    group: str
    held_back: bool
    site: Site


def real_sites() -> Iterator[RealSite]:
    for name in pl.read_csv(DATA / "long/andes/places.csv")["name"]:
        yield from _decades(name, "Andes", _plant("wind-small"), _andes(name), latest_held_back=False)
    for node in "ne", "sw":
        yield from _decades(f"MERRA-2 {node}", "MERRA-2", _plant("wind-small"), _merra(node))
        site = Site(_plant("wind-small", on_site=True), {"site": _mast(), "secondary": _merra(node)})
        yield RealSite(f"the mast against MERRA-2 {node}", "mast", True, site)
    for name, (place, *_) in _SATELLITES.items():
        yield from _decades(name, "NSRDB", _plant("solar-fixed", place), _satellite(name))
    for first in np.arange(*_STATION_YEARS_START, 6, dtype="datetime64[M]"):
        yield RealSite(f"Bogotá from {first}", "station", first < _STATION_TUNED_FROM, station_year(first))


def station_year(first_month: np.datetime64) -> Site:
    year = _between(_station(), _seconds(first_month), _seconds(first_month + 12))
    return Site(_plant("solar-fixed", _BOGOTA, on_site=True), {"site": year, "secondary": _satellite("Bogotá")})


def _decades(
    name: str, group: str, plant: Plant, channels: list[Channel], *, latest_held_back: bool = True
) -> Iterator[RealSite]:
    """Its last eleven years, which hold a window; and its first, if those are three years older or more."""
    first_s, last_s = channels[0].start_s[[0, -1]]
    latest = _between(channels, last_s - _ELEVEN_YEARS_S, last_s + 1)
    yield RealSite(f"{name}, latest decade", group, latest_held_back, Site(plant, {"secondary": latest}))
    if last_s - first_s >= _ELEVEN_YEARS_S * 14 / 11:
        early = _between(channels, first_s, first_s + _ELEVEN_YEARS_S)
        yield RealSite(f"{name}, first decade", group, True, Site(plant, {"secondary": early}))


def _plant(case: str, place: sun.Site | None = None, *, on_site: bool = False) -> Plant:
    sources = {"site": source_of(["site"])} if on_site else {}
    plant = with_series(reference_plant(case), secondary=source_of(["secondary"]), **sources)
    if place is None:
        return plant
    where = {key: getattr(place, key) for key in ("latitude_deg", "longitude_deg", "elevation_m")}
    series = plant.series.model_copy(update={"utc_offset_h": place.utc_offset_h})
    return plant.model_copy(update={"location": plant.location.model_copy(update=where), "series": series})


def _seconds(moment: np.datetime64) -> int:
    return int(moment.astype("datetime64[s]").astype(int))


def _between(channels: list[Channel], from_s: int, to_s: int) -> list[Channel]:
    return [one.select((one.start_s >= from_s) & (one.start_s < to_s)) for one in channels]


def _channels(start_s: Ints, step_s: int, columns: dict[str, tuple[Variable, float | None, Floats]]) -> list[Channel]:
    steps_s = np.full(len(start_s), step_s)
    return [
        Channel(name, variable, start_s, steps_s, np.asarray(values, dtype=float), height_m)
        for name, (variable, height_m, values) in columns.items()
    ]


def _stamps_s(table: pl.DataFrame, stamp: pl.Expr) -> Ints:
    return table.select(stamp.dt.epoch("s")).to_series().to_numpy()


def _andes(name: str) -> list[Channel]:
    """Scaled to the wind of a site that someone would build on."""
    table = pl.read_csv(DATA / f"long/andes/{name}.csv.gz")
    speed, random = table["WS10M"].to_numpy(), np.random.default_rng(0)
    columns = {
        "speed": ("wind_speed", 100, speed * _MEAN_WIND_M_S / speed.mean()),
        "direction": ("wind_direction", 100, (90 + noise(random, len(speed), (35, 24))) % 360),
        "temp": ("temp_air", 2, 26 + noise(random, len(speed), (2, 24))),
    }
    return _channels(_stamps_s(table, pl.datetime("YEAR", "MO", "DY", "HR")), HOUR_S, columns)


@cache
def _merra(node: str) -> list[Channel]:
    table = pl.read_csv(DATA / f"mast/merra2-{node}.csv.gz", try_parse_dates=True, infer_schema_length=None)
    columns = {
        "speed": ("wind_speed", 50, table["WS50m_m/s"]),
        "direction": ("wind_direction", 50, table["WD50m_deg"]),
        "temp": ("temp_air", 2, table["T2M_degC"]),
    }
    return _channels(_stamps_s(table, pl.col("DateTime")) + _MAST_AHEAD_OF_MERRA_S, HOUR_S, columns)


@cache
def _mast() -> list[Channel]:
    table = pl.read_csv(DATA / "mast/mast-10min.csv.gz", try_parse_dates=True, infer_schema_length=None)
    table = table.filter(pl.first() < datetime(2017, 7, 1))
    start_s = _stamps_s(table, pl.first())
    columns = {f"Spd{m}m{boom}": ("wind_speed", m) for m in (80, 60, 40) for boom in "NS"}
    columns |= {f"Dir{m}mS": ("wind_direction", m) for m in (78, 58, 38)} | {"T2m": ("temp_air", 2)}
    values = {name: table[name].cast(pl.Float64).to_numpy(writable=True) for name in columns}
    for sensor, *ends, _ in pl.read_csv(DATA / "mast/known-faults.csv").iter_rows():
        from_s, to_s = (to_seconds(datetime.fromisoformat(end)) for end in ends)
        for name in columns:
            if sensor == "All" or name.startswith(sensor):
                values[name][(start_s >= from_s) & (start_s <= to_s)] = np.nan
    return _channels(start_s, 600, {name: (*columns[name], values[name]) for name in columns})


@cache
def _satellite(name: str) -> list[Channel]:
    _, folder, lines_above, before_s = _SATELLITES[name]
    wanted = ["Year", "Month", "Day", "Hour", "GHI", "Temperature"]
    years = [
        pl.read_csv(path, skip_rows=lines_above, columns=wanted, infer_schema_length=None).select(wanted)
        for path in sorted((DATA / folder).iterdir())
    ]
    table = pl.concat(years, how="vertical_relaxed")
    columns = {"ghi": ("ghi", None, table["GHI"]), "temp": ("temp_air", None, table["Temperature"])}
    return _channels(_stamps_s(table, pl.datetime(*wanted[:4])) - before_s, HOUR_S, columns)


@cache
def _station() -> list[Channel]:
    """IDEAM's in Bogotá, whose stamps end their hours."""
    table = pl.read_csv(DATA / "bogota/ideam-21206960-ghi.csv.gz", try_parse_dates=True, infer_schema_length=None)
    table = table.select(time=pl.nth(0), ghi=pl.nth(1)).drop_nulls().filter(pl.col("time").dt.minute() == 0)
    table = table.unique("time", keep="first").sort("time")
    start_s = _stamps_s(table, pl.col("time")) - HOUR_S
    air = _satellite("Bogotá")[1]
    temp_c = np.interp(start_s, air.start_s, air.values) + noise(np.random.default_rng(0), len(start_s), (0.7, 4))
    return _channels(start_s, HOUR_S, {"ghi": ("ghi", None, table["ghi"]), "temp": ("temp_air", None, temp_c)})
