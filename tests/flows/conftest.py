"""What the tests of flows share."""

import pytest

from enficc.base import files
from tests.flows.support import free_port, listens, running
from tests.support import cli, decade, wait_for, write_plant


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
