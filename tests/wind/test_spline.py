"""Where XM's spline betrays a curve, and that the advice given mends it."""

import numpy as np
import polars as pl
import pytest
import yaml

from enficc.plant.even_curve import with_sound_curve
from enficc.plant.load import load_plant
from enficc.plant.schema import Plant
from enficc.plant.wind import CurvePoint, TurbineType
from enficc.scaffold.starter import example_curve
from enficc.screening.plant.xm_spline import doubt_splines
from enficc.wind.curves import points_of
from enficc.wind.spline import spline_faults
from tests.support import ROOT, reference_plant
from tests.wind.support import in_a_line, steady, wind

SOUND = reference_plant("wind-small").wind.turbine_types[0]
DENSITIES = np.arange(0.8, 1.3, 0.03)
WHOLE = list(range(3, 22))


def with_points(kind, points):
    curve = [CurvePoint(speed_m_s=speed, power_kw=kw, thrust_coefficient=thrust) for speed, kw, thrust in points]
    return kind.model_copy(update={"curve": curve})


def at_speeds(kind, speeds):
    """Read off by straight lines, with zeros below cut-in, as a user would."""
    speed, *rest = points_of(kind)
    values = [np.interp(speeds, speed, row) * (np.array(speeds) >= kind.cut_in_m_s) for row in rest]
    return with_points(kind, zip(speeds, *values, strict=True))


def keys(kind, density_kg_m3=1.16):
    return [fault.key for fault in spline_faults(kind, density_kg_m3)]


def test_sound_curves_have_no_fault():
    sparse = load_plant(str(ROOT / "tests/format_1/wind.yaml")).plant.wind.turbine_types[0]
    demo = TurbineType.model_validate(SOUND.model_dump() | {"curve": example_curve(), "rated_power_kw": 5000})
    for kind in (SOUND, sparse, demo):
        assert [keys(kind, density) for density in (1.12, 1.16, 1.22)] == [[], [], []]


@pytest.mark.parametrize(
    ("speeds", "key", "between"),
    [
        ([0, 2.999, *WHOLE, 25], "spline_strays.power", (3, 4)),
        ([0, 2.9, *WHOLE, 25], "spline_strays.thrust", (3, 4)),
        (list(range(12)), "spline_strays.power", (11, 25)),
    ],
)
def test_a_stray_is_named_by_its_points_and_mended(speeds, key, between):
    kind = at_speeds(SOUND, speeds)
    (fault,) = spline_faults(kind)
    assert (fault.key, (fault.fields["after"], fault.fields["before"])) == (key, between)
    assert keys(with_sound_curve(kind)) == []


def test_the_point_for_which_xm_has_no_answer_is_named():
    (fault,) = spline_faults(at_speeds(SOUND, [0, 1, 2, *WHOLE, 24.9, 25]))
    assert (fault.code, fault.fields["speeds"]) == ("curve_points_dropped", [25])


@pytest.mark.parametrize("name", ["IEA_Reference_15MW_240", "IEA_Reference_3.4MW_130", "NREL_Reference_5MW_126"])
def test_the_advice_mends_published_curves_at_any_density_and_keeps_their_energy(shared, name):
    facts = yaml.safe_load((shared / "data/turbines" / f"{name}.yaml").read_text())
    table = pl.read_csv(shared / "data/turbines" / f"{name}.csv").select("Wind Speed [m/s]", "Power [kW]", "Ct [-]")
    rating = {"rated_power_kw": facts["rated_power"], "rated_speed_m_s": facts["rated_wind_speed"]}
    kind = with_points(SOUND.model_copy(update=rating), table.rows())
    assert any(keys(kind, density) for density in DENSITIES)
    speed = np.arange(0, 25, 0.05)
    hours = speed * np.exp(-np.pi / 4 * (speed / 7) ** 2)  # Rayleigh, with a mean of 7 m/s.
    given = np.interp(speed, *points_of(kind)[:2], left=0) @ hours
    for advised in (with_sound_curve(kind), at_speeds(kind, [*range(22), 25])):
        assert [density for density in DENSITIES if keys(advised, density)] == []
        content = in_a_line(1)
        content["wind"]["turbine_types"] = [advised.model_dump()]
        kw = wind(content, steady(speed), "xm").chain["air_density"].kwh
        assert np.minimum(kw, kind.rated_power_kw) @ hours == pytest.approx(given, rel=0.01)


def test_only_model_xm_has_the_fault_and_it_becomes_a_doubt():
    content = in_a_line(2)
    content["wind"]["turbine_types"] = [at_speeds(SOUND, [0, 2.99, *WHOLE, 25]).model_dump()]
    assert wind(content, steady([8])).findings == []
    (doubt,) = doubt_splines(Plant.model_validate(content), wind(content, steady([8]), "xm").findings)
    assert doubt.code == "spline_strays"
    assert wind(doubt.remedy.plant.model_dump(), steady([8]), "xm").findings == []
