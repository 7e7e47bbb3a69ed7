"""The flows, called here and deployed to a Prefect worker."""

import shutil
from pathlib import Path

import pytest

from enficc.lake.lake import Lake
from enficc.pipeline.request import digest
from tests.flows.support import api, running
from tests.support import ROOT, command, current, wait_for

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

    with running("worker", "start", "--pool", "enficc", program="prefect", env=prefect_env, log="worker.log"):
        assert wait_for(states, "the flow runs") == ["COMPLETED"] * 4, Path("worker.log").read_text()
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
