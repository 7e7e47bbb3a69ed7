"""How tables and their columns are declared, and those of the runs. ``schemas/`` is generated from here."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

import polars as pl

from enficc.base.validation import validate
from enficc.base.words import Message

if TYPE_CHECKING:
    import pandera.polars as pa

TEXT, REAL, WHOLE, FLAG, DATE, TIME = (
    pl.String(),
    pl.Float64(),
    pl.Int64(),
    pl.Boolean(),
    pl.Date(),
    pl.Datetime("us"),
)


@dataclass(frozen=True)
class Column:
    dtype: pl.DataType
    description: str | Message
    """Text goes only to ``schemas/``; a column that users fill in has a message, which its errors show."""
    at_least: float | None = None
    above: float | None = None
    at_most: float | None = None
    one_of: tuple[str, ...] = ()


def amount(description: str | Message) -> Column:
    return Column(REAL, description, at_least=0, at_most=1e13)


def positive(description: str | Message) -> Column:
    return Column(REAL, description, above=0, at_most=1e13)


def _origin(variable: str) -> Column:  # not a message
    return Column(
        TEXT, f"Where {variable} came from", one_of=("measured", "extrapolated", "secondary", "filled", "declared")
    )


COLUMNS: dict[str, Column] = {  # not a message
    "plant_id": Column(TEXT, "The plant or unit"),
    "run_id": Column(TEXT, "Hash of the inputs, the settings and the method's version; null for an error"),
    "name": Column(TEXT, "The plant's name"),
    "technology": Column(TEXT, "wind, solar or another technology"),
    "synthetic": Column(FLAG, "The data are made up"),
    "status": Column(TEXT, "How the run ended", one_of=("ok", "rejected", "error")),
    "reason": Column(TEXT, "Why there is no figure, or why the verdict is what it is"),
    "model": Column(TEXT, "xm or physical"),
    "method": Column(TEXT, "creg-2023 or creg-201"),
    "data_basis": Column(TEXT, "What the series rests on", one_of=("site", "secondary", "declared")),
    "cen_mw": positive("Net effective capacity"),
    "ihf": Column(REAL, "Forced unavailability, as a fraction", at_least=0, at_most=1),
    "enficc_kwh_day": amount("Firm energy"),
    "kwh_day_per_mw": amount("ENFICC per MW of CEN"),
    "critical_month": Column(TEXT, "The month of the lowest E_m, as YYYY-MM"),
    "lowest_em_kwh_day": Column(REAL, "E_m of the critical month"),
    "cap_kwh_day": amount("The cap of article 6"),
    "binding": Column(TEXT, "What sets the ENFICC", one_of=("critical_month", "cap")),
    "secondary_factor": positive("The factor of article 13; null where it does not apply"),
    "first_month": Column(TEXT, "The first month modelled"),
    "last_month": Column(TEXT, "The last month modelled"),
    "month": Column(TEXT, "YYYY-MM"),
    "energy_kwh": Column(REAL, "Energy delivered; in hourly, by the turbines on that series"),
    "em_kwh_day": Column(REAL, "The month's energy over its days"),
    "eda_kwh_day": amount("Additional available energy; null for a month outside the series"),
    "series": Column(TEXT, "The mast or source, where a plant has several"),
    "time": Column(TIME, "Start of the hour, in local standard time"),
    "wind_speed_m_s": Column(REAL, "At hub height"),
    "wind_direction_deg": Column(REAL, "Where the wind comes from, clockwise from north"),
    "ghi_w_m2": Column(REAL, "Global horizontal irradiance"),
    "temp_air_c": Column(REAL, "Air temperature"),
    "pressure_hpa": Column(REAL, "Air pressure at hub height"),
    "origin": _origin("wind speed or GHI"),
    "wind_direction_origin": _origin("the direction"),
    "temp_air_origin": _origin("the temperature"),
    "pressure_origin": _origin("the pressure"),
    "source": Column(TEXT, "The source or series"),
    "channel": Column(TEXT, "The sensor's column"),
    "variable": Column(TEXT, "wind_speed, wind_direction, ghi, temp_air or pressure"),
    "code": Column(TEXT, "A stable name for the reason, check or finding"),
    "action": Column(TEXT, "What was done to the values"),
    "count": Column(WHOLE, "How many values", above=0),
    "first": Column(TIME, "The first of them"),
    "last": Column(TIME, "The last of them"),
    "subject": Column(TEXT, "What was checked"),
    "value": Column(REAL, "The figure found; null if it is undefined"),
    "comparison": Column(TEXT, "How it must stand to the threshold"),
    "threshold": Column(REAL, "The figure needed"),
    "unit": Column(TEXT, "Of the value and the threshold"),
    "rule": Column(TEXT, "The article, or that the threshold is our default or the plant's setting"),
    "passed": Column(FLAG, "The check or the hour passed"),
    "severity": Column(TEXT, "How much it matters", one_of=("info", "warning", "error")),
    "message": Column(TEXT, "For people; its wording may change"),
    "step": Column(TEXT, "A step of the model, in order"),
    "mean_kwh_day": Column(REAL, "Energy left after the step, over the whole window"),
    "critical_month_kwh_day": Column(REAL, "Energy left after the step, in the critical month"),
    "year": Column(WHOLE, "Of the obligation, from 1", at_least=1),
    "t": Column(WHOLE, "The modules' year in CREG 201, annex 1", at_least=1),
    "start_date": Column(DATE, "The first day"),
    "end_date": Column(DATE, "The last day"),
    "k_med": positive("The factor of CREG 201, annex 1"),
    "site_value": Column(REAL, "Measured on site, in the variable's unit"),
    "secondary_value": Column(REAL, "The chosen secondary source's, in the same hour"),
    "plant_file": Column(TEXT, "The file's name"),
    "finished_at": Column(TIME, "In UTC"),
    "doubt_status": Column(TEXT, "Whether the doubt still stands", one_of=("open", "accepted", "slight")),
    "sensor": Column(TEXT, "The column that the doubt is about"),
    "start": Column(TIME, "The first moment in doubt, in local standard time"),
    "end": Column(TIME, "The last moment in doubt"),
    "without": Column(TEXT, "What the price assumes"),
    "enficc_without_kwh_day": amount("The ENFICC under that assumption"),
    "price_kwh_day": Column(REAL, "The ENFICC less the one without the doubt"),
    "accepted_because": Column(TEXT, "The reason that the plant file gives"),
    "open_doubts": Column(WHOLE, "Doubts that are not accepted; null where nothing was screened", at_least=0),
    "largest_price_kwh_day": Column(REAL, "The price of the dearest open doubt"),
}


@dataclass(frozen=True)
class Table:
    """``columns`` in order; a ? marks one that may be null."""

    columns: str
    key: str = ""
    """Columns whose values no two rows share."""
    labels: str = ""
    """Text columns held as categories, which makes a large table's joins fast."""

    @property
    def names(self) -> list[str]:
        return self.columns.replace("?", "").split()

    def is_nullable(self, name: str) -> bool:
        return f"{name}?" in self.columns.split()


_RUN = "plant_id run_id? "
TABLES: dict[str, Table] = {
    # A run's tables, which are also in current/.
    "enficc": Table(
        _RUN + "status reason? name? technology? synthetic model? method? data_basis? cen_mw? ihf? enficc_kwh_day? "
        "critical_month? lowest_em_kwh_day? cap_kwh_day? binding? secondary_factor? first_month? last_month?",
        "plant_id",
    ),
    "monthly": Table(_RUN + "month energy_kwh em_kwh_day", "plant_id month"),
    "eda": Table(_RUN + "month eda_kwh_day?", "plant_id month"),
    "hourly": Table(
        _RUN + "series time energy_kwh origin wind_speed_m_s? wind_direction_deg? ghi_w_m2? temp_air_c pressure_hpa? "
        "wind_direction_origin? temp_air_origin pressure_origin?"
    ),
    "quality": Table(_RUN + "source channel variable code action count first last"),
    "checks": Table(_RUN + "code subject value? comparison threshold unit rule passed"),
    "findings": Table(_RUN + "code severity message"),
    "doubts": Table(
        _RUN + "code doubt_status source? sensor? start? end? message without? enficc_without_kwh_day? price_kwh_day? "
        "accepted_because?"
    ),
    "losses": Table(_RUN + "step mean_kwh_day critical_month_kwh_day"),
    "yearly": Table(_RUN + "year t start_date? end_date? k_med enficc_kwh_day"),
    "site_hours": Table(_RUN + "series time site_value secondary_value?"),
    "auction": Table(
        "plant_id? run_id? plant_file name? technology? status reason? model? method? cen_mw? enficc_kwh_day? "
        "critical_month? kwh_day_per_mw? finished_at open_doubts? largest_price_kwh_day?"
    ),
}
RUN_TABLES = (
    "monthly",
    "eda",
    "hourly",
    "quality",
    "checks",
    "findings",
    "losses",
    "yearly",
    "site_hours",
    "doubts",
    "enficc",
)


@dataclass(frozen=True, eq=False)
class Catalogue:
    """Tables by name, and the columns that they draw on."""

    columns: Mapping[str, Column]
    tables: Mapping[str, Table]

    def dtypes(self, table: str) -> dict[str, pl.DataType]:
        labels, names = self.tables[table].labels.split(), self.tables[table].names
        return {name: pl.Categorical() if name in labels else self.columns[name].dtype for name in names}

    def schema(self, table: str) -> "pa.DataFrameSchema":
        return _schema(self, table)

    def from_rows(self, table: str, rows: Iterable[Mapping[str, Any]]) -> pl.DataFrame:
        """A typed table. Keys that it lacks are dropped, and columns that a row lacks are null."""
        names = self.tables[table].names
        cells = [[row.get(name) for name in names] for row in rows]
        return pl.DataFrame(cells, schema=self.dtypes(table), orient="row")

    def conform(self, table: str, frame: pl.DataFrame) -> pl.DataFrame:
        """The table's columns of a frame, held to its schema."""
        columns = [
            (pl.col(name) if name in frame else pl.lit(None)).cast(kind).alias(name)
            for name, kind in self.dtypes(table).items()
        ]
        return validate(self.schema(table), frame.select(columns))


@cache
def _schema(catalogue: Catalogue, name: str) -> "pa.DataFrameSchema":
    import pandera.polars as pa

    table, columns = catalogue.tables[name], {}
    for column, dtype in catalogue.dtypes(name).items():
        declared = catalogue.columns[column]
        low = declared.above if declared.at_least is None else declared.at_least
        high = float("inf") if declared.at_most is None else declared.at_most
        checks = [] if low is None else [pa.Check.in_range(low, high, include_min=declared.above is None)]
        checks += [pa.Check.isin(list(declared.one_of))] if declared.one_of else []
        columns[column] = pa.Column(
            dtype, checks, nullable=table.is_nullable(column), description=str(declared.description)
        )
    return pa.DataFrameSchema(columns, unique=table.key.split() or None, strict=True, ordered=True, name=name)


RUNS = Catalogue(COLUMNS, TABLES)
dtypes, schema, from_rows, conform = RUNS.dtypes, RUNS.schema, RUNS.from_rows, RUNS.conform
