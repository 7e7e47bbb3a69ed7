"""`enficc serve`, in a process of its own, with other services beside it and parts of it killed."""

import os
import shutil
import signal
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest

from enficc.lake.lake import Lake
from tests.flows.support import api, events, free_port, has_ended, listens, running
from tests.runs.support import solar_plant
from tests.support import command, wait_for, write_plant

pytestmark = pytest.mark.server


@contextmanager
def serving(name, env, port=0, every_s=5, settle_s=0):
    """NAME/in into NAME/lake."""
    arguments = (f"{name}/in", "--lake", f"{name}/lake", "--every", every_s, "--settle", settle_s, "--port", port)
    env = env | {"PREFECT_LOGGING_LEVEL": "INFO"}  # A flow that an earlier test ran here has lowered it.
    with running("serve", *arguments, env=env, log=f"{name}.log") as process:
        wait_to_say(name, "Stop with Ctrl-C")
        yield psutil.Process(process.pid)


def wait_to_say(name, words, times=1):
    try:
        wait_for(lambda: Path(f"{name}.log").read_text().count(words) >= times, words)
    except AssertionError:
        pytest.fail(f"no {words!r} in:\n{Path(f'{name}.log').read_text()}")


def child(service, word):
    with suppress(psutil.Error):
        return next((found for found in service.children() if word in " ".join(found.cmdline())), None)


def working_pass(service):
    """One that has started its Dask workers."""
    with suppress(psutil.Error):
        return (found := child(service, "prefect.engine")) and found.children() and found


def figures(name, plant_id="plant"):
    return [entry.enficc_kwh_day for entry in Lake(f"{name}/lake").history(plant_id).entries]


def test_it_recovers_from_kills_and_says_when_passes_are_skipped_or_fail(tmp_path):
    for plant_id in ("plant", "other"):
        solar_plant(folder="a/in", plant_id=plant_id)
    port, env = free_port(), {"PREFECT_HOME": str(tmp_path / "prefect")}
    with serving("a", env, port) as service:
        wait_for(lambda: working_pass(service), "a pass").suspend()
        wait_to_say("a", "passes were skipped")
        family = service.children(recursive=True)
        service.kill()
        for member in family:
            with suppress(psutil.Error):
                member.resume()
        wait_for(lambda: all(map(has_ended, family)), "its pass, its workers and its server to end with it", 60)

    solar_plant(0.9, folder="a/in")
    with serving("a", env, port) as service:
        wait_to_say("a", "A pass was cut short")
        wait_to_say("a", "plant: ")
        before = figures("a")
        server = child(service, "server_process")
        assert {link.laddr.ip for link in server.net_connections() if link.status == "LISTEN"} == {"127.0.0.1"}
        server.kill()
        wait_to_say("a", "Prefect's server has died")
        solar_plant(0.5, folder="a/in")
        wait_to_say("a", "requires a new declaration")
        assert (figures("a")[:-1], len(os.listdir("a/lake/runs/other"))) == (before, 1)

        shutil.move("a/in", "a/gone")
        wait_to_say("a", "this is not a folder")
        wait_to_say("a", "passes failed", times=Path("a.log").read_text().count("passes failed") + 1)
        assert "Traceback" not in Path("a.log").read_text().partition("this is not a folder")[2]
        service.send_signal(signal.SIGINT)
        assert service.wait(120) == 0
        wait_for(lambda: not listens(port), "its server to end", 60)


def test_it_reacts_to_a_file_long_before_its_schedule_and_past_a_proxy(tmp_path, proxy):
    solar_plant(folder="far")
    write_plant("solar", folder="a/in", series={"secondary": "../../far/series"})
    Path("far/series").mkdir()
    port, env = free_port(), proxy.env | {"PREFECT_HOME": str(tmp_path / "prefect")}
    with serving("a", env, port, every_s=86_400, settle_s=1) as service:
        wait_to_say("a", "plant: error")
        shutil.move("far/plant-secondary.parquet", "far/series")
        wait_to_say("a", "plant: no figure -> ")
        own = {"PREFECT_API_URL": f"http://127.0.0.1:{port}/api"}
        changed, failed = wait_for(lambda: (found := events(own, "plant"))[1:] and found, "both events")
        service.send_signal(signal.SIGINT)
        assert service.wait(120) == 0
    assert failed["event"] == "enficc.plant.failed"
    assert changed["event"] == "enficc.plant.enficc-changed"
    assert changed["payload"]["new_enficc_kwh_day"] == figures("a")[-1]
    assert "Traceback" not in Path("a.log").read_text()
    assert proxy.asked == []


def test_two_services_with_their_own_servers_each_keep_to_their_folder(tmp_path):
    env = {"PREFECT_HOME": str(tmp_path / "prefect")}
    for name in "ab":
        Path(name, "in").mkdir(parents=True)
    with serving("a", env, every_s=15) as first, serving("b", env, every_s=600):
        twice = command("serve", "a/in", "--lake", "a/lake", "--port", 0, env=env)
        assert twice.status == 2
        assert "already reprocessing" in twice.err
        wait_to_say("b", "Finished in state Completed")
        solar_plant(folder="a/in")
        wait_to_say("a", "plant: no figure -> ")
        first.terminate()
        assert first.wait(120) == 0
    assert (len(figures("a")), figures("b")) == (1, [])


def test_two_services_on_one_api_one_of_them_with_the_slot_that_release_1_0_left_taken(tmp_path, prefect_env):
    for name in "ab":
        solar_plant(folder=f"{name}/in", plant_id=name)
    flow_id = api(prefect_env, "/flows/", {"name": "enficc-reprocess"})["id"]
    for left in api(prefect_env, "/deployments/filter", {"flows": {"id": {"any_": [flow_id]}}}):
        api(prefect_env, f"/deployments/{left['id']}", method="DELETE")
    folder = {"directory": str(tmp_path / "a/in"), "lake": str(tmp_path / "a/lake")}
    limit = {"concurrency_limit": 1, "concurrency_options": {"collision_strategy": "CANCEL_NEW"}}
    old = api(prefect_env, "/deployments/", {"name": "reprocess", "flow_id": flow_id, "parameters": folder} | limit)
    slot = {"slots": 1, "names": [old["global_concurrency_limit"]["name"]]}
    api(prefect_env, "/v2/concurrency_limits/increment", slot)

    with serving("b", prefect_env, every_s=600), serving("a", prefect_env, every_s=600):
        for name in "ab":
            wait_to_say(name, f"{name}: no figure -> ")
    assert ["Another service has" in Path(f"{name}.log").read_text() for name in "ab"] == [False, True]
    deployed = api(prefect_env, "/deployments/filter", {"flows": {"id": {"any_": [flow_id]}}})
    assert {found["name"][:10]: found["parameters"]["lake"] for found in deployed} == {
        "reprocess": folder["lake"],
        "reprocess-": str(tmp_path / "b/lake"),
    }
