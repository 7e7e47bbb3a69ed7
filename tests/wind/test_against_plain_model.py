"""The fast wind model against model xm written plainly, over random farms."""

import numpy as np
import pytest
from hypothesis import given, settings

from enficc.plant.schema import Plant
from enficc.wind.model import HubWeather, wind_production
from tests.physics.support import colombian_place, seeds
from tests.plain.wind import plain_energy_kwh
from tests.support import plant_content


@settings(max_examples=60)
@given(seeds)
def test_random_farms_agree_in_every_hour(seed):
    generator = np.random.default_rng(seed)
    content, place = plant_content("wind", "wind-mixed"), colombian_place(generator)
    farm, count, masts = content["wind"], generator.integers(1, 25), generator.integers(1, 4)
    kinds = [kind["name"] for kind in farm["turbine_types"]][: generator.integers(1, 3)]
    spread_deg, relief_m = generator.choice([0.004, 0.03, 0.2]), generator.choice([0, 30, 300])
    farm["offshore"] = bool(generator.random() < 0.4)
    farm["turbines"] = [
        {
            "id": f"T{number}",
            "type": str(generator.choice(kinds)),
            "latitude_deg": place["latitude_deg"] + generator.uniform(0, spread_deg),
            "longitude_deg": place["longitude_deg"] + generator.uniform(0, spread_deg),
            "elevation_m": place["elevation_m"] + generator.uniform(0, relief_m),
        }
        for number in range(count)
    ]
    farm["circuits"] = [
        {
            "resistance_ohm_km": generator.uniform(0, 0.5),
            "turbines": [f"T{n}" for n in generator.permutation(count)[: 1 + count // 2]],
        }
        for _ in range(2)
    ]
    plant = Plant.model_validate(content | {"location": place})
    shape = (masts, 60)
    directions = generator.choice(np.append(generator.uniform(0, 360, 25).round(2), [0, 360]), shape)
    hub = HubWeather(
        generator.weibull(2, shape) * 10,
        directions,
        generator.uniform(5, 35, shape),
        generator.uniform(750, 1020) + generator.normal(0, 3, shape),
    )
    series_of = {turbine.id: int(generator.integers(masts)) for turbine in plant.wind.turbines}
    ours = wind_production(plant, 0.1, hub, series_of)
    theirs = plain_energy_kwh(plant, hub, series_of)
    assert np.abs(ours.energy_kwh - theirs).max() <= 2e-5 * theirs.max()
    assert np.sum(ours.shares_kwh, axis=0) == pytest.approx(ours.energy_kwh)
