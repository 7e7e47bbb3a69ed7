"""A whole auction recomputed on Dask with another method of extrapolation, beside its official figures.

    python flows/examples/another_setting.py PLANTS_FOLDER LAKE least_squares

The runs are what-ifs: the lake keeps them, and ``official/`` stays as it is.
"""

import os
import sys
from pathlib import Path

import polars as pl
import yaml
from distributed import Client
from prefect import flow, task
from prefect.artifacts import create_table_artifact

import enficc
from enficc import stages


def what_if(plant_file: Path, lake: str, extrapolation: str) -> enficc.Result:
    content = yaml.safe_load(plant_file.read_text(encoding="utf-8"))
    content["series"].setdefault("settings", {})["extrapolation"] = extrapolation
    plant = enficc.load_plant(content, folder=plant_file.parent)
    hourly = stages.resample(stages.validate(stages.ingest(plant)))
    series = stages.extrapolate(stages.correlate(hourly))
    return stages.write(stages.firm_energy(stages.model_energy(series)), lake, official=False)


@task
def on_dask(folder: str, lake: str, extrapolation: str) -> pl.DataFrame:
    os.environ["POLARS_MAX_THREADS"] = "1"  # Or each worker would take every core.
    with Client(threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as client:
        plant_files = sorted(Path(folder).glob("*.yaml"))
        results = client.gather(client.map(what_if, plant_files, lake=lake, extrapolation=extrapolation))
    return pl.concat(result.table("enficc") for result in results)


@flow(name="enficc-another-setting")
def another_setting(folder: str, lake: str, extrapolation: str) -> pl.DataFrame:
    enficc.run_auction(folder, lake=lake)  # A subflow. It computes only the plants that the lake lacks.
    official = pl.read_parquet(f"{lake}/official/*.parquet").select("plant_id", official_kwh_day="enficc_kwh_day")
    what_ifs = on_dask(folder, lake, extrapolation).select("plant_id", what_if_kwh_day="enficc_kwh_day")

    change_pct = 100 * (pl.col("what_if_kwh_day") / pl.col("official_kwh_day") - 1)
    compared = official.join(what_ifs, on="plant_id").with_columns(change_pct=change_pct.round(2)).sort("plant_id")
    create_table_artifact(compared.to_dicts(), key="another-setting", description=extrapolation)
    return compared


if __name__ == "__main__":  # Dask's workers import this file.
    print(another_setting(*sys.argv[1:]).write_csv())
