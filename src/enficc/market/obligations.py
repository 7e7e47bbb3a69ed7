"""The smaller rules of CREG 057 of 2007 (a draft): articles 1, 11, 12, 14 and 15."""

from typing import Any

import polars as pl

from enficc.base.errors import InputError, RowError
from enficc.base.text import fold
from enficc.market.availability_draw import months_after
from enficc.market.money import exact, share_out
from enficc.plant.schema import IhfFacts
from enficc.rules import ihf

MOST_RAISE = 0.10

Row = dict[str, Any]

_YES_OR_NO = {"yes": True, "si": True, "true": True, "1": True, "no": False, "false": False, "0": False}
_SPANISH_TECHNOLOGIES = {
    "eolica": "wind",
    "hidraulica": "hydro",
    "carbon": "coal",
    "liquidos": "liquid_fuel",
    "otros": "other_fuel",
}


def _is_yes(table: str, row: Row, column: str) -> bool | None:
    if row[column] is not None and fold(row[column]) not in _YES_OR_NO:
        raise RowError(table, row["line"], f"{column} is {row[column]!r}. Write yes or no.")
    return _YES_OR_NO.get(fold(row[column] or ""))


def gas_in_mbtu(contracts: pl.DataFrame) -> pl.DataFrame:
    """Article 1: 1 kpc is 1 MBTU, unless another factor is certified."""
    return contracts.with_columns(gas_mbtu=pl.col("gas_kpc") * pl.col("certified_mbtu_kpc").fill_null(1))


def fuel_change(row: Row) -> Row:
    """Article 11. The CREG has the last word, so the best verdict is that the request is admissible."""
    request_by, papers_by = (months_after(row["obligation_start_date"], months) for months in (-6, -2))
    discrepancies = _is_yes("fuel_changes", row, "discrepancies")
    breaches = {
        f"it was asked for after {request_by}": row["request_date"] > request_by,
        "the verified ENFICC is below the obligation": row["verified_kwh_day"] < row["obligation_kwh_day"],
        f"the contracts came after {papers_by}": (row["contracts_date"] or papers_by) > papers_by,
        f"the audit came after {papers_by}": (row["audit_date"] or papers_by) > papers_by,
        "the audit found discrepancies": discrepancies,
    }
    awaited = [column for column in ("contracts_date", "audit_date", "discrepancies") if row[column] is None]
    if found := [text for text, breached in breaches.items() if breached]:
        verdict, reason = "refused", "; ".join(found)
    elif awaited:
        verdict, reason = "pending", f"it still needs {', '.join(awaited)}"
    else:
        verdict, reason = "admissible", "every condition is met; the CREG decides"
    return row | {"verdict": verdict, "reason": reason, "request_by": request_by, "contracts_and_audit_by": papers_by}


def hydro_enficc(row: Row) -> Row:
    """Article 12. A declaration exactly at 95 % PSS is not above it, so it stands."""
    base, highest, declared = row["base_kwh_day"], row["pss95_kwh_day"], row["declared_kwh_day"]
    if highest < base:
        raise RowError("hydro_declarations", row["line"], "pss95_kwh_day is below base_kwh_day. Are the two swapped?")
    if declared > highest:
        counted, reason = base, "declared above 95 % PSS, so the Base counts (par. 2)"
    elif declared > base:
        counted, reason = declared, "the part above the Base needs a guarantee (par. 1)"
    else:
        counted, reason = declared, "declared within the Base"
    return row | {"enficc_kwh_day": counted, "guaranteed_kwh_day": max(counted - base, 0), "reason": reason}


def unit_ihf(row: Row) -> Row:
    """Article 14, in the later form of CREG 101 006 art. 20, which adds wind and solar."""
    word = fold(row["technology"]).replace(" ", "_")
    technology = _SPANISH_TECHNOLOGIES.get(word, word)
    if technology not in ihf.TABLE:
        raise RowError(
            "ihf_units", row["line"], f"the technology {row['technology']!r} is not one of {', '.join(ihf.TABLE)}."
        )
    facts = IhfFacts(
        months_in_operation=int(row["months_in_operation"]),
        new_or_special=bool(_is_yes("ihf_units", row, "new_or_special")),
        **{key: row[key] for key in ("first_year_record", "second_year_record", "summer_record")},
    )
    try:
        found = ihf.with_declared(ihf.from_table(technology, facts), row["declared_ihf"])
    except InputError as error:
        raise RowError("ihf_units", row["line"], str(error)) from error
    figures = {"ihf": found.first_year, "later_ihf": found.later_years, "table_ihf": found.without_guarantee}
    return row | figures | {"technology": technology, "literal": found.literal}


def adjust_obligations(rows: list[Row], uncovered_kwh_day: float) -> list[Row]:
    """Article 15: up to 10 % more, never past the verified ENFICC, and pro rata if the uncovered demand is less.

    Amounts are in hundredths of a kWh/day, so that the rises add up.
    """
    if not 0 <= uncovered_kwh_day < float("inf"):
        raise InputError("the uncovered demand must be 0 or more kWh/day.")
    allowed = []
    for row in rows:
        original, raised = exact(row["obligation_kwh_day"]), exact(row["already_raised_kwh_day"] or 0)
        room = min(exact(MOST_RAISE) * original, exact(row["verified_kwh_day"]) - original) - raised
        allowed.append(int(100 * max(room, exact(0))) if row["verified_kwh_day"] > row["declared_kwh_day"] else 0)
    rises = share_out(min(sum(allowed), int(100 * exact(uncovered_kwh_day))), [exact(most) for most in allowed])
    return [
        row
        | {
            "allowed_kwh_day": most / 100,
            "raise_kwh_day": rise / 100,
            "new_obligation_kwh_day": row["obligation_kwh_day"] + (row["already_raised_kwh_day"] or 0) + rise / 100,
        }
        for row, most, rise in zip(rows, allowed, rises, strict=True)
    ]
