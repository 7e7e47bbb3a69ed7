"""A later file that corrects an earlier one."""

import pytest

from enficc.base.evidence import findings_in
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
