"""The real parts, on loopback: a Prefect server and worker, a Dask cluster, an S3 server, and `enficc serve`."""

import json
import os
import shutil
import signal
import socket
import subprocess
import time
import urllib.error
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

import polars as pl
import psutil
import pytest

from enficc.base import files
from enficc.base.errors import InputError, TransientError
from enficc.lake import lease
from enficc.lake.lake import Lake
from enficc.runs import auction, one_plant
from tests.lake.test_crashes import assert_same_tables, stored_files
from tests.support import ROOT, TIME, cli, command, current, decade, finish, site_year, start, wait_for, write_plant


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def listens(port):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port), timeout=1):
        return True


@contextmanager
def running(*arguments, log, **options):
    with open(log, "w") as stream:
        process = start(*arguments, stdout=stream, stderr=subprocess.STDOUT, **options)
    try:
        yield process
    finally:
        with suppress(psutil.Error):
            for member in [*psutil.Process(process.pid).children(recursive=True), process]:
                member.kill()
        process.wait()


def api(env, path, body=None):
    request = urllib.request.Request(
        env["PREFECT_API_URL"] + path, json.dumps(body or {}).encode(), {"Content-Type": "application/json"}
    )

    def answer():
        try:
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as response:
                return response.read()
        except urllib.error.HTTPError as error:
            if error.code != 503:  # SQLite is busy; Prefect's own client asks again too.
                raise

    return json.loads(wait_for(answer, path, 60))


@pytest.fixture
def in_process(prefect_env):
    """Flows called in this process use the test run's server."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker
    from prefect.settings import PREFECT_API_URL, temporary_settings

    with temporary_settings({PREFECT_API_URL: prefect_env["PREFECT_API_URL"]}):
        yield
        EventsWorker.drain_all()
        APILogWorker.drain_all()


@pytest.fixture(scope="module")
def plants(tmp_path_factory):
    """A folder of eight plants, and the lake that running them one by one gives."""
    folder = tmp_path_factory.mktemp("plants")
    for seed in range(8):
        technology = "wind" if seed == 7 else "solar"
        plant = write_plant(
            technology, folder=folder / "in", plant_id=f"p{seed}", secondary=decade(technology, seed).secondary
        )
        assert cli("run", plant, "--lake", folder / "lake").status == 0
    return folder / "in", folder / "lake"


@contextmanager
def dask_cluster(folder, env=None):
    """A scheduler and two workers, each a process of its own, with a working folder that holds nothing."""
    port, quiet = free_port(), ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    address, options = (
        f"tcp://127.0.0.1:{port}",
        {"program": "dask", "cwd": folder, "env": {"POLARS_MAX_THREADS": "1"} | (env or {})},
    )
    worker = ["worker", address, "--nthreads", 1, "--no-nanny", *quiet]
    with (
        running("scheduler", "--port", port, *quiet, log=folder / "scheduler.log", **options),
        running(*worker, log=folder / "worker-1.log", **options) as first,
        running(*worker, log=folder / "worker-2.log", **options),
    ):
        wait_for(lambda: (folder / "scheduler.log").read_text().count("Register worker") == 2, "two Dask workers")
        yield address, first


@pytest.fixture(scope="module")
def s3(tmp_path_factory):
    port = free_port()
    env = {"AWS_ENDPOINT_URL": f"http://127.0.0.1:{port}", "AWS_ACCESS_KEY_ID": "test", "AWS_SECRET_ACCESS_KEY": "test"}
    env |= {"AWS_DEFAULT_REGION": "us-east-1", "AWS_EC2_METADATA_DISABLED": "true"}
    log = tmp_path_factory.mktemp("s3") / "moto.log"
    with (
        running("-H", "127.0.0.1", "-p", port, program="moto_server", log=log),
        pytest.MonkeyPatch.context() as patching,
    ):
        for name, value in env.items():
            patching.setenv(name, value)
        wait_for(lambda: listens(port), "the S3 server")
        files.object_store().mkdir("bucket")
        yield env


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
    assert (ran.status, "prefect.yaml is not a plant" in ran.err, "Traceback" in ran.err) == (2, True, False), ran.err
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

    for name in ("malformed.json", "twin.yaml", "twin-copy.yaml", "unreadable.yaml"):
        Path("in", name).unlink()
    again = command("auction", "in", "--lake", "lake", env=prefect_env)
    assert (again.status, "Total, 19.9 MW" in again.out, "series_too_short" in again.out) == (3, True, True)


def test_a_dask_worker_killed_in_mid_auction(plants, prefect_env, tmp_path):
    folder, undisturbed = plants
    cli("run", folder / "p0.yaml", "--lake", "lake")
    before = stored_files("lake")
    (tmp_path / "cluster").mkdir()
    with dask_cluster(tmp_path / "cluster") as (address, worker):
        auction_run = start("auction", folder, "--lake", "lake", "--scheduler", address, "--json", env=prefect_env)

        def in_a_plant():
            return any(
                file.path.endswith(".lock") and "/locks/p" in file.path
                for file in psutil.Process(worker.pid).open_files()
            )

        wait_for(in_a_plant, "the worker to take a plant")
        worker.kill()
        ran = finish(auction_run)
    assert (ran.status, len(ran.json)) == (0, 8), ran.text
    assert stored_files("lake").items() >= before.items()
    assert_same_tables("lake", undisturbed)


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
    assert [len(cli("history", f"p{n}", "--lake", "lake", "--json").json) for n in range(8)] == [1] * 8


def test_inputs_and_lake_on_s3_with_workers_that_share_no_disk(plants, s3, prefect_env, tmp_path):
    folder, undisturbed = plants
    store = files.object_store()
    store.put(f"{folder}/", "bucket/in/", recursive=True)
    (tmp_path / "cluster").mkdir()
    with dask_cluster(tmp_path / "cluster", s3) as (address, _):
        ran = command(
            "auction", "s3://bucket/in", "--lake", "s3://bucket/lake", "--scheduler", address, "--json", env=prefect_env
        )
    assert ran.status == 0, ran.text
    store.get("bucket/lake/current/", "copy/current/", recursive=True)
    assert_same_tables("copy", undisturbed)
    assert cli("verify", "p7", "--lake", "s3://bucket/lake").status == 0
    assert "no such file" in cli("run", "s3://bucket/in/absent.yaml", "--lake", "lake").err


def test_a_run_cut_short_on_s3_is_absent_and_then_finished(plants, s3, monkeypatch):
    plant, lake = plants[0] / "p1.yaml", Lake("s3://bucket/cut", create=True)
    write = type(lake.store).write

    def failing(store, key, data):
        if key.endswith("manifest.json"):
            raise TransientError("connection lost")
        write(store, key, data)

    with monkeypatch.context() as patching:
        patching.setattr(type(lake.store), "write", failing)
        assert cli("run", plant, "--lake", lake.location).status == 2
    (run_id,) = lake.store.children("runs/p1")
    assert not lake.has_run("p1", run_id)
    assert (
        cli("run", plant, "--lake", lake.location).status == cli("verify", run_id, "--lake", lake.location).status == 0
    )


def test_an_s3_lock_has_one_holder_and_outlives_no_dead_one(s3, monkeypatch):
    store, inside = files.object_store(), []

    def hold(_):
        with lease.lease(store, "s3://bucket/locks/a", 60):
            inside.append(1)
            time.sleep(0.1)
            assert len(inside) == 1
            inside.pop()

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(hold, range(8)))
    monkeypatch.setattr(lease, "LEASE_S", 2)
    assert lease._try_to_take(store, "s3://bucket/locks/b"), "a holder that then dies"
    with pytest.raises(TransientError), lease.lease(store, "s3://bucket/locks/b", 0):
        pass
    with lease.lease(store, "s3://bucket/locks/b", 60):
        assert lease._try_to_take(store, "s3://bucket/locks/b") is None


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
    deployments = {found["name"]: found for found in api(prefect_env, "/deployments/filter")}
    assert set(deployments) == {
        "plant",
        "auction",
        "reprocess",
        "settle",
        "draw",
        "verdict",
        "ihf",
        "obligations",
        "zni",
    }
    assert deployments["reprocess"]["schedules"][0]["schedule"]["timezone"] == "America/Bogota"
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


def test_serve_recomputes_the_plant_that_got_a_new_month_and_no_other(tmp_path):
    for name in ("fed", "other"):
        write_plant("solar", folder="in", plant_id=name, secondary=decade("solar").secondary, series={"site": name})
        Path("in", name).mkdir()
        site_year("solar").write_csv(f"in/{name}/2019.csv")
        cli("run", f"in/{name}.yaml", "--lake", "lake")
    port, env = free_port(), {"PREFECT_HOME": str(tmp_path / "prefect")}
    with running(
        "serve", "in", "--lake", "lake", "--every", 5, "--settle", 1, "--port", port, env=env, log="serve.log"
    ) as serving:
        wait_for(lambda: "Stop with Ctrl-C" in Path("serve.log").read_text(), "the server")
        decade("solar").site.filter(TIME.dt.strftime("%Y-%m") == "2020-01").write_csv("in/fed/2020-01.csv")
        wait_for(lambda: " kWh/day -> " in Path("serve.log").read_text(), "the pass that reports the change")
        listening = [
            link.laddr.ip
            for child in psutil.Process(serving.pid).children()
            for link in child.net_connections()
            if link.status == "LISTEN"
        ]
        assert set(listening) == {"127.0.0.1"}
        serving.send_signal(signal.SIGINT)
        assert serving.wait(120) == 0
    assert not listens(port)
    assert [len(os.listdir(f"lake/runs/{name}")) for name in ("fed", "other")] == [2, 1]
    assert dict(current("hourly").filter(origin="measured")["plant_id"].value_counts().rows()) == {
        "fed": 8760 + 744,
        "other": 8760,
    }


def one_pass(settle_s=0):
    lake = Lake("lake", create=True)
    done = auction.Planner(lake, settle_s=settle_s).plan("in")
    done.outcomes += [one_plant.execute(request, lake) for request in done.pending]
    return done


@pytest.mark.parametrize(("factor", "verdict"), [(0.8, "must_redeclare"), (0.98, "stands"), (1.25, "may_redeclare")])
def test_a_pass_reports_old_and_new_and_flags_article_21(factor, verdict):
    write_plant("solar", folder="in", secondary=decade("solar").secondary)
    (first,) = auction.changes_in(one_pass())
    assert auction.changes_in(one_pass()) == []
    write_plant("solar", folder="in", secondary=decade("solar").secondary.with_columns(pl.col("ghi_w_m2") * factor))
    (change,) = auction.changes_in(one_pass())
    assert (change.old_enficc_kwh_day, change.article_21) == (first.new_enficc_kwh_day, verdict)
    assert ("art. 21" in str(change)) == (verdict != "stands")


def test_a_file_still_being_copied_waits_and_a_standing_error_is_not_retried(monkeypatch):
    write_plant("solar", folder="in", secondary=decade("solar").secondary)
    one_pass()
    Path("in/plant-secondary.parquet").write_bytes(Path("in/plant-secondary.parquet").read_bytes()[:5000])
    monkeypatch.setattr(
        files, "modified_at", lambda location: time.time() - (0 if location.endswith("parquet") else 999)
    )
    waiting = one_pass(settle_s=60)
    assert (waiting.outcomes, "next pass" in waiting.notes[0], current("enficc")["status"].item()) == ([], True, "ok")
    assert [change.status for change in auction.changes_in(one_pass())] == ["error"]
    assert one_pass().pending == []


def test_two_passes_never_overlap_on_one_plant(monkeypatch):
    write_plant("solar", folder="in", secondary=decade("solar").secondary)
    computed, compute = [], one_plant.compute
    monkeypatch.setattr(one_plant, "compute", lambda *arguments: computed.append(1) or compute(*arguments))
    with ThreadPoolExecutor(3) as pool:
        passes = list(pool.map(lambda _: one_pass(), range(3)))
    assert (len(computed), sum(len(auction.changes_in(done)) for done in passes)) == (1, 1)


def test_the_plant_flow_has_a_task_per_stage_and_retries_only_what_is_transient(in_process, prefect_env, monkeypatch):
    from prefect import flow

    from enficc.flows import tasks

    monkeypatch.setitem(tasks._OPTIONS, "retry_delay_seconds", 0)
    fetch, attempts = Lake.fetch_input, []

    def flaky(lake, file):
        attempts.append(file.name)
        if len(attempts) == 1:
            raise TransientError("the store did not answer")
        return fetch(lake, file)

    monkeypatch.setattr(Lake, "fetch_input", flaky)
    plant = write_plant("solar", secondary=decade("solar").secondary)
    ran = cli("run", plant, "--flow", "--json")
    assert (ran.status, attempts[0]) == (0, attempts[1]), ran.text
    assert ran.json == cli("run", plant, "--lake", "direct", "--json").json
    stages = {
        "read measurements",
        "check and resample",
        "correlate and extrapolate",
        "model energy",
        "firm energy",
        "write the lake",
    }
    wait_for(
        lambda: (
            stages <= {run["name"][:-4] for run in api(prefect_env, "/task_runs/filter", {"sort": "END_TIME_DESC"})}
        ),
        "the task runs",
    )

    tried = []

    def refuse():
        tried.append(1)
        raise InputError("bad input")

    with pytest.raises(InputError):
        flow(lambda: tasks.as_task("refusing", refuse), name="refusing")()
    assert tried == [1]
    assert cli("run", write_plant("solar", secondary=site_year("solar")), "--flow").status == 3
    assert cli("run", "absent.yaml", "--flow", "--json").json["status"] == "error"


def test_each_side_calculation_is_a_flow(in_process):
    from enficc.flows import calculation_flows as flows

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


def test_an_unreachable_prefect_api_is_a_clear_error():
    Path("in").mkdir()
    ran = command("auction", "in", env={"PREFECT_API_URL": f"http://127.0.0.1:{free_port()}/api"})
    assert (ran.status, "unset PREFECT_API_URL" in ran.err, "Traceback" in ran.err) == (2, True, False)
