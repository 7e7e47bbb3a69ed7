"""Made-up files in the layouts of real ones. Each expected value comes with its file, not from our own output."""

from pathlib import Path

import numpy as np
import pytest

from enficc.base.errors import InputError
from enficc.base.evidence import findings_in, tallies_in
from tests.readers.support import by_key, first_start, read

FIELD = Path(__file__).parents[1] / "field"


def text_of(name):
    return (FIELD / name).read_bytes().decode("cp1252" if name.endswith(".sta") else "utf-8")


def of(channels, variable, height_m=None):
    (found,) = [one for one in channels if one.variable == variable and height_m in (None, one.height_m)]
    return found


@pytest.mark.parametrize(
    ("name", "variable", "height_m", "count", "mean", "start"),
    [
        ("earth-engine-era5-land.csv", "ghi", None, 48, 261.95, "2022-03-13 18:00"),
        ("windpro-status.txt", "wind_speed", 100, 18, 8.810, "2022-03-13 19:00"),
        ("windpro-disabled.txt", "wind_speed", 80, 18, 7.993, "2022-03-14 00:00"),
        ("clear-sky-first.csv", "ghi", None, 48, 254.94, "2022-03-14 00:00"),
        ("ammonit-albedometer.csv", "ghi", None, 24, 262.88, "2022-03-14 00:00"),
        ("cams.csv", "ghi", None, 24, 250.68, "2022-03-13 19:00"),
        ("kintech-atlas.wnd", "wind_speed", 80, 18, 8.028, "2022-03-13 19:00"),
        ("kintech-atlas.wnd", "wind_speed", 40, 18, 7.235, "2022-03-13 19:00"),
        ("windcube-v1.sta", "wind_speed", 80, 16, 8.741, "2022-03-14 00:00"),
    ],
)
def test_the_values_and_their_start(name, variable, height_m, count, mean, start):
    channels, evidence = read((FIELD / name).read_bytes())
    channel = of(channels, variable, height_m)
    assert (channel.valid.sum(), first_start(channel)) == (count, start)
    assert np.nanmean(channel.values) == pytest.approx(mean, abs=0.01)
    assert [finding.code for finding in findings_in(evidence) if finding.severity != "info"] == []


@pytest.mark.parametrize(
    ("name", "variable", "heights_m"),
    [
        ("heights-in-names.csv", "wind_speed", [80, 40, 60, 10.06]),
        ("earth-engine-era5-land.csv", "wind_speed", [10]),
        ("kintech-atlas.wnd", "wind_direction", [78]),
        ("windcube-v1.sta", "wind_speed", [40, 80]),
        ("windcube-v1.sta", "temp_air", []),
    ],
)
def test_heights(name, variable, heights_m):
    assert [one.height_m for one in read(text_of(name))[0] if one.variable == variable] == heights_m


@pytest.mark.parametrize(
    ("name", "model"),
    [("earth-engine-era5-land.csv", "era5"), ("wind-toolkit-data-timezone.csv", "wind-toolkit"), ("cams.csv", "cams")],
)
def test_a_models_file_is_known_as_one(name, model):
    assert {span.format for one in read(text_of(name))[0] for span in one.modelled} == {model}


@pytest.mark.parametrize("name", ["windpro-status.txt", "kintech-atlas.wnd", "windcube-v1.sta", "day-of-year.csv"])
def test_a_measured_file_is_not(name):
    assert not any(one.modelled for one in read(text_of(name))[0])


@pytest.mark.parametrize(("zone", "start"), [("0", "2022-03-13 19:00"), ("-4", "2022-03-13 23:00")])
def test_the_wind_toolkit_is_on_its_datas_zone(zone, start):
    text = text_of("wind-toolkit-data-timezone.csv").replace("Data Timezone,0", f"Data Timezone,{zone}")
    assert first_start(read(text)[0][0]) == start


def test_the_wind_toolkit_is_known_without_its_first_line():
    assert read(text_of("wind-toolkit-data-timezone.csv").partition("\n")[2])[0][0].modelled


def test_windpro_gives_its_offset_in_minutes():
    channels, evidence = read(text_of("windpro-offset.txt"))
    assert first_start(channels[0]) == "2022-03-13 23:00"
    assert {finding.severity for finding in findings_in(evidence)} == {"info"}


def test_windpros_data_status_drops_its_column_and_its_sample_status_the_height():
    text = text_of("windpro-status.txt")
    channels, evidence = read(text)
    assert [one.valid.sum() for one in channels] == [18, 24]
    assert [(tally.code, tally.count) for tally in tallies_in(evidence)] == [("status_code", 6)]
    assert [one.valid.sum() for one in read(text.upper())[0]] == [18, 24]
    assert [one.valid.sum() for one in read(text.replace("\t0\t1\t0\t0", "\t2\t0\t0\t0"))[0]] == [18, 18]
    assert [one.valid.sum() for one in read(text.replace("\t0\t1\t0\t0", "\t0\t0\t0\t1"))[0]] == [24, 24]


def test_windpro_tells_its_booms_and_its_heights_apart():
    levels = ["100.0m", "100.0m_B", "10.0m"]
    header = [f"MeanWindSpeedUID_{level}|Mean wind speed\tSampleStatus_{level}" for level in levels]
    rows = ["0\t7\t1\t7\t0\t7\t0", "0\t7\t0\t7\t1\t7\t0", "0\t7\t0\t7\t0\t7\t4", "1\t7\t0\t7\t0\t7\t0"]
    text = "\t".join(["TimeStamp", "TimeStampStatus", *header]) + "\n"
    text += "".join(f"2022-03-14 0{hour}:00\t{row}\n" for hour, row in enumerate(rows))
    assert [np.flatnonzero(one.valid).tolist() for one in read(text)[0]] == [[1, 2], [0, 2], [0, 1]]


def test_windpros_mark_for_a_gap_and_its_pattern_of_dates():
    text = text_of("windpro-disabled.txt").replace("8,14", "-9,99999993381581E+36").replace("14.03.", "04.03.")
    speed = read(text)[0][0]
    assert (speed.valid.sum(), first_start(speed)) == (17, "2022-03-04 00:00")


@pytest.mark.parametrize(
    ("description", "is_modelled"),
    [("EMD-WRF Europe+ N11.9", True), ("MERRA2_N12.000_W072.500", True), ("Torre, compared with ERA5", False)],
)
def test_a_reanalysis_that_went_through_windpro_is_known_by_its_description(description, is_modelled):
    channels, evidence = read(text_of("windpro-status.txt").replace("Torre Inventada", description))
    assert bool(channels[0].modelled) == ("model_in_title" in by_key(evidence)) == is_modelled


def test_earth_engines_running_total_its_point_and_its_index_alone():
    lines = ["system:index,surface_solar_radiation_downwards,temperature_2m,.geo"]
    point = '"{""type"":""Point"",""coordinates"":[-73.7,9.8]}"'
    total = 0
    for hour in range(1, 24):
        total += 1_800_000 * (12 <= hour <= 22)
        lines.append(f"20220314T{hour:02}_0,{total},28.5,{point}")
    channels, _ = read("\n".join(lines))
    ghi = of(channels, "ghi")
    assert (first_start(ghi), np.nanmax(ghi.values), np.nansum(ghi.values)) == ("2022-03-13 19:00", 500, 5500)
    assert of(channels, "temp_air").values[0] == 28.5


def test_earth_engines_region_counts_milliseconds():
    rows = [f"20220314T0{n},-72.1,11.9,{1647216000000 + n * 3600000},-3,-4" for n in range(4)]
    header = "id,longitude,latitude,time,u_component_of_wind_100m,v_component_of_wind_100m"
    speed = read("\n".join([header, *rows]))[0][0]
    assert (first_start(speed), speed.height_m, speed.values[0]) == ("2022-03-13 19:00", 100, 5)
    assert speed.modelled


def test_cams_gives_the_energy_of_its_interval_however_short():
    rows = [f"2022-03-14T17:{n:02}:00.0/2022-03-14T17:{n + 15}:00.0;300.0;250.0;200.0;190.0;1.0" for n in (0, 15, 30)]
    (ghi,), _ = read("\n".join(["# Observation period;TOA;Clear sky GHI;GHI;GHI no corr;Reliability", *rows]))
    assert (first_start(ghi), ghi.values.tolist()) == ("2022-03-14 12:00", [800] * 3)


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("cams.csv", "Universal time (UT)", "True solar time (TST)", "true solar time"),
        ("cams.csv", "GHI;GHI;Reliability", "GHI;Clear sky BHI;Clear sky DHI", "under a clear sky"),
        ("windcube-v1.sta", "\t40\t80", "\t40", "2 levels"),
    ],
)
def test_what_cannot_serve_is_refused_with_its_cause(name, old, new, words):
    with pytest.raises(InputError, match=words):
        read(text_of(name).replace(old, new))


def test_kintechs_settings_beat_its_names():
    text = text_of("kintech-atlas.wnd").replace("F1_WS_80_0_CUP", "Top").replace("UTC+00:00:00", "UTC-04:00:00")
    speed = read(text)[0][0]
    assert (speed.name, speed.height_m, first_start(speed)) == ("Top", 80, "2022-03-13 23:00")


@pytest.mark.parametrize("params", ["Pira 2;Pira 1", "Pira 1;Pira 2"])
def test_ammonits_albedo_names_its_pair_in_either_order(params):
    channels, _ = read(text_of("ammonit-albedometer.csv").replace("Pira 2;Pira 1", params))
    assert of(channels, "ghi").name == "Pira 1;solar_irradiance;Avg"


@pytest.mark.parametrize("name", ["day-of-year.csv", "midc-zone-as-time-header.csv"])
@pytest.mark.parametrize(("zone", "start"), [("EST", "2022-03-14 10:00"), ("MST", "2022-03-14 12:00")])
def test_a_clock_headed_by_its_zone(name, zone, start):
    ghi = of(read(text_of(name).replace("EST", zone))[0], "ghi")
    assert (len(ghi.values), set(ghi.step_s), first_start(ghi)) == (18, {600}, start)


def test_a_column_for_each_hour_under_a_title():
    (ghi,), _ = read(text_of("hour-columns-under-a-title.csv"))
    assert (ghi.variable, ghi.valid.sum(), first_start(ghi)) == ("ghi", 120, "2022-03-14 00:00")
    assert ghi.values[[6, 12, 30]].tolist() == [112.6, 826.7, 126.7]


def test_u_and_v_in_two_files():
    (speed, direction), _ = read(*(path.read_bytes() for path in sorted((FIELD / "components-apart").iterdir())))
    assert speed.height_m == 100
    assert bool(speed.modelled)
    assert speed.values.mean() == pytest.approx(7.652, abs=0.01)
    assert 60 < direction.values.mean() < 90


def test_u_and_v_beside_a_speed_give_its_direction():
    channels, _ = read(text_of("speed-beside-components.csv"))
    assert of(channels, "wind_speed").name == "ws_100m"
    assert of(channels, "wind_direction", 100).values[0] == 90


@pytest.mark.parametrize(("other", "is_era5"), [("wind_speed", True), ("Spd80m", False)])
def test_era5s_bands_beside_a_scripts_own_column_or_a_masts(other, is_era5):
    header = f"time,surface_solar_radiation_downwards_hourly,u_component_of_wind_10m,v_component_of_wind_10m,{other}"
    channels, _ = read("\n".join([header, *(f"2022-03-14 {hour}:00,1800000,-3,-4,5" for hour in (17, 18))]))
    assert bool(of(channels, "wind_speed").modelled) == is_era5


def test_era5s_radiation_ends_at_a_stamp_called_time_start():
    rows = [f'"Mar 14, 2022 {hour}:00",1800000' for hour in (17, 18)]
    (ghi,), _ = read("\n".join(["system:time_start,surface_solar_radiation_downwards_hourly", *rows]))
    assert (first_start(ghi), ghi.values[0]) == ("2022-03-14 11:00", 500)


def test_in_any_table_the_datas_zone_beats_the_sites():
    text = "Site Timezone,-5\nData Timezone,0\ntime,WS80\n2022-03-14 10:00,7\n2022-03-14 11:00,7\n"
    assert first_start(read(text)[0][0]) == "2022-03-14 05:00"


def test_blanks_split_cells_that_hold_commas_only_where_nothing_else_does():
    assert read(text_of("windpro-disabled.txt").replace(";", "\t"))[0][0].valid.sum() == 18
    assert read("DateTime WS80 WD78\n2022-03-14,00:10 8,26 80,5\n2022-03-14,00:20 9,22 81,5\n")[0][0].values[0] == 8.26
