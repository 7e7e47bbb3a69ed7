"""`verify --all`."""

import shutil
from pathlib import Path

import pytest

from enficc.lake.lake import Lake
from tests.audit.support import forge, inflate, on_secondary, verified
from tests.support import cli, command, run, site_year, write_plant

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def sound_lake(tmp_path_factory):
    """Plant a with an older run and a what-if, b rejected, c in error after a figure, and d retired."""
    folder = tmp_path_factory.mktemp("sound")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        run(on_secondary(plant_id="a", keys={"ihf": 0.3}))
        run(on_secondary(plant_id="a"))
        run("a.yaml", "--model", "physical")
        run(write_plant("solar", plant_id="b", site=site_year("solar").head(999)))
        run(on_secondary(plant_id="c"))
        run(on_secondary(plant_id="c", keys={"ihf": 7}))
        run(on_secondary(plant_id="d"))
        assert cli("retire", "d", "--lake", "lake").status == 0
    return folder / "lake"


@pytest.fixture
def lake(sound_lake, monkeypatch):
    monkeypatch.setattr("enficc.audit.every_core._MOST_WORKERS", 1)
    return Path(shutil.copytree(sound_lake, "lake"))


def faults():
    return [(one["plant_id"], " ".join(one["problems"])) for one in verified("--all") if not one["confirmed"]]


def test_every_run_of_a_sound_lake_is_confirmed(lake):
    ran = cli("verify", "--all", "--lake", "lake")
    assert ran.status == 0, ran.text
    assert "6 of 6 runs are confirmed" in ran.out, ran.text


@pytest.mark.server
def test_workers_give_what_one_process_gives(lake):
    inflate(lake / "official/a.parquet")
    ran = command("verify", "--all", "--lake", "lake", "--json")
    assert (ran.status, ran.json) == (2, verified("--all"))


def test_each_fault_is_found_though_there_are_others(lake):
    first, second, third = (one["run_id"] for one in cli("history", "a", "--lake", "lake", "--json").json)
    shutil.rmtree(lake / "runs/a" / first)
    inflate(lake / "official/a.parquet")
    forge(lake / "runs/a" / third, "hourly.parquet", lambda path: path.write_text("x"))
    (lake / "history/b.json").write_text("{")
    shutil.copy(lake / "current/monthly/a.parquet", lake / "current/monthly/c.parquet")
    shutil.copy(lake / "official/a.parquet", lake / "official/d.parquet")
    (lake / "current/enficc/more").mkdir()
    shutil.copy(lake / "current/enficc/a.parquet", lake / "current/enficc/more/e.parquet")
    expected = [
        ("a", first),
        ("a", "official/a.parquet is not"),
        ("a", "hourly.parquet"),
        ("b", "history/b.json"),
        ("b", "history/b.json"),
        ("c", "current/monthly/c.parquet shows figures"),
        ("d", "official/d.parquet shows figures"),
        (None, "current/enficc/more shows figures"),
    ]
    found = faults()
    assert [plant for plant, _ in found] == [plant for plant, _ in expected]
    assert [words for (_, said), (_, words) in zip(found, expected, strict=True) if words not in said] == []
    assert not verified(second)["confirmed"]


def test_an_official_row_that_is_missing_or_of_an_earlier_run_is_found(lake):
    opened = Lake("lake")
    opened.show_official("a", opened.run("a", opened.history("a").entries[0].run_id).result())
    (lake / "official/b.parquet").unlink()
    assert [plant for plant, said in faults() if "latest official result" in said] == ["a", "a", "b"]


def test_it_takes_a_run_or_all_of_them(lake):
    assert "leave out 'a'" in cli("verify", "a", "--all", "--lake", "lake").err
    missing = cli("verify", "--lake", "lake")
    assert missing.status == 2, missing.text
    assert "Missing argument" in missing.err, missing.text
