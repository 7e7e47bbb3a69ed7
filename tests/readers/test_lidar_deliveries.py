"""A campaign as it is delivered: a file a day, raw samples beside the means, and an instrument that may have moved."""

import pytest

from enficc.base.errors import InputError
from enficc.base.evidence import findings_in, tallies_in, totals_of
from enficc.pipeline.read_sources import read_sources
from enficc.plant.schema import Plant
from tests.readers.support import by_key, first_start, read
from tests.support import cli, plant_content

RAW = (
    "Timestamp\tPosition\tTemperature\t40m Radial Wind Speed (m/s)\t40m Wind Speed (m/s)\n"
    "2020/01/13 00:00:00.31\t90\t41.2\t2.31\t5.51\n2020/01/13 00:00:01.31\tV\t41.2\t0.11\t5.62\n"
)


def means(day=13, above="timezone=UTC-5"):
    header = "Timestamp (end of interval)\tExt Temp (°C)\t40m Wind Speed (m/s)\t40m Wind Speed Dispersion (m/s)"
    return f"{above}\n{header}\n2020/01/{day} 00:10\t25.5\t7.5\t0.5\n2020/01/{day} 00:20\t25.6\tNaN\tNaN\n"


def test_raw_samples_do_not_replace_the_means():
    (temperature, speed), evidence = read(means(), RAW)
    assert (temperature.values.tolist(), speed.values[0]) == ([25.5, 25.6], 7.5)
    assert by_key(evidence)["passed_over"].severity == "info"
    assert ".rtd" in by_key(evidence)["passed_over"].message
    with pytest.raises(InputError, match=r"10-minute means \(\.sta\)"):
        read(RAW)


def test_grib_is_to_be_downloaded_again():
    with pytest.raises(InputError, match="as NetCDF"):
        read(b"GRIB\x00\x01")


def test_a_plus_before_a_negative_offset_is_not_utc():
    assert first_start(read(means(above="timezone=UTC+-5"))[0][0]) == "2020-01-13 00:00"


@pytest.mark.parametrize(("point", "start"), [("beginning", "03:10"), ("end", "03:00")])
def test_a_zx_says_what_its_stamps_mark(point, start):
    data = (
        f"Time sync: UTC -5 hrs,Time stamps indicate the {point} of the averaging period,38m is a fixed reference\n"
        "Time and Date,Horizontal Wind Speed (m/s) at 99m\n13/01/2020 03:10:00,7.4\n13/01/2020 03:20:00,7.5\n"
    )
    assert first_start(read(data)[0][0]) == f"2020-01-13 {start}"


def test_daily_files_are_counted_in_one_line(tmp_path):
    days = [means(day) for day in (13, 14, 15)]
    (total,) = totals_of(tallies_in(read(*days)[1]))
    assert (total.count, total.first.day, total.last.day) == (3, 13, 15)
    (tmp_path / "lidar").mkdir()
    for number, content in enumerate(days):
        (tmp_path / "lidar" / f"{number}.sta").write_text(content, encoding="utf-8")
    (line,) = (line for line in cli("inspect", tmp_path / "lidar").out.splitlines() if "blank" in line)
    assert line.split()[-1] == "3"


@pytest.mark.parametrize(
    ("norths_deg", "codes"),
    [
        ((0, 0.0001, -0.0001), []),
        ((0, None, 0), []),
        ((0, 0, 0.1), ["source_moved"]),
        ((5, 5.0001, 5.0002), ["source_far_away"]),
    ],
)
def test_files_of_different_places_are_warned_of_once(norths_deg, codes):
    plant = Plant.model_validate(plant_content("wind") | {"series": {"site": ["13", "14", "15"]}})
    here, files = plant.location, {}
    for day, north_deg in enumerate(norths_deg, 13):
        fix = (0, 0) if north_deg is None else (here.latitude_deg + north_deg, -here.longitude_deg)
        files[str(day)] = means(day, "GPS Location=Lat:{:.6f}N, Long:{:.6f}W".format(*fix)).encode()
    _, evidence = read_sources(plant, files, lambda data: data)
    assert [finding.code for finding in findings_in(evidence) if finding.severity == "warning"] == codes
