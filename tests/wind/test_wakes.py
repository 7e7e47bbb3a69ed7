"""Wakes, neighbours, terrain and the sea under model physical. Expected values are worked out by hand."""

import numpy as np
import pytest

from enficc.plant.schema import Plant
from enficc.wind.model import energy_by_turbine
from tests.wind.support import in_a_line, steady, wind


def test_a_full_wake_by_hand():
    apart_m, thrust = 6_371_000 * np.radians(0.0063), 0.82
    waked = 8 * (1 - (1 - np.sqrt(1 - thrust)) * (68 / (68 + 0.075 * apart_m)) ** 2)
    alone = wind(in_a_line(1), steady([8, waked])).energy_kwh
    assert wind(in_a_line(2), steady([8])).energy_kwh[0] == pytest.approx(alone.sum(), rel=1e-4)


def test_a_neighbour_wakes_and_earns_nothing():
    content = in_a_line(2)
    both, first = wind(content, steady([8])).energy_kwh, wind(in_a_line(1), steady([8])).energy_kwh
    content["wind"]["neighbours"] = [content["wind"]["turbines"].pop(0)]
    assert wind(content, steady([8])).energy_kwh == pytest.approx(both - first)
    assert wind(content, steady([8]), "xm").energy_kwh == pytest.approx(
        wind(in_a_line(1), steady([8]), "xm").energy_kwh
    )


@pytest.mark.parametrize(("direction_deg", "factor"), [(350, 1.1), (44, 1.1), (46, 0.9), (180, 1.0)])
def test_speed_ups_go_by_sector(direction_deg, factor):
    content = in_a_line(1)
    level = wind(content, steady([7 * factor])).energy_kwh
    content["wind"]["turbines"][0]["speed_ups"] = [1.1, 0.9, 1.0, 1.0]
    assert wind(content, steady([7], direction_deg)).energy_kwh == pytest.approx(level)


def test_offshore_slowing_starts_at_the_turbine_furthest_upwind():
    content = in_a_line(2)
    content["wind"] |= {"offshore": True, "switches": {"large_farm": False}}
    content["wind"]["turbines"][1] |= {
        "latitude_deg": 12.14,
        "longitude_deg": -71.97,
    }  # Far downwind, and clear of the wake.
    both, first = wind(content, steady([8])).energy_kwh[0], wind(in_a_line(1), steady([8])).energy_kwh[0]
    assert 1.5 * first < both < 1.99 * first


def test_each_turbines_energy_adds_up_to_the_farms():
    plant, hub = Plant.model_validate(in_a_line(3)), steady([6, 8, 10])
    (free, first), (_, second), (_, third) = energy_by_turbine(plant, hub, {"T0": 0, "T1": 0, "T2": 0}).values()
    chain = wind(in_a_line(3), hub, "xm").chain
    assert 3 * free == pytest.approx(chain["temperature_limits"].kwh.sum())
    assert first + second + third == pytest.approx(chain["wakes"].kwh.sum())
    assert free == pytest.approx(first) and first > second > third
