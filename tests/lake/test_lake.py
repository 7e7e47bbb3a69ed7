"""The lake's contract, for runs/ and current/."""

import shutil
from datetime import UTC, datetime, timedelta
from pathlib import Path

import duckdb
import polars as pl
import pytest

from enficc.lake.lake import Lake, parquet_bytes
from enficc.pipeline.request import make_job
from enficc.pipeline.result import Result
from enficc.plant.load import load_plant
from enficc.runs import auction, one_plant
from enficc.schemas.lake_tables import RUN_TABLES
from tests.support import cli, current, decade, run, run_on, site_year, write_plant
from tests.test_docs import blocks


def lake_cli(*arguments):
    return cli(*arguments, "--lake", "lake", "--json")


def solar(**options):
    return write_plant("solar", site=site_year("solar"), secondary=decade("solar").secondary, **options)


@pytest.mark.slow
def test_one_glob_reads_wind_solar_and_rejected_plants_and_every_table_keeps_its_schema():
    results = [
        run(solar(plant_id="sun")).json,
        run_on("wind", plant_id="wind", secondary=decade("wind").secondary).json,
    ]
    run_on("solar", plant_id="short", secondary=site_year("solar"))
    for table, model in RUN_TABLES.items():
        model.validate(current(table))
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


@pytest.mark.slow
def test_the_same_inputs_give_the_same_id_and_are_not_computed_twice(monkeypatch):
    first = run(solar(folder="here")).json
    shutil.copytree("here", "there")
    Path("there/plant.yaml").write_text("# A comment\n" + Path("here/plant.yaml").read_text())
    monkeypatch.setattr(one_plant, "compute", None)
    assert run("there/plant.yaml").json == first
    assert len(list(Path("lake/runs/plant").iterdir())) == 1


@pytest.mark.slow
def test_current_follows_the_latest_request_reused_or_not():
    ids = [run(solar(keys={"ihf": ihf})).json["run_id"] for ihf in (0.1, 0.2, 0.1)]
    assert ids[0] == ids[2] != ids[1]
    assert {current(table)["run_id"][0] for table in ("enficc", "monthly", "hourly")} == {ids[0]}
    assert [entry["run_id"] for entry in lake_cli("history", "plant").json] == ids
    assert len(list(Path("lake/inputs").iterdir())) == 4, "two series, once each, and two plant files"


@pytest.mark.slow
def test_a_request_that_was_overtaken_does_not_displace_a_later_one():
    lake = Lake("lake", create=True)
    slow = one_plant.Request(
        make_job(load_plant(str(solar(keys={"ihf": 0.2}))), keep=lake.keep_input),
        datetime.now(UTC) - timedelta(seconds=5),
    )
    latest = run(solar()).json["run_id"]
    assert one_plant.execute(slow, lake).result.status == "ok"
    assert current("enficc")["run_id"].to_list() == [latest]


@pytest.mark.slow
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
    Path("lake/format.json").write_text('{"format_version": 3}')
    for ran in (run(solar()), lake_cli("history")):
        assert ran.status == 2
        assert "Upgrade enficc" in ran.text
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


def test_the_manuals_queries_read_the_summaries_of_every_release_together():
    """The columns of releases 1.0 and 1.1 are written out here, so that today's cannot move them."""
    text, real = pl.String, pl.Float64
    of_1_0 = dict.fromkeys(
        ["plant_id", "run_id", "plant_file", "name", "technology", "status", "reason", "model"], text
    )
    of_1_0 |= {"method": text, "cen_mw": real, "enficc_kwh_day": real, "critical_month": text, "kwh_day_per_mw": real}
    of_1_0 |= {"finished_at": pl.Datetime("us")}
    of_1_1 = of_1_0 | {"open_doubts": pl.Int64, "largest_price_kwh_day": real}
    lake = Lake("enficc-demo/lake", create=True)
    for year, columns in ((2001, of_1_0), (2002, of_1_1)):
        row = {"plant_id": f"of-{year}", "enficc_kwh_day": 5.0, "finished_at": datetime(year, 1, 1), "open_doubts": 1}
        lake.store.write(f"auctions/{year}/summary.parquet", parquet_bytes(pl.DataFrame([row], schema=columns)))
    today = auction.Auction()
    today.outcomes = [one_plant.Outcome(Result("today", "0" * 16, "ok", enficc_kwh_day=7, open_doubts=2), "today.yaml")]
    auction.write_summary(today, lake)

    queries = {language: block for language, block in blocks("docs/lake.md") if "summary.parquet" in block}
    expected = [("of-2001", 5, None), ("of-2002", 5, 1), ("today", 7, 2)]
    assert [row[1:] for row in duckdb.sql(queries["sql"]).fetchall()] == expected
    exec(queries["python"], names := {})
    assert names["summaries"].sort("finished_at").select("plant_id", "enficc_kwh_day", "open_doubts").rows() == expected
