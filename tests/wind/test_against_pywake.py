"""Model physical against PyWake, an outside reference."""

import polars as pl
import pytest

from enficc.plant.schema import Plant
from enficc.rules.firm_energy import Calendar
from enficc.wind.model import HubWeather
from tests.support import SITE_YEAR, decade, plant_content
from tests.wind.support import wind

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("case", ["wind-small", "wind-mixed", "wind-offshore", "with neighbours and roughness"])
def test_every_month_agrees_with_pywake(case):
    from tests.plain.pywake import matched_kwh

    content = plant_content("wind", case if case.startswith("wind") else "wind-large")
    farm = content["wind"]
    for kind in farm["turbine_types"]:
        kind["max_temp_c"] = 50
    if not case.startswith("wind"):
        farm |= {
            "turbines": farm["turbines"][:12],
            "neighbours": farm["turbines"][12:24],
            "circuits": [],
            "roughness_length_m": 0.01,
        }
    year = decade("wind").site.filter(SITE_YEAR).with_columns((pl.col("wind_direction_deg") * 5).round(2) % 360)
    hub, calendar = (
        HubWeather(*(column.to_numpy()[None] for column in year.drop("time"))),
        Calendar(year["time"].dt.epoch("s").to_numpy()),
    )
    chain = wind(content, hub).chain
    assert chain["wakes"].kwh.sum() < 0.98 * chain["temperature_limits"].kwh.sum()
    assert calendar.totals(chain["wakes"].kwh) == pytest.approx(
        calendar.totals(matched_kwh(Plant.model_validate(content), hub)), rel=0.005
    )
