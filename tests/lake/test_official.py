"""official/ holds the plant's own figure, whatever else is tried; and retiring a plant."""

import json
import shutil
from datetime import UTC, datetime
from pathlib import Path

import duckdb
import pytest

from enficc.lake.lake import Lake
from enficc.pipeline.request import make_job
from enficc.plant.load import load_plant
from enficc.runs import one_plant
from enficc.schemas import TABLES
from tests.lake.support import official, stored_files
from tests.runs.support import one_pass, solar_plant, weather
from tests.support import ROOT, cli, codes, current, plant_content, run, site_year, write_plant

PLANT = "in/plant.yaml"


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("official")
    return folder, cli("run", solar_plant(folder=folder / "in"), "--lake", folder / "lake", "--json").json


@pytest.fixture
def result(first_run):
    shutil.copytree(first_run[0], ".", dirs_exist_ok=True)
    weather(0.7).write_parquet("dim.parquet")
    return first_run[1]


def as_release_1_0_left_it():
    shutil.rmtree("lake/official")
    Path("lake/official.json").unlink()
    for path in Path("lake/history").iterdir():
        history = json.loads(path.read_text())
        for entry in history["entries"]:
            for key in ("own_sources", "code", "key", "fields"):
                del entry[key]
        path.write_text(json.dumps({key: history[key] for key in ("entries", "last_requested_at", "published")}))


def slow_request(lake, **keys):
    job = make_job(load_plant(str(solar_plant(folder="slow", keys=keys))), keep=lake.keep_input)
    return one_plant.Request(job, datetime.now(UTC))


@pytest.mark.slow
def test_the_row_has_the_result_with_its_months_and_reads_beside_rows_without_figures(result):
    run(write_plant("solar", plant_id="short", secondary=site_year("solar")))
    run(write_plant("solar", plant_id="wrong", series={"secondary": "absent.csv"}))
    names = list(TABLES["enficc"].column_types())
    assert official().columns == [*names, "monthly", "eda", "open_doubts", "largest_price_kwh_day"]
    assert official().select(names).equals(current("enficc"))
    row = official().row(0, named=True)
    assert (row["monthly"], row["eda"], row["open_doubts"]) == (result["monthly"], result["eda"], result["open_doubts"])
    query = "select status, len(monthly), monthly[1].month from 'lake/official/*.parquet' order by plant_id"
    assert duckdb.sql(query).fetchall() == [("ok", 120, "2010-12"), ("rejected", 0, None), ("error", 0, None)]


@pytest.mark.parametrize(
    "flags",
    [("--model", "physical"), ("--method", "creg-201"), ("--secondary", "dim.parquet"), ("--secondary", "absent.csv")],
)
def test_a_what_if_moves_current_and_never_official(result, flags):
    before = Path("lake/official/plant.parquet").read_bytes()
    tried = run(PLANT, *flags).json
    assert current("enficc")["run_id"].item() == tried["run_id"] != result["run_id"]
    assert Path("lake/official/plant.parquet").read_bytes() == before


def test_a_broken_file_takes_the_figure_away_only_when_the_official_one_is_asked_for(result):
    Path(PLANT).write_text("a: [unclosed")
    one_pass(model="physical")
    assert (current("enficc")["status"].item(), official()["status"].item()) == ("error", "ok")
    one_pass()
    assert official().select("status", "enficc_kwh_day", "monthly").rows() == [("error", None, [])]


def test_flags_are_official_for_a_plant_that_lists_no_series(result):
    given = run(write_plant("solar", plant_id="bare"), "--secondary", "dim.parquet").json
    assert official().filter(plant_id="bare")["run_id"].item() == given["run_id"]


@pytest.mark.slow
def test_a_later_what_if_does_not_keep_out_a_slow_official_request_but_a_later_official_one_does(result):
    lake = Lake("lake")
    slower, slow = slow_request(lake, ihf=0.3), slow_request(lake, ihf=0.2)
    what_if = run(PLANT, "--model", "physical").json
    for request in (slow, slower):
        one_plant.execute(request, lake)
    assert (official()["run_id"].item(), current("enficc")["run_id"].item()) == (slow.job.run_id, what_if["run_id"])


def test_a_rerun_restores_a_deleted_row(result):
    shutil.rmtree("lake/official")
    run(PLANT)
    assert official()["run_id"].item() == result["run_id"]


def test_a_lake_of_release_1_0_gains_it_on_its_first_write_and_not_before():
    shutil.copytree(ROOT / "tests/format_1/lake", "lake")
    assert cli("history", "--lake", "lake").status == 0
    assert not Path("lake/official").exists()
    run(write_plant("solar", secondary=site_year("solar")), "--model", "physical")
    assert official().select("plant_id", "status", "enficc_kwh_day", "open_doubts").rows() == [
        ("broken", "error", None, None),
        ("solar", "ok", 1645, None),
        ("wind", "rejected", None, None),
    ]
    assert Lake("lake").find_run("solar").table("doubts").schema == TABLES["doubts"].column_types()


@pytest.mark.slow
@pytest.mark.parametrize("basis", ["secondary", "declared"])
def test_the_what_ifs_in_an_old_history_are_passed_over(result, basis):
    own = run(write_plant("solar", folder="in", **{basis: weather()})).json
    run(PLANT, "--secondary", "dim.parquet")
    run(PLANT, "--method", "creg-201")
    as_release_1_0_left_it()
    Lake("lake", create=True)
    assert official()["run_id"].item() == own["run_id"]


@pytest.mark.parametrize("gone", ["current/enficc", "runs/plant"])
def test_an_old_plant_that_was_taken_out_by_hand_gets_no_row(result, gone):
    as_release_1_0_left_it()
    shutil.rmtree(f"lake/{gone}")
    Lake("lake", create=True)
    assert not Path("lake/official").exists()


def test_retiring_keeps_the_runs_and_only_a_later_request_brings_the_plant_back(result):
    lake = Lake("lake")
    on_its_way, runs = slow_request(lake), stored_files("lake")
    for name in ("plant", PLANT):
        assert cli("retire", name, "--lake", "lake").status == 0
    one_plant.execute(on_its_way, lake)
    assert [*Path("lake/current").rglob("*.parquet"), *Path("lake/official").iterdir()] == []
    assert stored_files("lake") == runs
    assert lake.history("plant").is_retired is True
    assert [entry["status"] for entry in cli("history", "plant", "--lake", "lake", "--json").json] == ["ok", "retired"]
    verified = cli("verify", "plant", "--lake", "lake", "--json").json
    assert verified["confirmed"] is True
    assert verified["is_current"] is False
    assert cli("retire", "other", "--lake", "lake").status == 2
    run(PLANT)
    assert official()["run_id"].item() == current("hourly")["run_id"][0] == result["run_id"]


@pytest.mark.slow
def test_a_what_if_on_the_plants_own_bytes_shares_its_run_and_not_its_warning():
    plant = solar_plant()
    shutil.copy("in/plant-secondary.parquet", "copy.parquet")
    tried, own, again = (
        run(plant, *flags).json for flags in (["--secondary", "copy.parquet"], [], ["--secondary", "copy.parquet"])
    )
    assert tried["run_id"] == own["run_id"] == again["run_id"]
    assert ["sources_set_aside" in codes(one) for one in (tried, own, again)] == [True, False, True]
    assert not any(b"sources_set_aside" in data for data in stored_files("lake").values())
    assert "sources_set_aside" not in current("findings")["code"]
    assert cli("verify", "--all", "--lake", "lake").status == 0


def moved(degrees):
    place = plant_content("solar")["location"]
    return {"location": place | {"latitude_deg": place["latitude_deg"] + degrees}}


@pytest.mark.parametrize(
    ("technology", "folder", "keys", "sign"),
    [
        ("wind", "in", {}, "another technology"),
        ("solar", "in", moved(1), "111 km from here"),
        ("solar", "other", {"name": "Another"}, "another name and another plant file"),
        ("solar", "in", {"name": "Renamed"} | moved(0.01), None),
        ("solar", "moved", {"ihf": 0.2}, None),
    ],
)
def test_another_plant_under_an_old_id_is_warned_of(result, technology, folder, keys, sign):
    plant = write_plant(technology, folder=folder, secondary=site_year(technology).head(500), keys=keys)
    said = [one["message"] for one in run(plant).json["findings"] if one["code"] == "plant_id_taken"]
    assert len(said) == (sign is not None)
    assert all(sign in message and result["run_id"] in message for message in said)
    assert "plant_id_taken" not in {*codes(run(plant).json), *current("findings")["code"]}
