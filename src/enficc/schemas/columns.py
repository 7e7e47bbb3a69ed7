"""How a column is declared, and those that several tables share."""

from collections.abc import Sequence
from datetime import datetime
from typing import Annotated, Any

import pandera.polars as pa
import polars as pl

from enficc.base.channels import ORIGINS, UNIT, Variable
from enficc.base.words import Message

# More than any sum of energy or of pesos, and short of infinity.
_LARGEST = 1e13

Money = Annotated[pl.Decimal, 20, 2]


def column(
    description: str | Message,
    unit: str | None = None,
    *,
    nullable: bool = False,
    at_least: float | None = None,
    above: float | None = None,
    at_most: float | None = None,
    one_of: Sequence[str] = (),
) -> Any:
    """A pandera field.

    Args:
        description: A message, for a column that users fill in, since its errors show it.
        at_least, above: The lower bound, included or not.
        at_most: The upper bound. It counts only beside a lower one, and is 1e13 if not given, which keeps infinity out.
    """
    bounds: dict[str, Any] = {"isin": list(one_of)} if one_of else {}
    low = above if at_least is None else at_least
    if low is not None:
        high = _LARGEST if at_most is None else at_most
        bounds["in_range"] = {"min_value": low, "max_value": high, "include_min": above is None}
    text = str(description) if unit is None else f"{description} [{unit}]"
    return pa.Field(description=text, nullable=nullable, metadata={"unit": unit, "about": description}, **bounds)


_WEATHER: dict[Variable, str] = {
    "wind_speed": "Wind speed at hub height",
    "wind_direction": "Where the wind comes from, clockwise from north",
    "ghi": "Global horizontal irradiance",
    "temp_air": "Air temperature",
    "pressure": "Air pressure at hub height",
}


def weather(variable: Variable, bounds: dict[Variable, tuple[float, float]], *, nullable: bool = True) -> Any:
    """The field of a weather variable, in our unit for it.

    Args:
        bounds: ``weather_rules.POSSIBLE``, or ``COMPUTABLE`` where odd values are kept.
    """
    low, high = bounds[variable]
    return column(_WEATHER[variable], UNIT[variable], nullable=nullable, at_least=low, at_most=high)


def origin(of: str, *, nullable: bool = False) -> Any:
    """The field that says whether a value was measured, extrapolated, secondary, filled or declared.

    Args:
        of: That value, in words.
    """
    return column(f"Where {of} came from", nullable=nullable, one_of=ORIGINS)


PlantId = Annotated[str, column("The plant or unit")]
RunId = Annotated[
    str, column("Hash of the inputs, the settings and the method's version; null for an error", nullable=True)
]
Month = Annotated[str, pa.Field(description="The month, as YYYY-MM", str_matches=r"^\d{4}-(0[1-9]|1[0-2])$")]
Hour = Annotated[datetime, column("Start of the hour, in local standard time")]
SeriesName = Annotated[str, column("The mast or source, at one hub height, that some of the plant runs on")]
SourceName = Annotated[str, column("The source, as the plant file names it")]


def calculation_id() -> Any:
    """The field ``run_id`` of a market table."""
    return column("Hash of the calculation's inputs and settings; only in the lake's copy")


def draft_mark() -> Any:
    """The field ``draft`` of a market table."""
    return column("The resolution is a draft; only in the lake's copy")
