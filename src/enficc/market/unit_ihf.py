"""IHF of units with a short record: CREG 101 006 art. 20, the later form of CREG 057 of 2007 art. 14."""

from enficc.base.errors import InputError
from enficc.base.text import fold
from enficc.market.rows import Row, RowError, is_yes
from enficc.plant.schema import IhfFacts
from enficc.rules import ihf

_SPANISH_TECHNOLOGIES = {
    "eolica": "wind",
    "hidraulica": "hydro",
    "carbon": "coal",
    "liquidos": "liquid_fuel",
    "otros": "other_fuel",
}


def unit_ihf(row: Row) -> Row:
    word = fold(row["technology"]).replace(" ", "_")
    technology = _SPANISH_TECHNOLOGIES.get(word, word)
    if technology not in ihf.TABLE:
        raise RowError(
            "ihf_units", row["line"], "ihf_technology_unknown", value=row["technology"], choices=list(ihf.TABLE)
        )
    facts = IhfFacts(
        months_in_operation=int(row["months_in_operation"]),
        new_or_special=bool(is_yes("ihf_units", row, "new_or_special")),
        **{key: row[key] for key in ("first_year_record", "second_year_record", "summer_record")},
    )
    try:
        found = ihf.with_declared(ihf.from_table(technology, facts), row["declared_ihf"])
    except InputError as error:
        raise RowError("ihf_units", row["line"], error.said) from error
    figures = {"ihf": found.first_year, "later_ihf": found.later_years, "table_ihf": found.without_guarantee}
    return row | figures | {"technology": technology, "literal": found.literal}
