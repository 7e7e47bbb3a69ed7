"""The plant file as a whole."""

import hashlib
import re
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from enficc.base.constants import FORMAT_VERSION
from enficc.base.strict import BadSetting, Strict
from enficc.base.text import fold
from enficc.physics.sun import Site
from enficc.plant.cover import Cover
from enficc.plant.offer import OfferTerms
from enficc.plant.screening import Acceptance, Screening
from enficc.plant.solar import Creg201, SolarFarm
from enficc.plant.sources import Series
from enficc.plant.wind import WindFarm
from enficc.schemas.weather_rules import WeatherRules

Technology = Literal["wind", "solar"]

# An id names folders, so it must be safe on every file system.
PLANT_ID = re.compile(r"[a-z0-9][a-z0-9_-]{0,63}")


def slug(name: str) -> str:
    words = re.sub(r"[^a-z0-9]+", "-", fold(name)).strip("-")[:64].strip("-")
    return words or "plant-" + hashlib.sha256(name.encode(errors="replace")).hexdigest()[:8]


class Location(Strict):
    """The connection point."""

    latitude_deg: float = Field(ge=-90, le=90)
    longitude_deg: float = Field(ge=-180, le=180)
    elevation_m: float = Field(ge=-100, le=6000)


class Losses(Strict):
    transmission_pct: float = Field(0, ge=0, le=30)
    transformer_pct: float = Field(0, ge=0, le=30)
    interconnection_pct: float = Field(0, ge=0, le=30)


class IhfFacts(Strict):
    """What the table of CREG 101 006 art. 20 needs. Records are fractions, net of excluded events."""

    months_in_operation: int = Field(ge=0)
    new_or_special: bool = False
    first_year_record: float | None = Field(None, ge=0, lt=1)
    second_year_record: float | None = Field(None, ge=0, lt=1)
    summer_record: float | None = Field(None, ge=0, lt=1)
    """The dry seasons' index, where the second year's information is not enough (literal f)."""


class Plant(Strict):
    format_version: int = Field(FORMAT_VERSION, ge=1)
    id: str = ""
    """Lower-case letters, digits, - and _. Without one, a slug of the name."""
    name: str = Field(min_length=1, max_length=200)
    technology: Technology
    synthetic: bool = False
    """Marks every result as resting on made-up data."""
    cen_mw: float = Field(gt=0, le=10_000)
    ihf: float | None = None
    """A fraction. With ihf_facts too, a declared value that may need a guarantee."""
    ihf_facts: IhfFacts | None = None
    connection_limit_mw: float = Field(gt=0)
    """Without one, CEN."""
    location: Location
    losses: Losses = Field(default_factory=Losses)
    secondary_factor: float = Field(0.6, gt=0, le=1)
    """Article 13 says 0.6."""
    declared_enficc_kwh_day: float | None = Field(None, gt=0)
    demand_growth_kwh_day: float | None = Field(None, gt=0)
    """Last year's growth in national demand, for article 21."""
    wind: WindFarm | None = None
    solar: SolarFarm | None = None
    creg_201: Creg201 = Field(default_factory=Creg201)
    series: Series = Field(default_factory=Series)
    screening: Screening = Field(default_factory=Screening)
    accept: list[Acceptance] = Field(default_factory=list, max_length=200)
    offer: OfferTerms = Field(default_factory=OfferTerms)
    report: Cover = Field(default_factory=Cover)
    unconfirmed: list[str] = Field(default_factory=list, max_length=100)
    """The keys whose values ``init`` chose. Each is warned of until its line is deleted."""

    @model_validator(mode="before")
    @classmethod
    def _implied(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        given = {str(key).strip().lower(): value for key, value in data.items() if value is not None}
        return {"id": slug(str(given.get("name"))), "connection_limit_mw": given.get("cen_mw", 1)} | given

    @field_validator("format_version")
    @classmethod
    def _known_format(cls, version: int) -> int:
        if version > FORMAT_VERSION:
            raise BadSetting("bad_setting.newer_format", threshold=FORMAT_VERSION)
        return version

    @field_validator("id")
    @classmethod
    def _safe_id(cls, plant_id: str) -> str:
        if not PLANT_ID.fullmatch(plant_id.lower()):
            raise BadSetting("bad_setting.unsafe_id", example=slug(plant_id))
        return plant_id.lower()

    @field_validator("ihf")
    @classmethod
    def _a_fraction(cls, ihf: float | None) -> float | None:
        if ihf is not None and not 0 <= ihf < 1:
            raise BadSetting("bad_setting.ihf_fraction")
        return ihf

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.ihf is None and self.ihf_facts is None:
            raise BadSetting("bad_setting.no_ihf")
        if self.technology == "wind" and (self.wind is None or self.solar is not None):
            raise BadSetting("bad_setting.wind_sections")
        if self.technology == "solar":
            if self.wind is not None:
                raise BadSetting("bad_setting.solar_sections")
            if len(self.series.masts) > 1:
                raise BadSetting("bad_setting.solar_masts")
            if self.series.settings.extrapolation == "sector_variance_ratio":
                raise BadSetting("bad_setting.sectors_for_solar")
        masts = self.series.masts
        if self.wind is not None and len(masts) > 1:
            names = [mast.name for mast in masts]
            if any(mast.latitude_deg is None or mast.longitude_deg is None for mast in masts):
                raise BadSetting("bad_setting.masts_unplaced", key="latitude_deg", other_key="longitude_deg")
            for turbine in self.wind.turbines:
                if turbine.mast is not None and turbine.mast not in names:
                    raise BadSetting("bad_setting.unknown_mast", turbine=turbine.id, choices=names)
        return self

    @property
    def site(self) -> Site:
        place = self.location
        return Site(place.latitude_deg, place.longitude_deg, place.elevation_m, self.series.utc_offset_h)

    @property
    def weather_rules(self) -> WeatherRules:
        return self.series.settings.rules_at(self.site)

    def article(self, number: str) -> str:
        """An article of the resolution that governs this technology; 1 to 16 match in both."""
        return f"CREG 101 {'006' if self.technology == 'wind' else '007'} art. {number}"
