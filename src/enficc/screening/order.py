"""Which checks run on a plant's weather, and when."""

from enficc.base.evidence import Evidence, Finding
from enficc.plant.schema import Plant
from enficc.screening.doubt import Channels
from enficc.series.long_term import LongTerm
from enficc.series.prepare import Prepared, prepare


def prepare_measured(plant: Plant, channels: Channels) -> tuple[list[Prepared], Evidence]:
    return prepare(plant, channels)


def screen(
    plant: Plant, channels: Channels, prepared: list[Prepared], series: LongTerm, evidence: Evidence
) -> list[Finding]:
    return []
