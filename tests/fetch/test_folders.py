"""Where downloads go, which years they cover, and what a second call changes."""

import os
from datetime import datetime
from pathlib import Path

import pytest

from enficc.base import files
from enficc.base.errors import InputError
from enficc.fetch.folder import Folder
from enficc.plant.load import load_plant
from tests.fetch.stand_in import in_utc, nsrdb_file, truth
from tests.fetch.support import actions, fetch, held, keys, plant, years_held
from tests.support import MONTH, cli, codes, decade, run

pytestmark = pytest.mark.server


def sources(path="plant.yaml"):
    return [(source.name, source.files[0].path) for source in load_plant(str(path)).plant.series.secondary]


def by_hand(years, version="v4.0.1", north=9.81):
    Path("long").mkdir(exist_ok=True)
    for year in years:
        Path(f"long/mine_{year}.csv").write_text(nsrdb_file(in_utc("solar", year), north, -73.74, -5, version))
    return held()


@pytest.mark.parametrize("named", ["long", "long/", "long/*.csv", "long/*.CSV", "a/b/long"])
def test_a_folder_that_the_plant_names_is_filled_and_the_plant_file_is_left_alone(named):
    path = plant(secondary=named)
    text = path.read_bytes()
    assert fetch(path).status == "ok"
    assert path.read_bytes() == text
    assert len(files.expand(named, files.absolute(named))) == 12


def test_a_plant_with_no_secondary_source_gets_one_and_covers_its_site_year():
    path = plant(secondary=None, site=truth("solar", 2012).site)
    path.write_text(text := f"# Revisado en marzo\n{path.read_text()}")
    path.chmod(0o640)
    assert keys(fetch(path)) == ["fetch_named"]
    assert sources() == [("nasa-power", "plant-nasa-power/")]
    assert [line for line in path.read_text().splitlines() if "secondary" not in line] == text.splitlines()
    assert path.stat().st_mode & 0o777 == 0o640
    assert years_held("plant-nasa-power") == list(range(2011, 2027))
    result = run(path).json
    assert (result["status"], result["data_basis"]) == ("ok", "site")
    assert result["pearson"]["ghi"] > 0.9


def test_the_plant_file_is_changed_only_once_the_download_is_whole(services):
    path, services.empty_years = plant(secondary=None), {2019}
    assert (fetch(path).status, sources()) == ("error", [])
    services.reset()
    assert (fetch(path).status, sources()) == ("ok", [("nasa-power", "plant-nasa-power/")])
    assert services.years_asked == [2026, 2025, 2019]


def test_a_folder_of_another_source_is_left_alone_and_stays_first():
    Path("long").mkdir()
    decade("solar").secondary.write_parquet("long/bought.parquet")
    before, figure = held(), run(plant()).json["enficc_kwh_day"]
    assert keys(fetch("plant.yaml")) == ["fetch_named", "fetch_other_source.first"]
    assert held() == before
    assert sources() == [("secondary", "long/"), ("nasa-power", "plant-nasa-power/")]
    assert run("plant.yaml").json["enficc_kwh_day"] == figure


@pytest.mark.parametrize("unlike", [{"version": "3.0.6"}, {"north": 9.91}])
def test_downloads_of_another_version_or_place_are_another_source_and_give_way_if_too_short(unlike):
    before = by_hand([2019, 2020], **unlike)
    assert keys(fetch(plant(), "nsrdb")) == ["fetch_named"]
    assert held() == before
    assert [path for _, path in sources()] == ["plant-nsrdb/", "long/"]
    assert run("plant.yaml").json["status"] == "ok"


def test_the_users_own_downloads_are_completed_from_the_same_service(services):
    before = by_hand(range(2014, 2023))
    assert fetch(plant()).service == "nsrdb"
    assert services.years_asked == [2025, 2024, 2023]
    assert before.items() <= held().items()
    assert run("plant.yaml").json["status"] == "ok"


def test_a_users_file_with_one_of_our_names_is_not_overwritten():
    Path("long").mkdir()
    Path("long/nsrdb-2024.csv").write_text(nsrdb_file(in_utc("solar", 2024)[:500], 9.81, -73.74, 0))
    before = held()
    assert fetch(plant()).status == "ok"
    assert before.items() <= held().items()
    assert "nsrdb-2024-2.csv" in held()


def test_a_second_service_gets_a_folder_of_its_own_and_both_are_then_followed():
    fetch(plant(site=truth("solar", 2023).site))
    before = held()
    assert fetch("plant.yaml", "nsrdb").folder.endswith("plant-nsrdb")
    assert held() == before
    assert [one["service"] for one in cli("fetch", "plant.yaml", "--json").json] == ["nasa-power", "nsrdb"]


def test_an_empty_folder_that_is_named_for_a_service_gets_that_one():
    assert fetch(plant(secondary="datos/NSRDB")).service == "nsrdb"


def test_a_folder_in_which_nothing_arrived_can_go_to_another_service(monkeypatch):
    monkeypatch.setenv("ENFICC_NSRDB_KEY", "not-the-right-key")
    assert fetch(plant(), "nsrdb").status == "error"
    assert (fetch("plant.yaml", "nasa-power").status, len(held())) == ("ok", 12)


def test_a_stranger_in_a_followed_folder_stops_the_download(services):
    fetch(plant())
    by_hand([2010])
    services.reset()
    (error,) = fetch("plant.yaml").findings
    assert (error.key, error.fields["file"], services.seen) == ("fetch_folder.mixed", "mine_2010.csv", [])


def test_a_plant_that_moved_does_not_add_to_the_old_places_files():
    fetch(plant())
    assert keys(fetch(plant(place={"latitude_deg": 10.5}))) == ["fetch_folder.other_plant"]


def test_a_sources_own_place_is_the_one_asked_for(services):
    fetch(plant(secondary={"files": "long/", "latitude_deg": 10, "longitude_deg": -73.125}))
    assert {(seen.query["latitude"], seen.query["longitude"]) for seen in services.seen} == {("10.0000", "-73.1250")}


@pytest.mark.parametrize(
    ("make", "service", "key"),
    [
        (lambda: plant(secondary={"files": "long/", "utc_offset_h": -5}), None, "fetch_folder.options"),
        (lambda: plant(secondary={"files": [{"path": "long/", "label": "end"}]}), None, "fetch_folder.options"),
        (lambda: plant(secondary={"name": "satellite"}), None, "fetch_folder.unnamed"),
        (lambda: plant(secondary=None, series={"site": "./"}), None, "fetch_folder.no_place"),
        (lambda: plant("wind"), "nsrdb", "fetch_not_for_plant.wind"),
        (lambda: plant(), "solargis", "fetch_not_for_plant.unknown"),
        (lambda: MONTH / "solar-fixed.plant.json", None, "fetch_not_for_plant.declared"),
    ],
)
def test_what_could_not_run_rightly_is_refused_before_any_request(make, service, key, services):
    with pytest.raises(InputError) as raised:
        fetch(make(), service)
    assert (raised.value.said.key, services.seen) == (key, [])


@pytest.mark.parametrize(
    ("settings", "first", "last"),
    [
        ({"window_end": "2020-12"}, 2011, 2021),
        ({"window_years": 12}, 2013, 2026),
        ({"window_first_month": 3}, 2016, 2026),
    ],
)
def test_the_years_follow_the_plants_window(settings, first, last):
    assert keys(fetch(plant(series={"settings": settings}))) == []
    assert years_held() == list(range(first, last + 1))
    assert run("plant.yaml").json["status"] == "ok"


def test_a_window_older_than_the_service_is_said_to_be():
    assert keys(fetch(plant(series={"settings": {"window_end": "2004-11"}}))) == ["fetch_incomplete.window"]


def test_a_site_year_that_the_service_has_not_reached_is_warned_of():
    assert keys(fetch(plant(site=truth("solar", 2025).site), "nsrdb")) == ["fetch_site_period.little"]


def test_site_files_that_have_not_arrived_do_not_stop_the_download():
    done = fetch(plant(series={"site": "station.csv"}))
    assert (done.status, keys(done)) == ("ok", ["fetch_site_period.unread"])


@pytest.mark.parametrize("service", ["nasa-power", "era5"])
def test_the_same_weather_changes_no_file_and_newer_weather_replaces_the_part_year(service, services, time):
    fetch(plant(), service)
    before, services.seen = held(), []
    time.passes(days=2)  # The header's dates and the archive's names are now other ones.
    assert actions(fetch("plant.yaml")) == {2025: "unchanged", 2026: "unchanged"}
    assert (held(), services.years_asked) == (before, [2026, 2025])
    time.passes(days=200)
    services.until[service] = datetime(2026, 9, 1)
    done = fetch("plant.yaml")
    assert actions(done) == {2025: "unchanged", 2026: "replaced"}
    assert done.years[-1].last_hour.date() == datetime(2026, 8, 31).date()
    assert [name[-8:-4] for name in before if held()[name] != before[name]] == ["2026"]
    assert actions(fetch("plant.yaml")) == {2026: "unchanged"}


def test_a_whole_year_is_replaced_while_the_service_still_revises_it(services):
    fetch(plant())
    services.warmer_c = 0.5
    assert actions(fetch("plant.yaml")) == {2025: "replaced", 2026: "replaced"}


def test_neither_a_shorter_reply_nor_a_newer_one_destroys_anything(services):
    fetch(plant())
    edited = Path("long/nasa-power-2025.csv")
    edited.write_bytes(edited.read_bytes().replace(b"2025,1,1,0,0.00", b"2025,1,1,0,-999"))
    before, services.until["nasa-power"], services.warmer_c = held(), datetime(2026, 2, 1), 1
    assert keys(fetch("plant.yaml")) == ["fetch_file_kept.shorter", "fetch_file_kept.edited"]
    assert held() == before
    edited.unlink()
    Path("long/nasa-power-2018.csv").unlink()
    assert actions(fetch("plant.yaml")) == {2018: "downloaded", 2025: "downloaded", 2026: "shorter"}


@pytest.mark.parametrize("written", [False, True])
def test_a_kill_around_the_rename_shows_a_run_only_whole_files_and_is_mended(written, services, monkeypatch):
    fetch(plant())
    names, rename, services.warmer_c = files.expand("long", files.absolute("long")), os.replace, 1

    def killed(source, target):
        if str(target).endswith(".csv"):
            assert files.expand("long", files.absolute("long")) == names
            patching.setattr(Folder, "save", lambda *_: None)
            if written:
                rename(source, target)
            raise KeyboardInterrupt
        rename(source, target)

    with monkeypatch.context() as patching, pytest.raises(KeyboardInterrupt):
        patching.setattr(os, "replace", killed)
        fetch("plant.yaml")
    assert actions(fetch("plant.yaml")) == {2025: "replaced", 2026: "replaced"}


def test_two_downloads_never_share_a_folder(services):
    with Folder(files.absolute("long")).to_ourselves():
        assert (keys(fetch(plant())), services.seen) == (["fetch_unfinished.busy"], [])


def test_a_damaged_record_is_cured_by_deleting_it(services):
    fetch(plant())
    record = Path("long/.enficc/fetch.json")
    record.write_text(record.read_text().replace('"nasa-power-2026.csv"', '"../plant.yaml"'))
    with pytest.raises(InputError, match="is damaged"):
        fetch("plant.yaml")
    record.unlink()
    services.reset()
    assert (fetch("plant.yaml").status, services.years_asked) == ("ok", [2026])
    result = run("plant.yaml").json
    assert result["status"] == "ok"
    assert "second_sensor" not in codes(result)


def test_the_command_shows_progress_and_a_table_in_spanish():
    ran = cli("fetch", plant(secondary=None), "--lang", "es")
    assert ran.status == 0
    assert "NASA POWER: pidiendo 2020, y hacia atrás hasta 2015" in ran.err
    assert "12 archivos descargados de NASA POWER" in ran.out
    assert "2020 descargado 8.784 31 dic 2020, 23:00" in " ".join(ran.out.split())


def test_the_command_ends_with_2_and_one_json_value_when_it_fails(services):
    services.empty_years = {2019}
    ran = cli("fetch", plant(), "--json")
    assert (ran.status, ran.json[0]["status"], codes(ran.json[0])) == (2, "error", {"fetch_incomplete"})
    assert "no data for 2019" in ran.err


def test_no_other_command_downloads(services):
    fetch(plant())
    services.reset()
    assert (run("plant.yaml").status, cli("check", "plant.yaml").status, services.seen) == (0, 0, [])


@pytest.mark.parametrize("technology", ["solar", "wind"])
def test_a_starter_file_runs_after_a_fetch_and_keeps_every_line(technology):
    assert cli("init", technology, "--out", "plant.yaml").status == 0
    before = Path("plant.yaml").read_text(encoding="utf-8").splitlines()
    assert cli("fetch", "plant.yaml").status == run("plant.yaml").status == 0
    after = Path("plant.yaml").read_text(encoding="utf-8").splitlines()
    assert [line for line in after if "nasa-power" not in line] == before
