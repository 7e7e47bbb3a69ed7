"""Turbines' positions, however they come. The cases' README gives the reference positions."""

import io
import subprocess
import sys
import zipfile

import pytest

from enficc.physics.geodesy import haversine_m
from enficc.plant.layout import projection
from enficc.plant.layout.angles import degrees_of
from tests.plant.imported import KMZ, SAMPLES, keys_of, load, refused, wind_content, written

# Two turbines of the cases, in each system.
DEGREES = [(11.902, -72.1), (11.9052, -72.1005)]
NACIONAL = [(5097972.9, 2873398.8), (5097917.3, 2873752.3)]
UTM = [(815929.2, 1317367.0), (815871.0, 1317720.7)]


def table(header, points, row="AG{0};{1};{2};25"):
    rows = (row.format(number, *point).replace(".", ",") for number, point in enumerate(points, 1))
    return written("layout.csv", header + "\n" + "\n".join(rows))


def furthest_m(loaded, expected):
    turbines = loaded.plant.wind.turbines
    return max(haversine_m(t.latitude_deg, t.longitude_deg, *at) for t, at in zip(turbines, expected, strict=True))


def pin(name, number=0, altitude=25, extra=""):
    place = f"<coordinates> -72.1,{11.902 + number / 200},{altitude} </coordinates>"
    return f"<Placemark><name>{name}</name><Point>{extra}{place}</Point></Placemark>"


def folder(name, *parts):
    return f"<Folder><name>{name}</name>{''.join(parts)}</Folder>"


def kml(*parts):
    return written(
        "map.kml", f'<kml xmlns="http://earth.google.com/kml/2.1"><Document>{"".join(parts)}</Document></kml>'
    )


def ids_in(turbines):
    return [turbine.id for turbine in load(wind_content(turbines=turbines)).plant.wind.turbines]


THREE = [pin(f"AG0{number}", number) for number in (1, 2, 3)]
IDS = ["AG01", "AG02", "AG03"]


@pytest.mark.parametrize(
    ("name", "crs"),
    [
        ("layout-dms.csv", None),
        ("layout.kmz", None),
        ("layout-epsg-9377.csv", "EPSG:9377"),
        ("layout-utm-18n.csv", 32618),
    ],
)
def test_every_layout_of_the_cases_gives_the_same_positions(shared, name, crs):
    stated = load(wind_content(turbines=str(shared / "cases/files/layout-degrees.csv"))).plant.wind.turbines
    loaded = load(wind_content(turbines=str(shared / "cases/files" / name), crs=crs))
    assert (len(stated), stated[0].latitude_deg, stated[0].longitude_deg) == (12, *DEGREES[0])
    assert furthest_m(loaded, [(one.latitude_deg, one.longitude_deg) for one in stated]) < 0.1
    assert [(one.id, one.elevation_m) for one in loaded.plant.wind.turbines] == [(one.id, 25) for one in stated]
    assert keys_of(loaded, "warning") == []


@pytest.mark.parametrize(
    ("header", "points", "crs", "said"),
    [
        ("Aerogenerador;Este (m);Norte (m);Cota (msnm)", NACIONAL, "Origen Nacional", "layout_imported.projected"),
        ("WTG;Coordenada Este;Coordenada Norte;Z", UTM, "UTM 18N", "layout_imported.projected"),
        ("No.;E;N;Cota", UTM, "epsg:32618", "layout_imported.projected"),
        ("ID;Este (X);Norte (Y);Cota", UTM, 32618, "layout_imported.projected"),
        ("N°;ESTE_CTM12;NORTE_CTM12;Cota terreno", NACIONAL, 9377, "layout_imported.projected"),
        ("Turbine ID;Easting (UTM 18N);Northing (UTM 18N);Elevation (m a.s.l.)", UTM, 32618, None),
        ("ID;POINT_X;POINT_Y;Altura msnm", UTM, 32618, None),
        ("Nombre;Latitud WGS84;Long. WGS84;Elev.", DEGREES, None, None),
        ("ID;X;Y;Z", NACIONAL, 9377, "layout_imported.projected"),
        ("ID;X;Y;Z", [point[::-1] for point in NACIONAL], 9377, "layout_imported.x_is_north"),
        ("ID;Norte;Este;Cota", NACIONAL, 9377, "axes_swapped"),
        ("ID;Longitud;Latitud;Cota", DEGREES, None, "axes_swapped"),
        ("ID;Y;X;Z", DEGREES, None, None),
    ],
)
def test_tables_under_many_headers(header, points, crs, said):
    loaded = load(wind_content(turbines=table(header, points), crs=crs))
    assert furthest_m(loaded, DEGREES) < 0.1
    assert [(one.id, one.elevation_m) for one in loaded.plant.wind.turbines] == [("AG1", 25), ("AG2", 25)]
    assert said is None or said in [finding.key for finding in loaded.findings]
    assert keys_of(loaded, "warning") == ([said] if said == "axes_swapped" else [])


def test_a_hubs_height_is_no_elevation_and_two_systems_side_by_side_are_refused():
    loaded = load(wind_content(turbines=table("ID;Este;Norte;Cota buje", UTM), crs=32618))
    assert [one.elevation_m for one in loaded.plant.wind.turbines] == [20, 20]
    both = table("ID;Este UTM;Norte UTM;Este 9377;Norte 9377", UTM, row="AG{0};{1};{2};{1};{2}")
    assert refused(wind_content(turbines=both, crs=32618)).code == "column_ambiguous"


def test_rows_by_letter_are_one_farm_but_a_mast_by_letter_is_no_turbine():
    assert ids_in(kml(pin("A1", 1), pin("A2", 2), pin("B1", 3), pin("B2", 4))) == ["A1", "A2", "B1", "B2"]
    assert ids_in(kml(pin("T1", 1), pin("T2", 2), pin("M1", 3))) == ["T1", "T2"]


@pytest.mark.parametrize("name", ["turbines-newline-in-text.csv", "turbines-spaces-only-line.csv"])
def test_the_cases_with_odd_lines(shared, name):
    assert len(ids_in(str(shared / "cases/files" / name))) == 12


def test_an_older_zone_whose_origin_is_the_plant():
    """IGAC's origin of the Bogotá zone is 4°35'46.3215" N, 74°04'39.0285" W, at a million metres both ways."""
    origin = (4 + 35 / 60 + 46.3215 / 3600, -(74 + 4 / 60 + 39.0285 / 3600))
    at = {"latitude_deg": 4.6, "longitude_deg": -74.08, "elevation_m": 2600}
    typed = [{"id": "A", "east_m": 1_000_000, "north_m": "1.000.000,0"}]
    assert furthest_m(load(wind_content(turbines=typed, location=at, crs=3116)), [origin]) < 0.1
    # The datum of 1975 gave that observatory other degrees, 500 m off, which its shift to WGS 84 must undo.
    assert furthest_m(load(wind_content(turbines=typed, location=at, crs=21897)), [origin]) < 5
    unnamed = table("ID;X;Y;Z", [(1_020_000.5, 990_000.5)])
    near = at | {"latitude_deg": 4.777, "longitude_deg": -74.167}
    assert refused(wind_content(turbines=unnamed, location=near, crs=3116)).said.key == "layout_unclear.axes"
    named = table("ID;Este;Norte;Z", [(1_020_000.5, 990_000.5)])
    assert keys_of(load(wind_content(turbines=named, location=near, crs=3116)), "warning") == ["axes_swapped.perhaps"]


@pytest.mark.parametrize(("points", "likely"), [(NACIONAL, "EPSG:9377"), (UTM, "EPSG:32618")])
@pytest.mark.parametrize(("crs", "code"), [(None, "crs_needed"), (3116, "crs_misplaces"), (4326, "crs_needed")])
def test_projected_values_without_their_crs_are_refused_with_the_likely_one(points, likely, crs, code):
    error = refused(wind_content(turbines=table("ID;Este;Norte;Cota", points), crs=crs))
    assert error.code == code
    assert [choice["fields"]["crs"].split()[0] for choice in error.fields["choices"]] == [likely]


@pytest.mark.parametrize("crs", ["EPSG:99999", "+proj=utm +zone=18 +nadgrids=grid.tif", "EPSG:5703", "UTM 99N", [1]])
def test_only_a_known_code_is_a_crs(crs):
    assert refused(wind_content(turbines=table("ID;Este;Norte;Cota", UTM), crs=crs)).code == "crs_unknown"


def test_pyproj_is_kept_off_the_network():
    import pyproj

    pyproj.network.set_network_enabled(True)
    projection._transformer.cache_clear()
    assert projection.is_geographic("EPSG:4326")
    assert not pyproj.network.is_network_enabled()


@pytest.mark.slow
def test_a_plant_with_no_projection_does_not_import_pyproj_or_pvlib():
    load(wind_content())
    program = "import sys; from enficc.plant.load import load_plant; load_plant('plant.yaml'); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert {"pyproj", "pvlib"} & set(modules) == set()


@pytest.mark.parametrize(
    ("text", "axis", "expected"),
    [
        ("11°54'7.20\"N", "latitude_deg", 11.902),
        ("N 11º 54´ 7,2''", "latitude_deg", 11.902),
        ("11 54 07.2 S", "latitude_deg", -11.902),
        ("11°54.12′", "latitude_deg", 11.902),
        ("-0°30'0\"", "latitude_deg", -0.5),
        ("72°6'0\" Oeste", "longitude_deg", -72.1),
        ("-72:06:00", "longitude_deg", -72.1),
        ("72,1° W", "longitude_deg", -72.1),
        ("72°6'0\"W", "latitude_deg", None),
        ("11°74'7\"N", "latitude_deg", None),
        ("11.5°30'N", "latitude_deg", None),
        ("-11°54'N", "latitude_deg", None),
    ],
)
def test_degrees_minutes_and_seconds(text, axis, expected):
    assert degrees_of(text, axis) == expected


def test_a_missing_elevation_takes_the_plants_with_a_note():
    name = written("l.csv", "id;latitud;longitud\nA;11°54'7.20\"N;72°6'0.00\"W\nB;11°54'18.72\"N;72°6'1.80\"W\n")
    loaded = load(wind_content(turbines=name))
    assert furthest_m(loaded, DEGREES) < 0.1
    assert [one.elevation_m for one in loaded.plant.wind.turbines] == [20, 20]
    assert loaded.findings[-1].message == "l.csv: 2 turbines have no elevation, and take the plant's 20 m."
    written(name, "id;latitud;longitud;cota\nA;11°54'7.20\"N;72°6'0.00\"W;3\nB;11°64'18.72\"N;72°6'1.80\"W;\n")
    assert "turbine B" in str(refused(wind_content(turbines=name)))


def test_a_pins_altitude_counts_only_as_an_elevation():
    above_ground = "<altitudeMode>relativeToGround</altitudeMode>"
    name = kml(pin("T1", 1, 31), pin("T2", 2, 0), pin("T3", 3, 100, above_ground))
    assert [one.elevation_m for one in load(wind_content(turbines=name)).plant.wind.turbines] == [31, 20, 20]


def test_the_manuals_two_layouts_are_the_same():
    from_map = load(wind_content(turbines=KMZ))
    places = [(one.latitude_deg, one.longitude_deg) for one in from_map.plant.wind.turbines]
    assert furthest_m(load(wind_content(turbines=str(SAMPLES / "made-up-layout-9377.csv"), crs=9377)), places) < 0.1
    assert {"layout_imported.other_points", "layout_imported.shapes"} <= set(keys_of(from_map))


ROAD = (
    "<Placemark><name>AG road</name><LineString><coordinates>-72,11,0 -72,12,0</coordinates></LineString></Placemark>"
)
AREA = (
    "<Placemark><MultiGeometry><Point><coordinates>-72,11</coordinates></Point><Polygon/></MultiGeometry></Placemark>"
)


@pytest.mark.parametrize(
    "parts",
    [
        [ROAD, *THREE, AREA, "<NetworkLink><Link><href>other.kml</href></Link></NetworkLink>"],
        [folder("Circuito 1", *THREE[:2]), folder("Circuito 2", THREE[2])],
        [*THREE, pin("Torre de medición 1", 7), pin("Subestación", 8), pin("Met mast 2", 9)],
        [folder("Parque", folder("Aerogeneradores", *THREE), folder("Casas", pin("C1", 7), pin("C2", 8)))],
        [folder("Turbinas", *THREE), folder("Turbinas vecinas", pin("AG11", 7), pin("AG12", 8))],
        [*THREE, folder("Torres de medición", pin("TM1", 7), pin("TM2", 8))],
    ],
)
def test_turbines_are_told_from_the_rest_of_a_map(parts):
    loaded = load(wind_content(turbines=kml(*parts)))
    assert ([one.id for one in loaded.plant.wind.turbines], keys_of(loaded, "warning")) == (IDS, [])


def test_a_lone_odd_point_is_left_out_with_a_warning_whose_cure_works():
    name = kml(*THREE, pin("Oficina", 7))
    assert keys_of(load(wind_content(turbines=name)), "warning") == ["points_left_out"]
    assert ids_in(name) == ids_in({"file": name, "names": "ag*"}) == IDS
    assert ids_in({"file": name, "names": "*"}) == [*IDS, "Oficina"]


def test_between_two_sets_of_points_the_user_chooses():
    name = kml(folder("v1", *THREE), folder("v2", pin("AG01", 7), pin("AG02", 8)))
    assert "3 such as 'AG01' in the folder 'v1'" in str(refused(wind_content(turbines=name)))
    assert ids_in({"file": name, "folder": "V2"}) == IDS[:2]
    assert refused(wind_content(turbines={"file": name, "folder": "v3"})).said.key == "layout_unclear.none_chosen"
    assert refused(wind_content(turbines=kml(*THREE, pin("PX1", 7), pin("PX2", 8)))).said.key == "layout_unclear"


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name.replace("_", "."), data)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("data", "key"),
    [
        (zipped(doc_kml="<kml/>")[:-30], "file_damaged"),
        (zipped(doc_kml=f"<kml>{ROAD}</kml>"), "layout_unclear.no_points"),
        (zipped(a_kml="<kml/>", b_kml="<kml/>"), "layout_unclear.documents"),
        (zipped(doc_kml='<!DOCTYPE kml [<!ENTITY a "b">]><kml>&a;</kml>'), "bad_xml.entities"),
        (zipped(doc_kml=f"<kml>{pin('A').replace('.', ',')}</kml>"), "position_unreadable.pin"),
        (zipped(notes_txt="x"), "equipment_format"),
        (b"<html/>", "equipment_format"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_map(data, key):
    assert refused(wind_content(turbines=written("map.kmz", data))).said.key == key


def test_a_kmz_is_unpacked_within_the_archive_limits(monkeypatch):
    monkeypatch.setattr("enficc.base.limits.UNPACKED_BYTES", 100)
    assert refused(wind_content(turbines=KMZ)).said.key == "file_over_limit.unpacked"


def test_a_bad_location_is_the_only_complaint():
    error = refused(wind_content(location={"latitude_deg": 119, "longitude_deg": -72, "elevation_m": 0}))
    assert "location.latitude_deg" in str(error) and "turbines" not in str(error)
