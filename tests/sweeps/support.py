"""Plants to sweep, and the run of a design that was typed into the plant file by hand."""

from pathlib import Path

import yaml

from enficc.base import files
from enficc.pipeline.request import make_job
from enficc.pipeline.stages import compute
from enficc.plant.load import load_plant
from tests.support import cli, decade, site_year, write_plant


def declared(technology, **options):
    return write_plant(technology, declared=decade(technology).site, **options)


def measured_wind(**options):
    series = {"site": [{"files": "plant-site.parquet", "height_m": 60, "shear_exponent": 0.14}]}
    return write_plant("wind", site=site_year("wind"), secondary=decade("wind").secondary, series=series, **options)


def swept(plant, *vary, flags=()):
    return cli("sweep", plant, "--lake", "lake", "--json", *(part for one in vary for part in ("--vary", one)), *flags)


def edited(plant, change, name="by-hand.yaml"):
    content = yaml.safe_load(Path(plant).read_text())
    change(content)
    path = Path(plant).with_name(name)
    path.write_text(yaml.safe_dump(content))
    return path


def result_of(plant, model="xm"):
    return compute(make_job(load_plant(str(plant)), model=model), files.fetch_original).result


def assert_same(row, result):
    assert (row["status"], row["critical_month"], row["binding"]) == ("ok", result.critical_month, result.binding)
    assert row["enficc_kwh_day"] == result.enficc_kwh_day
    assert abs(row["annual_mwh"] - sum(month.energy_kwh for month in result.monthly) / 10_000) < 0.001
