"""The series steps on small tables. Expected values are worked out by hand."""

from datetime import datetime

import numpy as np
import pandera.errors
import polars as pl
import pytest

from enficc.base.channels import Channel, to_seconds
from enficc.base.evidence import findings_in, tallies_in
from enficc.plant.masts import Target
from enficc.plant.series_settings import SeriesSettings
from enficc.plant.sources import Source
from enficc.schemas.stage_tables import LongTermSeries
from enficc.schemas.weather_rules import WeatherRules
from enficc.series.extrapolation import Pairing
from enficc.series.hourly import to_hourly
from enficc.series.mast import choose_sensors
from enficc.series.value_checks import ValueChecks
from tests.readers.support import read
from tests.support import EL_PASO, TIME, counts, current, decade, run_on, site_year

NAN, SETTINGS = np.nan, SeriesSettings()


def channel(variable, values, minutes=10, name=None, height_m=None, start=datetime(2020, 3, 1)):
    step_s = np.full(len(values), 60 * minutes)
    return Channel(
        name or variable,
        variable,
        to_seconds(start) + np.cumsum(step_s) - step_s,
        step_s,
        np.array(values, dtype=float),
        height_m,
    )


def checked(*channels, on_site=True, faults=()):
    kept, evidence = ValueChecks(Source(name="mast", faults=list(faults)), on_site, EL_PASO, SETTINGS).apply(
        list(channels)
    )
    return kept, {(tally.channel, tally.code): tally.count for tally in tallies_in(evidence)}


def hourly(one):
    return to_hourly({one.variable: one}, 2 / 3)[0].to_series(1).to_list()


def test_ranges():
    kept, tallies = checked(
        channel("wind_speed", [-0.1, 0, 60, 60.1]),
        channel("wind_direction", [0, 360, 361]),
        channel("temp_air", [55, 56]),
    )
    np.testing.assert_equal(kept[0].values, [NAN, 0, 60, NAN])
    assert tallies == {
        ("wind_speed", "out_of_range"): 2,
        ("wind_direction", "out_of_range"): 1,
        ("temp_air", "out_of_range"): 1,
    }


def test_ghi_by_night_and_by_day():
    values = [-21, -20, 40, 101, 0, 0, 60, 300, 500, 700, 800, 2500]
    kept, tallies = checked(channel("ghi", values, 60))
    np.testing.assert_equal(kept[0].values, [NAN, 0, 0, NAN, 0, 0, 60, 300, 500, 700, 800, NAN])
    assert tallies == {("ghi", "out_of_range"): 3, ("ghi", "negative_ghi"): 1, ("ghi", "sun_down"): 1}


def test_a_day_of_zero_ghi_is_missing():
    lit = [0] * 8 + [300, 500, 600, 700, 650, 550, 400, 200] + [0] * 8
    kept, tallies = checked(channel("ghi", lit + [0] * 24 + lit, 60))
    assert (tallies, np.flatnonzero(~kept[0].valid).tolist()) == ({("ghi", "dark_day"): 24}, list(range(24, 48)))


def test_a_lone_spike_goes_and_a_step_stays():
    pressure = channel("pressure", [950, 950, 592, 951, 951, 900, 900])
    assert checked(pressure)[1] == {("pressure", "spike"): 1}
    assert checked(pressure, on_site=False)[1] == {}


@pytest.mark.parametrize(
    ("variable", "samples", "stuck"),
    [("wind_speed", 35, 0), ("wind_speed", 36, 36), ("temp_air", 143, 0), ("temp_air", 144, 144), ("pressure", 900, 0)],
)
def test_stuck_sensors(variable, samples, stuck):
    level = 950 if variable == "pressure" else 8
    assert sum(checked(channel(variable, [level + 1] + [level] * samples + [level + 1]))[1].values()) == stuck


@pytest.mark.parametrize(("other_m_s", "stuck"), [(0.5, {}), (7, {("a", "stuck"): 48, ("vane", "stuck"): 48})])
def test_a_calm_that_another_anemometer_confirms_is_kept(other_m_s, stuck):
    other = channel("wind_speed", other_m_s + np.arange(48) % 2 / 10, name="b")
    assert (
        checked(channel("wind_speed", [0.2] * 48, name="a"), other, channel("wind_direction", [10] * 48, name="vane"))[
            1
        ]
        == stuck
    )


def test_listed_faults_by_header_variable_or_whole_day():
    faults = [
        {"sensor": "Spd80", "start": "2020-03-01 00:15", "end": "2020-03-01 00:30"},
        {"sensor": "temp_air", "start": "2020-03-01", "end": "2020-03-01"},
    ]
    speeds = [channel("wind_speed", range(1, 7), name=name) for name in ("Spd80mN", "Spd60mN")]
    _, tallies = checked(*speeds, channel("temp_air", 20 + np.arange(30) % 5, 60), faults=faults)
    assert tallies == {("Spd80mN", "listed_fault"): 3, ("temp_air", "listed_fault"): 24}


def test_an_hour_needs_four_of_six():
    assert hourly(channel("wind_speed", [1, 2, 3, 6, NAN, NAN, 1, 2, 3, NAN, NAN, NAN])) == [3, None]


def test_directions_are_averaged_as_vectors():
    assert hourly(channel("wind_direction", [350, 10] * 3 + [0, 180] * 3 + [80, 100] * 3)) == [0, None, 90]


@pytest.mark.parametrize("minutes", [1, 2, 5, 7, 10, 15, 20, 30, 45, 60])
def test_any_step_gives_every_hour(minutes):
    assert hourly(channel("wind_speed", [5] * (1440 // minutes), minutes))[:23] == pytest.approx([5] * 23)


@pytest.mark.parametrize("label", ["start", "end"])
def test_a_step_that_changes_within_the_record(label):
    minutes = np.repeat([10, 60, 1, 30], [36, 24, 180, 20])
    edges = np.datetime64("2020-03-01T00:00") + np.concatenate([[0], np.cumsum(minutes)])
    hour = (edges[:-1] - edges[0]).astype(int) // 60
    rows = zip(edges[:-1] if label == "start" else edges[1:], hour, strict=True)
    (speed,), _ = read("time,speed (m/s)\n" + "\n".join(f"{stamp},{value / 4}" for stamp, value in rows), label=label)
    assert hourly(speed) == pytest.approx(np.arange(43) / 4)


def at_hub(*channels, **source):
    mast, evidence = choose_sensors(list(channels), Source(name="mast", **source), SETTINGS, 100)
    lifted, findings = mast.at_hub(Target("mast", None, (), 100, 0))
    return lifted, evidence + findings


def test_the_other_boom_then_the_height_below_stand_in():
    top = 5 + np.arange(300) % 7
    north, south = top.astype(float), top + 0.01
    north[:20], south[10:20] = NAN, NAN
    heights = [("north", north, 80), ("south", south, 80), ("low", top * 0.5**0.2, 40)]
    lifted, evidence = at_hub(
        *(channel("wind_speed", values, name=name, height_m=height) for name, values, height in heights)
    )
    assert lifted["wind_speed"].values == pytest.approx((top + 0.01 * (np.arange(300) < 10)) * 1.25**0.2, rel=1e-4)
    assert {tally.channel: tally.count for tally in tallies_in(evidence)} == {"south": 10, "low": 10}


def test_a_dead_vane_is_replaced_by_another_less_its_misalignment():
    vanes = [
        channel("wind_direction", [350, 355, NAN], name="top", height_m=78),
        channel("wind_direction", [10, 15, 25], name="low", height_m=38),
    ]
    assert at_hub(*vanes)[0]["wind_direction"].values == pytest.approx([350, 355, 5])


def test_one_height_takes_the_given_exponent_or_ours_with_a_warning():
    speed = channel("wind_speed", [5], height_m=50)
    lifted, evidence = at_hub(speed)
    assert (lifted["wind_speed"].values[0], findings_in(evidence)[0].severity) == (
        pytest.approx(5 * 2**0.14),
        "warning",
    )
    assert at_hub(speed, shear_exponent=0.2)[0]["wind_speed"].values[0] == pytest.approx(5 * 2**0.2)


def test_temperature_and_pressure_at_the_hub():
    lifted, _ = at_hub(channel("temp_air", [15]), channel("pressure", [1013.25]))
    assert (lifted["temp_air"].values[0], lifted["pressure"].values[0]) == pytest.approx(
        (15 - 0.637, 1001.53), abs=0.01
    )


def test_each_extrapolation_method_recovers_its_own_kind_of_relation():
    generator = np.random.default_rng(0)
    x, sector = generator.uniform(2, 14, 6000), generator.uniform(0, 360, 6000)
    noisy = 1.2 * x + generator.normal(0, 2, 6000)
    ratio, squares = (
        Pairing("wind_speed", noisy, x).predict(method)[0] for method in ("variance_ratio", "least_squares")
    )
    assert (ratio.mean(), ratio.std()) == pytest.approx((noisy.mean(), noisy.std()))
    assert squares == pytest.approx(np.polyval(np.polyfit(x, noisy, 1), x))
    assert Pairing("wind_speed", x**2, x).predict("quantile_mapping")[0] == pytest.approx(x**2, abs=1)
    by_sector = x * np.where((sector > 75) & (sector < 105), 1.3, 1)
    assert Pairing("wind_speed", by_sector, x, sector).predict("sector_variance_ratio")[0] == pytest.approx(by_sector)


def test_ghi_is_fitted_and_predicted_on_lit_hours_and_direction_is_turned():
    ghi = Pairing("ghi", np.array([5, 150, 250, NAN, NAN]), np.array([0.0, 100, 200, 300, 0]))
    assert ghi.predict("variance_ratio")[0] == pytest.approx([0, 150, 250, 350, 0])
    direction = Pairing("wind_direction", np.array([5, 15, NAN]), np.array([355.0, 5, 352]))
    assert direction.predict("variance_ratio")[0][2] == pytest.approx(2)


@pytest.mark.slow
def test_last_gaps():
    whole, noon = decade("wind").site, datetime(2015, 5, 5, 12)
    short, long = (
        TIME.is_between(noon, noon.replace(hour=14)),
        TIME.is_between(datetime(2016, 5, 5), datetime(2016, 5, 6, 23)),
    )
    result = run_on("wind", secondary=whole.filter(~short & ~long)).json
    assert (counts(result)["wind_speed", "interpolated"], counts(result)["wind_speed", "neighbouring_days"]) == (3, 48)
    speed = dict(current("hourly").select("time", "wind_speed_m_s").rows())
    assert speed[noon.replace(hour=13)] == pytest.approx(
        (speed[noon.replace(hour=11)] + speed[noon.replace(hour=15)]) / 2
    )
    assert speed[datetime(2016, 5, 6, 9)] == pytest.approx(
        (speed[datetime(2016, 5, 4, 9)] + speed[datetime(2016, 5, 7, 9)]) / 2
    )
    assert (
        run_on("wind", secondary=whole.filter(~long & (datetime(2016, 5, 7) != TIME))).json["findings"][0]["code"]
        == "gap_too_long"
    )
    assert (
        run_on("wind", secondary=whole.filter(pl.int_range(pl.len()) % 90 != 50)).json["findings"][0]["code"]
        == "too_many_gaps"
    )


@pytest.mark.slow
def test_each_mast_and_hub_height_gets_its_own_series():
    masts = []
    for name, factor, longitude in (("T1", 1.0, -72.001), ("T2", 0.9, -71.985)):
        site_year("wind").with_columns(pl.col("wind_speed_m_s") * factor).write_parquet(f"{name}.parquet")
        masts.append(
            {
                "name": name,
                "files": f"{name}.parquet",
                "latitude_deg": 12.205,
                "longitude_deg": longitude,
                "height_m": 100,
                "shear_exponent": 0.2,
            }
        )
    result = run_on("wind", case="wind-mixed", secondary=decade("wind").secondary, series={"site": masts}).json
    hourly_table = current("hourly")
    means = dict(hourly_table.group_by("series").agg(pl.col("wind_speed_m_s").mean()).rows())
    assert [means[name] / means["T1"] for name in ("T2 at 100 m", "T2 at 120 m")] == pytest.approx(
        [0.9, 0.9 * 1.2**0.2], rel=1e-3
    )
    assert hourly_table["energy_kwh"].sum() == pytest.approx(sum(month["energy_kwh"] for month in result["monthly"]))


@pytest.mark.parametrize(
    "spoil",
    [
        lambda frame: frame.with_columns(temp_air_c=70.0),
        lambda frame: frame.with_columns(ghi_w_m2=pl.when(TIME.dt.hour() > 0).then("ghi_w_m2")),
        lambda frame: frame.with_columns(ghi_w_m2=pl.col("ghi_w_m2") + 5),
        lambda frame: frame.with_columns(ghi_w_m2=0.0),
        lambda frame: frame.with_columns(origin=pl.lit("filled")),
        lambda frame: frame.reverse(),
        lambda frame: pl.concat([frame.head(1), frame]),
        lambda frame: frame.filter(TIME.dt.day() != 3),
    ],
    ids=["range", "null", "light at night", "no light", "too many filled", "order", "repeat", "gap"],
)
def test_the_schemas_between_stages_catch_a_bad_table(spoil):
    good = site_year("solar").with_columns(origin=pl.lit("measured"), temp_air_origin=pl.lit("measured"))
    good = LongTermSeries.from_columns(good.with_columns(series=pl.lit("")))
    schema = LongTermSeries.under(WeatherRules(EL_PASO))
    schema.validate(good)
    with pytest.raises(pandera.errors.SchemaError):
        schema.validate(spoil(good))


def test_instants_are_centred_on_their_hour():
    # At 11:00, 12:00 and 13:00. The hour from 11:00 to 12:00 lies between the first two.
    instants = channel("ghi", [600, 800, 700], 60, start=datetime(2020, 3, 1, 10, 30))
    frame = to_hourly({"ghi": instants}, 2 / 3)[0]
    assert list(zip(frame["time"].dt.hour(), frame["ghi_w_m2"], strict=True)) == [(11, 700), (12, 750), (13, 700)]


def test_a_sensor_that_was_moved_still_leaves_a_shear():
    top, first_half = 5.0 + np.arange(400) % 7, np.arange(400) < 190
    heights = [
        (80, top),
        (60, np.where(first_half, top * 0.75**0.2, NAN)),
        (40, np.where(first_half, NAN, top * 0.5**0.2)),
    ]
    levels = [channel("wind_speed", values, name=f"{height}", height_m=height) for height, values in heights]
    assert choose_sensors(levels, Source(name="mast"), SETTINGS, 100)[0].fitted_shear == pytest.approx(0.2)


@pytest.mark.parametrize(("impossible", "key"), [(0, "many_values_dropped.listed"), (10, "many_values_dropped")])
def test_a_long_listed_fault_is_not_laid_to_the_value_checks(impossible, key):
    source = Source(name="station", faults=[{"start": "2020-03-01", "end": "2020-03-01"}])
    values = [*(20 + np.arange(100 - impossible) % 5), *[99] * impossible]
    _, evidence = ValueChecks(source, True, EL_PASO, SETTINGS).apply([channel("temp_air", values, 60)])
    assert [(found.key, round(100 * found.fields["value"])) for found in findings_in(evidence)] == [
        (key, 24 + impossible)
    ]
