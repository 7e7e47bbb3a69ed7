"""IHF of units with a short record: CREG 101 006 art. 20, the later form of CREG 057 of 2007 art. 14."""

from dataclasses import dataclass

from enficc.base.errors import InputError
from enficc.plant.schema import IhfFacts, Plant

# The first column, and the constant of the second.
TABLE = {
    "wind": (0.10, 0.06),
    "solar": (0.10, 0.06),
    "hydro": (0.15, 0.10),
    "gas": (0.20, 0.15),
    "liquid_fuel": (0.20, 0.15),
    "coal": (0.30, 0.20),
    "other_fuel": (0.30, 0.20),
}
LOWEST_DECLARABLE = 0.05


@dataclass(frozen=True)
class Ihf:
    first_year: float
    later_years: float
    literal: str | None = None
    """Which literal of the article gave it; None if it was simply stated."""
    without_guarantee: float | None = None
    """The table's value, where a lower one is declared under literal c."""


def from_table(technology: str, facts: IhfFacts) -> Ihf:
    first_column, second_column = TABLE[technology]
    months = facts.months_in_operation

    def needed(record: float | None, *keys: str) -> float:
        if record is None:
            raise InputError("ihf_record_missing", months=months, keys=keys)
        return record

    if months < 12:
        return (
            Ihf(first_column, LOWEST_DECLARABLE, "b") if facts.new_or_special else Ihf(first_column, second_column, "a")
        )
    if months < 24:
        value = min(second_column, needed(facts.first_year_record, "first_year_record"))
        return Ihf(value, value, "d")
    if months >= 36:
        raise InputError("ihf_table_ended", months=months)
    if facts.second_year_record is None and facts.summer_record is not None:
        return Ihf(facts.summer_record, facts.summer_record, "f")
    value = needed(facts.second_year_record, "second_year_record", "summer_record")
    return Ihf(value, value, "e")


def with_declared(table: Ihf, declared: float | None) -> Ihf:
    """Literal c: a lower IHF, above 0.05, may be declared against a guarantee."""
    if declared is None or declared == table.first_year:
        return table
    if declared > table.first_year:
        return Ihf(declared, declared)
    if declared <= LOWEST_DECLARABLE:
        raise InputError("ihf_too_low", table=table.first_year, threshold=LOWEST_DECLARABLE, value=declared)
    return Ihf(declared, min(declared, table.later_years), "c", without_guarantee=table.first_year)


def ihf_of(plant: Plant) -> Ihf:
    if plant.ihf_facts is not None:
        return with_declared(from_table(plant.technology, plant.ihf_facts), plant.ihf)
    assert plant.ihf is not None
    return Ihf(plant.ihf, plant.ihf)
