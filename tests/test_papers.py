"""Reports, exports, audits and risk."""

import json
import os
import re
import shutil
import subprocess
from datetime import datetime
from pathlib import Path

import openpyxl
import polars as pl
import pytest

from enficc.report.words import catalogue
from tests.support import ROOT, TIME, cli, decade, plant_content, run, site_year, write_plant

HOSTILE = '<script>document.title="ran"</script><img src="http://127.0.0.1:9/x">'


def measured(technology, **options):
    return write_plant(technology, site=site_year(technology), secondary=decade(technology).secondary, **options)


@pytest.fixture(scope="module")
def chromium():
    found = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if found is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("needs Chromium")
    return found


def opened(chromium, page):
    """The page as the browser built it, and the addresses that the page itself asked for."""
    flags = [
        "--headless",
        "--no-sandbox",
        "--disable-gpu",
        "--disable-background-networking",
        "--user-data-dir=profile",
    ]
    flags += [
        "--host-resolver-rules=MAP * ~NOTFOUND",
        "--log-net-log=net.json",
        "--enable-logging=stderr",
        "--dump-dom",
    ]
    ran = subprocess.run(
        [chromium, *flags, page.resolve().as_uri()], capture_output=True, text=True, timeout=120, check=True
    )
    events = [event.get("params", {}) for event in json.loads(Path("net.json").read_text())["events"]]
    asked = [
        event["url"]
        for event in events
        if "url" in event and event.get("initiator", "not an origin") != "not an origin"
    ]
    return ran.stdout, asked + re.findall("Content Security Policy.*", ran.stderr)


def test_the_browser_check_sees_a_page_that_loads_something(chromium):
    Path("page.html").write_text('<img src="http://127.0.0.1:65000/x.png">')
    assert opened(chromium, Path("page.html"))[1]


@pytest.mark.parametrize(
    ("language", "verdict"), [("es", "La fija el mes crítico"), ("en", "Set by the critical month")]
)
def test_reports_open_in_a_browser_load_nothing_and_keep_names_as_text(chromium, language, verdict):
    farm = plant_content("wind")["wind"]
    farm["turbine_types"][0]["name"] = HOSTILE
    farm |= {
        "turbines": [turbine | {"id": f"<b>{turbine['id']}", "type": HOSTILE} for turbine in farm["turbines"]],
        "circuits": [],
    }
    wind = run(measured("wind", plant_id="wind", keys={"name": HOSTILE, "wind": farm})).json
    run(measured("solar", plant_id="sun", keys={"name": HOSTILE}), "--method", "creg-201")
    run(write_plant("solar", plant_id="short", site=site_year("solar").head(999), keys={"name": HOSTILE}))
    run(write_plant("solar", plant_id="broken", keys={"name": HOSTILE}))
    assert cli("report", "--lake", "lake", "--language", language).status == 0
    pages = {page.name.split("-")[0]: opened(chromium, page) for page in Path("reports").iterdir()}
    assert set(pages) == {"wind", "sun", "short", "index.html"}
    for dom, asked in pages.values():
        assert asked == []
        assert ("&lt;script&gt;" in dom, re.findall("<(?:script|img|b)[ >]", dom)) == (True, [])
    dom, figure = pages["wind"][0], f"{wind['enficc_kwh_day']:,}".replace(",", "." if language == "es" else ",")
    assert dom.index(f"ENFICC {figure}") < dom.index(verdict) < dom.index("CREG 101 006 art. 3.4") < dom.index("<svg")
    assert (dom.count("<svg"), "†" in dom) == (6, True)
    assert all(
        path.name in dom
        for path in Path("lake/inputs").iterdir()
        if path.read_bytes() == Path("wind-site.parquet").read_bytes()
    )


def test_every_finding_and_reason_in_the_code_has_its_words():
    source = {path: path.read_text() for path in (ROOT / "src/enficc").rglob("*.py")}
    elsewhere = ("analysis", "calculations", "demo", "report", "cli")  # Their findings never reach a report.
    side = ("settlement", "availability_draw", "availability_verdict", "zni", "records")
    text = "".join(code for path, code in source.items() if path.parent.name not in elsewhere and path.stem not in side)
    found = set(re.findall(r'(?:\.warn|\.note|\breport|Rejection)\(\s*"(\w+)"', text))
    assert len(found) > 60
    assert found <= set(catalogue()["findings"])
    assert set(re.findall(r'\.check\(\s*"(\w+)"', text)) <= set(catalogue()["checks"])
    assert all(
        len(entry) == 2
        for section, entries in catalogue().items()
        if section != "findings"
        for entry in entries.values()
    )


@pytest.mark.parametrize(("technology", "finished", "on_site"), [("wind", "21", "21.1"), ("solar", "24.1", "24.2")])
def test_exports_read_back_to_the_same_enficc(technology, finished, on_site):
    content = plant_content(technology)
    if technology == "solar":
        content["solar"] |= {"degradation_pct_per_year": 0.5, "years_in_service": 10}
        del (
            content["solar"]["groups"][0]["inverter"]["curve_dc_w"],
            content["solar"]["groups"][0]["inverter"]["curve_ac_w"],
        )
    keys = {"name": "=1+1", technology: content[technology], "ihf": None, "ihf_facts": {"months_in_operation": 0}}
    plant = measured(technology, keys=keys)
    result = run(plant).json
    assert cli("export", plant, "--out", "out").status == 0
    again = [
        run("out/xm-request.json").json["enficc_kwh_day"],
        run(
            write_plant(
                technology,
                plant_id="b",
                keys=keys,
                series={"declared": f"out/formato-{finished}.xlsx", "rests_on_site_data": True},
            )
        ).json["enficc_kwh_day"],
        run(plant, "--site", f"out/formato-{on_site}.xlsx", "--secondary", "plant-secondary.parquet").json[
            "enficc_kwh_day"
        ],
    ]
    assert again == pytest.approx([result["enficc_kwh_day"]] * 3, rel=1e-4)

    def rows(name, sheet=0):
        book = openpyxl.load_workbook(f"out/{name}.xlsx", read_only=True)
        return list((book[sheet] if sheet else book.worksheets[0]).iter_rows(max_row=2))

    for name in ("formato-20" if technology == "wind" else "formato-24", f"formato-{finished}", f"formato-{on_site}"):
        assert (rows(name)[1][0].value, rows(name)[1][0].data_type) == ("=1+1", "s")
    assert rows("formato-20" if technology == "wind" else "formato-24")[1][2].value == 10, "IHF as a percentage"
    assert openpyxl.load_workbook("out/resultados.xlsx", read_only=True).sheetnames == [
        "E_Horaria",
        "E_Mensual",
        "Em",
        "ENFICC",
        "EDA",
    ]
    assert [cell.value for cell in rows("resultados")[0]] == ["Año", "Mes", "Día", "Hora", "Energía [Kwh]"]
    assert rows("resultados", "ENFICC")[1][2].value == result["enficc_kwh_day"]


def test_a_request_for_two_masts_and_interleaved_types_reads_back(monkeypatch):
    monkeypatch.setattr("enficc.report.export.workbook_bytes", lambda *_: b"")
    farm, masts = plant_content("wind", "wind-mixed")["wind"], []
    farm["turbines"] = farm["turbines"][::-2] + farm["turbines"][-2::-2]
    for name, seed, longitude in (("T1", 1, -72.001), ("T2", 1, -71.985)):
        site_year("wind", seed).with_columns(pl.col("wind_speed_m_s") * (1 + len(masts) / 9)).write_parquet(
            f"{name}.parquet"
        )
        masts.append(
            {
                "name": name,
                "files": f"{name}.parquet",
                "latitude_deg": 12.205,
                "longitude_deg": longitude,
                "height_m": 90,
            }
        )
    plant = write_plant(
        "wind", case="wind-mixed", secondary=decade("wind").secondary, series={"site": masts}, keys={"wind": farm}
    )
    assert cli("export", plant, "--out", "out").status == 0
    series = sorted(Path("out").glob("xm-series*"))
    expected = run(plant).json["enficc_kwh_day"]
    assert (len(series), run("out/xm-request.json").json["enficc_kwh_day"]) == (3, pytest.approx(expected, rel=1e-4))
    assert (
        cli("audit", plant, *(part for path in series for part in ("--declared", path)), "--json").json[
            "discrepant_months"
        ]
        == 0
    )
    assert cli("audit", plant, "--declared", series[0]).status == 2


def test_a_rejected_plant_exports_nothing():
    assert cli("export", write_plant("solar", secondary=site_year("solar"))).status == 3
    assert not Path("export").exists()


def test_an_audit_finds_the_month_and_the_variable_that_were_raised():
    plant = measured("solar")
    result = run(plant).json
    critical = TIME.dt.strftime("%Y-%m") == result["critical_month"]
    hourly = pl.read_parquet("lake/current/hourly/plant.parquet").select("time", "ghi_w_m2", "temp_air_c")
    hourly.with_columns(pl.col("ghi_w_m2") * pl.when(critical).then(1.05).otherwise(1)).write_csv("declared.csv")
    found = cli("audit", plant, "--declared", "declared.csv", "--json").json
    (odd,) = [month for month in found["months"] if month["discrepant"]]
    assert (odd["month"], odd["variable"], odd["declared_mean"] / odd["rebuilt_mean"]) == (
        result["critical_month"],
        "ghi",
        pytest.approx(1.05),
    )
    assert found["declared_enficc_kwh_day"] > found["rebuilt_enficc_kwh_day"] == result["enficc_kwh_day"]
    assert "1 of 120 months differ" in cli("audit", plant, "--declared", "declared.csv").out


def risk(plant, *arguments):
    return cli("risk", plant, "--trials", 200, "--json", *arguments).json


def test_risk_is_seeded_and_ordered():
    plant = measured("wind")
    found = risk(plant)
    assert found == risk(plant)
    assert found["range"] != risk(plant, "--seed", 1)["range"]
    assert found["range"]["p90_kwh_day"] < found["range"]["p50_kwh_day"] < found["range"]["p10_kwh_day"]
    assert found["closest_months"][0]["month"] == run(plant).json["critical_month"]
    chances = [
        risk(plant, "--obligation", share * found["enficc_kwh_day"])["shortfall"]["chance_in_a_year"]
        for share in (0, 0.8, 1.3, 9)
    ]
    assert 0 == chances[0] < chances[1] < chances[2] < chances[3] == 1
    assert "Left out" in cli("risk", plant, "--trials", 100).out


def test_a_perfect_secondary_source_leaves_no_error_and_no_range():
    plant = write_plant("solar", site=site_year("solar"), secondary=decade("solar").site)
    found = risk(plant)
    assert list(found["range"].values()) == pytest.approx([found["enficc_kwh_day"]] * 3, abs=1)
    assert [method["rms_error_pct"] for method in cli("backtest", plant, "--json").json["methods"]] == [0, 0, 0]


def test_the_back_test_does_not_see_the_month_that_it_predicts():
    july = TIME.is_between(datetime(2019, 7, 1), datetime(2019, 7, 31, 23))
    site = site_year("solar").with_columns(pl.col("ghi_w_m2") * pl.when(july).then(0.8).otherwise(1))
    plant = write_plant("solar", site=site, secondary=decade("solar").site)
    whole = {
        row["month"]: row["energy_kwh"]
        for row in run(write_plant("solar", plant_id="b", declared=decade("solar").site)).json["monthly"]
    }
    dimmed = {row["month"]: row["energy_kwh"] for row in run(plant).json["monthly"]}
    error_pct = cli("backtest", plant, "--json").json["methods"][0]["error_pct_by_month"]["2019-07"]
    assert error_pct == pytest.approx(100 * (whole["2019-07"] / dimmed["2019-07"] - 1), abs=0.01)


def test_what_a_year_of_measuring_is_worth():
    plant = write_plant("solar", secondary=decade("solar").secondary)
    found = risk(plant)
    unchanged = next(row for row in found["worth_of_measuring"] if row["resource_change_pct"] == 0)
    assert (found["range"], unchanged["enficc_kwh_day"]) == (None, pytest.approx(found["enficc_kwh_day"] / 0.6, abs=2))
    assert cli("backtest", plant).status == 2
