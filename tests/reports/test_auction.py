"""The auction's rows, its workbook, and what `report` writes for each call."""

import shutil
from dataclasses import replace
from pathlib import Path
from statistics import median

import openpyxl
import polars as pl
import pytest

from enficc.lake.lake import Lake, parquet_bytes
from enficc.reports.auction import Row, auction_of
from enficc.reports.measured import measured_in
from enficc.reports.summaries import plant_summary
from enficc.reports.workbooks import workbook_bytes
from enficc.runs.stored import results_named
from tests.cli.spanish import english_in
from tests.reports.support import FORMULA, HOSTILE
from tests.support import cli, current


@pytest.fixture(scope="module")
def rows(plants):
    lake = Lake(str(plants.lake))
    return {row.result.plant_id: row for row in auction_of(lake, results_named(lake, []), {}).rows}


@pytest.mark.slow
def test_a_plant_with_no_outages_and_a_factor_of_one_stands_out(rows):
    assert {"ihf", "factor", "doubts", "accepted"} <= set(rows["bold"].marks)
    assert rows["sun"].marks == []
    assert "model" in rows["old"].marks
    assert "factor" not in rows["old"].marks


@pytest.mark.parametrize("plant_id", ["wind", "sun"])
def test_the_measured_share_is_that_of_the_hourly_table(plants, rows, plant_id):
    origins = current("hourly", plants.lake).filter(plant_id=plant_id)["origin"]
    assert rows[plant_id].measured.share == pytest.approx((origins == "measured").mean())


def test_two_measured_months_stand_out_but_not_a_year_that_reaches_beyond_the_window(plants, monkeypatch):
    run = plants.run("sun")
    early = replace(run.result(), last_month="2019-02")
    row = Row(early, measured=measured_in(run, early))
    assert (round(row.measured.months), row.marks) == (2, [])
    result, two_months = run.result(), parquet_bytes(run.table("site_hours").head(1461))
    monkeypatch.setattr(run, "read", lambda name: two_months)
    row = Row(result, measured=measured_in(run, result))
    assert (row.measured.months, row.marks) == (2, ["measured"])


def test_a_plant_is_set_against_the_median_of_its_own_technology(plants, rows):
    assert rows["bold"].against_peers is None, "a what-if is no peer, which leaves two"
    results = [replace(row.result, plant_id=None) for row in rows.values()]
    rows = dict(zip(rows, auction_of(Lake(str(plants.lake)), results, {}).rows, strict=True))
    per_mw = {
        name: one["enficc_kwh_day"] / one["cen_mw"] for name, one in plants.results.items() if one["enficc_kwh_day"]
    }
    middle = median(per_mw[name] for name in ("sun", "bold", "old"))
    assert [rows[name].against_peers for name in ("bold", "old")] == [
        per_mw[name] / middle - 1 for name in ("bold", "old")
    ]
    assert rows["wind"].against_peers is None, "it has no peers"


@pytest.mark.parametrize(("step", "marked"), [(0.01, ["9"]), (0.3, [])])
def test_a_yield_is_marked_only_far_above_the_spread_of_its_peers(plants, step, marked):
    sun = plants.run("sun").result()
    times = [0.4, *(1 + step * number for number in range(8)), 3]
    results = [
        replace(sun, plant_id=None, run_id=str(place), enficc_kwh_day=50_000 * one) for place, one in enumerate(times)
    ]
    rows = auction_of(Lake(str(plants.lake)), results, {}).rows
    assert [row.result.run_id for row in rows if "peers" in row.marks] == marked


def test_the_workbook_holds_numbers_with_formats_and_text_as_text(plants):
    ran = cli("report", "--lake", plants.lake, "--format", "xlsx", "--language", "es")
    book = openpyxl.load_workbook(ran.out.strip())
    assert book.sheetnames == ["Resumen", "Plantas", "Dudas", "Ajustes"]
    totals = [value for label, value in book["Resumen"].values if label == "ENFICC, kWh/día"]
    assert totals[0] == sum(totals[1:]) == pl.read_parquet(plants.lake / "official/*.parquet")["enficc_kwh_day"].sum()
    headers, *body = book["Plantas"].rows
    table = {row[1].value: {head.value: cell for head, cell in zip(headers, row, strict=True)} for row in body}
    shown = {name: (cell.value, cell.number_format) for name, cell in table["bold"].items()}
    assert (shown["IHF"], shown["Factor"]) == ((0, "0.0%"), (1, "#,##0.00"))
    assert shown["ENFICC, kWh/día"] == (plants.results["bold"]["enficc_kwh_day"], "#,##0")
    assert shown["Mayor efecto, kWh/día"][0] == plants.results["bold"]["largest_price_kwh_day"]
    assert (shown["Planta"][0], table["wind"]["Planta"].value, table["broken"]["Estado"].value) == (
        FORMULA,
        HOSTILE,
        "Error",
    )
    assert {cell.data_type for sheet in book for row in sheet.rows for cell in row} == {"s", "n"}


def test_a_summary_can_leave_the_order_of_sheets_alone_and_columns_show_their_decimals(plants):
    frame = pl.DataFrame({"Año": [2019], "kWh": [1234.5], "GHI": [0.12345678]})
    Path("book.xlsx").write_bytes(workbook_bytes({"Em": frame}, "", plant_summary(plants.run("bold").result())))
    book = openpyxl.load_workbook("book.xlsx")
    assert (book.sheetnames, book.active.title) == (["Em", "Summary"], "Summary")
    assert [cell.number_format for cell in book["Em"][2]] == ["0", "#,##0.0", "#,##0.00000"]
    summary = dict(book["Summary"].values)
    assert (summary["Plant"], summary["ENFICC, kWh/day"]) == (FORMULA, plants.results["bold"]["enficc_kwh_day"])


def test_the_index_alone_links_only_to_reports_that_are_beside_it(plants):
    report = Path(cli("report", "short", "--lake", plants.lake).out.strip())
    assert cli("report", "--lake", plants.lake, "--index-only").out.split() == [str(Path("reports/index.html"))]
    page = Path("reports/index.html").read_text(encoding="utf-8")
    assert page.count("<a href") == 1
    assert report.name in page
    assert len(list(Path("reports").iterdir())) == 2


@pytest.mark.parametrize(
    ("arguments", "browser", "said"),
    [
        (["sun", "--out", "a.html", "--format", "pdf"], None, "does not agree with --format pdf"),
        (["--out", "a.html"], None, "Give --out a folder"),
        (["sun", "--format", "pdf"], "nowhere/chrome", "ENFICC_BROWSER names nowhere/chrome"),
        (["sun", "--out", "a.pdf"], "", "Install one"),
        (["short", "--out", "a.pdf"], "true", "printed no PDF"),
    ],
)
def test_a_call_that_cannot_be_met_says_why_and_writes_nothing(plants, monkeypatch, arguments, browser, said):
    monkeypatch.setenv("ENFICC_BROWSER", browser or "")
    if browser == "":
        monkeypatch.setattr("shutil.which", lambda name: None)
    ran = cli("report", *arguments, "--lake", plants.lake)
    assert ran.status == 2
    assert said in ran.err
    assert list(Path().iterdir()) == []


@pytest.mark.server
def test_reports_made_on_several_cores_are_the_same_and_a_damaged_run_is_named(plants, monkeypatch):
    monkeypatch.setattr("enficc.reports.pages._RUNS_PER_WORKER", 1)
    shutil.copytree(plants.lake, "lake", ignore=shutil.ignore_patterns("current"))
    first, second, _ = cli("report", "old", "short", "--lake", "lake", "--language", "es").out.split()
    written = [Path(path).read_text(encoding="utf-8") for path in (first, second)]
    assert written == [plants.page("old", "es"), plants.page("short", "es")]
    next(Path("lake/runs/old").glob("*/hourly.parquet")).write_bytes(b"")
    ran = cli("--language", "es", "report", "old", "short", "--lake", "lake")
    assert ran.out.split() == [second, "reports/index.html"]
    assert "hourly.parquet" in ran.err
    assert english_in(ran.err) == []
    assert cli("report", "old", "--lake", "lake").status == 2
