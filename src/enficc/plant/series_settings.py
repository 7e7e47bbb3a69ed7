"""``series.settings``: how the sources become one series."""

from typing import Literal, Self

from pydantic import Field, model_validator

from enficc.base.evidence import OUR_DEFAULT, OUR_SETTING
from enficc.base.strict import BadSetting, Strict
from enficc.physics.sun import Site
from enficc.schemas.weather_rules import WeatherRules

Extrapolation = Literal["variance_ratio", "least_squares", "quantile_mapping", "sector_variance_ratio"]


class Range(Strict):
    low: float
    high: float

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.high <= self.low:
            raise BadSetting("bad_setting.high_below_low")
        return self

    @classmethod
    def of(cls, bounds: tuple[float, float]) -> Self:
        return cls(low=bounds[0], high=bounds[1])

    @property
    def bounds(self) -> tuple[float, float]:
        return self.low, self.high


class SeriesSettings(Strict):
    """Our defaults, from industry practice. None of them is a CREG or CNO rule."""

    wind_speed_range_m_s: Range = Range.of(WeatherRules.wind_speed_range_m_s)
    temp_air_range_c: Range = Range.of(WeatherRules.temp_air_range_c)
    pressure_range_hpa: Range = Range.of(WeatherRules.pressure_range_hpa)
    ghi_margin_w_m2: float = Field(WeatherRules.ghi_margin_w_m2, ge=0, le=1000)
    """GHI may reach 1.5 E0 cos(z)^1.2 plus this."""
    ghi_night_offset_w_m2: float = Field(20, ge=0, le=200)
    """Readings down to minus this become 0."""
    temp_spike_c: float = Field(10, gt=0)
    pressure_spike_hpa: float = Field(20, gt=0)
    stuck_hours: float = Field(6, gt=0)
    stuck_temp_hours: float = Field(24, gt=0)
    calm_m_s: float = Field(2, ge=0)
    """Wind below this, on the other anemometers too, explains a constant reading."""
    hour_min_fraction: float = Field(2 / 3, gt=0, le=1)
    booms: Literal["lead", "selective"] = "lead"
    """``selective`` averages a level's booms, but for the sectors in which one is in the mast's shadow."""
    shear_min_speed_m_s: float = Field(3, gt=0)
    site_year_max_missing_fraction: float = Field(0.05, ge=0, lt=1)
    site_year_max_gap_days: float = Field(14, ge=0)
    min_concurrent_hours: int = Field(720, ge=24)
    gate_on_nonzero_ghi: bool = False
    """Hold the r of non-zero-irradiance hours to 0.9 as well."""
    extrapolation: Extrapolation = "variance_ratio"
    window_years: int = Field(10, ge=10, le=100)
    window_first_month: int = Field(12, ge=1, le=12)
    window_end: str | None = Field(None, pattern=r"^(19|20)\d\d-(0[1-9]|1[0-2])$")
    """The window's last month, as YYYY-MM. It also fixes the first month."""
    interpolate_max_hours: int = Field(3, ge=0, le=24)
    fill_max_hours: int = Field(WeatherRules.fill_max_hours, ge=0, le=744)
    fill_max_fraction: float = Field(WeatherRules.fill_max_fraction, ge=0, le=0.2)

    def rules_at(self, site: Site) -> WeatherRules:
        return WeatherRules(
            site,
            self.wind_speed_range_m_s.bounds,
            self.temp_air_range_c.bounds,
            self.pressure_range_hpa.bounds,
            self.ghi_margin_w_m2,
            self.fill_max_hours,
            self.fill_max_fraction,
        )

    def rule(self, key: str) -> str:
        """Whose threshold this is."""
        return OUR_DEFAULT if getattr(self, key) == SeriesSettings.model_fields[key].default else OUR_SETTING
