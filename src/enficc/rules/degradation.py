"""The modules' time in operation: CREG 101 007 art. 5.7."""

from enficc.base.evidence import Finding, note, warning
from enficc.plant.schema import Plant
from enficc.rules.ihf import ihf_of

# ``years_in_service`` may be given in whole years.
_ROUNDING_MONTHS = 12


def remarks_on_age(plant: Plant) -> list[Finding]:
    """Say where the model ages the modules less than CREG 101 007 art. 5.7 might ask.

    Args:
        plant: The model applies only the degradation that it states, to every year alike.

    Returns:
        A warning if it is in operation with no degradation, or is 12 months (ours) older than ``years_in_service``; and
        a note if it has a figure from year 2, which is aged no further. Nothing for wind.
    """
    farm = plant.solar
    if farm is None:
        return []
    findings = []
    months = plant.ihf_facts.months_in_operation if plant.ihf_facts else 0
    if months and (farm.degradation_factor == 1 or months - 12 * farm.years_in_service >= _ROUNDING_MONTHS):
        findings.append(
            warning(
                "degradation_missing", months=months, years=round(months / 12, 1), value=1 - farm.degradation_factor
            )
        )
    ihf = ihf_of(plant)
    if ihf.later_years != ihf.first_year:
        findings.append(note("year_2_not_aged", ihf=ihf.later_years, years=farm.years_in_service))
    return findings
