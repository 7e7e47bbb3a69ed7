"""An hour gives the same in a batch of like directions as it does alone, and as in the plain model."""

import numpy as np
import pytest
from hypothesis import given, settings

from enficc.plant.schema import Plant
from enficc.plant.wind import WindSwitches
from enficc.wind.model import HubWeather, wind_production
from tests.physics.support import seeds
from tests.plain.wind import plain_energy_kwh
from tests.support import plant_content

pytestmark = pytest.mark.slow

HOURS = 400


def random_case(generator):
    """A crowded farm, in air of one density, so that one hour alone has the curves of all."""
    content, masts = plant_content("wind", "wind-mixed"), generator.integers(1, 4)
    kinds = [kind["name"] for kind in content["wind"]["turbine_types"]][: generator.integers(1, 3)]
    spread_deg, sectors = generator.choice([0.005, 0.04]), generator.choice([0, 8])
    turbines = [
        {
            "id": f"T{number}",
            "type": str(generator.choice(kinds)),
            "latitude_deg": 12.2 + generator.uniform(0, spread_deg),
            "longitude_deg": -72 + generator.uniform(0, spread_deg),
            "elevation_m": generator.uniform(0, 40),
            "speed_ups": generator.uniform(0.9, 1.1, sectors).tolist(),
        }
        for number in range(20)
    ]
    content["wind"] |= {"turbines": turbines, "circuits": [], "offshore": bool(generator.random() < 0.3)}
    shape = (masts, HOURS)
    direction = generator.choice([0, generator.uniform(0, 360)]) + generator.normal(0, 2, HOURS)
    direction = (direction + generator.normal(0, generator.choice([0.5, 3]), shape)).round(1) % 360
    hub = HubWeather(generator.weibull(2, shape) * 9, direction, np.full(shape, 25.0), np.full(shape, 1000.0))
    series_of = {turbine["id"]: int(generator.integers(masts)) for turbine in turbines}
    return Plant.model_validate(content | {"connection_limit_mw": 1000}), hub, series_of


@settings(max_examples=25)
@given(seeds)
def test_with_any_switches(seed):
    generator = np.random.default_rng(seed)
    plant, hub, series_of = random_case(generator)
    switches = [name for name in WindSwitches.model_fields if generator.random() < 0.6]
    together = wind_production(plant, 0.1, hub, series_of, switches).energy_kwh
    for hour in generator.choice(HOURS, 6):
        one = HubWeather(*(values[:, [hour]] for values in vars(hub).values()))
        assert wind_production(plant, 0.1, one, series_of, switches).energy_kwh[0] == pytest.approx(together[hour])


@settings(max_examples=6)
@given(seeds)
def test_full_batches_agree_with_the_plain_model(seed):
    plant, hub, series_of = random_case(np.random.default_rng(seed))
    ours, theirs = wind_production(plant, 0.1, hub, series_of).energy_kwh, plain_energy_kwh(plant, hub, series_of)
    assert np.abs(ours - theirs).max() <= 2e-5 * theirs.max()
