"""Inputs, lake and locks on an S3 server."""

import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from enficc.base import files
from enficc.base.errors import TransientError
from enficc.lake import lease
from enficc.lake.lake import Lake
from tests.flows.support import dask_cluster
from tests.lake.support import assert_same_tables
from tests.support import cli, command

pytestmark = pytest.mark.server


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
