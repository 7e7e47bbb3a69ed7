"""official/: a row per plant, in one file so that it changes whole. A what-if never touches it."""

import polars as pl

from enficc.pipeline.result import Result
from enficc.schemas.lake_tables import Official


def is_official(model: str | None, method: str | None, own_sources: bool) -> bool:
    return (model, method, own_sources) == ("xm", "creg-2023", True)


def official_row(result: Result) -> pl.DataFrame:
    lists = {"monthly": list(map(vars, result.monthly)), "eda": list(map(vars, result.eda))}
    return Official.from_rows([vars(result) | lists])
