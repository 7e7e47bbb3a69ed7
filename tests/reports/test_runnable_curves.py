"""The exported request has no point at which XM's calculator stops, or says which."""

from types import SimpleNamespace

import numpy as np
import polars as pl

from enficc.base.channels import COLUMN
from enficc.plant.masts import Target
from enficc.reports.runnable_curves import with_runnable_curves
from enficc.wind.curves import curves_at
from enficc.wind.spline import spline_faults
from tests.plant.imported import load, wind_content

FARM_KEYS = {"rated_power_kw": 3000, "rated_speed_m_s": 11, "cut_in_m_s": 3, "cut_out_m_s": 25}


def exported(*pressures_hpa):
    curve = [
        {"speed_m_s": speed, "power_kw": min(3000, 3 * speed**3), "thrust_coefficient": 0.8}
        for speed in [*range(25), 24.9, 25]
    ]
    kind = {"name": "typed", "hub_height_m": 100, "rotor_diameter_m": 120, "curve": curve} | FARM_KEYS
    farm = load(wind_content(kind)).plant.wind
    frames = {
        str(hpa): pl.DataFrame({COLUMN["temp_air"]: [27.0], COLUMN["pressure"]: [float(hpa)]}) for hpa in pressures_hpa
    }
    targets = [Target(name, None, (turbine.id,)) for name, turbine in zip(frames, farm.turbines, strict=False)]
    mended, findings = with_runnable_curves(farm, SimpleNamespace(targets=targets, frames=frames))
    return farm.turbine_types[0], mended.turbine_types[0], findings


def test_the_points_that_the_model_leaves_out_are_left_out():
    typed, mended, findings = exported(1000)
    assert [(finding.code, finding.fields["speeds"]) for finding in findings] == [("request_curve_shortened", [25])]
    dropped = [
        ["curve_points_dropped" in fault.code for fault in spline_faults(kind, 1.15)] for kind in (typed, mended)
    ]
    assert list(map(any, dropped)) == [True, False]
    speeds = np.linspace(0, 30, 61)
    assert (curves_at(mended, 1.15, ()).power_kw(speeds) == curves_at(typed, 1.15, ()).power_kw(speeds)).all()


def test_masts_that_lose_different_points_are_warned_of():
    typed, mended, (finding,) = exported(1000, 900)
    assert (mended, finding.severity, finding.fields["speeds"]) == (typed, "warning", [24.9, 25])
