"""Every hint about a clock gives the keys to write, and writing them cures it."""

import re
from datetime import datetime
from pathlib import Path

import numpy as np
import polars as pl
import pytest
import yaml

from enficc.base.channels import HOUR_S, Stamping
from enficc.physics.sun import Site
from enficc.pipeline.plant_checks import check_plausibility
from enficc.plant.sources import Source
from enficc.screening.solar.clock import check_clock
from enficc.series.clock_cure import keys_that_move
from tests.screening.support import station
from tests.support import TIME, cli, decade, reference_plant, run, site_year, write_plant


def later(frame, hours):
    return frame.with_columns(TIME + pl.duration(minutes=round(60 * hours)))


def keys_in(text):
    """As a user would copy them."""
    return yaml.safe_load("\n".join(re.findall(r"`((?:utc_offset_h|label): [^`]+)`", text)))


def said(result, code):
    return [finding["message"] for finding in result["findings"] if finding["code"] == code]


def with_keys(path, **keys_by_source):
    content = yaml.safe_load(path.read_text())
    for basis, keys in keys_by_source.items():
        given = content["series"][basis]
        content["series"][basis] = (given if isinstance(given, dict) else {"files": given}) | keys
    cured = Path("cured.yaml")
    cured.write_text(yaml.safe_dump(content))
    return cured


@pytest.mark.parametrize(
    ("offset_h", "label", "step_s", "move_h", "keys"),
    [
        (-5, "start", 3600, -5, {"utc_offset_h": 0}),
        (-5, "start", 3600, -6, {"utc_offset_h": 0, "label": "end"}),
        (-5, "start", 3600, -1, {"label": "end"}),
        (-5, "start", 600, -1, {"utc_offset_h": -4}),
        (-5, "start", 3600, 2, {"utc_offset_h": -7}),
        (0, "end", 3600, 5, {"utc_offset_h": -5}),
        (-5, "middle", 3600, 0.5, {"label": "start"}),
        (-5, "start", 3600, 9, None),
    ],
)
def test_the_keys_depend_on_how_the_file_was_read(offset_h, label, step_s, move_h, keys):
    read = Stamping("file", offset_h, label, step_s, 0, 0)
    assert keys_in(" ".join(keys_that_move(read, move_h * HOUR_S, -5))) == keys


@pytest.mark.parametrize(("hours", "given"), [(5, {}), (1, {}), (6, {}), (-3, {}), (0, {"utc_offset_h": 0})])
def test_what_inspect_hints_puts_the_file_back_on_the_sun(hours, given):
    later(site_year("solar"), hours).write_parquet("station.parquet")

    def inspected(keys):
        return cli("inspect", "station.parquet", "--json", *(f"--set={key}: {one}" for key, one in keys.items())).json

    [hint] = said(inspected(given), "clock_shift")
    cured = inspected(given | keys_in(hint))
    assert said(cured, "clock_shift") == []
    assert cured["start"].startswith("2019-01-01T00:00")


@pytest.mark.slow
def test_half_an_hour_all_through_is_one_doubt_and_its_cure_gives_the_figure_that_it_priced():
    path = write_plant("solar", secondary=decade("solar").secondary)
    path = with_keys(path, secondary={"label": "middle"})
    result = run(path).json
    [hint] = said(result, "clock_shift")
    assert keys_in(hint) == {"label": "start"}
    cured = run(with_keys(path, secondary=keys_in(hint))).json
    assert said(cured, "clock_shift") == []
    assert cured["enficc_kwh_day"] == result["doubts"][0]["enficc_without_kwh_day"]


def test_a_file_with_keys_of_its_own_is_named():
    later(decade("solar").secondary, 5).write_parquet("utc.parquet")
    source = {"files": [{"path": "utc.parquet", "utc_offset_h": -5}]}
    [hint] = said(run(write_plant("solar", series={"secondary": source})).json, "clock_shift")
    assert "`utc_offset_h: 0` beside the `path` of utc.parquet" in hint


@pytest.mark.slow
def test_a_period_on_another_clock_is_cured_in_a_file_of_its_own():
    whole, summer = decade("solar").secondary, TIME.is_between(datetime(2016, 4, 1), datetime(2016, 10, 1), "left")
    whole.filter(~summer).write_parquet("rest.parquet")
    later(whole.filter(summer), 1).write_parquet("summer.parquet")

    def hints(keys):
        source = {"files": ["rest.parquet", {"path": "summer.parquet", **keys}]}
        return said(run(write_plant("solar", series={"secondary": source})).json, "clock_shift")

    [hint] = hints({})
    assert "2016-04" in hint
    assert hints(keys_in(hint)) == []


def test_summer_time_is_not_taken_for_half_an_hour_all_through():
    ghi = station().sensor("secondary", "ghi")
    in_summer = ghi.start_s / 86_400 % 365.25 // 183 == 1
    shifted = ghi.with_values(np.where(in_summer, np.roll(ghi.values, 1), ghi.values))
    found = check_clock(shifted, station().plant.site, Source(name="secondary"))
    assert {(doubt.key, doubt.fields["value"]) for doubt in found} == {("clock_shift.late_for_a_time", 1)}


def test_half_an_hour_is_not_judged_at_a_guessed_longitude():
    site = station().plant.site
    guessed = Site(site.latitude_deg, site.longitude_deg + 6, 0, -5)
    ghi, source = station().sensor("secondary", "ghi"), Source(name="secondary")
    assert [doubt.fields["value"] for doubt in check_clock(ghi, guessed, source)] == [0.5]
    assert all("start" in doubt.fields for doubt in check_clock(ghi, guessed, source, place_is_known=False))


@pytest.mark.slow
@pytest.mark.parametrize(("hours", "code"), [(5, "pearson_too_low"), (-2, "shift_hint")])
def test_either_cure_of_a_wind_hint_aligns_the_two_sources(hours, code):
    path = write_plant("wind", site=site_year("wind"), secondary=later(decade("wind").secondary, hours))
    result = run(path).json
    cures = dict(re.findall(r"If the clock of (\w+) is wrong, (.+?`files`)", said(result, code)[0]))
    assert keys_in(cures["secondary"]) == {"utc_offset_h": -5 + hours}
    assert keys_in(cures["site"]) == {"utc_offset_h": -5 - hours}
    for source, cure in cures.items():
        cured = run(with_keys(path, **{source: keys_in(cure)})).json
        assert cured["status"] == "ok"
        assert said(cured, "shift_hint") == []


@pytest.mark.slow
@pytest.mark.parametrize("technology", ["solar", "wind"])
def test_a_plants_clock_in_utc_is_priced_at_what_its_cure_gives(technology):
    in_utc = later(decade(technology).secondary, 5)
    result = run(write_plant(technology, secondary=in_utc, series={"utc_offset_h": 0})).json
    [doubt] = [doubt for doubt in result["doubts"] if doubt["code"] == "plant_clock_unusual"]
    assert "`utc_offset_h: -5` under `series`" in doubt["message"]
    assert "`utc_offset_h: 0` beside its `files`" in doubt["message"]
    cured = run(with_keys(write_plant(technology, secondary=in_utc), secondary={"utc_offset_h": 0})).json
    assert said(cured, "plant_clock_unusual") == []
    assert doubt["doubt_status"] == "open"
    assert doubt["enficc_without_kwh_day"] == cured["enficc_kwh_day"]


def test_simulate_warns_of_the_plants_clock():
    later(site_year("solar"), 5).write_parquet("utc.parquet")
    path = write_plant("solar", series={"utc_offset_h": 0})
    ran = cli("simulate", path, "--series", "utc.parquet", "--out", "energy.csv")
    assert ran.status == 0
    assert "series.utc_offset_h" in ran.out + ran.err


@pytest.mark.parametrize(
    ("latitude_deg", "longitude_deg", "offset_h", "doubted"),
    [
        (12, -72, -5, False),
        (12, -72, 5, True),
        (12, -72, -4, True),
        (40, -4, 1, False),
        (27, 72, -5, True),
        (-14, -172, 13, False),
    ],
)
def test_a_plants_clock_is_held_to_its_place(latitude_deg, longitude_deg, offset_h, doubted):
    plant = reference_plant("solar-fixed")
    place = plant.location.model_copy(update={"latitude_deg": latitude_deg, "longitude_deg": longitude_deg})
    series = plant.series.model_copy(update={"utc_offset_h": offset_h})
    found = check_plausibility(plant.model_copy(update={"location": place, "series": series}))
    assert ("plant_clock_unusual" in {finding.code for finding in found}) == doubted
