"""What a mast's Task 43 file admits, on a synthetic mast whose true wind is known."""

import json
from dataclasses import replace

import pytest

from enficc.base.evidence import tallies_in
from enficc.plant.sources import Series
from enficc.readers.mast.iea43 import read_iea43
from enficc.screening.doubt import with_source
from enficc.screening.wind.recorded_faults import check_mast_records
from tests.readers.mast.test_mast_records import DATA, model, point, read_with
from tests.readers.support import by_key
from tests.screening.support import mast, sound_kwh_day

CERTIFICATE = {"slope": 0.046, "offset": 0.24}


def wired(column, height_m, logger, *certificates, **more):
    entry = point(column, height_m, "2000-01-01T00:00:00", sensor=[{"calibration": certificates}], **more)
    entry["logger_measurement_config"][0] |= logger
    return entry


def instruments_of(*points):
    return read_iea43(model(*points).encode(), "mast", "site")


def described(site, *points):
    return replace(site, plant=with_source(site.plant, "site", instruments=instruments_of(*points)))


def first_of(variable):
    return next(one for one in mast().channels["site"] if one.variable == variable)


def doubts_of(site):
    return check_mast_records(site.plant, site.channels, can_be_priced=True)


@pytest.mark.slow
def test_a_whole_mast_with_a_wrong_slope_is_priced_at_its_true_figure():
    speeds = [one for one in mast().channels["site"] if one.variable == "wind_speed"]
    names = [one.name for one in speeds]
    site = mast().changed("site", names, lambda one: one.with_values((one.values - 0.24) * 1.1 + 0.3))
    logger = {"slope": 0.0506, "offset": 0.3}
    result = described(site, *(wired(one.name, one.height_m, logger, CERTIFICATE) for one in speeds)).result()
    (doubt,) = [one for one in result.doubts if one.doubt_status == "open"]
    assert doubt.code == "calibration_differs"
    assert doubt.enficc_without_kwh_day == pytest.approx(sound_kwh_day(mast), rel=0.001)
    assert result.enficc_kwh_day > 1.1 * doubt.enficc_without_kwh_day


@pytest.mark.parametrize(
    ("logger", "certificates"),
    [
        ({"slope": 0.0459, "offset": 0.2554}, [{"slope": 0.04591, "offset": 0.25539}]),
        ({"slope": 0.1656, "offset": 0.864, "measurement_units_id": "km/h"}, [CERTIFICATE]),
        (CERTIFICATE, [CERTIFICATE, {"slope": 0.047, "offset": 0.2, "date_of_calibration": "2030-01-01"}]),
        (CERTIFICATE, [{"slope": 100, "measurement_type_id": "air_temperature"}]),
        ({}, [{"slope": 1.02, "offset": 0.1}]),
    ],
)
def test_a_logger_that_its_certificate_bears_out_leaves_no_trace(logger, certificates):
    assert instruments_of(wired("C1", 80, logger, *certificates)) == instruments_of(wired("C1", 80, logger))


def test_a_pyranometers_sensitivity_is_compared_too():
    ghi = {"measurement_type_id": "global_horizontal_irradiance"}
    (sensor,) = instruments_of(wired("G", 2, {"sensitivity": 9}, {"sensitivity": 10}, **ghi)).sensors
    assert sensor.certified.slope / sensor.logged_with.slope == pytest.approx(0.9)


@pytest.mark.parametrize(
    ("reference", "offset", "codes"),
    [("magnetic_north", 180, ["magnetic_north"]), ("magnetic_north", 171, []), ("true_north", 180, [])],
)
def test_a_vane_from_magnetic_north_unless_its_logger_adds_the_declination(reference, offset, codes):
    vane = first_of("wind_direction")
    boom = [{"orientation_reference_id": reference, "vane_dead_band_orientation_deg": 180}]
    entry = wired(vane.name, 78, {"offset": offset}, measurement_type_id="wind_direction", mounting_arrangement=boom)
    assert [one.code for one in doubts_of(described(mast(), entry))] == codes


def test_a_height_over_the_sea_is_doubted_on_land_only():
    lead = first_of("wind_speed")
    site = described(mast(), wired(lead.name, lead.height_m, {}, height_reference_id="mean_sea_level"))
    (doubt,) = doubts_of(replace(site, plant=with_source(site.plant, "site", elevation_m=30)))
    mended = next(one for one in doubt.remedy.mend(site.channels)["site"] if one.name == lead.name)
    assert (doubt.code, mended.height_m) == ("height_not_above_ground", lead.height_m - 30)
    assert doubts_of(replace(site, plant=with_source(site.plant, "site", elevation_m=0))) == []


def test_a_declared_reanalysis_does_not_rest_on_site_data():
    source = {"files": "a.csv", "instruments": {"modelled": "reanalysis"}}
    plant = mast().plant.model_copy(update={"series": Series(declared=source, rests_on_site_data=True)})
    (doubt,) = check_mast_records(plant, {}, can_be_priced=True)
    assert not doubt.remedy.plant.series.has_site_data


@pytest.mark.parametrize(
    ("date_to", "next_from", "kept"),
    [
        ("2020-01-02T13:00:00", None, [5, 6, 7]),
        ("2020-01-02T11:00:00", "2020-01-02T14:00:00", [5, 9, 10]),
        ("2020-01-02T11:59:00", "2020-01-02T12:00:00", [5, 6, 7, 8, 9, 10]),
        ("2020-01-02", None, [5, 6, 7, 8, 9, 10]),
    ],
)
def test_values_after_a_sensors_end_are_dropped_and_counted(date_to, next_from, kept):
    points = [wired("C1", 80, {"date_to": date_to}), *([point("C1", 80, next_from)] if next_from else [])]
    channels, evidence = read_with({"data": DATA, "mast": model(*points, offset_from_utc_hrs=0)}, instruments="mast")
    assert channels[0].values[channels[0].valid].tolist() == kept
    assert sum(tally.count for tally in tallies_in(evidence)) == 6 - len(kept)
    assert ("sensor_removed" in by_key(evidence)) == (len(kept) < 6)


@pytest.mark.parametrize(("station", "modelled"), [("reanalysis", True), ("Virtual Met Mast", True), ("lidar", False)])
def test_the_stations_type(station, modelled):
    content = json.loads(model(point("C1", 80)))
    content["measurement_location"][0]["measurement_station_type_id"] = station
    channels, _ = read_with({"data": DATA, "mast": json.dumps(content)}, instruments="mast")
    assert {bool(channel.modelled) for channel in channels} == {modelled}


def test_the_public_masts_records_admit_only_its_magnetic_vanes(shared):
    sensors = read_iea43((shared / "data/mast/iea43-data-model.json").read_bytes(), "mast", "site").sensors
    assert [one.column for one in sensors if one.certified or one.end or one.height_above] == []
    assert {one.column for one in sensors if one.from_magnetic_north} == {"Dir78mS", "Dir58mS", "Dir38mS"}
