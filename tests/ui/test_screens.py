"""What each screen does, and what it does with bad input, in a browser."""

import gzip
import re
from datetime import datetime

import psutil
import pytest
from playwright.sync_api import expect

from enficc import api
from enficc.base import limits
from enficc.fetch.catalogue import SERVICES
from enficc.lake.lake import Lake
from tests.cli.spanish import english_in
from tests.reports.support import HOSTILE
from tests.support import ROOT, cli, wait_for
from tests.ui.support import workbench

pytestmark = [pytest.mark.server, pytest.mark.xdist_group("workbench")]

IN_DOUBT = "in-doubt/high-anemometer.yaml"
EQUIPMENT = ROOT / "data" / "equipment"
SMALL = b"Fecha;Canal 1;Temperatura [C]\n" + b"".join(
    b"2024-03-01 %02d:00;%d,5;2%d\n" % (n, n % 9, n % 7) for n in range(24)
)
# Whatever sticks out of the window, unless it is in something made to scroll.
CUT = """() => [...document.querySelectorAll(".page *, .top *")]
  .filter((node) => !node.closest(".scrolls, .q-tabs") && node.getBoundingClientRect().right > innerWidth)
  .map((node) => node.textContent.slice(0, 40))"""


def new_plant(tab):
    tab.open("en/new")
    with tab.page.expect_navigation():
        tab["start-again"].click()
    tab.page.wait_for_function("window.did_handshake")


def test_an_empty_folder_offers_the_demo_whose_runs_can_be_cancelled_and_freeze_no_page(tabs, tmp_path):
    with workbench(tmp_path / "empty", tmp_path / "lake") as served:
        tab, lake = tabs(served).open(""), Lake(str(served.lake), create=True)
        with lake.lock("poor-correlation"):  # Its run, the second, lasts as long as this is held.
            tab["demo"].click()
            expect(tab["progress"]).to_contain_text("Plant 2 of 5")
            expect(tab["plant:bifacial-solar.yaml"]).to_contain_text("Computed")
            other = tabs(served).plant("secondary-only.yaml")
            expect(other["store"]).to_be_visible()
            tab["cancel-runs"].click()
            expect(tab["progress"]).to_be_hidden()
        expect(tab["plant:poor-correlation.yaml"]).to_contain_text("Not run")
        tab.inside(tab[f"plant:{IN_DOUBT}"], "run").click()
        expect(tab[f"plant:{IN_DOUBT}"]).to_contain_text("47,365 kWh/day")
        assert lake.plant_ids() == ["bifacial-solar", "high-anemometer"]
        tab["run-all"].click()
        expect(tab["plant:poor-correlation.yaml"]).to_contain_text("Rejected")
        expect(tab["total"]).to_contain_text("3 plants")
        total = sum(
            lake.find_run(one).result().enficc_kwh_day for one in ("bifacial-solar", "secondary-only", "wind-farm")
        )
        expect(tab["total"]).to_contain_text(f"{total:,}")
        children = psutil.Process(served.process.pid).children(recursive=True)
        tab.page.close()
        other.page.close()
    wait_for(lambda: not any(one.is_running() and one.status() != "zombie" for one in children), "its workers' end")
    assert list(served.folder.glob(".*")) == []


def test_the_data_zoom_from_a_decade_to_their_samples_beside_the_secondary_source(tab):
    tab.plant("wind-farm.yaml", "data")
    names = [one.get("name") for one in tab.drawn("timeline")["series"]]
    assert {"site: Speed 60 m [m/s]", "secondary: Speed 50 m [m/s]", "Stuck sensor: dropped (4,320)"} <= set(names)
    for chart in ("scatter", "sectors", "profile"):
        assert len(tab.drawn(chart)["series"][0]["data"]) >= 24
    tab["whole"].click()
    expect(tab["period"]).to_contain_text("2014-12-01 00:00 to 2024-12-01 00:00")
    for start, end in [((2024, 1, 1), (2024, 3, 1)), ((2024, 2, 1), (2024, 2, 2))]:
        shown = tab["period"].inner_text()
        tab.drag(datetime(*start), datetime(*end))
        expect(tab["period"]).not_to_have_text(shown)
    (first, _), (second, _), *_ = tab.drawn("timeline")["series"][0]["data"]
    assert second - first == 600_000
    tab["variable"].get_by_text("temperature").click()
    expect(tab.field("sensors")).to_contain_text("2 of 3")


def test_a_design_value_and_a_price_are_a_what_if_until_they_are_saved(tab, copy_of):
    name = copy_of("secondary-only.yaml")
    path = tab.served.folder / name
    before, saved_kwh_day = path.read_text(encoding="utf-8"), tab.plant(name, "what_if").kwh_day()
    tab.fill("design:", tilt_deg="20", price_usd_mwh="15,5", scarcity_days="30")
    tab["try"].click()
    expect(tab.field("design:scarcity_excess_usd_mwh").get_by_role("alert")).to_be_visible()
    tab.fill("design:", scarcity_excess_usd_mwh="200")
    tab["try"].click()
    expect(tab["offer"]).to_contain_text("15.5 USD/MWh")
    tried_kwh_day = tab.kwh_day("tried")
    assert tried_kwh_day != saved_kwh_day
    assert path.read_text(encoding="utf-8") == before
    assert path.stem not in [file.stem for file in tab.served.lake.glob("history/*")]

    with tab.new_figure():
        tab["save"].click()
    assert tab.kwh_day() == tried_kwh_day
    assert re.findall("#.*", path.read_text(encoding="utf-8")) == re.findall("#.*", before)
    revenue_usd = api.risk(path, trials=100)["offer"]["curve"][-1]["revenue_usd_year"]
    expect(tab["offer"]).to_contain_text(f"USD {revenue_usd:,.0f}")


def test_another_mounting_brings_its_own_angles(tab, copy_of):
    def expect_angles(tilt, rotation):
        expect(tab["design:tilt_deg"]).to_have_value(tilt)
        expect(tab["design:max_rotation_deg"]).to_have_value(rotation)

    name = copy_of("secondary-only.yaml", lambda text: text.replace("tilt_deg: 10", "tilt_deg: 14"))
    tab.plant(name, "what_if").choose("design:mounting", "One-axis tracker")
    expect_angles("0", "55")
    tab.choose("design:mounting", "Fixed")
    expect_angles("14", "")
    expect(tab["design:max_rotation_deg"]).to_be_disabled()

    tab.choose("design:mounting", "One-axis tracker")
    expect_angles("0", "55")
    tab.fill("design:", max_rotation_deg="")
    tab["try"].click()
    expect(tab.field("design:max_rotation_deg").get_by_role("alert")).to_be_visible()
    tab.fill("design:", max_rotation_deg="60", ground_cover_ratio="0,4")
    tab["try"].click()
    with tab.new_figure():
        tab["save"].click()
    farm = api.load_plant(tab.served.folder / name).plant.solar
    assert farm.ground_cover_ratio == 0.4
    subarrays = farm.groups[0].subarrays
    assert {(one.mounting, one.tilt_deg, one.max_rotation_deg) for one in subarrays} == {("one_axis", 0, 60)}

    tab.choose("design:mounting", "Fixed")
    expect_angles("10", "")
    tab["try"].click()
    assert tab.kwh_day("tried") < tab.kwh_day()


def test_a_rejection_shows_the_source_that_would_pass(tab, copy_of):
    tab.plant(copy_of("poor-correlation.yaml"))
    tab["to-ways-out"].click()
    way = tab["way-out"].filter(has_text="synthetic-reanalysis.csv.gz")
    promised = way.inner_text()
    with tab.new_figure():
        tab.inside(way, "take-way-out").click()
    assert f"{tab.kwh_day():,} kWh/day" in promised


def test_a_file_edited_in_a_second_tab_or_outside_is_not_overwritten_and_nothing_typed_is_lost(tabs, served, copy_of):
    name = copy_of(IN_DOUBT)
    path = served.folder / name
    first, second = (tabs(served).plant(name, "doubts") for _ in range(2))
    second["reason"].fill("Certificate 17")
    with first.new_figure():
        first["cure"].click()
    cured = path.read_bytes()
    second["accept"].click()
    expect(second["notice"]).to_contain_text("nothing was written")
    assert path.read_bytes() == cured

    path.write_bytes(cured.replace(b"# mine", b"# by hand"))
    first["undo"].click()
    expect(first["notice"]).to_contain_text("nothing was written")
    assert b"# by hand" in path.read_bytes()

    path.write_bytes(re.sub(rb"\n *faults:\n.*", b"", path.read_bytes()))
    second["reload"].click()
    expect(second["reload"]).to_have_count(0)
    expect(second["reason"]).to_have_value("Certificate 17")
    second["accept"].click()
    expect(second["doubt:booms_disagree"]).to_contain_text("Accepted: Certificate 17")
    assert b"# by hand" in path.read_bytes()
    second["reopen"].click()
    expect(second["accept"]).to_be_visible()


def test_users_text_stays_text(tab, copy_of):
    hostile = HOSTILE + "{{ 6 * 7 }}${x}`{a|b}"
    mast = gzip.decompress((tab.served.folder / "in-doubt/synthetic-mast.csv.gz").read_bytes())
    (tab.served.folder / "in-doubt/odd.csv").write_bytes(mast.replace(b"m N [", b"m N <img src=x> ["))
    name = copy_of(
        IN_DOUBT,
        lambda text: text.replace('"high-anemometer"', f"'{hostile}'").replace("synthetic-mast.csv.gz", "odd.csv"),
    )
    odd_name = "in-doubt/<img src=x>&a=${b}`.yaml"
    (tab.served.folder / name).rename(tab.served.folder / odd_name)
    tab.open().page.get_by_role("link", name=hostile).click()
    expect(tab.page.locator("h1")).to_have_text(hostile)
    tab["tab:doubts"].click()
    tab.drawn("doubted")
    tab["doubted"].hover()
    tab["reason"].fill(hostile)
    tab["accept"].click()
    expect(tab["doubt:booms_disagree"]).to_contain_text(f"Accepted: {hostile}")
    tab["tab:result"].click()
    expect(tab["history"]).to_be_visible()
    assert tab.page.locator("#app img, #app script").count() == 0
    assert tab.page.title() == "enficc"
    assert api.load_plant(tab.served.folder / odd_name).plant.accept[0].reason == hostile


def test_a_page_opens_no_plant_file_outside_the_folder(tab, demo_plants):
    tab.open("en/plant", file=str(demo_plants / "wind-farm.yaml"))
    expect(tab["notice"]).to_contain_text("wind-farm.yaml")
    expect(tab["figure"]).to_have_count(0)


def test_a_worker_keeps_to_the_folder(tab, copy_of, demo_plants):
    tab.plant(copy_of("secondary-only.yaml", lambda text: text.replace('"series/', f'"{demo_plants}/series/')))
    expect(tab.page.get_by_text("the workbench reads and writes only there")).to_be_visible()


def test_a_bad_file_gives_its_usual_message_and_a_reload_loses_nothing(tab):
    new_plant(tab)
    tab.fill(name="Kept", cen_mw="12")
    tab.drop(("month-10.csv", SMALL), ("bad.csv", b"one;two\n1;2\n"), ("month-2.csv", SMALL))
    names = tab.page.get_by_role("heading", name="uploads/")
    expect(names).to_have_text(["uploads/bad.csv", "uploads/month-2.csv", "uploads/month-10.csv"])
    expect(tab["file:bad.csv"]).to_be_visible()
    usual = cli("inspect", tab.served.folder / "uploads/bad.csv").err.partition("bad.csv")[2].strip()
    expect(tab["file:bad.csv"]).to_contain_text(usual)
    tab["language"].click()
    expect(tab.page.locator("h1")).to_have_text("Nueva planta")
    expect(tab["name"]).to_have_value("Kept")
    expect(tab["file:bad.csv"]).to_be_visible()


def test_a_files_columns_and_clock_are_corrected_on_its_card(tab):
    new_plant(tab)
    tab.drop(("small.csv", SMALL))
    card = tab["file:small.csv"]
    expect(card).to_contain_text("UTC-5")
    card.get_by_text("Correct how it is read").click()
    tab["add-column"].click()
    tab.fill(utc_offset_h="0", column1="Canal 1", height_m1="80", unit1="km/h")
    tab.choose("variable1", "wind speed")
    tab["read-again"].click()
    expect(card.locator("tr", has_text="Canal 1")).to_contain_text(re.compile(r"wind speed\s*80\s*km/h"))
    expect(card).to_contain_text("2024-02-29 to 2024-03-01")

    tab.drop(EQUIPMENT / "made-up-turbine.wtg", EQUIPMENT / "made-up-layout-9377.csv")
    expect(tab["kind"]).to_have_count(3)
    tab.fill(name="Corrected", at="11.91; -72.09")
    tab["review"].click()
    expect(tab.field("crs").get_by_role("alert")).to_contain_text("EPSG:9377")
    tab.fill(crs="EPSG:9377")
    tab["review"].click()
    tab["create"].click()
    expect(tab["figure"]).to_be_visible()
    (file,) = api.load_plant(tab.served.folder / "corrected.yaml").plant.series.site[0].files
    assert file.utc_offset_h == 0
    assert file.columns[1].model_dump() == {"name": "Canal 1", "variable": "wind_speed", "unit": "km/h", "height_m": 80}


def test_an_upload_replaces_a_file_only_when_asked_to(tab):
    new_plant(tab)
    path, other = tab.served.folder / "uploads/twice.csv", SMALL.replace(b"03-01", b"04-01")
    tab.drop(("twice.csv", SMALL))
    expect(tab["file:twice.csv"]).to_be_visible()
    tab.drop(("twice.csv", other))
    tab["neither"].click()
    wait_for(lambda: not path.with_stem("twice-2").exists(), "the refused copy to go")
    expect(tab["neither"]).to_have_count(0)
    assert path.read_bytes() == SMALL
    tab.drop(("twice.csv", other))
    tab["replace"].click()
    expect(tab["file:twice.csv"]).to_contain_text("2024-04-01")
    assert path.read_bytes() == other


def test_an_upload_past_the_readers_limits_is_refused(tab, tmp_path):
    new_plant(tab)
    for name, mebibytes, said in (("huge.csv", 513, "over 512 MiB"), ("large.PAN", 33, "large.PAN")):
        with open(tmp_path / name, "wb") as sparse:
            sparse.truncate(mebibytes * limits.MEBIBYTE)
        tab.page.locator("input[type=file]").set_input_files(tmp_path / name)
        expect(tab["notice"]).to_contain_text(said)
    assert {"huge.csv", "large.PAN"} & {path.name for path in tab.served.folder.rglob("*")} == set()


def test_a_secondary_series_is_downloaded_only_on_request(tab, services):
    new_plant(tab)
    tab.drop(EQUIPMENT / "made-up-module.PAN", EQUIPMENT / "made-up-inverter.OND")
    expect(tab["kind"]).to_have_count(2)
    tab.fill(name="Fetched", at="9.81; -73.74", cen_mw="10")
    tab["review"].click()
    expect(tab["notice"]).to_contain_text("The plant has no weather")
    tab.choose("service", SERVICES["nsrdb"].title)
    tab["review"].click()
    expect(tab["create"]).to_be_visible()
    assert services.seen == []
    tab["create"].click()
    expect(tab["figure"]).to_contain_text("kWh/day")
    assert len(services.years_asked) >= 10


def test_a_source_is_added_to_a_plant_and_its_clock_set(tab, copy_of, demo_plants):
    name = copy_of("secondary-only.yaml")
    tab.plant(name, "sources").drop(
        ("station.csv.gz", (demo_plants / "series/synthetic-station/2024.csv.gz").read_bytes())
    )
    with tab.new_figure():
        tab["join"].click()
    tab["source:station:utc_offset_h"].fill("0")
    with tab.new_figure():
        tab.inside(tab["source:station"], "save-source").click()
    expect(tab["figure"]).to_have_text("Rejected")
    with tab.new_figure():
        tab.inside(tab["source:station"], "remove-source").click()
    assert api.load_plant(tab.served.folder / name).plant.series.site == []


def test_every_tab_is_in_spanish_and_fits_800_pixels(tab):
    tab.page.set_viewport_size({"width": 800, "height": 900})
    tab.plant(IN_DOUBT, language="es")
    for name, last in {
        "doubts": "trace",
        "data": "profile",
        "what_if": "layout",
        "sources": "fetch",
        "result": "history",
    }.items():
        tab[f"tab:{name}"].click()
        expect(tab[last]).to_be_visible()
        text = tab.page.locator(".page").inner_text()
        assert tab.page.evaluate(CUT) == []
        assert english_in(text) == []
        assert "ui." not in text
