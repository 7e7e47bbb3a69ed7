"""A plant whose site measurements are in a database. Its secondary source stays as the plant file gives it.

    python flows/examples/from_duckdb.py PLANT.yaml station.duckdb LAKE

It needs ``pip install duckdb``, and a table ``readings`` with a row for each stamp.
"""

import sys

import duckdb
import polars as pl
from prefect import flow, task

import enficc
from enficc import tasks

# The names after AS are headers such as a file may have. They give each column's variable, unit and clock.
QUERY = """
    SELECT stamp AS "Time (UTC-5)", ghi AS "GHI [W/m2]", temperature AS "Temperature [C]"
    FROM readings
    WHERE approved
    ORDER BY stamp
"""


@task
def approved_readings(database: str) -> pl.DataFrame:
    with duckdb.connect(database, read_only=True) as connection:
        return connection.sql(QUERY).pl()


@flow(name="enficc-from-duckdb")
def from_duckdb(plant: str, database: str, lake: str) -> enficc.Result:
    measured = tasks.ingest(plant, site=approved_readings(database))
    valid = tasks.validate(measured)
    hourly = tasks.resample(valid)
    paired = tasks.correlate(hourly)
    series = tasks.extrapolate(paired)
    energy = tasks.model_energy(series)
    firm = tasks.firm_energy(energy)
    return tasks.write(firm, lake, official=True)  # These are the plant's own measurements, and no what-if.


if __name__ == "__main__":
    print(from_duckdb(*sys.argv[1:]))
