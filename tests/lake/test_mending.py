"""A damaged lake mends itself from the inputs in hand, says so, and keeps what it found."""

import json
import re
import shutil
from pathlib import Path

import pytest

from enficc.lake.lake import Lake, StoredRun
from enficc.runs import one_plant
from tests.lake.support import assert_same_tables, official
from tests.runs.support import one_pass, solar_plant, weather
from tests.support import cli, codes, run, site_year, write_plant

pytestmark = pytest.mark.slow

PLANT = "in/plant.yaml"
PARTS = [
    "inputs/*",
    "runs/plant/*/hourly.parquet",
    "runs/plant/*/result.json",
    "runs/plant/*/plant.yaml",
    "runs/plant/*/manifest.json",
    "current/monthly/plant.parquet",
    "official/plant.parquet",
    "history/plant.json",
]


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    """A folder with a plant, a bystander that is rejected, and their lake; and the plant's computation."""
    folder, kept, compute = tmp_path_factory.mktemp("sound"), [], one_plant.compute
    cli(
        "run",
        write_plant("solar", folder=folder / "in", plant_id="rest", secondary=site_year("solar")),
        "--lake",
        folder / "lake",
    )
    with pytest.MonkeyPatch.context() as patching:
        patching.setattr(one_plant, "compute", lambda *arguments: kept.append(compute(*arguments)) or kept[0])
        cli("run", solar_plant(folder=folder / "in"), "--lake", folder / "lake")
    return folder, kept[0]


@pytest.fixture
def before(sound, monkeypatch):
    """The undisturbed lake. Its copy is at lake/, and the plant's computation is recalled, to save time."""
    (folder, done), compute = sound, one_plant.compute
    shutil.copytree(folder, ".", dirs_exist_ok=True)
    monkeypatch.setattr(
        one_plant, "compute", lambda job, *rest: done if job.run_id == done.job.run_id else compute(job, *rest)
    )
    return folder / "lake"


def truncate(path):
    path.write_bytes(path.read_bytes()[:100])


def alter(path):
    """A record keeps its form and gets another figure; any other file gets one other byte."""
    data = bytearray(path.read_bytes())
    if path.suffix == ".json":
        data = re.sub(rb'("enficc_kwh_day"|"cen_mw"): ', rb"\1: 1", data)
    elif path.parent.name == "official":
        row = official().filter(plant_id="plant")
        return row.with_columns(row["enficc_kwh_day"] + 1).write_parquet(path)
    else:
        data[len(data) // 2] ^= 1
    path.write_bytes(data)


def spoil(pattern, how):
    """Returns the bytes that are left."""
    paths = list(Path("lake").glob(pattern))
    assert paths
    for path in paths:
        how(path)
    return {path.read_bytes() for path in paths if path.exists()}


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def lake_cli(*arguments):
    return cli(*arguments, "--lake", "lake")


def assert_mended(before, left):
    assert_same_tables("lake", before)
    assert left <= set(contents("lake/damaged").values())
    lake = Lake("lake")
    stored = lake.find_run("plant")
    stored.read_all()
    assert all(lake.has_input(file) for file in stored.manifest.job.inputs)
    assert [entry.enficc_kwh_day for entry in lake.history("plant").entries] == [stored.result().enficc_kwh_day]


@pytest.mark.parametrize("how", [truncate, alter, Path.unlink])
@pytest.mark.parametrize("part", PARTS)
def test_a_pass_mends_it_and_says_so_once(before, part, how):
    assert [outcome.lake_findings for outcome in one_pass().outcomes] == [[], []]
    left = spoil(part, how)
    (outcome,) = [outcome for outcome in one_pass().outcomes if outcome.result.plant_id == "plant"]
    assert [finding.code for finding in outcome.lake_findings] == ["lake_mended"]
    assert part.partition("/")[0] in outcome.lake_findings[0].message
    assert not outcome.changed
    assert_mended(before, left)
    again = one_pass()
    assert again.pending == []
    assert [outcome.lake_findings for outcome in again.outcomes] == [[], []]


@pytest.mark.parametrize("how", [truncate, Path.unlink])
def test_a_run_mends_all_of_it_at_once_and_verify_only_tells(before, how):
    left = set().union(*(spoil(part, how) for part in [*PARTS[:5], "current/*/plant.parquet", *PARTS[6:]]))
    damaged = contents("lake")
    assert lake_cli("verify", "--all").status == 2
    assert contents("lake") == damaged

    left |= spoil("format.json", lambda path: path.write_text("{"))
    assert "lake_mended" in codes(run(PLANT).json)
    run("in/rest.yaml")
    assert_mended(before, left)
    verified = lake_cli("verify", "plant", "--json").json
    assert verified["confirmed"]
    assert "damaged/log/plant" in verified["notes"][-1]
    assert "lake_mended" not in codes(run(PLANT).json)


def test_a_run_whose_files_can_be_restored_keeps_its_manifest(before):
    (manifest,) = Path("lake").glob("runs/plant/*/manifest.json")
    written = manifest.read_bytes()
    spoil("runs/plant/*/monthly.parquet", truncate)
    run(PLANT)
    assert manifest.read_bytes() == written
    (log,) = Path("lake/damaged/log/plant").iterdir()
    (logged,) = json.loads(log.read_text())["files"]
    assert (logged["state"], Path("lake", logged["kept_as"]).stat().st_size) == ("altered", 100)


def test_a_new_result_is_not_stopped_by_damage_and_does_not_bury_it(before):
    left = spoil("inputs/*", truncate) | spoil(PARTS[5], alter) | spoil(PARTS[6], alter)
    result = run(solar_plant(keys={"ihf": 0.2})).json
    assert result["status"] == "ok"
    assert "lake_mended" in codes(result)
    assert official().filter(plant_id="plant")["run_id"].item() == result["run_id"]
    assert left <= {*contents("lake/damaged").values(), *contents("lake/inputs").values()}


@pytest.mark.parametrize("how", [Path.unlink, lambda path: path.write_bytes(path.read_bytes()[:-400])])
def test_a_rebuilt_history_has_every_run_and_knows_the_what_ifs(before, how):
    weather().head(9000).write_parquet("short.parquet")
    run(PLANT, "--secondary", "short.parquet")
    entries = lake_cli("history", "plant", "--json").json
    how(Path("lake/history/plant.json"))
    run(PLANT, "--secondary", "short.parquet")
    rebuilt = lake_cli("history", "plant", "--json").json
    assert [(one["run_id"], one["own_sources"]) for one in rebuilt] == [
        (entries[0]["run_id"], True),
        (entries[1]["run_id"], False),
    ]
    assert (rebuilt[0] == entries[0]) == (how is not Path.unlink), "what can be saved of it is"


def test_an_unchanged_pass_reads_no_table_or_input_of_the_lake(before, monkeypatch):
    one_pass()
    read, unchecked = [], StoredRun.read_unchecked
    monkeypatch.setattr(Lake, "fetch_input", None)
    monkeypatch.setattr(StoredRun, "read_unchecked", lambda self, name: read.append(name) or unchecked(self, name))
    assert [outcome.result.status for outcome in one_pass().outcomes] == ["ok", "rejected"]
    assert set(read) == {"result.json"}


@pytest.mark.parametrize(
    ("part", "how"),
    [
        ("history/rest.json", truncate),
        ("history/rest.json", Path.unlink),
        ("runs/rest/*/manifest.json", truncate),
        ("runs/rest/*/manifest.json", alter),
        ("runs/rest/*/site_hours.parquet", Path.unlink),
    ],
)
def test_one_plants_damage_does_not_stop_the_rest(before, part, how):
    spoil(part, how)
    damaged = contents("lake")
    history = lake_cli("history", "--json")
    assert (history.status, history.json[0]["plant_id"]) == (0, "plant")
    assert ("rest is left out" in history.err) == part.startswith("history")
    ranked = lake_cli("rank", "in", "--json")
    assert {one["plant_id"]: one["status"] for one in ranked.json} == {"plant": "ok", "rest": "error"}
    report = lake_cli("report", "--index-only")
    assert report.status == 0
    assert Path("reports/index.html").is_file()
    assert all("rest is left out" in ran.err for ran in (ranked, report))
    assert lake_cli("report", "rest").status == 2
    assert contents("lake") == damaged


def test_a_damaged_history_stops_neither_a_broken_file_nor_a_retirement(before):
    spoil("history/rest.json", truncate)
    Path(PLANT).write_text("a: [unclosed")
    assert run(PLANT).json["plant_id"] == "plant"
    retired = lake_cli("retire", "rest")
    assert retired.status == 0
    assert "is mended for rest" in retired.err
    assert [entry["status"] for entry in lake_cli("history", "rest", "--json").json] == ["rejected", "retired"]


def test_a_run_that_another_request_wrote_meanwhile_is_no_damage():
    plant, lake = str(solar_plant()), Lake("lake", create=True)
    first = one_plant.request_for(plant, lake, "xm", "creg-2023", [], [])
    assert first.copied
    assert run(plant).status == 0
    assert one_plant.execute(first, lake).lake_findings == []
