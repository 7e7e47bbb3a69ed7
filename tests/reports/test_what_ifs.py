"""An auction's total is what official/ holds, whatever else was tried on its plants."""

import re
import shutil
from pathlib import Path

import openpyxl
import polars as pl
import pytest

from tests.reports.support import words_of
from tests.support import cli, decade, run, write_plant

pytestmark = pytest.mark.slow

BANNER = "This run is a what-if"


@pytest.fixture(scope="module")
def auction(tmp_path_factory):
    folder = tmp_path_factory.mktemp("auction")
    decade("solar").site.write_parquet(folder / "other.parquet")
    for name in "ab":
        plant = write_plant("solar", folder=folder / "plants", plant_id=name, secondary=decade("solar").secondary)
        assert cli("run", plant, "--lake", folder / "lake").status == 0
    return folder


@pytest.fixture
def official_kwh_day(auction):
    shutil.copytree(auction, ".", dirs_exist_ok=True)
    return official_sum()


def official_sum():
    return pl.read_parquet("lake/official/*.parquet")["enficc_kwh_day"].sum()


def index(*names):
    assert cli("report", *names, "--lake", "lake", "--index-only", "--language", "en").status == 0
    return words_of(Path("reports/index.html"))


def headline(words):
    return int(re.search(r"Plants compared ENFICC ([\d,]+) kWh/day", words)[1].replace(",", ""))


@pytest.mark.parametrize(
    "flags",
    [("--model", "physical"), ("--method", "creg-201"), ("--secondary", "other.parquet"), ("--site", "absent.csv")],
    ids=["model", "method", "sources", "failed"],
)
def test_a_what_if_is_listed_beside_the_official_run_and_left_out_of_the_total(official_kwh_day, flags):
    run("plants/a.yaml", *flags)
    for names in ([], ["plants"], ["a", "b"]):
        words = index(*names)
        assert headline(words) == official_kwh_day
        assert "2 of 2 plants with an ENFICC" in words
        assert "What-if Not in the total" in words


def test_the_workbook_and_the_reports_tell_a_what_if_too(official_kwh_day):
    what_if = run("plants/a.yaml", "--secondary", "other.parquet").json["run_id"]
    book = openpyxl.load_workbook(cli("report", "--lake", "lake", "--format", "xlsx", "--language", "en").out.strip())
    assert dict(book["Summary"].values)["ENFICC, kWh/day"] == official_kwh_day
    headers, *body = book["Plants"].values
    assert [row[headers.index("Run")] for row in body if row[headers.index("In the total")] == "No"] == [what_if]
    *reports, _ = cli("report", "--lake", "lake", "--language", "en").out.split()
    assert len(reports) == 3
    assert [Path(path).name for path in reports if BANNER in words_of(Path(path))] == [f"a-{what_if}.html"]


def test_two_runs_of_a_plant_count_once_by_the_one_in_force(official_kwh_day):
    older = pl.read_parquet("lake/official/a.parquet")["run_id"].item()
    run(write_plant("solar", folder="plants", plant_id="a", secondary=decade("solar").site))
    assert official_sum() != official_kwh_day
    assert headline(index(older, "a", "b")) == headline(index("a", older, "b")) == official_sum()


def test_an_official_error_is_not_covered_by_a_later_what_if(official_kwh_day):
    Path("plants/a-secondary.parquet").unlink()
    run("plants/a.yaml")
    assert "What-if Not in the total" not in index()
    assert run("plants/a.yaml", "--secondary", "other.parquet").status == 0
    words = index()
    assert headline(words) == official_sum() == official_kwh_day / 2
    assert "a-secondary.parquet" in words


def test_what_ifs_alone_are_added_up_under_their_own_name(auction):
    tried = [run(auction / f"plants/{name}.yaml", "--model", "physical").json["enficc_kwh_day"] for name in "ab"]
    words = index()
    assert f"What-if total {sum(tried):,} kWh/day" in words
    assert "It is not the auction's ENFICC" in words
