"""prune removes old runs and spare inputs, and nothing that anyone still needs. The weather is synthetic."""

import itertools
import json
import os
import shutil
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import pytest

import enficc
from enficc.lake import pruning, store
from enficc.lake.lake import Lake
from enficc.runs import one_plant
from tests.lake.support import assert_same_tables, stored_files
from tests.support import ROOT, cli, decade, write_plant

pytestmark = pytest.mark.slow

# Of the official runs, on Bogotá's clock: the last of January is the third.
REQUESTED = ["2026-01-10T12", "2026-01-20T12", "2026-02-01T04", "2026-02-10T12", "2026-03-05T12", "2026-03-06T12"]


def grown_to(days, folder="."):
    """A plant whose one file has so many days after its ten years."""
    hours = decade("solar").secondary
    text = hours.write_csv(float_precision=1, datetime_format="%Y-%m-%d %H:%M")
    more = "".join(f"2020-12-{day + 1:02} {hour:02}:00,,25.{hour}\n" for day in range(days) for hour in range(24))
    plant = write_plant("solar", folder=folder, series={"secondary": "log.csv"})
    Path(folder, "log.csv").write_text(text + more)
    return plant


@pytest.fixture(scope="module")
def aged(tmp_path_factory):
    """Six official runs over three months, then two what-ifs; their ids, in order."""
    folder = tmp_path_factory.mktemp("aged")
    ids = [enficc.run(grown_to(days, folder), lake=folder / "lake").run_id for days in range(6)]
    plant = folder / "plant.yaml"
    ids.append(enficc.run(plant, lake=folder / "lake", secondary=decade("solar", seed=2).secondary).run_id)
    ids.append(enficc.run(plant, lake=folder / "lake", model="physical").run_id)
    lake, times = Lake(str(folder / "lake")), [*REQUESTED, "2026-03-07T12", "2026-03-08T12"]
    history = lake.history("plant")
    dated = [
        replace(entry, requested_at=datetime.fromisoformat(at).replace(tzinfo=UTC))
        for entry, at in zip(history.entries, times, strict=True)
    ]
    lake.write_history("plant", replace(history, entries=dated))
    return folder / "lake", ids


@pytest.fixture
def ids(aged):
    shutil.copytree(aged[0], "lake")
    return aged[1]


def prune(*arguments):
    return cli("prune", "--lake", "lake", "--json", *arguments).json


def held(lake="lake"):
    return {path.name for path in Path(lake, "runs/plant").iterdir()}


def all_files(lake):
    return {path.relative_to(lake): path.read_bytes() for path in Path(lake).rglob("*") if path.is_file()}


def is_whole(lake="lake"):
    """Every run that the history does not call pruned is there, with its files and its inputs."""
    opened = Lake(lake)
    for run_id in {entry.run_id for entry in opened.history("plant").entries if not entry.pruned_at} | held(lake):
        run = opened.run("plant", run_id)
        run.read_all()
        assert all(map(opened.has_input, run.manifest.job.inputs))
    return True


def test_without_yes_it_says_what_it_would_remove_and_writes_nothing(aged, ids):
    would = prune("--keep-last", 1)
    assert "add --yes" in cli("prune", "--keep-last", 1, "--lake", "lake").out
    assert all_files("lake") == all_files(aged[0])
    assert prune("--keep-last", 1, "--yes") == would | {"removed": True}
    freed = sum(map(len, stored_files(aged[0]).values())) - sum(map(len, stored_files("lake").values()))
    assert would["freed_bytes"] == freed > 0


def test_it_keeps_what_is_shown_each_months_last_and_what_is_pinned(aged, ids):
    assert prune("--yes")["runs"] == []
    assert cli("pin", ids[0][:6], "--reason", "Declared", "--lake", "lake").status == 0
    done = prune("--keep-last", 0, "--yes")
    assert held() == {ids[0], ids[2], ids[3], ids[5], ids[7]}
    assert done["inputs"] == 1, "the what-if's frame; each day's part of the log lies under a later one"
    assert_same_tables("lake", aged[0])
    assert cli("verify", "--all", "--lake", "lake").status == 0

    history = cli("history", "plant", "--lake", "lake", "--json").json
    assert [entry["run_id"] for entry in history if entry["pruned_at"]] == [ids[1], ids[4], ids[6]]
    assert [entry["run_id"] for entry in history if entry["pinned"]] == [ids[0]]
    assert "was pruned" in cli("verify", ids[1], "--lake", "lake").err
    assert cli("pin", ids[0], "--remove", "--lake", "lake").status == 0
    assert [run["run_id"] for run in prune("--keep-last", 0, "--yes")["runs"]] == [ids[0]]


def test_a_pruned_run_comes_back_when_asked_for_and_one_deleted_by_hand_is_still_noticed(ids):
    prune("--keep-last", 0, "--yes")
    assert enficc.run(grown_to(1), lake="lake").run_id == ids[1]
    enficc.run(grown_to(5), lake="lake")
    shutil.rmtree(f"lake/runs/plant/{ids[1]}")
    found = cli("verify", "--all", "--lake", "lake", "--json").json
    assert [one["run_id"] for one in found if not one["confirmed"]] == [ids[1]]


def test_the_inputs_of_a_side_calculation_and_of_a_request_on_its_way_stay(ids):
    Path("gas.csv").write_text("plant_id,month,gas_kpc\na,2025-12,500\n")
    assert cli("obligations", "gas", "gas.csv", "--lake", "lake").status == 0
    for path in Path("lake/inputs").iterdir():
        os.utime(path, (0, 0))
    lake = Lake("lake")
    plant = write_plant("solar", plant_id="new", secondary=decade("solar", seed=3).secondary)
    request = one_plant.request_for(str(plant), lake, "xm", "creg-2023", [], [])
    assert prune("--keep-last", 0, "--yes")["inputs"] == 1
    assert all(map(lake.has_input, request.job.inputs))
    manifest = json.loads(next(Path("lake/calculations").glob("*/*/manifest.json")).read_text())
    assert all(lake.inputs.read(file["sha256"]) for file in manifest["inputs"].values())


@pytest.mark.parametrize("moment", ["_computed", "_as_parquet"])
def test_a_request_whose_inputs_a_prune_takes_meanwhile_puts_them_back(ids, moment, monkeypatch):
    """Its file is that of the old what-if, so the lake has it already, and is about to lose it."""
    lake = Lake("lake")
    Path("old.parquet").write_bytes(lake.fetch_input(lake.run("plant", ids[6]).manifest.job.inputs[-1]))
    plant, step = write_plant("solar", plant_id="new", series={"secondary": "old.parquet"}), getattr(one_plant, moment)

    def with_a_prune(*given):
        assert pruning.prune(lake, 0, remove=True, plant_ids=["plant"]).inputs == 1
        return step(*given)

    monkeypatch.setattr(one_plant, moment, with_a_prune)
    assert enficc.run(plant, lake="lake").status == "ok"
    assert cli("verify", "new", "--lake", "lake").status == 0


def test_stopped_at_any_step_it_leaves_a_whole_lake_and_the_next_finishes(aged, monkeypatch):
    class Killed(BaseException):
        pass

    shutil.copytree(aged[0], "undisturbed")
    pruning.prune(Lake("undisturbed"), 0, remove=True)
    for fatal in itertools.count():
        shutil.rmtree("lake", ignore_errors=True)
        shutil.copytree(aged[0], "lake")
        steps = itertools.count()

        def dying(change, fatal=fatal, steps=steps):
            def step(path, action):
                if next(steps) >= fatal:
                    raise Killed
                change(path, action)

            return step

        with monkeypatch.context() as patching:
            patching.setattr(store, "_once_free", dying(store._once_free))
            patching.setattr(store, "_remove", lambda path: None)  # As a kill does, it leaves tmp/ as it is.
            try:
                pruning.prune(Lake("lake"), 0, remove=True)
                break
            except Killed:
                pass
        assert is_whole()
        pruning.prune(Lake("lake"), 0, remove=True)
        assert stored_files("lake") == stored_files("undisturbed")
        assert not list(Path("lake/tmp").glob("deleted-*"))
    assert fatal >= 10


def test_damaged_records_stop_only_what_they_might_need(ids):
    Path(f"lake/runs/plant/{ids[2]}/manifest.json").write_text("{")
    inputs = set(Path("lake/inputs").iterdir())
    done = prune("--keep-last", 0, "--yes")
    assert [finding["key"] for finding in done["findings"]] == ["not_pruned.inputs"]
    assert set(Path("lake/inputs").iterdir()) == inputs
    Path("lake/history/plant.json").write_text("{")
    before = held()
    assert prune("--keep-last", 0, "--yes")["findings"][0]["key"] == "not_pruned"
    assert held() == before


@pytest.mark.parametrize("release", ["format_1", "release_1_1"])
def test_an_earlier_releases_lake_is_pruned_and_verifies(release):
    shutil.copytree(ROOT / "tests" / release / "lake", "lake")
    shown = {entry["run_id"] for entry in cli("history", "--lake", "lake", "--json").json} - {None}
    assert prune("--keep-last", 0, "--yes")["findings"] == []
    assert shown <= {path.name for path in Path("lake/runs").glob("*/*")}
    assert cli("verify", "--all", "--lake", "lake").status == 0
