"""Records that a lidar or a sodar built from few samples. The public files are counted apart from the reader."""

import io

import numpy as np
import polars as pl
import pytest

from enficc.base.evidence import tallies_in
from tests.readers.support import by_key, read

WINDCUBE = "Timestamp (end of interval)," + ",".join(
    f"{m}m Wind Speed (m/s),{m}m Wind Speed Dispersion (m/s),{m}m Wind Direction (°),{m}m Data Availability (%)"
    for m in (100, 200)
)
ZX = "Time and Date,Packets in Average at 99m,Wind Direction (deg) at 99m,Horizontal Wind Speed (m/s) at 99m"
TRITON = "Date and Time,80m Wind Direction,80m Wind Speed,80m Wind Vert,Quality (Station Height 80m),Turbu. Quality (Station Height 80m)\n,°,m/s,m/s,%,%"  # noqa: E501


def table(header, rows, day=13):
    stamps = (f"2020-01-{day} {n // 6 + 1:02}:{n % 6}0" for n in range(len(rows)))
    return "\n".join([header, *(f"{stamp},{row}" for stamp, row in zip(stamps, rows, strict=True))])


def windcube(low, high, day=13):
    return table(WINDCUBE, [f"7.5,0.5,80.5,{a},8.5,0.5,85.5,{b}" for a, b in zip(low, high, strict=True)], day)


def dropped(evidence, action="dropped"):
    return {t.channel: t.count for t in tallies_in(evidence) if (t.code, t.action) == ("low_quality", action)}


@pytest.mark.parametrize(
    ("header", "row", "ratings"),
    [
        (ZX, "{},80.5,7.5", (36, 29, 28, 1, 9999, 36)),
        (TRITON, "80.5,7.5,0.1,{},0", (99, 80, 79, 0, "", 95)),
        ("Fecha,Velocidad 100 m,Dirección 100 m,Disponibilidad 100 m (%)", "7.5,80.5,{}", (99, 80, 79, 0, "", 95)),
        ("Timestamp,WS_100m,WD_100m,Avail_100m", "7.5,80.5,{}", (1, 0.8, 0.79, 0, -999, 1)),
        ("Timestamp,Spd 100m,Dir 100m,Spd 100m Data Recovery", "7.5,80.5,{}%", (100, 80, 79.9, 0, "", 100)),
        ("Timestamp,Spd 100m,Dir 100m,Spd 100m Packets", "7.5,80.5,{}", (50, 40, 39, 0, "", 50)),
    ],
)  # fmt: skip
def test_speed_and_direction_under_the_threshold_are_dropped_and_counted(header, row, ratings):
    channels, evidence = read(table(header, [row.format(rating) for rating in ratings]))
    assert [channel.valid.tolist() for channel in channels] == [[True, True, False, False, True, True]] * 2
    assert dropped(evidence) == {channel.name: 2 for channel in channels}
    assert "our default, not a CREG rule" in by_key(evidence)["low_quality"].message


@pytest.mark.parametrize(
    "header",
    [
        "Timestamp,Spd 100m,Dir 100m,Quality 100m",
        "Timestamp,Spd 100m,Dir 100m,Availability 60m (%)",
        "Timestamp,Spd 100m,Dir 100m,Temp 100m availability (%)",
        "Timestamp,Spd 100m N,Spd 100m S,Availability 100m (%)",
    ],
)
def test_a_flag_or_the_rating_of_something_else_drops_nothing(header):
    channels, _ = read(table(header, ["7.5,7.6,0"] * 3))
    assert [channel.valid.all() for channel in channels] == [True, True]


def test_each_boom_goes_by_the_rating_that_names_it():
    header = "Timestamp,Spd 80m N [m/s],Spd 80m S [m/s],Spd 80m N availability,Spd 80m S availability"
    assert dropped(read(table(header, ["7.5,7.6,100,10"] * 3))[1]) == {"Spd 80m S [m/s]": 3}


def test_a_mapped_column_is_rated_at_its_written_height():
    columns = [{"name": "200m Wind Speed (m/s)", "variable": "wind_speed", "height_m": 100}]
    assert read(windcube([100, 100], [100, 5]), columns=columns)[0][0].valid.tolist() == [True, False]


def test_a_day_of_fog_is_not_taken_for_fractions():
    assert not any(channel.valid.any() for channel in read(windcube([1, 0], [0, 1]))[0])


def test_what_a_lower_threshold_keeps_is_reported():
    channels, evidence = read(windcube([100, 60, 10], [100] * 3), min_quality_pct=50, wanted=["wind_speed"])
    np.testing.assert_array_equal(channels[0].values, [7.5, 7.5, np.nan])
    assert dropped(evidence) == dropped(evidence, "kept") == {"100m Wind Speed (m/s)": 1}
    found = by_key(evidence)
    assert found["low_quality_kept"].fields["count"] == 1
    assert "our default" not in found["low_quality"].message
    assert all(channel.valid.all() for channel in read(windcube([0, 60], [0, 0]), min_quality_pct=0)[0])


@pytest.mark.parametrize(("emptied", "severity"), [(0, None), (2, "info"), (6, "warning")])
def test_only_records_lost_at_every_height_are_warned_of(emptied, severity):
    days = windcube([10] * emptied + [100] * (50 - emptied), [10] * 50), windcube([100] * 50, [10] * 50, day=14)
    found = by_key(read(*days)[1])
    assert (found["low_quality"].severity, found["low_quality"].fields["count"]) == ("info", 100 + emptied)
    assert getattr(found.get("low_quality_gaps"), "severity", None) == severity


@pytest.mark.parametrize(
    ("name", "separator", "skipped", "speed", "rating", "least"),
    [
        ("windcube-v2.sta", "\t", 41, "248m Wind Speed (m/s)", "248m Data Availability (%)", 80),
        ("zephir.csv", ";", 1, "Horizontal Wind Speed (m/s) at 117m", "Packets in Average at 117m", 0.8 * 36),
        ("triton-sodar.csv", ";", 2, "180m Wind Speed", "Quality (Station Height 180m)", 80),
    ],
)
def test_the_public_exports(shared, name, separator, skipped, speed, rating, least):
    data = (shared / "data/instruments" / name).read_bytes()
    header, *lines = (line.split(separator) for line in data.decode("latin-1").splitlines()[skipped:])
    pairs = "\n".join(f"{line[header.index(speed)]};{line[header.index(rating)]}" for line in lines).replace(",", ".")
    cells = pl.read_csv(io.StringIO("speed;rating\n" + pairs), separator=";", infer_schema=False)
    poor = cells.cast(pl.Float64, strict=False).filter(pl.col("speed") < 99, pl.col("rating") < least)
    assert dropped(read(data)[1])[speed] == poor.height > 10
