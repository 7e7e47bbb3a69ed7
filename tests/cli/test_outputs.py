"""No output of any command lands on an input."""

import os
import shutil
from pathlib import Path

import pytest
import typer.main

import enficc
from enficc.cli.main import app
from tests.runs.support import weather
from tests.support import MONTH, ROOT, cli, write_plant

SWEEP = "sweep plant.yaml --vary tilt_deg=5,10 --force"
# Each call, with the words by which it is refused.
IS_INPUT, IN_SERIES = "is one of the input files", "which is read as a series"
CALLS = {
    "simulate plant.yaml --series other --out other/2019.csv": IS_INPUT,
    "simulate plant.yaml --series other --out other/new.csv": IN_SERIES,
    "simulate plant.yaml --series other --out other/deep/new.csv": IN_SERIES,
    "simulate plant.yaml --series other/*.csv --out other/NEW.CSV": IN_SERIES,
    "simulate plant.yaml --series other --out raw/all.parquet": IS_INPUT,
    "simulate plant.yaml --series other --out linked-folder/new.csv": IN_SERIES,
    "simulate plant.yaml --series other --out soft.parquet": IS_INPUT,
    "simulate plant.yaml --series other --out hard.parquet": IS_INPUT,
    "simulate plant.yaml --series links --out other/2019.csv": IS_INPUT,
    "simulate plant.yaml --series other --out other/../raw/new.csv": IN_SERIES,
    "simulate plant.yaml --series other --out lake/current/eda/plant.parquet": "records of the lake",
    "export plant.yaml --out raw": IN_SERIES,
    "export plant --out linked-folder/papers": IN_SERIES,
    "report plant --out raw/summary.xlsx": IN_SERIES,
    "report --out raw": IN_SERIES,
    "report plant --out moved.xlsx": IS_INPUT,
    "unpack plant --out raw/run": IN_SERIES,
    f"{SWEEP} --write plant.yaml": IS_INPUT,
    f"{SWEEP} --write raw/all.parquet": IS_INPUT,
    f"{SWEEP} --secondary other --out raw/all.parquet": IS_INPUT,
    f"{SWEEP} --secondary other --out other/page.html": IN_SERIES,
    f"{SWEEP} --lake raw/lake": IN_SERIES,
    "init solar --secondary other --out other/2019.csv --force": IS_INPUT,
    "init wind --at 11.9,-72.1 --cen-mw 40 --hub-height-m 100 --turbine t.wtg --out t.wtg --force": IS_INPUT,
    "import request.json --out request.json --force": IS_INPUT,
    "run plant.yaml --lake raw/lake": IN_SERIES,
    "run plant.yaml --secondary other --lake other": IN_SERIES,
    "fetch nested.yaml": IN_SERIES,
}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    for name in ("raw", "other", "links"):
        (folder / name).mkdir()
    weather().write_parquet(folder / "raw/all.parquet")
    weather().head(100).write_csv(folder / "other/2019.csv")
    shutil.copy(folder / "raw/all.parquet", folder / "moved.xlsx")
    shutil.copy(MONTH / "solar-fixed.plant.json", folder / "request.json")
    shutil.copy(ROOT / "data/equipment/made-up-turbine.wtg", folder / "t.wtg")
    (folder / "linked-folder").symlink_to("raw")
    (folder / "soft.parquet").symlink_to("raw/all.parquet")
    (folder / "links/2019.csv").symlink_to("../other/2019.csv")
    os.link(folder / "raw/all.parquet", folder / "hard.parquet")
    write_plant("solar", folder=folder, plant_id="nested", series={"site": "other", "secondary": "other/power/"})
    assert (
        cli("run", write_plant("solar", folder=folder, series={"secondary": "raw"}), "--lake", folder / "lake").status
        == 0
    )
    return folder


@pytest.fixture
def untouched(project, monkeypatch):
    def everything():
        return {path: path.is_file() and path.read_bytes() for path in project.rglob("*")}

    monkeypatch.chdir(project)
    monkeypatch.setenv("ENFICC_LAKE", "lake")
    monkeypatch.setattr("enficc.reports.export.workbook_bytes", lambda *_: b"")
    before = everything()
    yield
    assert everything() == before


@pytest.mark.parametrize(("call", "words"), CALLS.items())
def test_it_is_refused_and_nothing_is_written(untouched, call, words):
    ran = cli(*call.split())
    assert ran.status == 2
    assert words in ran.text


def test_the_public_functions_refuse_too(untouched):
    with pytest.raises(enficc.InputError, match=IS_INPUT):
        enficc.sweep("plant.yaml", {"tilt_deg": [5]}, write="soft.parquet", lake="lake")
    with pytest.raises(enficc.InputError, match=IN_SERIES):
        enficc.run("plant.yaml", lake="linked-folder/lake")


def test_every_command_that_writes_a_file_is_tried_here():
    """The demo reads nothing of the user's, and replaces no plant file or series."""
    commands = typer.main.get_command(app).commands
    writers = {name for name, one in commands.items() for param in one.params if {"--out", "--write"} & {*param.opts}}
    assert writers - {call.split()[0] for call in CALLS} == {"demo"}


def test_what_would_not_be_read_may_lie_beside_a_series():
    weather().head(100).write_csv("2019.csv")
    plant = write_plant("solar", folder="elsewhere")
    assert cli("simulate", plant, "--series", "20*.csv", "--out", "energy.csv").status == 0
    Path("energy.csv").unlink()
    shutil.rmtree("elsewhere")
    assert cli("init", "solar", "--secondary", ".").status == 0
