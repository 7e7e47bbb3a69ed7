"""What a layout says beside its coordinates, and layouts that say nothing else."""

import pytest

from tests.plant.imported import WTG, keys_of, load, refused, wind_content, written
from tests.plant.test_layouts import IDS, THREE, folder, ids_in, kml, pin

HIDDEN = "<visibility>0</visibility>"


def layout(*rows, header="id,Latitud,Longitud"):
    """Each row is its name and then its further cells."""
    lines = []
    for number, row in enumerate(rows):
        name, _, rest = row.partition(",")
        lines.append(f"{name},{11.902 + number / 200:.4f},-72.1000" + (f",{rest}" if rest else ""))
    return written("layout.csv", "\n".join([header, *lines]) + "\n")


def farm_of(name, **keys):
    loaded = load(wind_content(turbines=name, **keys))
    return [one.id for one in loaded.plant.wind.turbines], keys_of(loaded, "warning")


@pytest.mark.parametrize("other", ["Met mast", "Subestación elevadora", "TOTAL", "Promedio", "Punto de conexión"])
def test_a_row_named_as_something_else_is_no_turbine(other):
    assert farm_of(layout("AG01", other, "AG02", "AG03")) == (IDS, [])


@pytest.mark.parametrize("other", ["Torre 1", "TM-2", "SE", "Oficina"])
def test_a_row_that_may_be_something_else_is_left_out_with_a_warning_whose_cure_works(other):
    name = layout(*IDS, other)
    assert farm_of(name) == (IDS, ["points_left_out"])
    assert ids_in({"file": name, "names": "*"}) == [*IDS, other]


@pytest.mark.parametrize("names", [["Torre 1", "Torre 2"], ["NE1", "NW1", "SW1", "SE1"], ["N1", "N2", "S1"]])
def test_turbines_may_have_such_names(names):
    assert farm_of(layout(*names, "Subestación")) == (names, [])


@pytest.mark.parametrize(
    ("column", "own", "other", "warned"),
    [
        ("Tipo", "Aerogenerador", "Torre", []),
        ("Layer", "WTG", "Met mast", []),
        ("Parque", "Propio", "Vecino", []),
        ("Descripción", "Junto a la subestación", "Torre de medición", []),
        ("Activo", "Sí", "No", ["points_left_out.hidden"]),
        ("Status", "Planned", "Removed", ["points_left_out.hidden"]),
    ],
)
def test_a_column_may_say_which_rows_are_turbines(column, own, other, warned):
    name = layout(f"P1,{own}", f"P2,{own}", f"P3,{other}", header=f"id,Latitud,Longitud,{column}")
    assert farm_of(name) == (["P1", "P2"], warned)


@pytest.mark.parametrize(("column", "cells"), [("Estado", "AAB"), ("Disabled", "001")])
def test_a_status_that_is_not_understood_is_named(column, cells):
    rows = [f"{name},{cell}" for name, cell in zip(IDS, cells, strict=True)]
    assert farm_of(layout(*rows, header=f"id,Latitud,Longitud,{column}")) == (IDS, ["column_ignored"])


def test_a_row_of_totals_needs_no_coordinates_and_a_turbine_does():
    text = "id,Latitud,Longitud,MW\nAG01,11.9021,-72.1,3\n{},,,3\nAG02,11.9071,-72.1,3\n"
    assert ids_in(written("l.csv", text.format("Subtotal"))) == IDS[:2]
    assert "l.csv, line 3" in str(refused(wind_content(turbines=written("l.csv", text.format("AG09")))))


def test_a_point_that_is_no_turbine_leaves_its_circuit():
    circuits = [{"resistance_ohm_km": 0.1, "turbines": wired} for wired in (["Mast", *IDS], ["Subestación"])]
    farm = load(wind_content(turbines=layout(*IDS, "Mast", "Subestación"), circuits=circuits)).plant.wind
    assert [circuit.turbines for circuit in farm.circuits] == [IDS]


def test_a_hidden_folder_hides_its_points_unless_all_are_hidden():
    old = folder("v1", HIDDEN, pin("AG01", 7), pin("AG02", 8))
    assert farm_of(kml(old, folder("v2", *THREE))) == (IDS, ["points_left_out.hidden"])
    assert farm_of(kml(folder("v2", HIDDEN, *THREE))) == (IDS, [])


@pytest.mark.parametrize(
    ("column", "cell", "stated"),
    [
        ("Altura de buje (m)", "80", {"hub_height_m": 80}),
        ("HubHeight", "80 m", {"hub_height_m": 80}),
        ("HH [ft]", "250", {"hub_height_m": 76.2}),
        ("Altura", "25", {"hub_height_m": 25}),
        ("Diámetro del rotor", "90", {"rotor_diameter_m": 90}),
        ("Potencia (MW)", "1.5", {"rated_power_kw": 1500}),
        ("Hub height (ft)", "328", None),
        ("Altura (msnm)", "25", None),
    ],
)
def test_only_what_contradicts_the_type_is_kept(column, cell, stated):
    name = layout(f"AG01,{cell}", header=f"id,Latitud,Longitud,{column}")
    (turbine,) = load(wind_content(turbines=name)).plant.wind.turbines
    assert turbine.model_dump(exclude_defaults=True).get("stated") == (stated and pytest.approx(stated))


def test_a_map_may_state_hub_heights_too():
    data = '<ExtendedData><Data name="Hub_Height"><value>80</value></Data></ExtendedData><Point>'
    (turbine,) = load(wind_content(turbines=kml(pin("AG01").replace("<Point>", data)))).plant.wind.turbines
    assert turbine.stated.hub_height_m == 80


@pytest.mark.parametrize(
    ("text", "crs", "ids", "ground_m"),
    [
        ("815929.2 1317367.0\n815871.0 1317720.7\n", 32618, ["1", "2"], 20),
        ("7;815929,2;1317367,0;25\n8;815871,0;1317720,7;31\n", 32618, ["7", "8"], 25),
        ("1317367.0,815929.2,25,100,A\n1317720.7,815871.0,31,100,B\n", 32618, ["A", "B"], 25),
        ("A,11.9020,-72.1000\nB,11.9052,-72.1005\n", None, ["A", "B"], 20),
        ("A,-72.1000,11.9020\nB,-72.1005,11.9052\n", None, ["A", "B"], 20),
        ("A;11°54'7.2\"N;72°6'0\"W\nB;11°54'18.72\"N;72°6'1.8\"W\n", None, ["A", "B"], 20),
    ],
)
def test_a_layout_with_no_header(text, crs, ids, ground_m):
    turbines = load(wind_content(turbines=written("l.txt", text), crs=crs)).plant.wind.turbines
    assert [one.id for one in turbines] == ids
    first = turbines[0]
    assert (first.latitude_deg, first.longitude_deg) == pytest.approx((11.902, -72.1), abs=1e-5)
    assert (first.elevation_m, first.stated) == (ground_m, None)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("id,a,b\nA,815929,1317367\n", "or Este and Norte for metres"),
        ("id,Latitud,Longitud\nA,115400,-720600\n", "packed degrees"),
        ("id,lat,lon,cota\nA,11.9,-72.1,5\n\nB,11.91,-72.1,9000\n", "l.csv, line 4: elevation_m: must be 6000 or less"),
        ("id,lat,lon\nA,11.9,-72.1\nB,11.91,-72.1\nA,11.92,-72.1\n", "l.csv, line 4: 'A' is on line 2 too"),
        ("id,lat,lon\nA,11.9,-72.1\nB,11.9,-72.1\n", "l.csv, line 3: turbines A and B stand at one point"),
        ("id,lat,lon,tipo\nA,11.9,-72.1,V90\n", "l.csv, line 2: turbine A: set its type"),
    ],
)
def test_a_refusal_names_the_tables_row(text, words):
    assert words in str(refused(wind_content(turbines=written("l.csv", text))))


def curve(header, scale=1, fifth="7,700,0.8"):
    rows = [f"{speed},{100 * min(speed, 12) * scale:g},0.8" for speed in range(3, 26)]
    return written("c.csv", "\n".join([header, *rows[:4], fifth if scale == 1 else rows[4], *rows[5:]]))


@pytest.mark.parametrize(
    ("header", "scale"),
    [
        ("V (m/s),P (kW),Ct (-)", 1),
        ("Viento [m/s],Potencia eléctrica [kW],Coef. de empuje", 1),
        ("WindSpeed_m_s,Power_MW,C_T", 0.001),
        ("Hub height wind speed,Electrical power [W],Thrust coeff.", 1000),
    ],
)
def test_a_curve_under_many_headers(header, scale):
    kind = {"file": curve(header, scale), "hub_height_m": 100, "rotor_diameter_m": 100}
    points = load(wind_content(kind)).plant.wind.turbine_types[0].curve
    assert {point.speed_m_s: point.power_kw for point in points}[7] == pytest.approx(700)


@pytest.mark.parametrize("header", ["Rotor speed,Power,Ct", "Wind,Power coefficient,Ct", "Wind,Power,Thrust [kN]"])
def test_another_quantity_is_not_taken_for_a_curves_own(header):
    kind = {"file": curve(header), "hub_height_m": 100, "rotor_diameter_m": 100}
    assert refused(wind_content(kind)).code == "column_not_found"


@pytest.mark.parametrize("fifth", ["7,-5,0.8", "2,700,0.8"])
def test_a_bad_point_of_a_curve_is_named_by_its_row(fifth):
    name = curve("Wind,Power,Ct", fifth=fifth)
    as_a_file = {"file": name, "hub_height_m": 100, "rotor_diameter_m": 100}
    as_its_curve = {"file": WTG, "hub_height_m": 100, "curve": name}
    assert "c.csv, line 6" in str(refused(wind_content(as_a_file)))
    assert "c.csv, line 6" in str(refused(wind_content(as_its_curve)))
