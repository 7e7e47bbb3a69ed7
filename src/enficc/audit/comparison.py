"""A stored run beside its recomputation, value by value. Wording plays no part."""

import json
import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from enficc.base.errors import InputError
from enficc.base.words import Message, msg
from enficc.lake.lake import StoredRun
from enficc.lake.result_tables import tables_of, tables_of_result
from enficc.pipeline.computation import Computation
from enficc.pipeline.result import Result

# Release 1.0 fitted modules with another solver, some parts in 1e8 apart, and processors differ in their last bits.
# Either can tip a rounding to 2 decimals in several of a month's hours. The ENFICC itself must be equal.
_RELATIVE_TOLERANCE, _ABSOLUTE_TOLERANCE = 1e-6, 0.011

_HEADLINE = ("status", "enficc_kwh_day", "critical_month", "cap_kwh_day")
_HEADING = ("plant_id", "run_id", "name", "technology", "synthetic", "model", "method", "data_basis", "cen_mw", "ihf")
_FIGURES = (
    "lowest_em_kwh_day", "binding", "secondary_factor", "first_month", "last_month", "alternatives_kwh_day",
    "monthly", "eda", "yearly", "losses",
)  # fmt: skip
_FIGURE_TABLES = ("monthly", "eda", "hourly", "losses", "yearly", "enficc")
_COPIED_TABLES = ("quality", "checks", "findings", "doubts")
_OF_A_CHECK = ("code", "value", "comparison", "threshold", "passed")
_OF_A_TALLY = ("source", "variable", "code", "action", "count", "first", "last")
_OF_A_DOUBT = (
    "code", "doubt_status", "source", "sensor", "start", "end", "enficc_without_kwh_day", "price_kwh_day",
    "accepted_because",
)  # fmt: skip


@dataclass(frozen=True)
class Differences:
    figures: list[Message]
    support: list[Message]
    """In what the figures were judged by: checks, correlations, the site's hours, the ground of a rejection."""
    tallies: list[Message]


def differences(run: StoredRun, stored: Result, done: Computation, *, may_add: bool) -> Differences:
    """With ``may_add``, the recomputation may hold checks and tallies that the run lacks."""
    fresh, tables = done.result, tables_of(done)
    judged_by = ("correlations",) if stored.status == "ok" else ("correlations", "pearson")
    figures = _headline(stored, fresh)
    figures += _in_result(run, fresh, [key for key in (*_HEADING, *_FIGURES, "pearson") if key not in judged_by])
    figures += [problem for name in _FIGURE_TABLES for problem in _in_table(run, name, tables[name])]
    support = [*_in_result(run, fresh, judged_by), *_in_table(run, "site_hours", tables["site_hours"])]
    if codes := _unmatched(stored.checks, fresh.checks, _OF_A_CHECK, may_add):
        support.append(msg("unconfirmed.checks", codes=codes))
    grounds = [[one.code for one in result.findings if one.severity == "error"] for result in (stored, fresh)]
    if stored.status == fresh.status and grounds[0] != grounds[1]:
        support.append(msg("unconfirmed.ground", stored=grounds[0], value=grounds[1]))
    codes = _unmatched(stored.quality, fresh.quality, _OF_A_TALLY, may_add)
    return Differences(figures, support, [msg("unconfirmed.tallies", codes=codes)] if codes else [])


def doubt_differences(stored: Result, fresh: Result) -> list[Message]:
    problems = []
    if codes := _unmatched(stored.doubts, fresh.doubts, _OF_A_DOUBT, may_add=False):
        problems.append(msg("unconfirmed.doubts", codes=codes))
    keys = ("open_doubts", "largest_price_kwh_day")
    if unequal := [key for key in keys if not _agree(getattr(stored, key), getattr(fresh, key))]:
        problems.append(msg("unconfirmed.result", keys=unequal))
    kept, due = (Counter(one.code for one in both.findings if one.severity == "warning") for both in (stored, fresh))
    return problems + ([msg("unconfirmed.warnings", codes=list(due - kept))] if due - kept else [])


def inconsistencies(run: StoredRun, stored: Result) -> list[Message]:
    """Whatever the method, these tables only repeat what result.json holds."""
    tables = tables_of_result(stored)
    return [
        msg("unconfirmed.copy", table=name)
        for name in _COPIED_TABLES
        if (kept := table_of(run, name)).height != tables[name].height or unlike_columns(kept, tables[name])
    ]


def replay_differences(run: StoredRun, stored: Result, replayed: Result) -> list[Message]:
    """``replayed`` is from the run's own hourly series. CREG 201's later years are left out: their rule was mended."""
    keys = [key for key in _FIGURES if stored.method != "creg-201" or key not in ("yearly", "alternatives_kwh_day")]
    tables = tables_of_result(replayed)
    in_tables = [problem for name in ("monthly", "eda", "enficc") for problem in _in_table(run, name, tables[name])]
    return [*_headline(stored, replayed), *_in_result(run, replayed, [*_HEADING, *keys]), *in_tables]


def table_of(run: StoredRun, name: str) -> pl.DataFrame:
    try:
        return run.table(name)
    except pl.exceptions.PolarsError as error:
        raise InputError("lake_damaged.record", file=f"{run.location}/{name}.parquet") from error


def unlike_columns(kept: pl.DataFrame, fresh: pl.DataFrame) -> list[str]:
    """Of two tables with as many rows."""
    return [
        name
        for name in dict.fromkeys([*kept.columns, *fresh.columns])
        if name not in kept or name not in fresh or not rows_alike(kept[name], fresh[name]).all()
    ]


def rows_alike(kept: pl.Series, fresh: pl.Series) -> np.ndarray:
    if kept.dtype != fresh.dtype:
        return np.zeros(len(kept), dtype=bool)
    if not kept.dtype.is_float():
        return kept.eq_missing(fresh).to_numpy()
    absolute = _ABSOLUTE_TOLERANCE if "kwh" in kept.name else 1e-3 if kept.name.endswith("_deg") else 1e-6
    return np.isclose(kept.to_numpy(), fresh.to_numpy(), rtol=_RELATIVE_TOLERANCE, atol=absolute, equal_nan=True)


def _headline(stored: Result, fresh: Result) -> list[Message]:
    def said(result: Result, key: str) -> object:
        return msg("unconfirmed.nothing") if getattr(result, key) is None else getattr(result, key)

    return [
        msg("unconfirmed.figure", key=key, stored=said(stored, key), value=said(fresh, key))
        for key in _HEADLINE
        if getattr(stored, key) != getattr(fresh, key)
    ]


def _in_result(run: StoredRun, fresh: Result, keys: Iterable[str]) -> list[Message]:
    written, again = json.loads(run.read("result.json")), fresh.to_dict()
    unequal = [key for key in keys if key not in written or not _agree(written[key], again[key])]
    return [msg("unconfirmed.result", keys=unequal)] if unequal else []


def _in_table(run: StoredRun, name: str, fresh: pl.DataFrame) -> list[Message]:
    kept = table_of(run, name)
    if kept.height != fresh.height:
        return [msg("unconfirmed.rows", table=name, stored=kept.height, value=fresh.height)]
    unlike = [column for column in unlike_columns(kept, fresh) if column != "reason"]
    return [msg("unconfirmed.columns", table=name, columns=unlike)] if unlike else []


def _unmatched(kept: Iterable[Any], fresh: Iterable[Any], facts: tuple[str, ...], may_add: bool) -> list[str]:
    """The codes of the records that have no counterpart with the same facts."""
    left, codes = [[getattr(record, fact) for fact in facts] for record in fresh], []
    for record in kept:
        own = [getattr(record, fact) for fact in facts]
        if (twin := next((other for other in left if _agree(own, other)), None)) is None:
            codes.append(record.code)
        else:
            left.remove(twin)
    return list(dict.fromkeys(codes + ([] if may_add else [other[facts.index("code")] for other in left])))


def _agree(kept: Any, fresh: Any) -> bool:
    """A later release may add keys, which a stored run cannot have."""
    if isinstance(kept, dict) and isinstance(fresh, dict):
        return all(key in fresh and _agree(value, fresh[key]) for key, value in kept.items())
    if isinstance(kept, list) and isinstance(fresh, list):
        return len(kept) == len(fresh) and all(map(_agree, kept, fresh))
    if isinstance(kept, float) and isinstance(fresh, float):
        # Only a figure that was rounded to 2 decimals can have tipped by one.
        return math.isclose(
            kept, fresh, rel_tol=_RELATIVE_TOLERANCE, abs_tol=_ABSOLUTE_TOLERANCE if abs(kept) > 10 else 1e-6
        )
    return bool(kept == fresh)
