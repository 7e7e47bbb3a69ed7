"""A turbine's power from calm to storm, and in thin air. Expected values are worked out by hand."""

import warnings

import numpy as np
import pytest
import yaml

import enficc
from enficc.wind.model import HubWeather
from tests.support import decade
from tests.wind.support import in_a_line, steady, wind


@pytest.mark.parametrize("name", ["IEA_Reference_15MW_240", "IEA_Reference_3.4MW_130", "NREL_Reference_5MW_126"])
def test_published_turbines_from_calm_to_storm(shared, name):
    facts = yaml.safe_load((shared / "data/turbines" / f"{name}.yaml").read_text())
    keys = {
        "hub_height_m": "hub_height",
        "rotor_diameter_m": "rotor_diameter",
        "rated_power_kw": "rated_power",
        "rated_speed_m_s": "rated_wind_speed",
    }
    keys |= {"cut_in_m_s": "cut_in_wind_speed", "cut_out_m_s": "cut_out_wind_speed"}
    content = in_a_line(3) | {"cen_mw": 3 * facts["rated_power"] / 1000, "connection_limit_mw": 100, "losses": {}}
    content["wind"]["turbine_types"] = [
        {"name": name, "curve": str(shared / "data/turbines" / f"{name}.csv")}
        | {ours: facts[theirs] for ours, theirs in keys.items()}
    ]
    speed = np.arange(0, 40.01, 0.05)
    series = decade("wind").site.head(len(speed)).with_columns(wind_speed_m_s=speed, wind_direction_deg=0.0)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        kw, by_xm = (
            enficc.simulate(content, series=series, model=model)["energy_kwh"].to_numpy()
            for model in ("physical", "xm")
        )
    running, full_kw = (
        (speed >= facts["cut_in_wind_speed"]) & (speed <= facts["cut_out_wind_speed"]),
        3 * 0.9 * facts["rated_power"],
    )
    assert np.isfinite(by_xm).all()
    assert not kw[~running].any()
    assert (kw[running] > 0).all()
    assert kw.max() <= full_kw * (1 + 1e-9)
    assert kw[running & (speed > 16)] == pytest.approx(full_kw, rel=0.002)
    assert (np.diff(kw[running & (speed > 6)]) > -0.002 * full_kw).all()


def test_thin_air_costs_its_share_under_physical_and_almost_nothing_under_xm():
    thin = HubWeather(*(np.array([[value]]) for value in (7.0, 0.0, 30.0, 950.0)))  # 1.074 kg/m³
    for model, kept in (("xm", 1), ("physical", 1.074 / 1.225)):
        ratio = wind(in_a_line(1), thin, model).energy_kwh / wind(in_a_line(1), steady([7.0]), model).energy_kwh
        assert ratio[0] == pytest.approx(kept, abs=0.02)


def test_xm_warns_where_the_calculator_has_no_answer():
    content = in_a_line(1)
    curve = content["wind"]["turbine_types"][0]["curve"]
    curve[:3] = [{"speed_m_s": 3.0, "power_kw": 190, "thrust_coefficient": 0.8}]
    curve.insert(-1, curve[-1] | {"speed_m_s": 24.9})
    hub = HubWeather(*(np.array([[value]]) for value in (0.0, 0.0, 30.0, 950.0)))
    production = wind(content, hub, "xm")
    assert production.energy_kwh[0] > 0
    assert {"curve_points_dropped", "power_in_a_calm"} <= {finding.code for finding in production.findings}
