"""Comparing lakes."""

from pathlib import Path

import polars as pl

from enficc.schemas.lake_tables import RUN_TABLES
from tests.support import current


def official(lake="lake"):
    return pl.read_parquet(f"{lake}/official/*.parquet")


def stored_files(lake):
    return {
        path.relative_to(lake): path.read_bytes()
        for part in ("runs", "inputs")
        for path in Path(lake, part).rglob("*")
        if path.is_file()
    }


def assert_same_tables(lake, undisturbed):
    for table in RUN_TABLES:
        assert current(table, lake).equals(current(table, undisturbed)), table
    assert official(lake).equals(official(undisturbed))
