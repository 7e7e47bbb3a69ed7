"""Ways to alter a stored run, and to store one as release 1.0 did."""

import hashlib
import json
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import polars as pl

from enficc.base.evidence import Finding
from enficc.lake.lake import Lake, parquet_bytes
from enficc.lake.manifest import Entry, History, Manifest, to_json
from enficc.lake.result_tables import tables_of
from enficc.pipeline.request import make_job
from enficc.pipeline.stages import compute
from enficc.plant.load import load_plant
from enficc.schemas.lake_tables import RUN_TABLES
from tests.support import cli, decade, write_plant


def on_secondary(frame=None, **options):
    return write_plant("solar", secondary=decade("solar").secondary if frame is None else frame, **options)


def verified(*arguments):
    return cli("verify", *arguments, "--lake", "lake", "--json").json


def forge(folder, name, change):
    """Alter a run's file, and the manifest's hash of it to match."""
    change(folder / name)
    manifest = json.loads((folder / "manifest.json").read_text())
    manifest["files"][name] = hashlib.sha256((folder / name).read_bytes()).hexdigest()
    (folder / "manifest.json").write_text(json.dumps(manifest))


def inflate(path):
    pl.read_parquet(path).with_columns(pl.col("^(em|enficc)_kwh_day$") + 1).write_parquet(path)


def retype(old, new):
    def change(path):
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))

    return change


def edited(change):
    def rewrite(path):
        content = json.loads(path.read_text())
        change(content)
        path.write_text(json.dumps(content))

    return rewrite


def unscreened(result):
    """With no doubts, and with findings that are only their English."""
    doubted = {doubt.code for doubt in result.doubts}
    findings = [Finding(one.code, one.severity, one.message) for one in result.findings if one.code not in doubted]
    return replace(result, findings=findings, doubts=[], open_doubts=None, largest_price_kwh_day=None)


def store(plant, *, version=1, as_if=None, change=unscreened, restate=lambda job: job, method="creg-2023"):
    """A run that is consistent in every hash, table and id, as an old release or a careful forger leaves it.

    Its figures are those of the plant ``as_if``, after ``change``.
    """
    lake = Lake("lake", create=True)
    job, seen = (
        restate(make_job(load_plant(str(one)), method=method, keep=lake.keep_input)) for one in (plant, as_if or plant)
    )
    run_id, done = job.id_under(version), compute(seen, lake.fetch_input)
    result = replace(change(done.result), run_id=run_id)
    tables = {name: parquet_bytes(table) for name, table in tables_of(replace(done, result=result)).items()}
    contents = {f"{name}.parquet": tables[name] for name in RUN_TABLES if version > 1 or name != "doubts"}
    contents |= {"result.json": to_json(result), "plant.yaml": Path(plant).read_bytes()}
    hashes = {name: hashlib.sha256(data).hexdigest() for name, data in contents.items()}
    contents["manifest.json"] = to_json(Manifest(run_id, job, hashes, method_version=version))
    lake.store.write_folder(lake.run_key(job.plant.id, run_id), contents)
    facts = (result.status, result.reason, result.model, result.method, result.enficc_kwh_day, result.critical_month)
    lake.publish(job.plant.id, History(), Entry(datetime.now(UTC), str(plant), run_id, run_id, *facts), tables)
    if method == "creg-2023":
        lake.show_official(job.plant.id, result)
    return Path("lake", lake.run_key(job.plant.id, run_id))
