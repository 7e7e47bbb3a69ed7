"""Layouts, curves, faults and Task 43 files as they came from the field. The cases' README gives the right values."""

from datetime import datetime
from pathlib import Path

import pytest

from enficc.base import files
from enficc.pipeline.request import make_job
from enficc.pipeline.stages import compute
from enficc.plant.load import load_plant

FIELD = Path(__file__).parent / "field"
# What every one of these small made-up plants is told.
USUAL = {"synthetic", "no_cable_loss", "shear_assumed"}


def checked(name):
    job = make_job(load_plant(str(FIELD / f"{name}.yaml")))
    return compute(job, lambda file: files.read_bytes(file.location))


def warnings_of(done):
    return {one.code: one for one in done.result.findings if one.severity == "warning" and one.code not in USUAL}


@pytest.mark.parametrize(
    ("name", "warned"),
    [
        ("mast-in-layout", []),
        ("hidden-pin", ["points_left_out"]),
        ("undeclared-prefix", []),
        ("headerless-layout", []),
    ],
)
def test_four_turbines(name, warned):
    done = checked(name)
    turbines = done.job.plant.wind.turbines
    assert [one.id[-1] for one in turbines] == ["1", "2", "3", "4"]
    assert (turbines[0].latitude_deg, turbines[0].longitude_deg) == pytest.approx((11.9, -72.1), abs=0.001)
    assert list(warnings_of(done)) == warned


@pytest.mark.parametrize(
    ("name", "code", "words"),
    [
        ("packed-dms", "degrees_packed", ["packed degrees", "40.1 km", "as 11.9, not 11.54"]),
        ("hub-column", "layout_against_type", ["hub_height_m of 80", "has 100"]),
        ("hub-in-feet", "hub_unusual", ["328 m", "`hub_height_m: 100`"]),
        ("task43-certificate", "calibration_differs", ["0.0506", "0.046", "+9.7%"]),
    ],
)
def test_a_doubt_names_the_cause(name, code, words):
    done = checked(name)
    assert list(warnings_of(done)) == [code]
    assert [doubt.code for doubt in done.result.doubts if doubt.doubt_status == "open"] == [code]
    assert [word for word in words if word not in warnings_of(done)[code].message] == []


@pytest.mark.parametrize("name", ["faults-other-header", "faults-utc", "faults-spanish"])
def test_six_values_of_one_sensor_are_dropped_from_one_oclock(name):
    dropped = [(one.channel, one.count, one.first) for one in checked(name).result.quality]
    assert dropped == [("Spd80m", 6, datetime(2022, 3, 14, 1))]


def test_a_curve_under_other_headers_is_that_of_the_wasp_file():
    table, wasp = (load_plant(str(FIELD / name)).plant.wind for name in ("curve-headers.yaml", "task43-sound.yaml"))
    assert table.turbine_types[0].curve == wasp.turbine_types[0].curve


def test_a_virtual_mast_is_not_measured():
    done = checked("task43-modelled")
    assert list(warnings_of(done)) == ["not_measured"]
    assert [(one.channel, one.code, one.count) for one in done.result.quality] == [
        ("Spd80m", "modelled", 36),
        ("Dir78m", "modelled", 36),
    ]


@pytest.mark.parametrize("name", ["task43-sound", "task43-capitals", "task43-under-water"])
def test_two_sensors_and_no_alarm(name):
    done = checked(name)
    sensors = done.job.plant.series.site[0].instruments.sensors
    assert [(one.column, one.height_m) for one in sensors] == [("Spd80m", 80), ("Dir78m", 78)]
    assert warnings_of(done) == {}
