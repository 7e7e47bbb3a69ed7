"""The lake's contract, and history, diff and verify."""

import hashlib
import json
import shutil
from datetime import UTC, datetime, timedelta
from pathlib import Path

import duckdb
import polars as pl
import pytest

from enficc import runner, tables
from enficc.job import make_job
from enficc.lake.lake import Lake
from enficc.plant.load import load_plant
from tests.support import TIME, cli, current, decade, run, run_on, site_year, write_plant


def solar(**options):
    return write_plant("solar", site=site_year("solar"), secondary=decade("solar").secondary, **options)


def lake_cli(*arguments):
    return cli(*arguments, "--lake", "lake", "--json")


def test_one_glob_reads_wind_solar_and_rejected_plants_and_every_table_keeps_its_schema():
    results = [
        run(solar(plant_id="sun")).json,
        run_on("wind", plant_id="wind", secondary=decade("wind").secondary).json,
    ]
    run_on("solar", plant_id="short", secondary=site_year("solar"))
    for table in tables.RUN_TABLES:
        tables.schema(table).validate(current(table))
        assert (
            duckdb.sql(f"select count(*) from 'lake/current/{table}/**/*.parquet'").fetchall()[0][0]
            == current(table).height
        )
    assert dict(current("enficc").select("plant_id", "status").rows()) == {
        "sun": "ok",
        "wind": "ok",
        "short": "rejected",
    }
    for result in results:
        assert (
            current("monthly").filter(plant_id=result["plant_id"]).drop("plant_id", "run_id").to_dicts()
            == result["monthly"]
        )
        assert (
            Path("lake/runs", result["plant_id"], result["run_id"], "plant.yaml").read_bytes()
            == Path(f"{result['plant_id']}.yaml").read_bytes()
        )


def test_the_same_inputs_give_the_same_id_and_are_not_computed_twice(monkeypatch):
    first = run(solar(folder="here")).json
    shutil.copytree("here", "there")
    Path("there/plant.yaml").write_text("# A comment\n" + Path("here/plant.yaml").read_text())
    monkeypatch.setattr(runner, "compute", None)
    assert run("there/plant.yaml").json == first
    assert len(list(Path("lake/runs/plant").iterdir())) == 1


def test_current_follows_the_latest_request_reused_or_not():
    ids = [run(solar(keys={"ihf": ihf})).json["run_id"] for ihf in (0.1, 0.2, 0.1)]
    assert ids[0] == ids[2] != ids[1]
    assert {current(table)["run_id"][0] for table in ("enficc", "monthly", "hourly")} == {ids[0]}
    assert [entry["run_id"] for entry in lake_cli("history", "plant").json] == ids
    assert len(list(Path("lake/inputs").iterdir())) == 4, "two series, once each, and two plant files"


def test_a_request_that_was_overtaken_does_not_displace_a_later_one():
    lake = Lake("lake", create=True)
    slow = runner.Request(
        make_job(load_plant(str(solar(keys={"ihf": 0.2}))), keep=lake.keep_input),
        datetime.now(UTC) - timedelta(seconds=5),
    )
    latest = run(solar()).json["run_id"]
    assert runner.execute(slow, lake).result.status == "ok"
    assert current("enficc")["run_id"].to_list() == [latest]


@pytest.mark.parametrize(
    ("spoil", "status"),
    [
        (lambda: site_year("solar").head(900).write_parquet("plant-site.parquet"), "rejected"),
        (lambda: Path("plant-site.parquet").write_text("nonsense"), "error"),
        (lambda: Path("plant-site.parquet").unlink(), "error"),
        (lambda: Path("plant.yaml").write_text(Path("plant.yaml").read_text().replace("cen_mw", "cen")), "error"),
        (lambda: Path("plant.yaml").write_text("a: [unclosed"), "error"),
    ],
)
def test_a_plant_that_now_fails_leaves_no_stale_figures(spoil, status):
    good = run(solar()).json
    spoil()
    assert run("plant.yaml").json["status"] == status
    assert current("enficc").select("status", "enficc_kwh_day").rows() == [(status, None)]
    assert [current(table).height for table in ("monthly", "eda", "hourly")] == [0, 0, 0]
    assert lake_cli("verify", good["run_id"]).json["confirmed"]
    assert (run(solar()).json, current("monthly").height) == (good, 120)


def test_a_rerun_restores_a_deleted_table():
    run(solar())
    shutil.rmtree("lake/current/eda")
    run("plant.yaml")
    assert current("eda").height == 12


def test_a_newer_format_is_refused_and_left_alone():
    Path("lake").mkdir()
    Path("lake/format.json").write_text('{"format_version": 2}')
    for ran in (run(solar()), lake_cli("history")):
        assert (ran.status, "Upgrade enficc" in ran.text) == (2, True)
    assert [path.name for path in Path("lake").iterdir()] == ["format.json"]


@pytest.mark.parametrize("name", ["../../escape", "/tmp/escape", "..", "a\\..\\..\\b", "日本"])
def test_a_name_cannot_write_outside_the_lake(name, tmp_path):
    plant = write_plant("solar", folder="in", secondary=site_year("solar"), keys={"name": name, "id": None})
    plant_id = cli("run", plant, "--lake", "a/b/lake", "--json").json["plant_id"]
    assert Path("a/b/lake/runs", plant_id).is_dir()
    assert all(
        path.is_relative_to(tmp_path / "in") or path.is_relative_to(tmp_path / "a/b/lake")
        for path in tmp_path.rglob("*")
        if path.is_file()
    )
    assert cli("verify", name, "--lake", "a/b/lake").status == 2


def test_diff_names_the_input_the_setting_and_the_months():
    old = run(solar()).json["run_id"]
    longer = decade("solar").site.filter(TIME.is_between(datetime(2019, 1, 1), datetime(2020, 1, 31, 23)))
    new = run_on("solar", site=longer, secondary=decade("solar").secondary, keys={"cen_mw": 20}).json["run_id"]
    found = lake_cli("diff", old[:6], new).json
    assert [change["what"] for change in found["inputs"]] == ["plant.yaml", "plant-site.parquet"]
    assert found["settings"] == [{"what": "cen_mw", "old": 19.9, "new": 20}]
    moved = {change["what"] for change in found["months"]}
    assert ("2020-01" in moved, "2019-06" in moved) == (True, False)
    assert "2020-01" in cli("diff", old, "plant", "--lake", "lake").out


def test_verify_needs_the_lake_alone_and_writes_nothing():
    result = run(solar(folder="in")).json
    shutil.rmtree("in")
    shutil.move("lake", "theirs")
    before = {path: path.stat().st_mtime_ns for path in Path("theirs").rglob("*")}
    found = cli("verify", result["run_id"], "--lake", "theirs", "--json").json
    assert (found["confirmed"], found["recomputed_enficc_kwh_day"]) == (True, result["enficc_kwh_day"])
    assert before == {path: path.stat().st_mtime_ns for path in Path("theirs").rglob("*")}


def forge(folder, name, change):
    """Alter a run's file, and the manifest's hash of it to match."""
    change(folder / name)
    manifest = json.loads((folder / "manifest.json").read_text())
    manifest["files"][name] = hashlib.sha256((folder / name).read_bytes()).hexdigest()
    (folder / "manifest.json").write_text(json.dumps(manifest))


def inflate(path):
    pl.read_parquet(path).with_columns(pl.col("^(em|enficc)_kwh_day$") + 1).write_parquet(path)


def retype(old, new):
    return lambda path: path.write_text(path.read_text().replace(old, new))


@pytest.mark.parametrize(
    ("tamper", "words"),
    [
        (lambda run: inflate(run / "monthly.parquet"), "monthly.parquet is altered"),
        (lambda run: forge(run, "monthly.parquet", inflate), "monthly recomputes differently in em_kwh_day"),
        (
            lambda run: forge(run, "result.json", retype('"enficc_kwh_day": ', '"enficc_kwh_day": 1')),
            "enficc_kwh_day is stored as",
        ),
        (lambda run: forge(run, "result.json", retype('"em_kwh_day": ', '"em_kwh_day": 1')), "result.json"),
        (lambda run: retype('"cen_mw": 19.9', '"cen_mw": 19.8')(run / "manifest.json"), "it was edited"),
        (lambda run: forge(run, "plant.yaml", retype("cen_mw: 19.9", "cen_mw: 30")), "copy of the plant file"),
        (
            lambda run: max(Path("lake/inputs").iterdir(), key=lambda path: path.stat().st_size).write_text("x"),
            "is altered",
        ),
        (
            lambda run: inflate(Path("lake/current/enficc/plant.parquet")),
            "current/enficc/plant.parquet is not this run's",
        ),
    ],
)
def test_verify_catches_tampering(tamper, words):
    tamper(Path("lake/runs/plant", run(solar()).json["run_id"]))
    ran = cli("verify", "plant", "--lake", "lake")
    assert (ran.status, words in ran.out) == (2, True), ran.text


def test_a_plant_file_stands_for_its_run_only_while_it_is_unchanged():
    run(solar())
    assert lake_cli("verify", "plant.yaml").status == 0
    assert "Run it again" in lake_cli("verify", solar(keys={"ihf": 0.2})).err
