"""An existing Dask cluster, whose workers die or have another enficc."""

import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import distributed
import pytest

from enficc.base.errors import InputError
from enficc.flows import cluster, worker
from tests.flows.support import dask_cluster, holds_a_plant
from tests.lake.support import assert_same_tables
from tests.support import cli, wait_for

pytestmark = pytest.mark.server


def auction_killing(victim, *arguments, once=None):
    """As soon as a worker, the victim itself unless another is given, has taken a plant."""

    def kill():
        wait_for(lambda: holds_a_plant(once or victim), "the worker to take a plant")
        victim.kill()

    with ThreadPoolExecutor(1) as pool:
        killing = pool.submit(kill)
        ran = cli("auction", *arguments, "--json")
        killing.result()
    return ran


def test_an_auction_outlives_a_worker_and_ends_when_the_last_one_dies(plants, in_process, tmp_path, monkeypatch):
    folder, undisturbed = plants
    monkeypatch.setattr(cluster, "_WAIT_FOR_ANOTHER_S", 1)
    monkeypatch.setattr(cluster, "_BATCH", 2)  # So that some plants are still unsent.
    with dask_cluster(tmp_path / "cluster") as (address, (first, last, _)):
        ran = auction_killing(first, folder, "--lake", "lake", "--scheduler", address)
        assert (ran.status, len(ran.json)) == (0, 4), ran.text
        assert_same_tables("lake", undisturbed)
        with distributed.Client(address, set_as_default=False) as client:
            loaded = client.run(lambda: {"enficc.flows.worker", "prefect"} & set(sys.modules))
        assert list(loaded.values()) == [{"enficc.flows.worker"}], "a worker needs no address of Prefect's"

        ran = auction_killing(last, folder, "--lake", "second", "--scheduler", address)
    lost = [result["reason"] for result in ran.json if result["status"] == "error"]
    assert (ran.status, len(ran.json), {reason[:23] for reason in lost}) == (2, 4, {"Dask has no worker left"})


def test_an_auction_ends_when_the_scheduler_dies(plants, in_process, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "_WAIT_FOR_ANOTHER_S", 1)
    monkeypatch.setattr(cluster, "_BATCH", 2)  # So that some plants are still unsent.
    with dask_cluster(tmp_path / "cluster", workers=1) as (address, (only, scheduler)):
        ran = auction_killing(scheduler, plants[0], "--lake", "lake", "--scheduler", address, once=only)
    assert (ran.status, len(ran.json), {result["reason"][:4] for result in ran.json if result["reason"]}) == (
        2,
        4,
        {"Dask"},
    )


def test_a_worker_with_another_enficc_is_refused_before_any_plant(plants, in_process, tmp_path):
    Path("old/enficc/base").mkdir(parents=True)
    Path("old/enficc/__init__.py").write_text('__version__ = "0.9"')
    Path("old/enficc/base/constants.py").write_text("METHOD_VERSION = 1")
    with dask_cluster(tmp_path / "cluster", {"PYTHONPATH": str(tmp_path / "old")}, workers=1) as (address, _):
        ran = cli("auction", plants[0], "--lake", "lake", "--scheduler", address)
    assert ran.status == 2, ran.text
    assert "has enficc 0.9/1" in ran.err, ran.text
    assert not Path("lake/runs").exists(), ran.text


def test_a_worker_that_joins_later_with_another_enficc_refuses_its_plant():
    with pytest.raises(InputError, match="joined the cluster"):
        worker.compute_plant(b"", "lake", (worker.RELEASE[0], worker.RELEASE[1] + 1))
