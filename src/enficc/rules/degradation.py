"""The modules' time in operation: CREG 101 007 art. 5.7."""

from enficc.base.evidence import Finding, note, warning
from enficc.plant.schema import Plant
from enficc.rules.ihf import ihf_of

# ``years_in_service`` may be given in whole years.
_ROUNDING_MONTHS = 12


def remarks_on_age(plant: Plant) -> list[Finding]:
    """The model ages the modules only by what the plant file states, for every year alike."""
    if (farm := plant.solar) is None:
        return []
    findings, months = [], plant.ihf_facts.months_in_operation if plant.ihf_facts else 0
    if months and (farm.degradation_factor == 1 or months - 12 * farm.years_in_service >= _ROUNDING_MONTHS):
        findings.append(
            warning(
                "degradation_missing", months=months, years=round(months / 12, 1), value=1 - farm.degradation_factor
            )
        )
    if (ihf := ihf_of(plant)).later_years != ihf.first_year:
        findings.append(note("year_2_not_aged", ihf=ihf.later_years, years=farm.years_in_service))
    return findings
