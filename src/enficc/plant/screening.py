"""The ``screening`` and ``accept`` sections of a plant file."""

from datetime import date

from pydantic import Field

from enficc.base.strict import Strict
from enficc.plant.equipment_limits import EquipmentLimits


class Screening(EquipmentLimits):
    """When input is doubted. Every threshold is ours, and none is a CREG or CNO rule."""

    slight_price_pct: float = Field(1, ge=0, le=10)
    """A setting or a mast's shadow that is worth less of the ENFICC is a note."""


class Acceptance(Strict):
    """A doubt that someone has looked into. What is left out matches any."""

    code: str = Field(min_length=1)
    reason: str = Field(min_length=1, max_length=2000)
    source: str | None = None
    sensor: str | None = None
    start: date | None = None
    end: date | None = None
    """A doubt that reaches beyond these days is a new one."""
