"""Plants, weather and commands for the tests. All the weather here is synthetic."""

import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from pathlib import Path

import numpy as np
import polars as pl
import yaml
from typer.testing import CliRunner

from enficc.cli.main import app
from enficc.demo import weather
from enficc.physics import sun
from enficc.plant.load import load_plant

ROOT = Path(__file__).parent.parent
MONTH = ROOT / "tests" / "reference" / "month"
BIN = Path(sys.executable).parent
EL_PASO = sun.Site(9.81, -73.74, 74, -5)
TIME = pl.col("time")
SITE_YEAR = TIME.is_between(datetime(2019, 1, 1), datetime(2020, 1, 1), closed="left")


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def text(self):
        return self.out + self.err


def cli(*arguments):
    """In this process. A traceback fails the test."""
    ran = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    return Ran(ran.exit_code, ran.stdout, ran.stderr)


def start(*arguments, env=None, program="enficc", **options):
    environment = os.environ | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"} | (env or {})
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.Popen([BIN / program, *map(str, arguments)], env=environment, text=True, **streams)


def finish(process):
    try:
        out, err = process.communicate(timeout=400)
    finally:
        process.kill()
    return Ran(process.returncode, out, err)


def command(*arguments, **options):
    """In a process of its own."""
    return finish(start(*arguments, **options))


def wait_for(condition, what, seconds=240):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.1)
    return value


def reference_plant(name):
    return load_plant(str(MONTH / f"{name}.plant.json")).plant


@cache
def decade(technology, seed=1, first="2010-12-01"):
    hours = weather.hours_between(first, "2020-12-01")
    return weather.trade_winds(seed, hours) if technology == "wind" else weather.sunshine(seed, hours, EL_PASO)


def every_ten_minutes(hourly):
    """Six samples an hour, with that hour's means."""
    parts = [hourly.with_columns(TIME + pl.duration(minutes=minutes)) for minutes in range(0, 60, 10)]
    gusts = np.random.default_rng(0).uniform(-0.05, 0.05, (hourly.height, 6))
    factors = pl.Series(1 + (gusts - gusts.mean(axis=1, keepdims=True)).ravel())
    return pl.concat(parts).sort("time").with_columns(pl.col("wind_speed_m_s") * factors)


def site_year(technology, seed=1):
    year = decade(technology, seed).site.filter(SITE_YEAR)
    return every_ten_minutes(year) if technology == "wind" else year


def plant_content(technology, case=None):
    plant = reference_plant(case or {"wind": "wind-small", "solar": "solar-fixed"}[technology])
    return plant.model_dump(mode="json", exclude_defaults=True, exclude={"series", "id"})


def write_plant(technology, *, folder=".", plant_id="plant", case=None, keys=None, series=None, **frames):
    """A plant file whose sources, given as site=, secondary= or declared= tables, are Parquet files beside it."""
    Path(folder).mkdir(parents=True, exist_ok=True)
    sources = {}
    for basis, frame in frames.items():
        sources[basis] = f"{plant_id}-{basis}.parquet"
        frame.write_parquet(Path(folder, sources[basis]))
    sources |= {"rests_on_site_data": True} if "declared" in frames else {}
    content = plant_content(technology, case) | {"id": plant_id, "series": sources | (series or {})} | (keys or {})
    path = Path(folder, f"{plant_id}.yaml")
    path.write_text(yaml.safe_dump({key: value for key, value in content.items() if value is not None}))
    return path


def run(plant, *arguments):
    return cli("run", plant, "--lake", "lake", "--json", *arguments)


def run_on(technology, **options):
    return run(write_plant(technology, **options))


def current(table, lake="lake"):
    return pl.read_parquet(f"{lake}/current/{table}/**/*.parquet")


def codes(result):
    return {finding["code"] for finding in result["findings"]}


def counts(result):
    """By (variable, reason)."""
    totals = {}
    for tally in result["quality"]:
        totals[tally["variable"], tally["code"]] = totals.get((tally["variable"], tally["code"]), 0) + tally["count"]
    return totals
