"""The tables of a run, of official/ and of an auction. Columns are only ever added, at the end."""

from datetime import datetime
from typing import Annotated

import pandera.polars as pa
import polars as pl

from enficc.base.channels import COLUMN, HOUR_S
from enficc.schemas import columns
from enficc.schemas.columns import Hour, Month, PlantId, RunId, SeriesName, column, weather
from enficc.schemas.model import Table
from enficc.schemas.weather_rules import COMPUTABLE, POSSIBLE


class OfRun(Table):
    plant_id: PlantId
    run_id: RunId


class Enficc(OfRun):
    """A row per plant: its status, ENFICC, critical month and cap."""

    status: str = column("How the run ended", one_of=("ok", "rejected", "error"))
    reason: str = column("Why there is no figure", nullable=True)
    name: str = column("The plant's name", nullable=True)
    technology: str = column("The resource", nullable=True, one_of=("wind", "solar"))
    synthetic: bool = column("The data are made up")
    model: str = column("The energy model", nullable=True, one_of=("xm", "physical"))
    method: str = column("The resolutions applied", nullable=True, one_of=("creg-2023", "creg-201"))
    data_basis: str = column("What the series rests on", nullable=True, one_of=("site", "secondary", "declared"))
    cen_mw: float = column("Net effective capacity", "MW", nullable=True, above=0, at_most=10_000)
    ihf: float = column("Forced unavailability, as a fraction", nullable=True, at_least=0, at_most=1)
    enficc_kwh_day: float = column("Firm energy", "kWh/day", nullable=True, at_least=0)
    critical_month: str = column("The month of the lowest E_m, as YYYY-MM", nullable=True)
    lowest_em_kwh_day: float = column("E_m of the critical month", "kWh/day", nullable=True, at_least=0)
    cap_kwh_day: float = column("The cap of article 6", "kWh/day", nullable=True, at_least=0)
    binding: str = column("What sets the ENFICC", nullable=True, one_of=("critical_month", "cap"))
    secondary_factor: float = column(
        "The factor of article 13; null where it does not apply", nullable=True, above=0, at_most=1
    )
    first_month: str = column("The first month modelled", nullable=True)
    last_month: str = column("The last month modelled", nullable=True)

    class Config:
        unique = ["plant_id"]


class Monthly(OfRun):
    """A row per month of the window."""

    month: Month
    energy_kwh: float = column("Energy delivered", "kWh", at_least=0)
    em_kwh_day: float = column("The month's energy over its days", "kWh/day", at_least=0)

    class Config:
        unique = ["plant_id", "month"]


class Eda(OfRun):
    """A row per month of the year that holds the critical month (article 8)."""

    month: Month
    eda_kwh_day: float = column(
        "Additional available energy; null for a month outside the series", "kWh/day", nullable=True, at_least=0
    )

    class Config:
        unique = ["plant_id", "month"]


class Hourly(OfRun):
    """A row per series and hour: the weather that the model ran on, where each value came from, and the energy.

    The weather is possible on Earth and no energy is negative, but in a declared series, whose odd values are kept.
    """

    series: SeriesName
    time: Hour
    energy_kwh: float = column("Energy delivered by the part of the plant on that series", "kWh")
    origin: str = columns.origin("wind speed or GHI")
    wind_speed_m_s: float = weather("wind_speed", COMPUTABLE)
    wind_direction_deg: float = weather("wind_direction", COMPUTABLE)
    ghi_w_m2: float = weather("ghi", COMPUTABLE)
    temp_air_c: float = weather("temp_air", COMPUTABLE, nullable=False)
    pressure_hpa: float = weather("pressure", COMPUTABLE)
    wind_direction_origin: str = columns.origin("the direction", nullable=True)
    temp_air_origin: str = columns.origin("the temperature")
    pressure_origin: str = columns.origin("the pressure", nullable=True)

    @pa.dataframe_check(name="possible_unless_declared")
    def possible_unless_declared(cls, data: pa.PolarsData) -> pl.LazyFrame:
        """True for each row that is declared, or whose weather is possible and whose energy is not negative."""
        possible = [pl.col(COLUMN[variable]).is_between(*bounds) for variable, bounds in POSSIBLE.items()]
        possible.append(pl.col("energy_kwh") >= 0)
        return data.lazyframe.select((pl.col("origin") == "declared") | pl.all_horizontal(possible))


class Quality(OfRun):
    """A row per sensor and reason: how many values were dropped, changed or filled."""

    source: str = column("The source or series")
    channel: str = column("The sensor's column")
    variable: str = column("What the sensor measures", one_of=tuple(COLUMN))
    code: str = column("A stable name for the reason")
    action: str = column("What was done to the values")
    count: int = column("How many values", above=0)
    first: datetime = column("The first of them")
    last: datetime = column("The last of them")


class Checks(OfRun):
    """A row per figure that was held to a threshold."""

    code: str = column("A stable name for the check")
    subject: str = column("What was checked")
    value: float = column("The figure found; null if it is undefined", nullable=True)
    comparison: str = column("How it must stand to the threshold", one_of=(">=", "<="))
    threshold: float = column("The figure needed")
    unit: str = column("Of the value and the threshold")
    rule: str = column("The article, or that the threshold is our default or the plant's setting")
    passed: bool = column("The figure meets the threshold")


class Findings(OfRun):
    """A row per rejection, warning or note."""

    code: str = column("A stable name for the finding")
    severity: str = column("How much it matters", one_of=("info", "warning", "error"))
    message: str = column("For people; its wording may change")


class Doubts(OfRun):
    """A row per doubt about the inputs, with its price."""

    code: str = column("A stable name for the doubt")
    doubt_status: str = column("Whether the doubt still stands", one_of=("open", "accepted", "slight"))
    source: str = column("The source or series", nullable=True)
    sensor: str = column("The column that the doubt is about", nullable=True)
    start: datetime = column("The first moment in doubt, in local standard time", nullable=True)
    end: datetime = column("The last moment in doubt", nullable=True)
    message: str = column("For people; its wording may change")
    without: str = column("What the price assumes", nullable=True)
    enficc_without_kwh_day: float = column("The ENFICC under that assumption", "kWh/day", nullable=True, at_least=0)
    price_kwh_day: float = column("The ENFICC less the one without the doubt", "kWh/day", nullable=True)
    accepted_because: str = column("The reason that the plant file gives", nullable=True)


class Losses(OfRun):
    """A row per step of the energy model."""

    step: str = column("A step of the model, in order")
    mean_kwh_day: float = column("Energy left after the step, over the whole window", "kWh/day")
    critical_month_kwh_day: float = column("Energy left after the step, in the critical month", "kWh/day")


class Yearly(OfRun):
    """A row per year of the obligation, under CREG 201."""

    year: int = column("Of the obligation, from 1", at_least=1)
    t: int = column("The modules' year in CREG 201, annex 1", at_least=1)
    start_date: pl.Date = column("The first day", nullable=True)
    end_date: pl.Date = column("The last day", nullable=True)
    k_med: float = column("The factor of CREG 201, annex 1", above=0)
    enficc_kwh_day: float = column("Firm energy", "kWh/day", at_least=0)


class SiteHours(OfRun):
    """A row per hour measured on site, beside the secondary source."""

    series: SeriesName
    time: Hour
    site_value: float = column("Measured on site: the wind speed at the hub in m/s, or GHI in W/m2")
    secondary_value: float = column("The chosen secondary source's in that hour, at its own height", nullable=True)


class Auction(Table):
    """A row per plant file of an auction."""

    plant_id: str = column("The plant or unit", nullable=True)
    run_id: RunId
    plant_file: str = column("The file's name")
    name: str = column("The plant's name", nullable=True)
    technology: str = column("The resource", nullable=True, one_of=("wind", "solar"))
    status: str = column("How the run ended", one_of=("ok", "rejected", "error"))
    reason: str = column("Why there is no figure", nullable=True)
    model: str = column("The energy model", nullable=True, one_of=("xm", "physical"))
    method: str = column("The resolutions applied", nullable=True, one_of=("creg-2023", "creg-201"))
    cen_mw: float = column("Net effective capacity", "MW", nullable=True, above=0, at_most=10_000)
    enficc_kwh_day: float = column("Firm energy", "kWh/day", nullable=True, at_least=0)
    critical_month: str = column("The month of the lowest E_m, as YYYY-MM", nullable=True)
    kwh_day_per_mw: float = column("ENFICC per MW of CEN", "kWh/day/MW", nullable=True, at_least=0)
    finished_at: datetime = column("In UTC")
    open_doubts: int = column(
        "Doubts that are not accepted; null where nothing was screened", nullable=True, at_least=0
    )
    largest_price_kwh_day: float = column("The price of the dearest open doubt", "kWh/day", nullable=True)


_MONTH = pl.Struct({"month": pl.String, "energy_kwh": pl.Float64, "em_kwh_day": pl.Float64})
_EDA = pl.Struct({"month": pl.String, "eda_kwh_day": pl.Float64})


class Official(Enficc):
    """A row per plant: its official result, whole."""

    monthly: Annotated[pl.List, _MONTH] = column("The rows of the table monthly")
    eda: Annotated[pl.List, _EDA] = column("The rows of the table eda")
    open_doubts: int = column(
        "Doubts that are not accepted; null where nothing was screened", nullable=True, at_least=0
    )
    largest_price_kwh_day: float = column("The price of the dearest open doubt", "kWh/day", nullable=True)


class Measurements(Table):
    """A row per file, sensor and sample, as it was read: in our units and on the plant's clock, before any check."""

    plant_id: pl.Categorical = column("The plant")
    source: pl.Categorical = column("The source, as the plant file names it")
    file: pl.Categorical = column("The file, as the plant file names it. Where two overlap, a run takes the later")
    sensor: pl.Categorical = column("The column's header")
    variable: pl.Categorical = column("What the sensor measures", one_of=tuple(COLUMN))
    height_m: float = column("The sensor's height above the ground; null if nothing states it", "m", nullable=True)
    time: datetime = column("Start of the sample's interval, in local standard time")
    step_s: int = column("The interval's length", "s", at_least=1, at_most=HOUR_S)
    value: float = column("In m/s, degrees, W/m2, C or hPa, by the variable; null if it is missing", nullable=True)


# In the order in which current/ is written: the status goes last.
RUN_TABLES: dict[str, type[Table]] = {
    "monthly": Monthly,
    "eda": Eda,
    "hourly": Hourly,
    "quality": Quality,
    "checks": Checks,
    "findings": Findings,
    "losses": Losses,
    "yearly": Yearly,
    "site_hours": SiteHours,
    "doubts": Doubts,
    "enficc": Enficc,
}
