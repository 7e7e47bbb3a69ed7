import os
import tempfile
from functools import cache
from pathlib import Path
from unittest import mock

import pytest
import typer.testing
from hypothesis import HealthCheck, settings

from tests.support import ROOT

# The tests must not see the developer's own Prefect profile, server or lake.
for name in [name for name in os.environ if name.startswith(("PREFECT_", "ENFICC_"))]:
    del os.environ[name]
_prefect_home = tempfile.TemporaryDirectory(prefix="enficc-tests-", ignore_cleanup_errors=True)
os.environ |= {"PREFECT_HOME": _prefect_home.name, "PREFECT_SERVER_ANALYTICS_ENABLED": "false", "DO_NOT_TRACK": "1"}
os.environ |= {f"ENFICC_{name}_URL": "off" for name in ("NASA_POWER", "NSRDB", "ERA5")}  # No test may download.
os.environ["ENFICC_LANG"] = "en"  # Whatever the developer's locale.

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The tests that share the Prefect server or the demo stay on one core, so that each starts once."""
    for item in items:
        if {"prefect_env", "demo"} & set(item.fixturenames):
            item.add_marker(pytest.mark.server)
            item.add_marker(pytest.mark.xdist_group("prefect"))


@pytest.fixture(scope="session")
def shared() -> Path:
    folder = ROOT.parent / "shared"
    if not (folder / "reference").is_dir():
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("needs the public data in ../shared")
    return folder


@pytest.fixture(scope="session", autouse=True)
def commands_built_once():
    """Typer's runner builds every command anew for each call, which costs more than the call."""
    with mock.patch.object(typer.testing, "_get_command", cache(typer.testing._get_command)):
        yield


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def prefect_env():
    """The one Prefect server of the test run, as variables for a command."""
    from enficc.flows.server import own_server

    with own_server(port=0) as url:
        yield {"PREFECT_API_URL": url}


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


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The folder in which `enficc demo` ran on its own embedded server, and what it printed."""
    from tests.support import command

    folder = tmp_path_factory.mktemp("demo")
    return folder, command("demo", cwd=folder)
