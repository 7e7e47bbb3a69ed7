"""Auctions on a real Prefect server and Dask cluster."""

import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import polars as pl
import psutil
import pytest

from enficc.flows import cluster
from enficc.lake.lake import Lake
from enficc.runs.auction import Planner
from tests.flows.support import api, free_port
from tests.lake.support import assert_same_tables, stored_files
from tests.support import ROOT, cli, command, current, decade, finish, start, wait_for, write_plant

pytestmark = pytest.mark.server


def test_the_demo_ends_well_and_quietly(demo):
    folder, ran = demo
    assert ran.status == 0, ran.text
    assert all(line.startswith("· ") for line in ran.err.splitlines()), ran.err
    statuses = dict(current("enficc", folder / "enficc-demo/lake").select("plant_id", "status").rows())
    assert statuses == {
        "wind-farm": "ok",
        "bifacial-solar": "ok",
        "secondary-only": "ok",
        "poor-correlation": "rejected",
    }
    assert current("enficc", folder / "enficc-demo/lake")["synthetic"].all()
    assert "enficc-demo/reports/index.html" in ran.out
    assert len(list(folder.glob("enficc-demo/reports/*.html"))) == 5


def test_an_auction_goes_on_past_bad_plants(prefect_env):
    good = decade("solar").secondary
    for name, frame in (("good", good), ("short", good.head(9000)), ("unreadable", good), ("twin", good)):
        write_plant("solar", folder="in", plant_id=name, secondary=frame)
    shutil.copy("in/twin.yaml", "in/twin-copy.yaml")
    Path("in/unreadable-secondary.parquet").write_text("nonsense")
    Path("in/malformed.json").write_text('{"CuerpoMensaje": ')
    shutil.copy(ROOT / "prefect.yaml", "in")
    ran = command("auction", "in", "--lake", "lake", "--json", env=prefect_env)
    assert ran.status == 2, ran.err
    assert "prefect.yaml is not a plant" in ran.err, ran.err
    assert "Traceback" not in ran.err, ran.err
    outcomes = [
        ("good", "ok"),
        (None, "error"),
        ("short", "rejected"),
        ("twin", "error"),
        ("twin", "error"),
        ("unreadable", "error"),
    ]
    assert [(result["plant_id"], result["status"]) for result in ran.json] == outcomes
    assert "share the id 'twin'" in ran.json[3]["reason"]
    summary = pl.read_parquet("lake/auctions/*/summary.parquet")
    assert summary.select("plant_id", "status").rows() == outcomes
    assert summary["kwh_day_per_mw"][0] == pytest.approx(ran.json[0]["enficc_kwh_day"] / 19.9)

    (latest,) = api(
        prefect_env,
        "/flow_runs/filter",
        {"sort": "END_TIME_DESC", "limit": 1, "flows": {"name": {"any_": ["enficc-auction"]}}},
    )
    tasks = api(prefect_env, "/task_runs/filter", {"flow_runs": {"id": {"any_": [latest["id"]]}}})
    assert {(task["name"], task["state_type"]) for task in tasks} >= {("good", "COMPLETED"), ("unreadable", "FAILED")}

    for name in ("malformed.json", "twin.yaml", "twin-copy.yaml", "unreadable.yaml"):
        Path("in", name).unlink()
    again = command("auction", "in", "--lake", "lake", env=prefect_env)
    assert again.status == 3
    assert "Total, 19.9 MW" in again.out
    assert "series_too_short" in again.out


def test_two_auctions_on_one_lake(plants, prefect_env):
    folder, undisturbed = plants
    cli("run", folder / "p0.yaml", "--lake", "lake")
    before = stored_files("lake")
    both = [start("auction", folder, "--lake", "lake", "--json", env=prefect_env) for _ in range(2)]
    with ThreadPoolExecutor(2) as pool:
        ended = [pool.submit(finish, process) for process in both]
        while not all(future.done() for future in ended):
            assert current("enficc")["plant_id"].is_unique().all()
            assert current("monthly").height % 120 == 0
            time.sleep(0.2)
    first, second = (future.result() for future in ended)
    assert (first.status, second.status, first.json) == (0, 0, second.json)
    assert stored_files("lake").items() >= before.items()
    assert_same_tables("lake", undisturbed)
    assert [len(cli("history", f"p{n}", "--lake", "lake", "--json").json) for n in range(4)] == [1] * 4


def test_an_unreachable_prefect_api_is_a_clear_error():
    Path("in").mkdir()
    ran = command("auction", "in", env={"PREFECT_API_URL": f"http://127.0.0.1:{free_port()}/api"})
    assert ran.status == 2
    assert "unset PREFECT_API_URL" in ran.err
    assert "Traceback" not in ran.err


def test_a_local_worker_killed_as_it_starts(plants, prefect_env):
    folder, undisturbed = plants
    auction = start("auction", folder, "--lake", "lake", env=prefect_env)

    def worker():
        with suppress(psutil.Error):
            children = psutil.Process(auction.pid).children()
            return next((child for child in children if "spawn_main" in " ".join(child.cmdline())), None)

    wait_for(worker, "a worker").kill()
    ran = finish(auction)
    assert ran.status == 0, ran.text
    assert "Traceback" not in ran.err, ran.text
    assert_same_tables("lake", undisturbed)


def test_a_local_worker_that_dask_has_given_up_is_replaced():
    plant = write_plant("solar", secondary=decade("solar").secondary)
    lake = Lake("lake", create=True)
    pending = Planner(lake).plan(str(plant.parent)).pending
    with cluster.dask_client(None, plants=1) as client:
        (nanny,) = client.cluster.workers.values()
        client.sync(nanny.close)
        (outcome,) = cluster.compute_all(client, pending, lake.location)
    assert outcome.result.status == "ok", outcome.result.reason
