"""A table that is ambiguous or has a damaged row stops, and says where and what to set."""

import re

import pytest

from enficc.base.errors import InputError
from tests.readers.support import read


@pytest.mark.parametrize(
    ("text", "words", "setting"),
    [
        ("time,temp\n03/04/2020 00:00,20\n03/04/2020 01:00,21\n", "date_order", {"date_order": "dmy"}),
        (
            "time,speed\n2020-01-02 00:00,31\n2020-01-02 01:00,29\n",
            "units: {wind_speed",
            {"units": {"wind_speed": "km/h"}},
        ),
        ("time,temp\n2020-01-02 00:00,81\n2020-01-02 01:00,79\n", "units: {temp_air", {"units": {"temp_air": "F"}}),
        ("time,GHI (kWh/m2)\n2020-01-02 12:00,810\n2020-01-02 13:00,700\n", "units: {ghi", {"units": {"ghi": "W/m2"}}),
        ("time;pressure\n2020-01-02 00:00;1.013\n2020-01-02 01:00;998\n", "decimal", {"decimal": ","}),
        ("time,temp\n2020-01-02 00:00,20\n2020-01-02 01:00,fallo\n", "`missing`", {"missing": "fallo"}),
        ("station,time,temp\nA,2020-01-02 00:00,20\nB,2020-01-02 01:00,21\n", "`station`", {"station": "b"}),
        (
            "a,b,c,d,temp\n2020,1,2,0,20\n2020,1,2,1,21\n",
            "time_columns",
            {"time_columns": {"year": "a", "month": "b", "day": "c", "hour": "d"}},
        ),
        (
            "2020-01-02 00:00,20\n2020-01-02 01:00,21\n",
            "`columns",
            {"columns": [{"name": "2", "variable": "temp_air"}]},
        ),
    ],
)
def test_an_ambiguous_file_stops_and_shows_the_setting_that_resolves_it(text, words, setting):
    with pytest.raises(InputError, match=f"(?s)file-1.*{re.escape(words)}"):
        read(text)
    assert read(text, **setting)[0][0].valid.any()


@pytest.mark.parametrize(
    ("rows", "place"),
    [
        ("2020-01-02 00:00,20\n2020-02-30 01:00,21\n2020-01-02 02:00,22\n", "line 3: '2020-02-30 01:00' is not a date"),
        ("2020-01-02 00:00,20\n2020-01-02 01:00,21,5\n", "line 3: more cells"),
        ("2020-01-02 00:00,20\n,21\n2020-01-02 02:00,22\n", "line 3"),
        ("2020-01-02 00:00+00:00,20\n2020-01-02 01:00,21\n", "line 3: some stamps carry a UTC offset"),
        ("2020-01-02,20\n2020-01-03,21\n", "too coarse"),
        ("".join(f"2020-01-0{day} {hour:02}:00,20\n" for day in (2, 3) for hour in range(0, 24, 3)), "3 hours apart"),
        ("2020-12-01 00:00,20\n13/01/2020 00:00,21\n13/01/2020 01:00,21\n", "Excel swaps day and month"),
    ],
)
def test_a_damaged_row_is_named(rows, place):
    with pytest.raises(InputError, match=re.escape(place)):
        read("time,temp\n" + rows)
