"""The two jobs, from the files to the papers, in a browser alone. Weather and equipment are made up."""

import io
import zipfile
from datetime import datetime

import pypdf
import pytest
from playwright.sync_api import expect

from tests.support import ROOT, cli

pytestmark = [pytest.mark.server, pytest.mark.xdist_group("workbench")]

EQUIPMENT = ROOT / "data" / "equipment"
NORTH_BOOM = "site: Speed 100 m N [m/s]"


def assert_the_command_gives_the_same_run(tab, name):
    result = cli("run", tab.served.folder / name, "--lake", "another-lake", "--json").json
    assert result["enficc_kwh_day"] == tab.kwh_day()
    assert result["open_doubts"] == 0
    assert result["run_id"] in tab["history"].locator("tbody tr").first.inner_text()
    assert (tab.served.lake / "runs" / result["plant_id"] / result["run_id"]).is_dir()


def test_a_solar_plant_from_pan_ond_and_satellite_files_to_the_pdf_in_spanish(tab, demo_plants):
    tab.open("es/new")
    tab.drop(
        EQUIPMENT / "made-up-module.PAN",
        EQUIPMENT / "made-up-inverter.OND",
        demo_plants / "series/synthetic-satellite.csv.gz",
    )
    expect(tab["kind"]).to_have_count(3)
    for said in ("Serie secundaria", "GHI [W/m2]", "UTC-5", "1 dic 2014 a 1 dic 2024"):
        expect(tab["file:synthetic-satellite.csv.gz"]).to_contain_text(said)

    tab.fill(name="El Cañaveral", at="9,8; -73,7", ihf="10")
    tab["review"].click()
    expect(tab.field("ihf")).to_contain_text("0.10")
    expect(tab.field("ihf").get_by_role("alert")).to_be_visible()
    tab.fill(ihf="0,1")
    tab["review"].click()
    expect(tab.field("cen_mw")).to_contain_text("Este dato es necesario")
    tab.fill(cen_mw="19,9", noct_c="44", ground_cover_ratio="0,35")
    tab.choose("mounting", "Seguidor de un eje")
    tab["review"].click()
    expect(tab["proposal"]).to_contain_text("Giro máximo")
    tab["confirm-all"].click()
    tab["create"].click()

    expect(tab["figure"]).to_contain_text("kWh/día")
    text = " ".join(page.extract_text() for page in pypdf.PdfReader(io.BytesIO(tab.download("pdf"))).pages)
    assert "El Cañaveral" in text
    assert "ground_cover_ratio: 0.35" in (tab.served.folder / "el-canaveral.yaml").read_text(encoding="utf-8")
    assert tab["figure"].inner_text().split()[0] in text
    assert_the_command_gives_the_same_run(tab, "el-canaveral.yaml")


def test_a_wind_farm_from_a_mast_a_wtg_and_a_kmz_through_a_doubt_to_the_forms(tab, demo_plants):
    tab.open("en/new")
    weather = [demo_plants / "in-doubt/synthetic-mast.csv.gz", demo_plants / "series/synthetic-reanalysis.csv.gz"]
    tab.drop(*weather, EQUIPMENT / "made-up-turbine.wtg", EQUIPMENT / "made-up-layout.kmz")
    expect(tab["kind"]).to_have_count(4)
    expect(tab["file:synthetic-mast.csv.gz"]).to_contain_text("Site measurements")
    tab.fill(name="La Brisa", hub_height_m="110")
    tab["review"].click()
    assert len(tab.drawn("layout")["series"][1]["data"]) == 8
    tab["confirm:cen_mw"].click()
    tab["create"].click()

    # Seen.
    tab["to-doubts"].click()
    doubt, doubted_kwh_day = tab["doubt:booms_disagree"], tab.kwh_day()
    expect(doubt).to_contain_text("Speed 100 m N [m/s] · 2024-06-01 to 2024-11-30")
    expect(tab["price"]).to_contain_text("Worth")
    assert tab.drawn("doubted")["series"][0]["name"] == NORTH_BOOM
    expect(tab["confirm:circuits"]).to_be_visible()
    expect(tab["confirm:cen_mw"]).to_have_count(0)
    written = (tab.served.folder / "la-brisa.yaml").read_bytes()

    # Flagged by hand, and undone.
    tab["in-data"].click()
    tab["drag"].get_by_text("Drag to mark a fault").click()
    tab.drag(datetime(2024, 6, 1), datetime(2024, 11, 20))
    expect(tab["fault:start"]).to_have_value("2024-06-01 00:00")
    tab.fill("fault:", reason="Calibration")
    with tab.new_figure():
        tab["add-fault"].click()
    assert tab.kwh_day() < 0.9 * doubted_kwh_day
    assert "Listed as faulty: dropped (24,768)" in [one.get("name") for one in tab.drawn("timeline")["series"]]
    with tab.new_figure():
        tab["undo"].click()
    assert (tab.served.folder / "la-brisa.yaml").read_bytes() == written

    # Cured.
    tab["tab:doubts"].click()
    promised = doubt.get_by_text("The ENFICC would be").inner_text()
    with tab.new_figure():
        tab.inside(doubt, "cure").click()
    assert f"{tab.kwh_day():,}" in promised
    tab.inside(tab["doubt:unconfirmed_choice"], "cure").click()
    expect(tab["no-doubts"]).to_be_visible()

    tab["tab:result"].click()
    expect(tab["history"]).to_contain_text("Fault: — → Speed 100 m N [m/s], 2024-06-01")
    assert "formato-21.1.xlsx" in zipfile.ZipFile(io.BytesIO(tab.download("formatos"))).namelist()
    assert "xm-request.json" in zipfile.ZipFile(io.BytesIO(tab.download("request"))).namelist()
    assert_the_command_gives_the_same_run(tab, "la-brisa.yaml")
