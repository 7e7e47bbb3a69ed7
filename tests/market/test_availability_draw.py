"""CREG 057 art. 3."""

from collections import Counter
from datetime import date, datetime, timedelta

import polars as pl
import pytest

from enficc.market.availability_draw import draw


def drawn(count, seed, full_hours=()):
    units = pl.DataFrame({"plant_id": [f"u{n}" for n in range(count)], "cen_mw": 50.0, "obligation_kwh_day": 1.0})
    rows = [("u0", datetime(2025, 1, 15, 20) + timedelta(hours=hour), 49.6) for hour in full_hours] + [
        ("u0", datetime(2025, 1, 1), 0.0)
    ]
    return draw(
        units,
        pl.DataFrame(rows, schema=["plant_id", "time", "generation_mwh"], orient="row"),
        "2025-03",
        seed,
        5,
    )[0]


@pytest.mark.parametrize(("full_hours", "eligible"), [(range(6), False), (range(5), True), ([0, 1, 2, 4, 5, 6], True)])
def test_six_consecutive_hours_at_cen_exempt_a_unit(full_hours, eligible):
    assert drawn(1, 0, full_hours)["eligible"].item() == eligible


@pytest.mark.slow
def test_the_draw_is_seeded_even_and_on_weekdays_and_takes_all_of_fewer_than_five():
    assert drawn(3, 0)["test_date"].null_count() == 0
    assert drawn(10, 4).equals(drawn(10, 4))
    draws = [drawn(10, seed).drop_nulls("test_date") for seed in range(200)]
    assert all(one["test_date"].n_unique() == 5 for one in draws)
    days = {day for one in draws for day in one["test_date"]}
    assert (min(days), max(days), {day.weekday() for day in days}) == (
        date(2025, 3, 3),
        date(2025, 5, 30),
        {0, 1, 2, 3, 4},
    )
    assert all(75 <= times <= 125 for times in Counter(unit for one in draws for unit in one["plant_id"]).values())
