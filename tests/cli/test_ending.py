"""Ctrl-C, a kill, and a standard output that takes nothing."""

import os
import signal
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest

from enficc.runs import one_plant
from tests.flows.support import api, has_ended
from tests.lake.support import official
from tests.runs.support import one_pass, solar_plant
from tests.support import ROOT, command, finish, start, wait_for

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs POSIX's signals and /dev/full")

OLD_LAKE = ROOT / "tests" / "release_1_1" / "lake"
PRINTERS = {
    "print": ["--version"],
    "help": ["run", "--help"],
    "json": ["history", "--lake", OLD_LAKE, "--json"],
}


@pytest.mark.slow
@pytest.mark.parametrize("printer", PRINTERS)
def test_a_full_disk_on_standard_output_is_one_line_and_status_2(printer):
    with open("/dev/full", "w") as full:
        ran = command(*PRINTERS[printer], stdout=full)
    assert ran.status == 2
    assert ran.err.startswith("Error: Standard output could not be written (No space left on device)")
    assert ran.err.count("\n") == 1


@pytest.mark.parametrize("printer", ["print", "help"])
def test_a_reader_that_has_left_is_no_error(printer):
    reading, writing = os.pipe()
    os.close(reading)
    ran = command(*PRINTERS[printer], stdout=writing)
    os.close(writing)
    assert ran.status == 0
    assert ran.err == ""


def test_a_wrong_call_keeps_its_status_when_standard_error_is_full():
    with open("/dev/full", "w") as full:
        assert command("zzzz", stderr=full).status == 2


@contextmanager
def as_in_a_terminal(*arguments, **options):
    """In a group of its own, all of which gets Ctrl-C, even if the tests run where it is ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    process = start(*arguments, start_new_session=True, **options)
    signal.signal(signal.SIGINT, before)
    try:
        yield process
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)


def as_a_command(*lines):
    Path("script.py").write_text(
        "import pathlib, threading, time\n"
        "from enficc.audit import every_core\n"
        "from enficc.cli.ending import run_to_a_clean_end\n"
        "def endless(number):\n    pathlib.Path(f'began-{number}').touch()\n    time.sleep(3600)\n"
        "def command():\n    " + "\n    ".join(lines) + "\n"
        "if __name__ == '__main__':\n    run_to_a_clean_end(command)\n"
    )
    return as_in_a_terminal("script.py", program="python")


def workers_of(process):
    with suppress(psutil.Error):
        return [one for one in psutil.Process(process.pid).children() if "spawn_main" in " ".join(one.cmdline())]


@pytest.mark.slow
def test_ctrl_c_ends_a_command_that_swallows_it():
    with as_a_command("try:", "    endless(0)", "except KeyboardInterrupt:", "    endless(1)") as process:
        wait_for(Path("began-0").exists, "the command")
        process.send_signal(signal.SIGINT)
        assert finish(process).status == 130


def test_ctrl_c_unwinds_a_wait_that_polars_would_have_resumed():
    lines = ["import polars", "try:", "    print(flush=True)", "    threading.Event().wait()"]
    with as_a_command(*lines, "finally:", "    open('tidied', 'w')") as process:
        process.stdout.readline()
        wait_for(lambda: psutil.Process(process.pid).status() == psutil.STATUS_SLEEPING, "its wait")
        process.send_signal(signal.SIGINT)
        assert finish(process).status == 130
    assert Path("tidied").exists()


@pytest.mark.slow
@pytest.mark.parametrize("moment", ["starting", "at work"])
@pytest.mark.parametrize(("send", "number", "status"), [(os.killpg, signal.SIGINT, 130), (os.kill, 9, -9)])
def test_workers_end_in_silence_with_their_parent(moment, send, number, status):
    with as_a_command("every_core._cores = lambda: 2", "list(every_core.on_every_core(endless, range(9)))") as process:
        wait_for(lambda: len(workers_of(process) or []) == 2, "the workers")
        if moment == "at work":
            wait_for(Path("began-1").exists, "their work")
        family = psutil.Process(process.pid).children(recursive=True)
        send(process.pid, number)
        ran = finish(process)
        wait_for(lambda: all(map(has_ended, family)), "the workers to end", 60)
    assert ran.status == status
    assert ran.text == ""


def test_ctrl_c_in_an_auction_ends_its_workers_and_tells_prefect(prefect_env):
    folder = str(solar_plant().parent.absolute())
    with as_in_a_terminal("auction", folder, "--lake", "lake", env=prefect_env) as process:
        workers = wait_for(lambda: workers_of(process), "Dask's workers")
        os.killpg(process.pid, signal.SIGINT)
        ran = finish(process)
        wait_for(lambda: all(map(has_ended, workers)), "the workers to end", 60)
    assert ran.status == 130
    assert [line for line in ran.text.splitlines() if not line.startswith("· ")] == []
    runs = api(prefect_env, "/flow_runs/filter", {"flows": {"name": {"any_": ["enficc-auction"]}}})
    assert [run["state_type"] for run in runs if run["parameters"].get("directory") == folder] == ["CRASHED"]


@pytest.mark.slow
def test_ctrl_c_that_compiled_code_turns_into_another_error_takes_no_figure_away(monkeypatch):
    def as_numba_does(*_):
        raise SystemError("returned a result with an exception set") from KeyboardInterrupt()

    solar_plant()
    one_pass()
    solar_plant(0.9)
    monkeypatch.setattr(one_plant, "compute", as_numba_does)
    with pytest.raises(KeyboardInterrupt):
        one_pass()
    assert official()["status"].item() == "ok"
