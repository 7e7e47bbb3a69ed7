"""Ways to alter a stored run."""

import hashlib
import json

import polars as pl


def forge(folder, name, change):
    """Alter a run's file, and the manifest's hash of it to match."""
    change(folder / name)
    manifest = json.loads((folder / "manifest.json").read_text())
    manifest["files"][name] = hashlib.sha256((folder / name).read_bytes()).hexdigest()
    (folder / "manifest.json").write_text(json.dumps(manifest))


def inflate(path):
    pl.read_parquet(path).with_columns(pl.col("^(em|enficc)_kwh_day$") + 1).write_parquet(path)


def retype(old, new):
    return lambda path: path.write_text(path.read_text().replace(old, new))
