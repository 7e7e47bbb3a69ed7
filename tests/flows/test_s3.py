"""Inputs, lake and locks on an S3 server."""

import re
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from enficc.base import files
from enficc.base.errors import InputError, TransientError
from enficc.lake import lease
from enficc.lake.lake import Lake
from tests.flows.support import dask_cluster
from tests.lake.support import assert_same_tables
from tests.runs.support import one_pass
from tests.support import cli, site_year, write_plant

pytestmark = pytest.mark.server


def series_read(s3):
    """Since it was last asked."""
    found = [path for method, path in s3.requests if method == "GET" and re.match(r"/bucket/in/.*parquet", path)]
    s3.requests.clear()
    return found


def test_inputs_and_lake_on_s3_with_workers_that_share_no_disk(plants, s3, in_process, tmp_path, monkeypatch):
    folder, undisturbed = plants
    store, asked = files.object_store(), ["s3://bucket/in", "--lake", "s3://bucket/lake", "--json"]
    store.put(f"{folder}/", "bucket/in/", recursive=True)

    def keeping_out(key):
        def refusal(environ):
            barred = f"={key}/" in environ.get("HTTP_AUTHORIZATION", "") and environ["REQUEST_METHOD"] == "GET"
            return (
                ("403 Forbidden", "AccessDenied")
                if barred and re.match(r"/bucket/in/.*parquet", environ["PATH_INFO"])
                else None
            )

        monkeypatch.setattr(s3, "refusal", refusal)

    with dask_cluster(tmp_path / "cluster", s3.env | {"AWS_ACCESS_KEY_ID": "worker"}) as (address, _):
        keeping_out("test")  # The flow's own process, which so can have read no series.
        ran = cli("auction", *asked, "--scheduler", address)
        assert (ran.status, len(series_read(s3))) == (0, 4), ran.text
        store.get("bucket/lake/current/", "copy/current/", recursive=True)
        store.get("bucket/lake/official/", "copy/official/", recursive=True)
        assert_same_tables("copy", undisturbed)

        assert (cli("reprocess", *asked, "--settle", 0).json, series_read(s3)) == ([], [])
        again = cli("reprocess", *asked, "--settle", 0, "--rehash", "--scheduler", address)
        assert (again.json, len(series_read(s3))) == ([], 4)

        keeping_out("worker")  # As workers that reach only the lake.
        store.put_file(folder / "p1-secondary.parquet", "bucket/in/p0-secondary.parquet")
        (change,) = cli("reprocess", *asked, "--settle", 0, "--scheduler", address).json
        assert (change["plant_id"], change["new_enficc_kwh_day"]) == ("p0", ran.json[1]["enficc_kwh_day"])
    assert cli("verify", "p3", "--lake", "s3://bucket/lake").status == 0
    Lake("s3://bucket/lake").retire("p3")
    assert store.glob("bucket/lake/official/p3*") + store.glob("bucket/lake/current/*/p3*") == []
    assert "no such file" in cli("run", "s3://bucket/in/absent.yaml", "--lake", "lake").err


@pytest.mark.parametrize(
    "refusal", [("409 Conflict", "ConditionalRequestConflict"), ("412 Precondition Failed", "PreconditionFailed")]
)
def test_losing_the_race_for_a_lease_is_no_error(s3, refusal, monkeypatch):
    left = [refusal] * 2
    monkeypatch.setattr(s3, "refusal", lambda environ: left.pop() if left and "HTTP_IF_NONE_MATCH" in environ else None)
    with lease.lease(files.object_store(), "s3://bucket/locks/race", 60):
        assert left == []


def test_a_lease_that_the_store_forbids_is_an_error_at_once(s3, monkeypatch):
    forbidden = "403 Forbidden", "AccessDenied"
    monkeypatch.setattr(s3, "refusal", lambda environ: forbidden if "HTTP_IF_NONE_MATCH" in environ else None)
    with pytest.raises(InputError, match="AccessDenied"), lease.lease(files.object_store(), "s3://bucket/locks/no", 60):
        pass


def test_a_run_cut_short_on_s3_is_absent_and_then_finished(plants, s3, monkeypatch):
    plant, lake = plants[0] / "p1.yaml", Lake("s3://bucket/cut", create=True)
    write = type(lake.store).write

    def failing(store, key, data, **options):
        if key.endswith("manifest.json"):
            raise TransientError("connection lost")
        write(store, key, data, **options)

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


def test_a_holder_that_is_cut_off_gives_up_its_write_and_makes_no_other(s3, monkeypatch):
    store, healed = Lake("s3://bucket/cut", create=True).store, threading.Event()
    store.write("figure", b"newer")

    def cut_off(environ):
        if environ["REQUEST_METHOD"] == "PUT" and not healed.is_set():
            healed.wait(60)
            return "400 Bad Request", "IncompleteBody"

    monkeypatch.setattr(lease, "LEASE_S", 1)
    with store.lock("plant"):
        monkeypatch.setattr(s3, "refusal", cut_off)
        with pytest.raises(TransientError, match="could not be renewed"):
            store.write("figure", b"stale")
        healed.set()
        for change in (lambda: store.write("figure", b"stale"), lambda: store.delete("figure")):
            with pytest.raises(TransientError, match="could not be renewed"):
                change()
    assert store.read("figure") == b"newer"


def test_a_pass_mends_a_lake_on_s3(s3):
    store, root = files.object_store(), "bucket/mended"
    write_plant("solar", folder="in", secondary=site_year("solar"))

    def said():
        (outcome,) = one_pass(lake=f"s3://{root}").outcomes
        return [finding.code for finding in outcome.lake_findings]

    assert said() == []
    for patterns in (["current/eda/*"], ["inputs/*", "runs/*/*/manifest.json", "history/*"]):
        for key in store.expand_path([f"{root}/{one}" for one in patterns]):
            store.pipe_file(key, b"cut")
        assert said() == ["lake_mended"]
    assert said() == []
    assert cli("verify", "plant", "--lake", f"s3://{root}").status == 0
