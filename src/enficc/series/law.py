"""Which article asks each thing of a series. What a method's own text leaves open is our default."""

from dataclasses import dataclass
from typing import Literal

from enficc.base.evidence import OUR_DEFAULT
from enficc.plant.schema import Plant

Method = Literal["creg-2023", "creg-201"]

LEGAL_YEARS = 10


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
    if method == "creg-201":
        # Its annex 2 leaves the estimate from secondary sources to a protocol of the CNO.
        return Law("CREG 201 art. 1", OUR_DEFAULT, "CREG 201 annex 2", OUR_DEFAULT, "CREG 101 007 art. 20", True)
    article = plant.article
    return Law(article("3.1"), article("3.1"), article("3.2"), article("3.4"), article("13"), False)
