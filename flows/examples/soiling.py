"""A step of one's own between two stages: the light that dust kept from the site's pyranometer is put back.

    python flows/examples/soiling.py PLANT.yaml cleanings.csv LAKE

``cleanings.csv`` has a ``time`` and a ``soiling_ratio`` for each visit: the reading just before the dome was cleaned,
over the reading just after. The run is a what-if, and its report shows the step as a doubt with its price.
"""

import sys

import polars as pl
from prefect import flow, task

import enficc
from enficc import stages, tasks


@task
def without_soiling(hourly: stages.Hourly, cleanings: str) -> stages.Hourly:
    """Dust is taken to gather evenly from one cleaning to the next."""
    visits = pl.read_csv(cleanings, try_parse_dates=True).sort("time")
    visits = visits.select(cleaned="time", next_visit=pl.col("time").shift(-1), ratio=pl.col("soiling_ratio").shift(-1))
    hours = hourly.table.sort("time").join_asof(visits, left_on="time", right_on="cleaned")

    elapsed = (pl.col("time") - pl.col("cleaned")) / (pl.col("next_visit") - pl.col("cleaned"))
    seen = (1 - (1 - pl.col("ratio")) * elapsed).fill_null(1)
    ghi = pl.col("ghi_w_m2")
    corrected = hours.with_columns(ghi_w_m2=pl.when(source="site").then(ghi / seen).otherwise(ghi))
    return hourly.replace(corrected.select(hourly.table.columns), reason="Soiling, from the readings at each cleaning")


@flow(name="enficc-with-soiling")
def with_soiling(plant: str, cleanings: str, lake: str) -> enficc.Result:
    hourly = tasks.resample(tasks.validate(tasks.ingest(plant)))
    paired = tasks.correlate(without_soiling(hourly, cleanings))
    firm = tasks.firm_energy(tasks.model_energy(tasks.extrapolate(paired)))
    return tasks.write(firm, lake)


if __name__ == "__main__":
    print(with_soiling(*sys.argv[1:]))
