"""What an energy model returns."""

from dataclasses import dataclass, field

from enficc.base.channels import Floats, Ints, Mask
from enficc.base.evidence import Finding


@dataclass(frozen=True)
class Step:
    """The energy left after a step of the model, in the given hours or in all."""

    kwh: Floats
    hours: Ints | None = None

    def total_kwh(self, within: Mask) -> float:
        """The step's energy over a period.

        Args:
            within: True for the period's hours, among all the series'.
        """
        if self.hours is None:
            return float(self.kwh[within].sum())
        return float(self.kwh[within[self.hours]].sum())


@dataclass(frozen=True)
class Production:
    energy_kwh: Floats
    shares_kwh: list[Floats]
    """The same, split by the series that its turbines run on."""
    chain: dict[str, Step]
    """From the resource to what is delivered."""
    findings: list[Finding] = field(default_factory=list)
