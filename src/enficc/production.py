"""What an energy model returns."""

from dataclasses import dataclass

from enficc.measurements import Floats


@dataclass(frozen=True)
class Production:
    chain_kwh: dict[str, Floats]
    """Hourly energy after each step, from the resource to what is delivered."""
    shares_kwh: list[Floats]
    """The delivered energy, split by the series that its turbines run on."""

    @property
    def energy_kwh(self) -> Floats:
        return next(reversed(self.chain_kwh.values()))
