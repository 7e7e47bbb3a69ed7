"""Several tables in one file, one archive or one folder."""

from pathlib import Path

import pytest

from enficc.base import files, limits
from enficc.base.errors import InputError
from tests.readers.saved_forms import as_xlsx
from tests.readers.support import by_key, first_start, read, zipped


def hours(header, row, day=2):
    return f"time,{header}\n" + "".join(f"2020-01-{day:02} {hour}:00,{row}\n" for hour in (10, 11, 12))


DAILY = "time,speed,direction,temp\n" + "".join(f"2020-01-0{day},1,2,3\n" for day in (1, 2, 3))
SPEEDS = hours("speed", 7)


@pytest.mark.parametrize("save", [str, lambda text: as_xlsx([line.split(",") for line in text.splitlines()])])
def test_each_section_goes_by_its_own_header_and_clock(save):
    first = "Time zone: UTC\n" + hours("speed,direction", "7,90")
    text = f"{first}\n{hours('direction,speed', '80,8', 3)}Time zone: UTC-5\n{hours('speed,direction', '9,70', 4)}"
    (speed, direction), _ = read(save(text))
    assert (speed.values[::3].tolist(), direction.values[::3].tolist()) == ([7, 8, 9], [90, 80, 70])
    assert (speed.start_s[::3] // 3600 % 24).tolist() == [5, 5, 10]


@pytest.mark.parametrize(
    "text", [f"{DAILY}\n{SPEEDS}", f"{SPEEDS}\n{DAILY}", SPEEDS + DAILY.replace("2020-01-0", "4383")]
)
def test_a_daily_section_is_passed_over_wherever_it_stands(text):
    (speed,), evidence = read(text)
    assert speed.values.tolist() == [7, 7, 7]
    assert "daily" in by_key(evidence)["passed_over"].message


def test_an_error_in_a_later_section_names_its_line_in_the_file():
    with pytest.raises(InputError) as refusal:
        read(SPEEDS + "\n" + hours("temp", 20).replace("01-02 11", "01-32 11"))
    assert refusal.value.fields["line"] == 8


def test_two_stations_one_under_another_are_refused():
    with pytest.raises(InputError, match="Keep one of them"):
        read(f"North mast\n{SPEEDS}\nSouth mast\n{hours('speed', 9)}")


def test_too_many_sections_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "SECTIONS", 2)
    with pytest.raises(InputError, match="over 2 tables"):
        read(SPEEDS + hours("temp", 20) + hours("ghi", 500))


def test_a_long_block_of_settings_under_the_table():
    settings = "".join(f"[A{n}]\nlabel=channel number {n}\nslope=0.0{n}\n" for n in range(200))
    text = (
        hours("Top;wind_speed;Avg", 7)
        + f"\n[System]\ntimezone=UTC-03:00\n{settings}[Top;wind_speed]\nsensor_height=99\n"
    )
    (speed,), _ = read(text.replace(",", "\t"))
    assert (first_start(speed), speed.height_m) == ("2020-01-02 08:00", 99)


@pytest.mark.parametrize(
    ("member", "severity"),
    [
        (DAILY, "info"),
        (hours("ghi", 500), "info"),
        ("Thank you.", "info"),
        (b"GRIB", "warning"),
        (hours("x", 1), "warning"),
    ],
)
def test_a_member_that_gives_nothing_is_named_and_refuses_nothing(member, severity):
    (speed,), evidence = read(zipped(a=member, b=SPEEDS), wanted=["wind_speed"])
    (said,) = (finding for finding in by_key(evidence).values() if finding.code == "passed_over")
    assert len(speed.values) == 3
    assert said.severity == severity
    assert "file-1/a" in said.message


def test_a_member_of_the_series_with_a_mistyped_stamp_still_refuses():
    with pytest.raises(InputError, match="file-1/a, line 3"):
        read(zipped(a=SPEEDS.replace("01-02 11", "01-32 11"), b=hours("speed", 7, 3)))


def test_a_file_of_other_weather_is_passed_over_unless_it_is_all_there_is():
    assert len(read(hours("ghi", 500), SPEEDS, wanted=["wind_speed"])[0]) == 1
    with pytest.raises(InputError, match="no column is named as wind_speed"):
        read(hours("ghi", 500), wanted=["wind_speed"])


def test_a_pattern_finds_names_in_either_case():
    for name in ("a.csv", "B.CSV", "c.txt"):
        Path(name).touch()
    assert [name for name, _ in files.expand("*.csv", files.absolute("*.csv"))] == ["a.csv", "B.CSV"]
