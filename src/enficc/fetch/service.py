"""What a weather service is to the rest of the room, and the ways in which it says no."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date

from enficc.base.errors import InputError
from enficc.plant.schema import Technology


class ServiceDown(InputError):
    """It would fail for any plant, so a pass asks that service nothing more."""

    retry_after_s: float = 0


class NotYet(InputError):
    """Time ran out with nothing wrong. The next call goes on from here."""


@dataclass(frozen=True)
class Ask:
    """One calendar year in UTC, or as much of it as has passed, at one point."""

    latitude_deg: float
    longitude_deg: float
    technology: Technology
    first_day: date
    last_day: date
    job: str | None
    """Its place in the service's queue, from an earlier call."""
    keep_job: Callable[[str | None], None]


@dataclass(frozen=True)
class Service:
    name: str
    """Also the name of its format among the readers."""
    title: str
    address: str
    variables: Mapping[Technology, tuple[str, ...]]
    """In the service's own words."""
    wind_heights_m: tuple[float, ...]
    suffix: str
    first_year: int
    revised_for_days: int
    """For how long it may still replace recent values."""
    pause_s: float
    """Between two requests."""
    same_point_deg: float
    """How far the point that a reply states may be from the point that was asked for."""
    key_page: str | None = None
    """Where users get a key, if it needs one."""
    needs_email: bool = False
    is_same_edition: Callable[[bytes], bool] = lambda content: True
    """Whether a file that the user downloaded comes from the model that the service runs now."""

    def setting(self, what: str) -> str:
        """The name of an environment variable."""
        return f"ENFICC_{self.name}_{what}".upper().replace("-", "_")
