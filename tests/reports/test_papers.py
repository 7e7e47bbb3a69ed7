"""Exports."""

import json
import shutil
from pathlib import Path

import openpyxl
import polars as pl
import pytest

from tests.support import cli, decade, plant_content, run, site_year, write_plant

pytestmark = pytest.mark.slow


def measured(technology, **options):
    return write_plant(technology, site=site_year(technology), secondary=decade(technology).secondary, **options)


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
        "Summary",
    ]
    assert [cell.value for cell in rows("resultados")[0]] == ["Año", "Mes", "Día", "Hora", "Energía [Kwh]"]
    assert [rows("resultados", sheet)[0][2].value for sheet in ("E_Mensual", "Em", "ENFICC", "EDA")] == [
        "Energía [Kwh/mes]",
        "Em [kWh/día]",
        "ENFICC [kWh/día]",
        "EDA [kWh/día]",
    ]
    assert rows("resultados", "ENFICC")[1][2].value == result["enficc_kwh_day"]


def test_a_request_for_two_masts_and_interleaved_types_reads_back(monkeypatch):
    monkeypatch.setattr("enficc.reports.export.workbook_bytes", lambda *_: b"")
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


def test_a_stored_run_exports_without_the_plants_own_files(monkeypatch):
    monkeypatch.setattr("enficc.reports.export.workbook_bytes", lambda *_: b"")
    plant = write_plant("solar", folder="own", secondary=decade("solar").secondary)
    result = run(plant).json
    assert cli("export", plant, "--out", "direct").status == 0
    shutil.rmtree("own")
    ran = cli("export", result["run_id"], "--lake", "lake", "--out", "stored")
    assert ran.status == 0
    assert result["run_id"] in ran.out
    stored, direct = (json.loads(Path(folder, "xm-request.json").read_bytes()) for folder in ("stored", "direct"))
    assert stored == direct
    assert pl.read_parquet("stored/xm-series.parquet").equals(pl.read_parquet("direct/xm-series.parquet"))
