"""Small farms in steady wind."""

import numpy as np

from enficc.pipeline.energy_model import switches_of
from enficc.plant.schema import Plant
from enficc.wind.model import HubWeather, wind_production
from tests.support import plant_content


def wind(content, hub, model="physical"):
    plant = Plant.model_validate(content)
    return wind_production(
        plant,
        0.1,
        hub,
        {turbine.id: 0 for turbine in plant.wind.turbines},
        switches_of(plant, model),
    )


def steady(speeds, direction_deg=0.0):
    ones = np.ones((1, len(speeds)))
    return HubWeather(ones * speeds, ones * direction_deg, ones * 15, ones * 1019.9)  # 1.225 kg/m³


def in_a_line(count):
    """Turbines 700 m apart, from north to south."""
    content = plant_content("wind")
    line = [
        {"id": f"T{n}", "latitude_deg": 12.2 - 0.0063 * n, "longitude_deg": -72, "elevation_m": 20}
        for n in range(count)
    ]
    content["wind"] |= {"turbines": line, "circuits": []}
    return content
