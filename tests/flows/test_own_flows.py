"""The stages as tasks, our flows inside a user's, and the examples in flows/examples/. The weather is synthetic."""

import io
import json
import runpy
import sqlite3
from contextlib import closing
from datetime import datetime
from pathlib import Path

import duckdb
import polars as pl
import pytest

import enficc
from enficc.base.errors import InputError, TransientError
from enficc.lake.lake import Lake
from tests.flows.support import api
from tests.pipeline import plants
from tests.support import ROOT, TIME, cli, command, current, decade, site_year, wait_for, write_plant

pytestmark = pytest.mark.server

EXAMPLES = ROOT / "flows" / "examples"
STAGES = ["ingest", *plants.AFTER_INGEST, "write"]


def example(name):
    return runpy.run_path(str(EXAMPLES / f"{name}.py"))


def graph_of(env, state, last):
    """By each task's name, the names of those that Prefect shows it to depend on."""

    def once_recorded():
        nodes = dict(api(env, f"/flow_runs/{state.state_details.flow_run_id}/graph-v2", method="GET")["nodes"])
        names = {key: node["label"].rpartition("-")[0] for key, node in nodes.items()}
        parents = {names[key]: {names.get(one["id"]) for one in node["parents"]} for key, node in nodes.items()}
        return parents if parents.get(last) and None not in set().union(*parents.values()) else None

    return wait_for(once_recorded, "the task runs")


def artifacts_of(env, state):
    wanted = {"flow_runs": {"id": {"any_": [str(state.state_details.flow_run_id)]}}}
    return {one["key"]: json.loads(one["data"]) for one in api(env, "/artifacts/filter", wanted)}


def test_the_plant_flow_is_the_eight_tasks_in_a_chain_with_their_findings(in_process, prefect_env):
    plant, frames = plants.solar()
    spiked = frames["site"].with_columns(temp_air_c=pl.when(TIME.first() == TIME).then(99.0).otherwise("temp_air_c"))
    state = enficc.flows.plant_flow(plant, "lake", site=spiked, secondary=frames["secondary"], return_state=True)
    assert state.result() == enficc.run(plant, lake="direct", site=spiked, secondary=frames["secondary"])

    graph = graph_of(prefect_env, state, "write")
    assert [graph[name] for name in STAGES[1:]] == [{name} for name in STAGES[:-1]]
    artifacts = artifacts_of(prefect_env, state)
    assert artifacts["enficc-plant"][0]["enficc_kwh_day"] == state.result().enficc_kwh_day
    by_stage = [row["code"] for name in STAGES[:-1] for row in artifacts.get(f"{name}-plant".replace("_", "-"), [])]
    assert set(by_stage) == {finding.code for finding in state.result().findings}


def test_a_task_tries_again_only_after_what_is_transient(in_process, monkeypatch):
    from prefect import flow

    monkeypatch.setattr(enficc.tasks.ingest, "retry_delay_seconds", 0)
    fetch, attempts = Lake.fetch_input, []

    def flaky(lake, file):
        attempts.append(file.name)
        if len(attempts) == 1:
            raise TransientError("the store did not answer")
        return fetch(lake, file)

    monkeypatch.setattr(Lake, "fetch_input", flaky)
    plant = write_plant("solar", secondary=decade("solar").secondary)
    ran = cli("run", plant, "--flow", "--json")
    assert ran.status == 0, ran.text
    assert attempts[0] == attempts[1]
    assert ran.json == cli("run", plant, "--lake", "direct", "--json").json

    tried = []

    class Absent:
        def __fspath__(self):
            tried.append(1)
            return "absent.yaml"

    with pytest.raises(InputError):
        flow(lambda: enficc.tasks.ingest(Absent()), name="refusing")()
    assert tried == [1]
    assert cli("run", write_plant("solar", secondary=site_year("solar")), "--flow").status == 3
    assert cli("run", "absent.yaml", "--flow", "--json").json["status"] == "error"


def test_measurements_from_a_query_give_the_figure_of_their_file(in_process, prefect_env):
    plant, frames = plants.solar()
    readings = frames["site"].select(stamp="time", ghi="ghi_w_m2", temperature="temp_air_c", approved=True)
    with duckdb.connect("station.duckdb") as connection:
        connection.from_arrow(pl.concat([readings, readings.with_columns(ghi=0.0, approved=False)])).create("readings")
    state = example("from_duckdb")["from_duckdb"](str(plant), "station.duckdb", "lake", return_state=True)
    assert state.result().monthly == enficc.run(plant, lake="direct").monthly
    assert pl.read_parquet("lake/official/*.parquet")["run_id"].item() == state.result().run_id
    assert graph_of(prefect_env, state, "ingest")["ingest"] == {"approved_readings"}


def test_a_soiling_step_gives_back_the_figure_of_a_clean_sensor(in_process, prefect_env):
    clean = enficc.run(plants.solar()[0], lake="direct")
    visits = pl.datetime_range(datetime(2019, 1, 1), datetime(2020, 1, 8), "2w", eager=True)
    pl.DataFrame({"time": visits, "soiling_ratio": 0.94}).write_csv("cleanings.csv")
    since_cleaning = (TIME - datetime(2019, 1, 1)).dt.total_hours() % 336 / 336
    dusty = site_year("solar").with_columns(pl.col("ghi_w_m2") * (1 - 0.06 * since_cleaning))
    plant = write_plant("solar", site=dusty, secondary=decade("solar").secondary)

    state = example("soiling")["with_soiling"](str(plant), "cleanings.csv", "lake", return_state=True)
    result = state.result()
    assert result.enficc_kwh_day == pytest.approx(clean.enficc_kwh_day, rel=1e-4)
    (step,) = [doubt for doubt in result.doubts if doubt.code == "table_replaced"]
    assert step.price_kwh_day / result.enficc_kwh_day == pytest.approx(0.03, abs=0.01)
    assert not Path("lake/official").exists()
    graph = graph_of(prefect_env, state, "write")
    assert graph["without_soiling"] == {"resample"}
    assert graph["correlate"] == {"without_soiling"}


def test_an_auction_under_another_setting_nests_in_a_flow_that_has_no_server():
    """Prefect starts a temporary one for the user's flow, and ours must use that."""
    plants.solar(folder="in", plant_id="measured")
    write_plant("solar", folder="in", plant_id="satellite", secondary=decade("solar").secondary)
    arguments = (EXAMPLES / "another_setting.py", "in", "lake", "least_squares")
    ran = command(*arguments, program="python", env={"PREFECT_HOME": str(Path("home").absolute())})
    assert ran.status == 0, ran.text
    with closing(sqlite3.connect("home/prefect.db")) as records:
        assert records.execute("SELECT count(*), count(parent_task_run_id) FROM flow_run").fetchone() == (2, 1)

    compared = pl.read_csv(io.StringIO(ran.out.strip())).rows_by_key("plant_id", named=True, unique=True)
    settings = {"settings": {"extrapolation": "least_squares"}}
    wanted = enficc.run(plants.solar(series=settings)[0], lake="direct").enficc_kwh_day
    assert compared["measured"]["what_if_kwh_day"] == wanted != compared["measured"]["official_kwh_day"]
    assert compared["satellite"]["change_pct"] == 0
    official = dict(pl.read_parquet("lake/official/*.parquet").select("plant_id", "enficc_kwh_day").rows())
    assert official == {plant_id: row["official_kwh_day"] for plant_id, row in compared.items()}
    assert cli("verify", "--all", "--lake", "lake").status == 0


def test_our_flows_are_subflows_on_the_users_server(in_process, prefect_env):
    from prefect import flow

    plant = write_plant("solar", folder="in", secondary=decade("solar").secondary)

    @flow
    def users():
        one = enficc.flows.plant_flow(plant, lake="lake")
        return [one, *enficc.run_auction("in", lake="lake"), *enficc.flows.reprocess_flow("in", "lake", **now).results]

    now = {"settle_seconds": 0}
    state = users(return_state=True)
    assert [result.run_id for result in state.result()] == 3 * current("enficc")["run_id"].to_list()
    of_the_user = {"flow_runs": {"parent_flow_run_id": {"any_": [str(state.state_details.flow_run_id)]}}}
    assert [run["state_type"] for run in api(prefect_env, "/flow_runs/filter", of_the_user)] == 3 * ["COMPLETED"]


def test_a_pass_prunes_only_when_asked_and_only_the_plants_that_changed(in_process):
    for folder, plant_id in (("in", "changing"), ("elsewhere", "bystander")):
        for ihf in (0.11, 0.12, 0.1):
            plant = write_plant(
                "solar", folder=folder, plant_id=plant_id, keys={"ihf": ihf}, declared=site_year("solar")
            )
            enficc.run(plant, lake="lake")

    def runs_after_a_change(ihf, *flags):
        write_plant("solar", folder="in", plant_id="changing", keys={"ihf": ihf}, declared=site_year("solar"))
        assert cli("reprocess", "in", "--lake", "lake", "--settle", 0, *flags).status == 3
        return [len(list(Path("lake/runs", plant_id).iterdir())) for plant_id in ("changing", "bystander")]

    assert runs_after_a_change(0.11) == [3, 3]
    assert runs_after_a_change(0.12, "--keep-last", 1) == [1, 3]
