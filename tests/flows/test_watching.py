"""Which changes of which files call for a pass."""

import os
import shutil
import threading
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
import watchfiles

from enficc.flows import watching
from enficc.lake.lake import Lake
from tests.support import wait_for, write_plant

pytestmark = pytest.mark.slow

QUIET_S = 0.2


@pytest.fixture(autouse=True)
def brisk(monkeypatch):
    monkeypatch.setattr(watching, "_LEAST_QUIET_S", QUIET_S)
    monkeypatch.setattr(watching, "_TICK_MS", 20)


@contextmanager
def watched(settle_s=0, notes=None):
    Lake("in/lake", create=True)
    note = pytest.fail if notes is None else notes.append
    arrivals = watching.Arrivals(os.path.abspath("in"), os.path.abspath("in/lake"), settle_s, note)
    with arrivals.watching():
        yield arrivals


def plant_on(series, plant_id="plant"):
    return write_plant("solar", folder="in", plant_id=plant_id, series={"secondary": series})


def put(name):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    with open(name, "a") as stream:
        stream.write("a row\n")


def notices(arrivals):
    wait_for(arrivals.settled.is_set, "the change to be noticed", 60)
    time.sleep(QUIET_S)  # A late part of the same change must not pass for the next one.
    wait_for(lambda: not arrivals._due_at, "quiet", 60)
    arrivals.settled.clear()


@pytest.mark.parametrize(
    ("series", "arriving"),
    [
        ("one.csv", "in/one.csv"),
        ("../far/away", "far/away/2025/01/day.csv"),
        ("../far/*.csv", "far/DAY.CSV"),
    ],
)
def test_series_are_watched_wherever_they_are_even_before_their_folder_is_there(series, arriving):
    plant_on(series)
    with watched() as arrivals:
        for change in (put, put, os.remove):
            change(arriving)
            notices(arrivals)


def test_a_new_plant_and_an_edited_one_bring_their_folders_under_watch():
    for name in ("first/a.csv", "second/a.csv"):
        put(name)
    Path("in").mkdir()
    Path("in/plant.yaml").write_text("about: not yet a plant")
    with watched() as arrivals:
        for folder in ("first", "second"):
            plant_on(f"../{folder}")
            notices(arrivals)
            put(f"{folder}/b.csv")
            notices(arrivals)


@pytest.mark.parametrize("folder", ["in", "series"])
def test_a_folder_that_is_replaced_is_still_watched(folder):
    plant_on("../series")
    put("series/a.csv")
    with watched() as arrivals:
        shutil.copytree(folder, "new")
        shutil.rmtree(folder)
        os.rename("new", folder)
        notices(arrivals)
        put("series/b.csv") if folder == "series" else plant_on("../series", "other")
        notices(arrivals)


def test_a_link_is_followed():
    plant_on("series")
    put("logger/growing.csv")
    Path("in/series").mkdir()
    Path("in/series/link.csv").symlink_to(Path("logger/growing.csv").absolute())
    with watched() as arrivals:
        put("logger/growing.csv")
        notices(arrivals)


def test_the_lake_a_log_and_half_copied_files_call_for_no_pass():
    plant_on("series")
    put("in/series/a.csv")
    with watched(settle_s=3600) as arrivals:
        for name in ("lake/runs/p/x.csv", "serve.log", "series/b.csv.part", "series/.b.csv", "series/README.txt"):
            put(f"in/{name}")
        Path("in/notes.json").write_text('{"about": "nothing"}')
        Path("in/series/a.csv").read_bytes()
        last = plant_on("elsewhere", "last")
        wait_for(lambda: arrivals._due_at, "the last change to be seen", 60)
        assert set(arrivals._due_at) == {str(last.absolute())}
        assert not arrivals.settled.is_set()
        assert [folder for folder in arrivals._places.folders if "/in/lake" in folder] == []


def test_a_file_that_never_settles_holds_no_other_plant_back():
    stop = threading.Event()

    def log_on():
        while not stop.wait(0.01):
            put("in/restless.csv")

    for name in ("restless", "calm"):
        plant_on(f"{name}.csv", name)
    with watched(settle_s=1) as arrivals:
        logger = threading.Thread(target=log_on)
        logger.start()
        try:
            wait_for(lambda: arrivals._due_at, "the restless file", 60)
            put("in/calm.csv")
            wait_for(arrivals.settled.is_set, "the calm plant's turn", 60)
        finally:
            stop.set()
            logger.join()


def test_a_watch_that_the_system_refuses_is_said_once_and_tried_again(monkeypatch):
    refusals, real, notes = [OSError("OS file watch limit reached")] * 2, watchfiles.watch, []

    def watch(*folders, **options):
        if refusals:
            raise refusals.pop()
        return real(*folders, **options)

    monkeypatch.setattr(watchfiles, "watch", watch)
    monkeypatch.setattr(watching, "_AFTER_A_FAILURE_S", 0.01)
    plant_on("one.csv")
    with watched(notes=notes) as arrivals:
        notices(arrivals)
    assert [note.code for note in notes] == ["cannot_watch"]
