"""Historical forced unavailability (IHF) of units with a short record.

The rule is CREG 101 006 art. 20, the later form of CREG 057 of 2007 art. 14. Every IHF here is a fraction.
"""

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
    """The IHF that the table of CREG 101 006 art. 20 gives a unit, by its literals a, b, d, e and f.

    Args:
        technology: A key of ``TABLE``.
        facts: Its time in operation and its own record, already net of the events that the article excludes.

    Returns:
        The IHF of the first year and of the later ones, and the literal that gave them.

    Raises:
        InputError: The record that the literal needs is missing, or the unit is past the table's 36 months.
    """
    first_column, second_column = TABLE[technology]
    months = facts.months_in_operation
    if months < 12:
        if facts.new_or_special:
            return Ihf(first_column, LOWEST_DECLARABLE, literal="b")
        return Ihf(first_column, second_column, literal="a")
    if months < 24:
        if facts.first_year_record is None:
            raise InputError("ihf_record_missing", months=months, keys=("first_year_record",))
        value = min(second_column, facts.first_year_record)
        return Ihf(value, value, literal="d")
    if months >= 36:
        raise InputError("ihf_table_ended", months=months)
    if facts.second_year_record is not None:
        return Ihf(facts.second_year_record, facts.second_year_record, literal="e")
    if facts.summer_record is not None:
        return Ihf(facts.summer_record, facts.summer_record, literal="f")
    raise InputError("ihf_record_missing", months=months, keys=("second_year_record", "summer_record"))


def with_declared(table: Ihf, declared: float | None) -> Ihf:
    """CREG 101 006 art. 20, literal c: a lower IHF, above 0.05, may be declared against a guarantee.

    Args:
        table: From ``from_table``.
        declared: The plant's own, if it states one. One above the table's is taken for every year.

    Returns:
        The IHF that applies, with the table's as ``without_guarantee`` where the declared one is lower.

    Raises:
        InputError: It is under the table's, and 0.05 or less.
    """
    if declared is None or declared == table.first_year:
        return table
    if declared > table.first_year:
        return Ihf(declared, declared)
    if declared <= LOWEST_DECLARABLE:
        raise InputError("ihf_too_low", table=table.first_year, threshold=LOWEST_DECLARABLE, value=declared)
    return Ihf(declared, min(declared, table.later_years), "c", without_guarantee=table.first_year)


def ihf_of(plant: Plant) -> Ihf:
    """The IHF that a plant's figures use.

    Args:
        plant: With ``ihf_facts``, article 20 decides. With ``ihf`` alone, that is taken as stated for every year.
    """
    if plant.ihf_facts is not None:
        return with_declared(from_table(plant.technology, plant.ihf_facts), plant.ihf)
    assert plant.ihf is not None
    return Ihf(plant.ihf, plant.ihf)
