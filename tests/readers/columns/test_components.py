"""Wind as u and v: in one table, beside a speed, or in separate files."""

import pytest

from enficc.base.errors import InputError
from enficc.base.evidence import tallies_in
from tests.readers.support import by_key, read, zipped


def table(header, row, hours=range(4), time="time"):
    return f"{time},{header}\n" + "".join(f"2022-03-14 {hour:02}:00,{row}\n" for hour in hours)


def wind(channels):
    return [(one.variable, one.height_m, round(one.values[0], 1)) for one in channels]


@pytest.mark.parametrize(
    ("header", "height_m"),
    [
        ("U_80m,V_80m", 80),
        ("U (m/s),V (m/s)", None),
        ("eastward_wind,northward_wind", None),
        ("U wind speed 80 m [m/s],V wind speed 80 m [m/s]", 80),
        ("Viento zonal 50m,Viento meridional 50m", 50),
    ],
)
def test_names_of_the_components(header, height_m):
    assert wind(read(table(header, "-3,-4"))[0]) == [("wind_speed", height_m, 5), ("wind_direction", height_m, 36.9)]


def test_a_humidity_and_a_speed_are_no_components():
    assert wind(read(table("U (%),V (m/s)", "80,4"))[0]) == [("wind_speed", None, 4)]


def test_beside_a_mast_they_add_only_a_higher_wind():
    assert len(read(table("WS80,WD78,u10,v10", "7,90,-3,-4"))[0]) == 2
    assert wind(read(table("WS10,WD10,u100,v100", "4,90,-3,-4"))[0])[2] == ("wind_speed", 100, 5)


def test_pieces_of_u_and_v_need_not_match_and_what_lacks_its_other_is_counted():
    pieces = [table("v100", -4, range(2, 8)), table("u100", -3, range(4)), table("u100", -3, range(4, 8))]
    (speed, _), evidence = read(*pieces)
    assert speed.values[speed.valid].tolist() == [5] * 6
    assert [(tally.code, tally.count) for tally in tallies_in(evidence)] == [("no_other_component", 2)]


def test_members_of_an_archive_pair_too():
    assert wind(read(zipped(**{"u.csv": table("u50", -3), "v.csv": table("v50", -4)}))[0])[0] == ("wind_speed", 50, 5)


@pytest.mark.parametrize(("name", "longitude"), [("v10", -72), ("v100", -71)])
def test_another_height_or_another_node_is_no_other(name, longitude):
    u = table("u100,latitude,longitude", "-3,12,-72", time="valid_time")
    with pytest.raises(InputError, match="needs u and v at one height"):
        read(u, table(f"{name},latitude,longitude", f"-4,12,{longitude}", time="valid_time"))


def test_a_file_of_u_with_no_v_for_its_period_is_a_warning():
    _, evidence = read(table("u100,v100", "-3,-4", time="valid_time"), table("u100", -3, range(4, 8), "valid_time"))
    assert by_key(evidence)["passed_over"].severity == "warning"


def test_a_lone_column_that_may_be_a_component_changes_nothing():
    assert [one.variable for one in read(table("GHI,V12", "800,on"))[0]] == ["ghi"]
    with pytest.raises(InputError, match="Say what they hold"):
        read(table("V80", 7))
