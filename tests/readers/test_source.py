"""Files joined into one source, and a later file that corrects an earlier one."""

import gzip
import io
import zipfile

import numpy as np
import pytest

from enficc.base.errors import InputError
from enficc.base.evidence import findings_in, tallies_in
from tests.readers.support import read

MAST = "time,Speed 80 m N [m/s],Speed 80 m S [m/s]\n2020-01-01 00:00,8,8.1\n2020-01-01 00:10,9,9.1\n"


def warnings_of(evidence):
    return {finding.code: finding.message for finding in findings_in(evidence) if finding.severity == "warning"}


@pytest.mark.parametrize(
    ("header", "day", "code"),
    [
        ("Speed 80 m N [m/s]", 1, "files_overlap"),
        ("Velocidad 80 m N (m/s)", 1, "second_sensor"),
        ("Velocidad (m/s)", 1, "second_sensor"),
        ("Speed 60 m [m/s]", 1, None),
        ("Velocidad 80 m N (m/s)", 2, None),
    ],
)
def test_a_correction_says_what_became_of_it(header, day, code):
    found = warnings_of(read(MAST, f"time,{header}\n2020-01-0{day} 00:00,6\n2020-01-0{day} 00:10,7\n")[1])
    assert list(found) == ([code] if code else [])
    assert all(message.index("file-2") < message.index("file-1") for message in found.values())


@pytest.mark.parametrize(("minutes", "places"), [(60, [2, 7]), (10, [1, 20])])
def test_a_correction_of_scattered_rows_replaces_those_alone(minutes, places):
    def table(rows):
        lines = (f"2020-01-01 {row * minutes // 60:02}:{row * minutes % 60:02},{value}\n" for row, value in rows)
        return "time,Temperature [C]\n" + "".join(lines)

    (channel,), _ = read(table((row, 20) for row in range(24)), table((row, 25) for row in places))
    assert channel.values.tolist() == [25 if row in places else 20 for row in range(24)]


def test_files_of_one_variable_each_are_joined_also_from_a_zip():
    pieces = {
        "speed.csv": "fecha;velocidad (m/s)\n2020-01-02 03:10;7,5\n2020-01-02 03:20;7,6\n",
        "sub/temp.csv": "fecha;temperatura\n2020-01-02 03:00;25\n2020-01-02 04:00;26\n",
    }
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, text in (pieces | {"README.txt": "About the data", "__MACOSX/._speed.csv": "\0"}).items():
            archive.writestr(name, text)
    for channels, _ in (read(*pieces.values()), read(buffer.getvalue()), read(gzip.compress(buffer.getvalue()))):
        assert {channel.variable: channel.values.tolist() for channel in channels} == {
            "wind_speed": [7.5, 7.6],
            "temp_air": [25, 26],
        }


def test_repeats_within_a_file_and_corrections_between_files():
    first = (
        "time,temp\n2020-01-02 00:00,20\n2020-01-02 00:00,20\n2020-01-02 01:00,21\n2020-01-02 01:00,22\n"
        "2020-01-02 02:00,23\n2020-01-02 03:00,24\n"
    )
    (temp,), evidence = read(
        first, "Fecha,Temperatura\n2020-01-02 02:00,25\n2020-01-02 03:00,24\n2020-01-02 04:00,26\n"
    )
    np.testing.assert_equal(temp.values, [20, np.nan, 25, 24, 26])
    assert {tally.code: tally.count for tally in tallies_in(evidence)} == {
        "repeated_stamp": 1,
        "conflicting_stamp": 2,
        "later_file_wins": 1,
    }


def ten_minute_rows(count, speed):
    return "".join(f"2020-01-01 {row // 6:02}:{row % 6}0,{speed + row / 100}\n" for row in range(count))


@pytest.mark.parametrize(("repeated", "warned"), [(6, []), (36, ["stamps_conflict"])])
def test_hours_that_were_delivered_twice_are_warned_of_and_a_clock_set_back_is_not(repeated, warned):
    first, again = (f"time,Speed 80 m [m/s]\n{ten_minute_rows(*given)}" for given in ((144, 5), (repeated, 7)))
    assert list(warnings_of(read(first + ten_minute_rows(repeated, 7))[1])) == warned
    (speed,), evidence = read(first, again)
    assert "stamps_conflict" not in warnings_of(evidence)
    assert speed.values[0] == 7


@pytest.mark.parametrize(("undated", "warned"), [(13, []), (24, ["values_without_stamps"])])
def test_a_days_values_that_lost_their_stamps_are_warned_of_and_a_footer_is_not(undated, warned):
    found = warnings_of(read("time,Speed 80 m [m/s]\n" + ten_minute_rows(144, 5) + ",6.5\n" * undated)[1])
    assert list(found) == warned
    assert all("24 rows at the end, from line 146" in message for message in found.values())


def test_the_span_of_years_is_limited_across_files():
    with pytest.raises(InputError, match="limit of 100 years"):
        read(*(f"time,temp\n{year}-01-02 00:00,20\n{year}-01-02 01:00,21\n" for year in (1950, 2090)))
