"""The ``screening`` and ``accept`` sections of a plant file."""

from datetime import date
from typing import Any

from pydantic import Field, field_validator

from enficc.base.strict import Strict
from enficc.plant.equipment_limits import EquipmentLimits
from enficc.plant.series_settings import Range
from enficc.plant.written_dates import as_iso


class Screening(EquipmentLimits):
    """When input is doubted. Every threshold is ours, and none is a CREG or CNO rule."""

    slight_price_pct: float = Field(1, ge=0, le=10)
    """A setting that is worth less of the ENFICC is a note."""
    filled_hours: float = Field(24, ge=6)
    """One value, or a straight line, for this long was not measured."""
    repeated_hours: float = Field(48, ge=24)
    copy_r: float = Field(0.999, ge=0.9, le=1)
    """Site data that follow the secondary's day-to-day changes this closely are its copy."""
    close_r: float = Field(0.99, ge=0.8, le=1)
    boom_difference_pct: float = Field(2, gt=0)
    shadow_loss_pct: float = Field(0.7, gt=0)
    """Of the leading anemometer's mean speed. A shadow that takes more gets a price."""
    shadow_price_pct: float = Field(5, ge=0, le=10)
    """Every mast has a shadow. One that is worth less of the ENFICC is a note."""
    profile_departure_pct: float = Field(3, gt=0)
    shear_exponent_range: Range = Range(low=0, high=0.4)
    given_shear_range: Range = Range(low=0.05, high=0.2)
    """With one height, a ``shear_exponent`` within it is only a note."""
    hub_over_anemometer: float = Field(1.5, gt=1)
    hub_over_secondary: float = Field(4, gt=1)
    """The same for a secondary source with no site data."""
    vane_difference_deg: float = Field(15, gt=0)
    vane_to_secondary_deg: float = Field(35, gt=0)
    clock_shift_h: float = Field(0.6, gt=0)
    wind_change_pct: float = Field(5, gt=0)
    ghi_change_pct: float = Field(5, gt=0)
    change_standard_errors: float = Field(4, gt=0)
    climate_step_pct: float = Field(11, gt=0)
    """A smaller step in a series' own years may be the climate's, and needs stronger evidence."""
    least_month_spread: float = Field(0.7, ge=0, le=1)
    """Of a long series' months between years, over what the scatter within them would give alone."""
    highest_mean_speed_m_s: float = Field(13, gt=0)
    """At 100 m."""
    most_at_rest_m_s: float = Field(0.7, gt=0)
    """The speed at which a record's lowest readings may pile up."""
    wind_offset_pct: float = Field(11, gt=0)
    """Of a site's mean speed: the part that may not rise and fall with the secondary source, where it is never calm."""
    wind_ratio_range: Range = Range(low=0.6, high=1.5)
    """The site's mean over the secondary's, at one height."""
    ghi_ratio_range: Range = Range(low=0.78, high=1.15)
    temp_difference_c: float = Field(5, gt=0)
    clear_sky_range: Range = Range(low=0.85, high=1.15)
    """The clearest noons, over a cloudless one."""
    clear_noon_change_pct: float = Field(4, gt=0)
    """By which a month's brightest hour in a secondary source may differ from other years'."""
    shade_pct: float = Field(30, gt=0, le=100)
    """By which an hour of the day may be dimmer than the others, against the secondary source."""
    pressure_difference_pct: float = Field(6, gt=0)
    wind_capacity_factor: Range = Range(low=0.12, high=0.8)


class Acceptance(Strict):
    """A doubt that someone has looked into. What is left out matches any."""

    code: str = Field(min_length=1)
    reason: str = Field(min_length=1, max_length=2000)
    source: str | None = None
    sensor: str | None = None
    start: date | None = None
    end: date | None = None
    """A doubt that reaches beyond these days is a new one."""

    @field_validator("start", "end", mode="before")
    @classmethod
    def _as_written(cls, value: Any) -> Any:
        return as_iso(value)
