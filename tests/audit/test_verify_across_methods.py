"""Runs of release 1.0 under today's method, and forgeries that are consistent with themselves."""

import shutil
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import polars as pl
import pytest

from enficc.base.constants import METHOD_VERSION
from enficc.base.evidence import Finding
from tests.audit.support import edited, forge, on_secondary, store, unscreened, verified
from tests.support import ROOT, TIME, cli, codes, decade, run, site_year, write_plant

pytestmark = pytest.mark.slow

RAISED = {"secondary_factor": 1}


def doubled(result):
    return replace(unscreened(result), enficc_kwh_day=2 * result.enficc_kwh_day)


def pasted():
    """Plants with and without the screening that finds ten days of a site's year repeated."""
    year = site_year("solar")
    copy = year.slice(24 * 40, 240).with_columns(TIME + pl.duration(days=10))
    frames = {"site": year.update(copy, on="time"), "secondary": decade("solar").secondary}
    blind = write_plant("solar", folder="old", keys={"screening": {"repeated_hours": 9999}}, **frames)
    return write_plant("solar", **frames), blind


def test_the_lake_that_release_1_wrote_is_confirmed_whole():
    shutil.copytree(ROOT / "tests/format_1/lake", "lake")
    found = verified("--all")
    assert [(one["plant_id"], one["verdict"], one["method_version"]) for one in found] == [
        ("solar", "confirmed", 1),
        ("wind", "confirmed", 1),
    ]


def test_an_old_run_is_confirmed_with_the_doubts_that_it_never_had():
    def reworded(result):
        checks = [replace(check, subject="x", rule="y") for check in result.checks[1:]]
        return replace(unscreened(result), checks=checks)

    store(on_secondary(keys=RAISED), change=reworded)
    found = verified("plant")
    assert found["confirmed"] is True
    assert found["open_doubts"] == 1
    assert len(codes(found)) == 1
    assert "Warning:" in cli("verify", "plant", "--lake", "lake").out


def test_values_that_nobody_measured_are_named_as_the_cause_with_both_figures_and_the_release():
    plant, blind = pasted()
    store(plant, as_if=blind)
    found = verified("plant")
    assert found["confirmed"] is False
    assert found["verdict"] == "method_changed"
    assert found["release"] == "1.0.0"
    assert found["recomputed_enficc_kwh_day"] != found["stored_enficc_kwh_day"]
    assert "count as missing" in found["causes"][0]
    ran = cli("verify", "plant", "--lake", "lake", "--lang", "es")
    for key in ("stored_enficc_kwh_day", "recomputed_enficc_kwh_day"):
        assert f"{found[key]:,}".replace(",", ".") in ran.out
    assert ran.status == 2
    assert "Causa: " in ran.out
    assert "versión 1.0.0" in ran.out


def test_a_real_cause_is_no_cover_for_a_raised_figure():
    plant, blind = pasted()
    store(plant, as_if=blind, change=doubled)
    found = verified("plant")
    assert (found["verdict"], found["causes"], found["release"]) == ("altered", [], None)
    assert "own hourly series" in found["problems"][-1]


def test_the_level_nearest_the_hub_is_named_as_the_cause():
    def as_release_1_said(result):
        chosen = "site: wind_speed is from Speed 200 m; Speed 100 m can stand in. To choose otherwise, list `columns`."
        result = unscreened(result)
        return replace(result, findings=[*result.findings, Finding("sensor_chosen", "info", chosen)])

    speed, year = pl.col("wind_speed_m_s"), site_year("wind")
    lidar = year.with_columns((speed * 1.05).alias("Speed 200 m")).rename({"wind_speed_m_s": "Speed 100 m"})
    plant = write_plant("wind", site=lidar, secondary=decade("wind").secondary)
    top = write_plant("wind", folder="old", site=lidar.drop("Speed 100 m"), secondary=decade("wind").secondary)
    store(plant, as_if=top, change=as_release_1_said)
    assert verified("plant")["causes"] == [
        "site: the level nearest the hub now leads, so wind_speed is from 'Speed 100 m'."
    ]


def test_creg_201s_whole_series_is_named_as_the_cause():
    longer = decade("solar", first="2008-06-01").secondary
    cut = on_secondary(longer.filter(TIME.dt.date() >= datetime(2010, 12, 1)), folder="old")
    store(on_secondary(longer), as_if=cut, method="creg-201")
    found = verified("plant")
    assert found["verdict"] == "method_changed"
    assert "whole series" in found["causes"][0]
    assert "The window was 2010-12 to 2020-11, and is now 2008-06 to 2020-11." in found["notes"]


def test_creg_201s_second_year_is_named_as_the_cause():
    def at_the_first_years_ihf(result):
        years = [replace(year, enficc_kwh_day=0.9 * year.enficc_kwh_day) for year in result.yearly[1:]]
        return replace(unscreened(result), yearly=[result.yearly[0], *years])

    new = {"ihf": None, "ihf_facts": {"months_in_operation": 0, "new_or_special": True}}
    store(on_secondary(keys=new), change=at_the_first_years_ihf, method="creg-201")
    found = verified("plant")
    assert found["verdict"] == "method_changed"
    assert "from the second on" in found["causes"][0]
    assert "Other figures differ" in found["notes"][0]
    assert "ENFICC of year 2" in found["notes"][1]


def test_a_series_that_differs_for_no_known_reason_is_described_and_not_excused():
    month = TIME.is_between(datetime(2015, 3, 1), datetime(2015, 3, 31, 23))
    warmer = decade("solar").secondary.with_columns(pl.col("temp_air_c") - pl.when(month).then(2).otherwise(0))
    store(on_secondary(), as_if=on_secondary(warmer, folder="old"))
    found = verified("plant")
    assert found["confirmed"] is False
    assert found["verdict"] == "unexplained"
    assert found["causes"] == []
    assert "temp_air differs in 744 hours, from 2015-03-01 00:00 to 2015-03-31 23:00" in found["notes"][1]
    assert "1 of 120 months; most in 2015-03" in found["notes"][2]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (doubled, "the run was altered"),
        (lambda result: result, "priced no doubts"),
        (lambda result: replace(unscreened(result), data_basis="site"), "data_basis"),
        (lambda result: replace(unscreened(result), checks=[replace(result.checks[0], value=12.0)]), "series_years"),
        (lambda result: replace(unscreened(result), findings=[], checks=result.checks * 2), "series_years"),
    ],
)
def test_a_forgery_that_claims_method_1_is_not_confirmed(change, words):
    store(on_secondary(), change=change)
    ran = cli("verify", "plant", "--lake", "lake")
    assert ran.status == 2, ran.text
    assert words in ran.out, ran.text
    assert "Cause:" not in ran.out, ran.text


@pytest.mark.parametrize("version", [0, 1, METHOD_VERSION + 1])
def test_a_manifest_whose_method_was_retyped_is_caught(version):
    folder = Path("lake/runs/plant", run(on_secondary()).json["run_id"])
    edited(lambda manifest: manifest.update(method_version=version))(folder / "manifest.json")
    found = verified("plant")
    assert found["verdict"] == "altered"
    assert "it was edited" in found["problems"][0]


def test_a_table_of_an_old_run_cannot_be_forged_apart_from_its_result():
    shutil.copytree(ROOT / "tests/format_1/lake", "lake")
    (folder,) = Path("lake/runs/wind").iterdir()
    forge(folder, "quality.parquet", lambda path: pl.read_parquet(path).head(1).write_parquet(path))
    shutil.copy(folder / "quality.parquet", "lake/current/quality/wind.parquet")
    assert verified("wind")["problems"] == ["The table quality is not what result.json holds."]


def each_doubt(**changes):
    return lambda result: replace(result, doubts=[replace(doubt, **changes) for doubt in result.doubts])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (each_doubt(price_kwh_day=1), "or their prices"),
        (each_doubt(doubt_status="accepted"), "or their prices"),
        (lambda result: replace(result, doubts=[]), "or their prices"),
        (lambda result: replace(result, open_doubts=0), "open_doubts"),
        (lambda result: replace(result, findings=[]), "lacks warnings"),
        (lambda result: replace(result, checks=[]), "These checks"),
    ],
)
def test_todays_doubts_and_prices_are_verified(change, words):
    store(on_secondary(keys=RAISED), version=METHOD_VERSION, change=change)
    (problem,) = verified("plant")["problems"]
    assert words in problem


def test_doubts_may_be_reworded():
    store(
        on_secondary(keys=RAISED),
        version=METHOD_VERSION,
        change=each_doubt(message="In other words.", without="otherwise"),
    )
    assert verified("plant")["confirmed"]


def test_a_manifest_cannot_give_a_source_settings_that_its_plant_file_lacks():
    def resting_on_site_data(job):
        series = job.plant.series.model_copy(update={"rests_on_site_data": True})
        return replace(job, plant=job.plant.model_copy(update={"series": series}))

    plant = write_plant("solar", declared=decade("solar").site, series={"rests_on_site_data": False})
    store(plant, version=METHOD_VERSION, change=lambda result: result, restate=resting_on_site_data)
    assert verified("plant")["problems"] == ["The plant file does not give the settings in the manifest."]


def test_sources_that_flags_gave_are_confirmed_and_said_to_be_so():
    decade("solar").site.write_parquet("other.parquet")
    run(write_plant("solar", declared=decade("solar").secondary), "--secondary", "other.parquet")
    found = verified("plant")
    assert found["confirmed"] is True
    assert "--secondary" in found["notes"][0]


def test_a_run_of_release_1_1_is_confirmed_by_its_figures_and_told_of_todays_doubts():
    store(on_secondary(keys=RAISED), version=3, change=lambda result: replace(unscreened(result), open_doubts=0))
    found = verified("plant")
    assert found["confirmed"]
    assert "open doubts: 0 then, 1 now" in found["notes"][0]
    assert "secondary_factor_changed" in codes(found)


def test_a_run_of_release_1_1_that_read_a_flux_networks_temperature_as_fahrenheit_is_told_why_it_moved():
    hours = decade("solar").secondary
    plant = on_secondary(hours.rename({"temp_air_c": "Tair_f"}))
    then = on_secondary(hours.rename({"temp_air_c": "Tair [F]"}), folder="then")
    store(plant, version=3, as_if=then, change=lambda result: result)
    found = verified("plant")
    assert found["verdict"] == "method_changed"
    assert "last letter of its header" in found["causes"][0]

    shutil.rmtree("lake")
    store(plant, version=3, as_if=then, change=doubled)
    assert verified("plant")["verdict"] == "altered"
