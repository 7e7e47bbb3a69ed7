"""The flows, called here and deployed to a Prefect worker."""

import re
import shutil
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

from enficc.lake.lake import Lake
from enficc.pipeline.request import digest
from tests.flows.support import api, events, running
from tests.support import ROOT, command, current, site_year, wait_for, write_plant

pytestmark = pytest.mark.server


def test_a_worker_runs_what_prefect_deploy_made(prefect_env, tmp_path):
    for name in ("flows", "data/auction", "data/creg-057"):
        shutil.copytree(ROOT / name, name)
    shutil.copy(ROOT / "prefect.yaml", ".")

    def prefect(*arguments):
        ran = command("--no-prompt", *arguments, program="prefect", env=prefect_env)
        assert ran.status == 0, ran.text

    prefect("work-pool", "create", "enficc", "--type", "process")
    prefect("deploy", "--all")
    prefect("deploy", "--all", "--prefect-file", "flows/calculations.yaml")
    deployments = {found["name"]: found for found in api(prefect_env, "/deployments/filter") if found["work_pool_name"]}
    assert set(deployments) == {
        "plant",
        "auction",
        "reprocess",
        "fetch",
        "sweep",
        "settle",
        "draw",
        "verdict",
        "ihf",
        "obligations",
        "zni",
    }
    assert deployments["reprocess"]["schedules"][0]["schedule"]["timezone"] == "America/Bogota"
    assert deployments["reprocess"]["global_concurrency_limit"] is None, "a killed pass would keep its slot"
    assert deployments["plant"]["parameter_openapi_schema"]["properties"]["model"]["enum"] == ["xm", "physical"]
    asked = {
        "plant": {},
        "auction": {},
        "reprocess": {"settle_seconds": 0, "lake": "second"},
        "ihf": {"units": "data/creg-057/ihf-units.csv"},
    }
    runs = [
        api(prefect_env, f"/deployments/{deployments[name]['id']}/create_flow_run", {"parameters": given})["id"]
        for name, given in asked.items()
    ]

    def states():
        found = [
            run["state_type"] for run in api(prefect_env, "/flow_runs/filter", {"flow_runs": {"id": {"any_": runs}}})
        ]
        return found if set(found) <= {"COMPLETED", "FAILED", "CRASHED", "CANCELLED"} else None

    env = prefect_env | {"PREFECT_WORKER_QUERY_SECONDS": "1", "PREFECT_WORKER_PREFETCH_SECONDS": "0"}
    with running("worker", "start", "--pool", "enficc", program="prefect", env=env, log="worker.log"):
        assert wait_for(states, "the flow runs") == ["COMPLETED"] * 4, Path("worker.log").read_text()
        an_uploaders_event_starts_a_pass_that_comes_back(prefect_env, deployments["reprocess"])
    assert (
        current("enficc", "data/lake")["status"].to_list()
        == current("enficc", "second")["status"].to_list()
        == ["ok", "ok"]
    )
    keys = {
        artifact["key"]
        for artifact in api(prefect_env, "/artifacts/filter", {"artifacts": {"flow_run_id": {"any_": runs}}})
    }
    assert keys >= {"enficc-cesar-solar", "auction", "reprocessing", "ihf"}


def an_uploaders_event_starts_a_pass_that_comes_back(env, deployment):
    """It is skipped for another, then finds a file still settling, and each time asks for the next itself."""
    deployment_id, schedules = deployment["id"], deployment["schedules"]

    def passes(*states):
        wanted = {"deployment_id": {"any_": [deployment_id]}, "state": {"name": {"any_": states}}}
        found = api(env, "/flow_runs/filter", {"flow_runs": wanted, "sort": "EXPECTED_START_TIME_ASC"})
        return [run for run in found if run["parameters"]["directory"] == "uploads" and not run["auto_scheduled"]]

    def hasten(run):
        state = {"type": "SCHEDULED", "state_details": {"scheduled_time": datetime.now(UTC).isoformat()}}
        api(env, f"/flow_runs/{run['id']}/set_state", {"state": state, "force": True})

    parameters = {"directory": "uploads", "lake": "third", "settle_seconds": 3600}
    api(env, f"/deployments/{deployment_id}", {"parameters": parameters}, method="PATCH")
    for schedule in schedules:  # Within an hour of it, its own pass would do.
        api(env, f"/deployments/{deployment_id}/schedules/{schedule['id']}", method="DELETE")
    name = "{{ 7 * 7 }} <b>*"
    write_plant("solar", folder="uploads", plant_id="uploaded", keys={"name": name}, secondary=site_year("solar"))
    (line,) = re.findall(r"(?m)^prefect event emit .*", (ROOT / "docs/service.md").read_text())
    with Lake("third", create=True).store.lock(f"_pass-{digest([str(Path('uploads').resolve()), 'xm', 'creg-2023'])}"):
        assert command(*line.split()[1:], program="prefect", env=env).status == 0
        wait_for(lambda: passes("Skipped"), "the event's pass")
    wait_for(lambda: passes("Completed"), "the pass after the skip")
    (waiting,) = passes("Scheduled")
    assert datetime.fromisoformat(waiting["expected_start_time"]) > datetime.now(UTC) + timedelta(minutes=45)
    assert events(env, "uploaded") == []

    settled = waiting["parameters"] | {"settle_seconds": 0}  # As an hour later.
    api(env, f"/flow_runs/{waiting['id']}", {"parameters": settled}, method="PATCH")
    hasten(waiting)
    wait_for(lambda: passes("Completed")[1:], "the pass after the settling")
    assert passes("Scheduled") == []
    (event,) = wait_for(lambda: events(env, "uploaded"), "its event")
    assert event["event"] == "enficc.plant.rejected"
    assert event["payload"]["name"] == name
    assert event["payload"]["message"].startswith("uploaded: rejected. ")


def test_no_pass_is_asked_for_while_one_that_does_the_same_is_due_by_then(in_process, prefect_env):
    from prefect.client.orchestration import get_client

    from enficc.flows.coming_back import ask_for_a_pass

    flow_id = api(prefect_env, "/flows/", {"name": "asked-again"})["id"]
    deployment_id = api(prefect_env, "/deployments/", {"name": "asked-again", "flow_id": flow_id})["id"]
    at, hour = datetime.now(UTC) + timedelta(days=1), timedelta(hours=1)

    def waiting_after(when, **parameters):
        with get_client(sync_client=True) as client:
            ask_for_a_pass(client, deployment_id, {"directory": "in"} | parameters, when)
        return api(prefect_env, "/flow_runs/count", {"flow_runs": {"deployment_id": {"any_": [deployment_id]}}})

    assert waiting_after(at) == 1
    assert waiting_after(at + hour, model="xm") == 1
    assert waiting_after(at - hour) == 2
    assert waiting_after(at, lake="another") == 3
    assert waiting_after(at, fetch=True) == 4


def test_each_side_calculation_is_a_flow(in_process):
    from enficc.flows import market as flows

    def table(name):
        return str(next((ROOT / "data").glob(f"creg-0*/{name}.csv")))

    done = [
        flows.settle_flow(table("obligations"), table("availability"), table("exchange-rates")),
        flows.draw_flow(table("units"), table("generation"), "2025-03", 7),
        flows.verdict_flow(table("test-hours")),
        flows.obligations_flow("adjust", table("adjustment-requests"), 1000),
        flows.zni_flow(table("energy"), table("ipp"), table("fuel-prices"), table("diesel-units")),
    ]
    assert [(Path(one.location, "manifest.json").is_file(), one.draft) for one in done] == [(True, True)] * 4 + [
        (True, False)
    ]


def test_a_deployed_pass_is_skipped_while_another_holds_the_folder_and_only_then(in_process, monkeypatch):
    from enficc.flows.plants import reprocess_flow

    monkeypatch.setenv("PREFECT__RUNTIME__DEPLOYMENT__ID", "deployed")
    Path("in").mkdir()
    with Lake("lake", create=True).store.lock(f"_pass-{digest([str(Path('in').resolve()), 'xm', 'creg-2023'])}"):
        assert reprocess_flow("in", "lake", return_state=True).name == "Skipped"
    assert reprocess_flow("in", "lake", return_state=True).name == "Completed"
