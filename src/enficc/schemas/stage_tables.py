"""The table that each stage gives, and one for a user's own measurements."""

from dataclasses import fields
from datetime import datetime
from typing import Any, Self

import pandera.polars as pa
import polars as pl

from enficc.base.channels import COLOMBIA_UTC_OFFSET_H, COLUMN, HOUR_S
from enficc.base.errors import InputError
from enficc.physics.sun import Site
from enficc.schemas import columns, weather_checks
from enficc.schemas.columns import Hour, Month, SeriesName, SourceName, column, weather
from enficc.schemas.model import RowRule, Table, outcome_of
from enficc.schemas.weather_rules import COMPUTABLE, POSSIBLE, WeatherRules


class Samples(Table):
    """What ``ingest`` read: a row per sensor and sample, in our units and on the plant's clock."""

    source: SourceName
    sensor: str = column("The column's header")
    variable: str = column("What the sensor measures", one_of=tuple(COLUMN))
    height_m: float = column("The sensor's height above the ground; null if nothing states it", "m", nullable=True)
    time: datetime = column("Start of the sample's interval, in local standard time")
    step_s: int = column("The interval's length", "s", at_least=1, at_most=HOUR_S)
    value: float = column("In m/s, degrees, W/m2, C or hPa, by the variable; null if it is missing", nullable=True)


class ValidSamples(Samples):
    """The same rows after ``validate``: a value that cannot be right is null, and GHI at night is 0."""

    @classmethod
    def row_rules(cls, rules: WeatherRules) -> dict[str, RowRule]:
        """Ranges, no light at night and light every day, for each sample."""
        return weather_checks.value_rules(rules, weather_checks.of_samples)


class HourlyMeans(Table):
    """What ``resample`` gives: a row per source and hour, with nulls for what is missing."""

    series: str | None = column("The mast and hub height that the row serves; only where a plant has several")
    source: SourceName
    time: Hour
    wind_speed_m_s: float = weather("wind_speed", POSSIBLE)
    wind_direction_deg: float = weather("wind_direction", POSSIBLE)
    ghi_w_m2: float = weather("ghi", POSSIBLE)
    temp_air_c: float = weather("temp_air", POSSIBLE)
    pressure_hpa: float = weather("pressure", POSSIBLE)

    @pa.dataframe_check(name="each_hour_once")
    def each_hour_once(cls, data: pa.PolarsData) -> pl.LazyFrame | bool:
        """Each stamp is on the hour, and comes once in its series and source."""
        return outcome_of(weather_checks.repeated_or_off_the_hour, data)

    @classmethod
    def row_rules(cls, rules: WeatherRules) -> dict[str, RowRule]:
        """Ranges, no light at night and light every day, for each hour."""
        return weather_checks.value_rules(rules, weather_checks.of_hours)


class Correlations(Table):
    """What ``correlate`` found: a row per series, secondary source and variable that Pearson's r is checked on."""

    series: SeriesName
    secondary: str = column("The secondary source")
    variable: str = column("What is compared", one_of=("wind_speed", "ghi", "temp_air"))
    r: float = column("Pearson's r; null if it is undefined", nullable=True, at_least=-1.000001, at_most=1.000001)
    threshold: float = column("The least r that article 3.4 admits", at_least=0, at_most=1)
    hours: int = column("Hours that both have", "h", at_least=0)
    best_shift_h: int = column("Added to the secondary's stamps, it gives the highest r", "h", at_least=-12, at_most=12)
    used: bool = column("The series is extrapolated from this source")


class LongTermSeries(Table):
    """What ``extrapolate`` gives the model: a row per series and hour of the window, with no value missing."""

    series: SeriesName
    time: Hour
    wind_speed_m_s: float = weather("wind_speed", POSSIBLE)
    wind_direction_deg: float = weather("wind_direction", POSSIBLE)
    ghi_w_m2: float = weather("ghi", POSSIBLE)
    temp_air_c: float = weather("temp_air", POSSIBLE)
    pressure_hpa: float = weather("pressure", POSSIBLE)
    origin: str = columns.origin("wind speed or GHI")
    wind_direction_origin: str = columns.origin("the direction", nullable=True)
    temp_air_origin: str = columns.origin("the temperature")
    pressure_origin: str = columns.origin("the pressure", nullable=True)

    @pa.dataframe_check(name="hour_after_hour")
    def hour_after_hour(cls, data: pa.PolarsData) -> pl.LazyFrame | bool:
        """Each series is continuous, as article 3.1 asks."""
        return outcome_of(weather_checks.after_a_skipped_hour, data)

    @pa.dataframe_check(name="no_value_missing")
    def no_value_missing(cls, data: pa.PolarsData) -> pl.LazyFrame:
        """A wind farm needs all but GHI, and a solar plant GHI and the temperature."""
        of_wind = [pl.col(name).is_not_null() for name in ("wind_speed_m_s", "wind_direction_deg", "pressure_hpa")]
        is_wind = pl.col("wind_speed_m_s").is_not_null().any()
        own = pl.when(is_wind).then(pl.all_horizontal(of_wind)).otherwise(pl.col("ghi_w_m2").is_not_null())
        return data.lazyframe.select(own & pl.col("temp_air_c").is_not_null())

    @classmethod
    def row_rules(cls, rules: WeatherRules) -> dict[str, RowRule]:
        """The checks of each hour's values, and that the filled gaps are short and few."""
        return weather_checks.value_rules(rules, weather_checks.of_hours) | weather_checks.filled_gap_rules(rules)


class _OddValuesKept(Table):
    wind_speed_m_s: float = weather("wind_speed", COMPUTABLE)
    wind_direction_deg: float = weather("wind_direction", COMPUTABLE)
    ghi_w_m2: float = weather("ghi", COMPUTABLE)
    temp_air_c: float = weather("temp_air", COMPUTABLE)
    pressure_hpa: float = weather("pressure", COMPUTABLE)

    @classmethod
    def row_rules(cls, rules: WeatherRules) -> dict[str, RowRule]:
        return {}


class DeclaredHourlyMeans(_OddValuesKept, HourlyMeans):
    """What ``resample`` gives of a declared series, whose odd values are reported and never changed."""


class DeclaredSeries(_OddValuesKept, LongTermSeries):
    """What ``extrapolate`` gives of a declared series, which need only be complete."""


class HourlyEnergy(Table):
    """What ``model_energy`` gives: a row per series and hour of the window."""

    series: SeriesName
    time: Hour
    energy_kwh: float = column("Energy delivered by the part of the plant on that series", "kWh", at_least=0)


class DeclaredEnergy(HourlyEnergy):
    """The same of a declared series by CREG 201, whose formula turns a negative GHI into a negative energy."""

    energy_kwh: float = column("Energy delivered", "kWh")


class MonthlyEnergy(Table):
    """What ``firm_energy`` gives: a row per month of the window."""

    month: Month
    energy_kwh: float = column("Energy delivered", "kWh", at_least=0)
    em_kwh_day: float = column("E_m: the month's energy over its days", "kWh/day", at_least=0)
    eda_kwh_day: float = column("EDA; null outside the critical month's year", "kWh/day", nullable=True, at_least=0)


class Weather(Table):
    """Measurements of your own: a row per stamp, at a step of up to an hour, with any of the weather's columns."""

    time: datetime = pa.Field(description="Start of the interval, in local standard time", unique=True)
    wind_speed_m_s: float | None = weather("wind_speed", POSSIBLE)
    wind_direction_deg: float | None = weather("wind_direction", POSSIBLE)
    ghi_w_m2: float | None = weather("ghi", POSSIBLE)
    temp_air_c: float | None = weather("temp_air", POSSIBLE)
    pressure_hpa: float | None = weather("pressure", POSSIBLE)

    class Config:
        strict = False
        ordered = False

    @classmethod
    def row_rules(cls, rules: WeatherRules) -> dict[str, RowRule]:
        """The checks of each value, and that the gaps are short and few."""
        return weather_checks.value_rules(rules, weather_checks.of_any_step) | weather_checks.open_gap_rules(rules)

    @classmethod
    def at(
        cls, latitude_deg: float, longitude_deg: float, utc_offset_h: float = COLOMBIA_UTC_OFFSET_H, **thresholds: Any
    ) -> type[Self]:
        """This model with the rules for ranges, light at night, days with no light and gaps, for a place.

        Args:
            latitude_deg: North of the equator.
            longitude_deg: East of Greenwich, so negative in Colombia.
            utc_offset_h: The clock of ``time``.
            thresholds: Any of ``wind_speed_range_m_s``, ``temp_air_range_c`` and ``pressure_range_hpa``, as
                (low, high); ``ghi_margin_w_m2``, ``fill_max_hours`` and ``fill_max_fraction``. The defaults are ours.

        Returns:
            A pandera model, for ``validate`` or ``failing_rows``.

        Raises:
            InputError: A threshold's name is none of those.
        """
        known = [field.name for field in fields(WeatherRules) if field.name != "site"]
        unknown = thresholds.keys() - known
        if unknown:
            raise InputError("unknown_choice", what="threshold", value=next(iter(unknown)), choices=known)
        return cls.under(WeatherRules(Site(latitude_deg, longitude_deg, 0, utc_offset_h), **thresholds))


STAGE_TABLES: dict[str, type[Table]] = {
    "ingest": Samples,
    "validate": ValidSamples,
    "resample": HourlyMeans,
    "correlate": Correlations,
    "extrapolate": LongTermSeries,
    "model_energy": HourlyEnergy,
    "firm_energy": MonthlyEnergy,
}
