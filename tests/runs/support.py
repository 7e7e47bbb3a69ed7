"""Passes in this process, without Prefect or Dask."""

import time
from functools import cache

import polars as pl

from enficc.lake.lake import Lake
from enficc.runs import auction, inputs, one_plant
from enficc.runs.changes import changes_in
from tests.support import decade, write_plant


@cache
def weather(factor=1.0):
    return decade("solar").secondary.with_columns(pl.col("ghi_w_m2") * factor)


def solar_plant(factor=1.0, folder="in", **options):
    return write_plant("solar", folder=folder, secondary=weather(factor), **options)


def one_pass(settle_s=0, lake="lake", **options):
    time.sleep(0.06)  # Past the clock's tick, within which a stamp is not trusted.
    lake = Lake(lake, create=True)
    done = auction.Planner(lake, settle_s=settle_s, **options).plan("in")
    done.outcomes += [one_plant.execute(inputs.read_inputs(request, lake), lake) for request in done.pending]
    return done


def changes():
    return changes_in(one_pass().outcomes)
