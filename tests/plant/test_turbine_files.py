"""Turbine types from WAsP files and from tables."""

import re

import numpy as np
import polars as pl
import pytest

from enficc.plant import safe_xml
from enficc.plant.wind import CurvePoint
from enficc.wind.curves import curves_at, points_of
from enficc.wind.spline import spline_faults
from tests.plant.imported import GUAJIRA, WTG, changed, keys_of, kind_of, load, refused, wind_content, written

HUB = {"hub_height_m": 100}
SPEEDS = np.arange(3, 26)
POWER_KW = np.minimum(3000, (3 * (SPEEDS**3 - 20))).astype(int)
TYPED = HUB | {
    "name": "x",
    "rotor_diameter_m": 120,
    "rated_power_kw": 3000,
    "rated_speed_m_s": 11,
    "cut_in_m_s": 3,
    "cut_out_m_s": 25,
}


def from_wtg(data, **keys):
    return {"file": written("t.wtg", data)} | HUB | keys


def power_at(kind, speed):
    return next(point.power_kw for point in kind.curve if point.speed_m_s == speed)


def in_file(density, speed):
    table = changed(WTG).split(f'AirDensity="{density}"')[1]
    return float(re.search(rf'WindSpeed="{speed}" PowerOutput="(\d+)"', table)[1]) / 1000


def table(header, *columns, above=""):
    rows = (";".join(str(cell).replace(".", ",") for cell in row) for row in zip(SPEEDS, *columns, strict=True))
    return written("curve.csv", above + header + "\n" + "\n".join(rows))


def test_a_wasp_file_gives_the_table_of_the_rated_density():
    kind = kind_of({"file": WTG} | HUB)
    assert (kind.name, kind.rotor_diameter_m, kind.rated_power_kw) == ("Made-up 5 MW", 150, 5000)
    assert (kind.cut_in_m_s, kind.cut_out_m_s, kind.rated_density_kg_m3) == (3, 25, 1.225)
    assert power_at(kind, 8) == in_file(1.225, 8)
    assert power_at(kind_of({"file": WTG, "rated_density_kg_m3": 1.15} | HUB), 8) == in_file(1.15, 8)
    assert "1.15 or 1.225" in str(refused(wind_content({"file": WTG, "rated_density_kg_m3": 1.2} | HUB)))


def test_one_suggested_height_is_taken_and_several_are_offered():
    assert "hub_height_m (it suggests 100 or 120 m)" in str(refused(wind_content({"file": WTG})))
    assert kind_of({"file": written("t.wtg", changed(WTG, ("<Height>100</Height>", "")))}).hub_height_m == 120


@pytest.mark.parametrize(("comments", "mode"), [(("Mode 0", "Mode 1"), 1), (("Mode 1", "SO 2"), "so 2"), (("", ""), 2)])
def test_modes_at_one_density_must_be_chosen(comments, mode):
    text = changed(WTG, ('"1.15"', '"1.225"'))
    for comment in comments:
        text = text.replace("<Comments>Mode 0</Comments>", f"<Comments >{comment}</Comments>", 1)
    assert refused(wind_content(from_wtg(text))).said.key == "curve_choice.mode"
    assert power_at(kind_of(from_wtg(text, mode=mode)), 8) == in_file(1.15, 8)


@pytest.mark.parametrize(
    "data",
    [
        changed(WTG).encode("utf-16"),
        changed(WTG, ("MADE UP", "Århus")).encode("cp1252"),
        re.sub(r'(Density|Efficient)="(\d)\.', r'\1="\2,', changed(WTG)),
        changed(WTG, ("<WindTurbineGenerator ", '<WindTurbineGenerator xmlns="urn:wasp" ')),
    ],
    ids=["utf-16", "windows", "commas", "namespace"],
)
def test_however_the_wasp_file_was_saved(data):
    assert kind_of(from_wtg(data)) == kind_of({"file": WTG} | HUB)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('WindSpeed="9"', 'WindSpeed="7.5"', "the point at 7.5 m/s comes after that at 8 m/s"),
        ('WindSpeed="9" PowerOutput="', 'WindSpeed="9" PowerOutput="x', "at 9 m/s, PowerOutput is missing or"),
        ('WindSpeed="9" PowerOutput="', 'WindSpeed="9" PowerOutput="-', "the point at 9 m/s"),
        ("</WindTurbineGenerator>", "", "the XML is broken or cut short"),
        ("WindTurbineGenerator", "kml", "is not a WAsP turbine file"),
        ('RotorDiameter="150"', 'RotorDiameter="nan"', "RotorDiameter is missing or is not a number"),
        ("<WindT", '<!DOCTYPE a [<!ENTITY b "c"><!ENTITY d "&b;&b;">]><WindT', "has a DOCTYPE"),
        ("<DataTable>", "<DataTable>" + "<a>" * 200, "100 levels"),
    ],
)
def test_a_damaged_wasp_file_names_the_place(old, new, words):
    assert words in str(refused(wind_content(from_wtg(changed(WTG, (old, new))))))


@pytest.mark.parametrize(("limit", "code"), [("XML_ELEMENTS", "bad_xml"), ("XML_BYTES", "file_over_limit")])
def test_xml_is_read_within_limits(limit, code, monkeypatch):
    monkeypatch.setattr(safe_xml, limit, 20)
    assert refused(wind_content()).code == code


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Wind speed [m/s];Power 1.15 [kW];Power 1.225 [kW];Ct 1.15;Ct 1.225", 1),
        ("Velocidad;Potencia (1,15 kg/m³) [W];Potencia (1,225 kg/m³) [W];Ct (1,15 kg/m³);Ct (1,225 kg/m³)", 1000),
        ("ws;P_1.150_kW;P_1.225_kW;Cp;Ct", 1),
        ("Speed;Power [kW] @ ρ=1.15;Power [kW] @ ρ=1.225;Ct @ ρ=1.15;Thrust coefficient at 1.225 kg/m3", 1),
    ],
)
def test_a_table_with_a_column_for_each_density(header, unit):
    name = table(header, (POWER_KW - 7) * unit, POWER_KW * unit, [0.7] * 23, [0.8] * 23)
    standard, thin = kind_of(TYPED | {"curve": name}), kind_of(TYPED | {"curve": name, "rated_density_kg_m3": 1.15})
    assert (power_at(standard, 8), power_at(thin, 8)) == (1476, 1469)
    assert (standard.curve[8].thrust_coefficient, thin.curve[8].thrust_coefficient) == (
        0.8,
        0.8 if "Cp" in header else 0.7,
    )


def test_a_single_density_in_the_header_is_the_curves():
    name = table("Speed;Power at 1.1 kg/m3 [kW];Ct", POWER_KW, [0.8] * 23)
    assert kind_of(TYPED | {"curve": name}).rated_density_kg_m3 == 1.1
    assert refused(wind_content(TYPED | {"curve": name, "rated_density_kg_m3": 1.225})).code == "curve_choice"


def test_a_density_above_the_header_is_taken_from_a_file_and_warned_of_under_curve():
    name = table("Speed;Power;Ct", POWER_KW, [0.8] * 23, above="Densidad del aire (kg/m3): 1,10\n")
    assert kind_of({"file": name, "rotor_diameter_m": 120} | HUB).rated_density_kg_m3 == 1.1
    as_typed = load(wind_content(TYPED | {"curve": name}))
    assert keys_of(as_typed, "warning") == ["curve_density_differs"]
    assert [point.speed_m_s for point in as_typed.plant.wind.turbine_types[0].curve] == SPEEDS.tolist()


def test_a_curve_that_would_give_power_in_a_calm_gets_its_zeros():
    name = table("Speed;Power;Ct", [150, 200, 330, *POWER_KW[3:]], [0.8] * 23)
    assert "power_in_a_calm" in [fault.code for fault in spline_faults(kind_of(TYPED | {"curve": name}))]
    assert spline_faults(kind_of(TYPED | {"file": name})) == []


@pytest.mark.parametrize("rated_density", [1.225, 1.15])
@pytest.mark.parametrize(("elevation_m", "density"), [(0, 1.15), (0, 1.2), (1500, 1.0), (3000, 0.87)])
def test_a_curve_is_judged_at_the_sites_air(rated_density, elevation_m, density):
    section = {"file": WTG, "rated_density_kg_m3": rated_density} | HUB
    assert spline_faults(kind_of(section, location=GUAJIRA | {"elevation_m": elevation_m}), density) == []


def test_the_case_of_two_densities(shared):
    name = str(shared / "cases/files/curve-at-two-densities.csv")
    assert power_at(kind_of(TYPED | {"curve": name}), 7.5) == 1120
    assert power_at(kind_of(TYPED | {"curve": name, "rated_density_kg_m3": 1.15}), 7.5) == 1052


PUBLISHED = [
    "equipment/NEG-Micon-2750.wtg",
    "equipment/Vestas-V112-3.0MW.wtg",
    "turbines/IEA_Reference_15MW_240.csv",
    "turbines/IEA_Reference_3.4MW_130.csv",
    "turbines/NREL_Reference_5MW_126.csv",
]


@pytest.mark.parametrize("name", PUBLISHED)
@pytest.mark.parametrize(
    ("elevation_m", "densities"), [(20, (1.12, 1.16, 1.25)), (900, (1.04, 1.1)), (2600, (0.88, 0.94))]
)
def test_published_curves_give_a_sound_spline(shared, name, elevation_m, densities):
    section = {"file": str(shared / "data" / name), "rotor_diameter_m": 130} | HUB
    kind = kind_of(section, location=GUAJIRA | {"elevation_m": elevation_m})
    assert [spline_faults(kind, density) for density in densities] == [[]] * len(densities)


@pytest.mark.parametrize("name", PUBLISHED[:2])
def test_a_makers_curve_keeps_the_power_of_its_points_typed(shared, name):
    path = shared / "data" / name
    stated = re.findall(
        r'WindSpeed="(.*?)" PowerOutput="(.*?)" ThrustCoEfficient="(.*?)"', path.read_text().split("</DataT")[0]
    )
    points = [
        CurvePoint(speed_m_s=speed, power_kw=float(watts) / 1000, thrust_coefficient=ct) for speed, watts, ct in stated
    ]
    imported = kind_of({"file": str(path)})
    assert {point for point in imported.curve if point.power_kw} <= set(points)
    speeds = np.linspace(4, 25, 211)
    ours_kw, typed_kw = (
        np.maximum(curves_at(kind, 1.16, ()).power_kw(speeds), 0)
        for kind in (imported, imported.model_copy(update={"curve": points}))
    )
    assert ours_kw == pytest.approx(typed_kw, abs=0.5)


@pytest.mark.parametrize("name", PUBLISHED[2:])
def test_a_resampled_curve_keeps_its_energy(shared, name):
    stated = pl.read_csv(shared / "data" / name, columns=[0, 1]).drop_nulls().to_numpy().T
    kind = kind_of({"file": str(shared / "data" / name), "rotor_diameter_m": 130} | HUB)
    speeds = np.linspace(0, 25, 501)
    rayleigh = speeds * np.exp(-np.pi / 4 * (speeds / 8.5) ** 2)
    ours_kw = np.clip(curves_at(kind, 1.2249, ()).power_kw(speeds), 0, points_of(kind)[1].max())
    assert ours_kw @ rayleigh == pytest.approx(np.interp(speeds, *stated, left=0) @ rayleigh, rel=0.01)
