"""The demo's four plants, written as files that a user can copy."""

import gzip
from datetime import datetime
from pathlib import Path

import polars as pl

from enficc.base.errors import InputError
from enficc.base.files import write_output
from enficc.demo import weather
from enficc.physics import sun
from enficc.plant.document import parse_document
from enficc.scaffold import starter
from enficc.scaffold.starter import ListedFile

SITE_YEAR = (datetime(2023, 12, 1), datetime(2024, 12, 1))

# The same in every language, since a run's id hashes these bytes.
_LABEL = "# SYNTHETIC data made by enficc. Not a measurement.\n"  # not a message
_NORTH_BOOM = "Speed 100 m N [m/s]"
_HEADERS = {
    "time": "Timestamp (UTC-5)",
    "ghi_w_m2": "GHI [W/m2]",
    "temp_air_c": "Temperature [C]",
    "wind_speed_m_s": "Speed 50 m [m/s]",
    "wind_direction_deg": "Direction 50 m [deg]",
    "pressure_hpa": "Pressure [hPa]",
}


def series_csv(frame: pl.DataFrame) -> bytes:
    text = frame.rename(_HEADERS, strict=False).write_csv(datetime_format="%Y-%m-%d %H:%M", float_precision=2)
    return gzip.compress((_LABEL + text).encode(), 3, mtime=0)


def _contents() -> dict[str, bytes]:
    hours = weather.hours_between("2014-12-01", "2024-12-01")
    on_site = pl.col("time").is_between(*SITE_YEAR, closed="left")
    wind = weather.trade_winds(1, hours)
    solar = weather.sunshine(2, hours, sun.Site(*starter.EXAMPLE_PLACE["solar"], -5))
    # A boom that fails for a month, to show the other one standing in.
    broken = pl.col("time").is_between(datetime(2024, 4, 1), datetime(2024, 5, 1), closed="left")
    sound_mast = weather.mast_records(3, wind.site.filter(on_site))
    mast = sound_mast.with_columns(pl.when(~broken).then(_NORTH_BOOM).otherwise(0.0))
    series = {
        "synthetic-mast/2024.csv.gz": mast,
        "synthetic-reanalysis.csv.gz": wind.secondary,
        "synthetic-distant-reanalysis.csv.gz": weather.trade_winds(1, hours, disagreement=3).secondary,
        "synthetic-station/2024.csv.gz": solar.site.filter(on_site),
        "synthetic-satellite.csv.gz": solar.secondary,
    }
    plants = {
        "wind-farm": ("wind", ["synthetic-mast/"], "synthetic-reanalysis.csv.gz"),
        "bifacial-solar": ("solar", ["synthetic-station/"], "synthetic-satellite.csv.gz"),
        "secondary-only": ("solar", [], "synthetic-satellite.csv.gz"),
        "poor-correlation": ("wind", ["synthetic-mast/"], "synthetic-distant-reanalysis.csv.gz"),
    }
    contents = {f"series/{name}": series_csv(frame) for name, frame in series.items()}
    for plant_id, (technology, site, secondary) in plants.items():
        listed = [[ListedFile(f"series/{name}") for name in names] for names in (site, [secondary])]
        name = plant_id.replace("-", " ").capitalize()
        text = starter.render(name, technology, listed[0], listed[1], tables_beside=True, bifacial=bool(site))
        contents[f"{plant_id}.yaml"] = text.encode()
    contents["turbine-curve.csv"] = pl.DataFrame(starter.example_curve()).write_csv().encode()
    contents["turbines.csv"] = (
        pl.DataFrame(starter.example_turbines(*starter.EXAMPLE_PLACE["wind"])).write_csv().encode()
    )
    return contents | _plant_in_doubt(sound_mast)


def _plant_in_doubt(mast: pl.DataFrame) -> dict[str, bytes]:
    """The wind farm with an anemometer that reads high from June. In a subfolder, it is no part of the auction."""
    error = pl.when(pl.col("time") >= datetime(2024, 6, 1)).then(1.08).otherwise(1)
    site, secondary = [ListedFile("synthetic-mast.csv.gz")], [ListedFile("../series/synthetic-reanalysis.csv.gz")]
    return {
        "in-doubt/synthetic-mast.csv.gz": series_csv(mast.with_columns(pl.col(_NORTH_BOOM) * error)),
        "in-doubt/high-anemometer.yaml": starter.render("high-anemometer", "wind", site, secondary).encode(),
    }


def write_plants(folder: Path) -> list[Path]:
    """Returns the files that were left alone because the user has changed them."""
    kept = []
    for name, data in _contents().items():
        path = folder / name
        if not path.is_file():
            write_output(path, data)
        elif not _says_the_same(path.read_bytes(), data, name):
            kept.append(path)
    return kept


def _says_the_same(found: bytes, ours: bytes, name: str) -> bool:
    """A plant file keeps the comments that it was first written with, in whichever language."""
    if found == ours or not name.endswith(".yaml"):
        return found == ours
    try:
        return parse_document(found, name).content == parse_document(ours, name).content
    except InputError:
        return False
