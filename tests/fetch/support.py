"""Plants to fetch for, and what their folders hold."""

from pathlib import Path

from enficc.fetch.plants import fetch_plant, follow
from tests.support import write_plant

PLACE = {"latitude_deg": 9.81, "longitude_deg": -73.74, "elevation_m": 74}


def plant(technology="solar", secondary="long/", place=None, series=None, **options):
    series = ({"secondary": secondary} if secondary else {}) | (series or {})
    location = {"location": PLACE | (place or {})} if technology == "solar" else {}
    return write_plant(technology, series=series, keys=location, **options)


def fetch(path, service=None, wait_s=3600):
    (done,) = fetch_plant(str(path), service, wait_s, lambda said: None)
    return done


def a_pass(*paths):
    return follow(list(map(str, paths)), 240, lambda said: None)


def keys(done):
    """But for the note on recent values, which most downloads of the stand-in's day get."""
    return [finding.key for finding in done.findings if finding.key != "fetch_preliminary"]


def actions(done, but="present"):
    return {year.year: year.action for year in done.years if year.action != but}


def held(folder="long"):
    """Each visible file, with what a rewrite would change."""
    found = [path for path in Path(folder).glob("*") if path.is_file()]
    return {path.name: (path.stat().st_ino, path.stat().st_mtime_ns, path.read_bytes()) for path in sorted(found)}


def years_held(folder="long"):
    return [int(Path(name).stem[-4:]) for name in held(folder)]
