"""Counting in months."""

from datetime import date

import numpy as np
import polars as pl


def months_after(day: date, months: int) -> date:
    """The same day of the month, or the last one where the month is shorter."""
    return pl.select(pl.lit(day).dt.offset_by(f"{months}mo")).item()


def months_before(month: str, months: int) -> str:
    """As YYYY-MM."""
    return str(np.datetime64(month, "M") - months)
