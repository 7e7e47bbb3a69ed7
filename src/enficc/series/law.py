"""Which article asks each thing of a series. What a method's own text leaves open is our default."""

from dataclasses import dataclass
from typing import Literal

from enficc.base.evidence import OUR_DEFAULT
from enficc.plant.schema import Plant

Method = Literal["creg-2023", "creg-201"]

LEGAL_YEARS = 10
# The month in which an expansion auction's years start (article 3.1). January is 0.
DECEMBER = 11


@dataclass(frozen=True)
class Law:
    ten_years: str
    continuity: str
    site_year: str
    pearson: str
    secondary_only: str
    takes_whole_series: bool
    """Rather than the latest ten years."""


def law_of(plant: Plant, method: Method) -> Law:
    """The rule that each check of the series cites.

    Args:
        plant: Under ``creg-2023``, wind takes CREG 101 006 and solar 101 007.
        method: ``creg-201`` is the solar method of 2017.
    """
    if method == "creg-201":
        # Its annex 2 leaves the estimate from secondary sources to a protocol of the CNO.
        return Law(
            ten_years="CREG 201 art. 1",
            continuity=OUR_DEFAULT,
            site_year="CREG 201 annex 2",
            pearson=OUR_DEFAULT,
            secondary_only="CREG 101 007 art. 20",
            takes_whole_series=True,
        )
    return Law(
        ten_years=plant.article("3.1"),
        continuity=plant.article("3.1"),
        site_year=plant.article("3.2"),
        pearson=plant.article("3.4"),
        secondary_only=plant.article("13"),
        takes_whole_series=False,
    )
