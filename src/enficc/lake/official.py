"""official/: a row per plant, in one file so that it changes whole. A what-if never touches it."""

import polars as pl

from enficc.base import tables
from enficc.pipeline.result import Result

_DOUBTS = ("open_doubts", "largest_price_kwh_day")
_LISTS = {"monthly": ("month", "energy_kwh", "em_kwh_day"), "eda": ("month", "eda_kwh_day")}


def is_official(model: str | None, method: str | None, own_sources: bool) -> bool:
    return (model, method, own_sources) == ("xm", "creg-2023", True)


def official_row(result: Result) -> pl.DataFrame:
    lists = []
    for table, names in _LISTS.items():
        columns = {name: [getattr(row, name) for row in getattr(result, table)] for name in names}
        rows = pl.DataFrame(columns, schema={name: tables.COLUMNS[name].dtype for name in names})
        lists.append(rows.to_struct(table).implode())
    doubts = [pl.Series(name, [getattr(result, name)], tables.COLUMNS[name].dtype) for name in _DOUBTS]
    return tables.from_rows("enficc", [vars(result)]).hstack([*lists, *doubts])
