"""Ordinary slips that would change a figure without a word, or stop a run without a cure."""

import shutil
from pathlib import Path

import polars as pl
import pytest
import yaml

from enficc.plant.load import load_plant
from tests.support import ROOT, cli, codes, decade, read, run, site_year, write_plant

MAST = "time,Speed 80 m N [m/s],Speed 80 m S [m/s]\n2020-01-01 00:00,8,8.1\n2020-01-01 00:10,9,9.1\n"


def warnings_of(evidence):
    return {finding.code: finding.message for finding in evidence.findings if finding.severity == "warning"}


@pytest.mark.parametrize(
    ("header", "day", "code"),
    [
        ("Speed 80 m N [m/s]", 1, "files_overlap"),
        ("Velocidad 80 m N (m/s)", 1, "second_sensor"),
        ("Velocidad (m/s)", 1, "second_sensor"),
        ("Speed 60 m [m/s]", 1, None),
        ("Velocidad 80 m N (m/s)", 2, None),
    ],
)
def test_a_correction_says_what_became_of_it(header, day, code):
    found = warnings_of(read(MAST, f"time,{header}\n2020-01-0{day} 00:00,6\n2020-01-0{day} 00:10,7\n")[1])
    assert list(found) == ([code] if code else [])
    assert all(message.index("file-2") < message.index("file-1") for message in found.values())


@pytest.mark.parametrize(("minutes", "places"), [(60, [2, 7]), (10, [1, 20])])
def test_a_correction_of_scattered_rows_replaces_those_alone(minutes, places):
    def table(rows):
        lines = (f"2020-01-01 {row * minutes // 60:02}:{row * minutes % 60:02},{value}\n" for row, value in rows)
        return "time,Temperature [C]\n" + "".join(lines)

    (channel,), _ = read(table((row, 20) for row in range(24)), table((row, 25) for row in places))
    assert channel.values.tolist() == [25 if row in places else 20 for row in range(24)]


def test_flags_say_that_they_set_the_plants_sources_aside():
    plant = write_plant("solar", site=site_year("solar"), secondary=decade("solar").secondary)
    assert "sources_set_aside" not in codes(run(plant).json)
    alone = run(plant, "--secondary", "plant-secondary.parquet").json
    assert (alone["data_basis"], "sources_set_aside" in codes(alone)) == ("secondary", True)


def test_a_name_leads_to_its_id_and_its_history_is_verified():
    plant = write_plant("solar", secondary=decade("solar").secondary, keys={"id": None, "name": "Cesar Ñ"})
    figure = run(plant).json["enficc_kwh_day"]
    assert "did you mean cesar-n?" in cli("verify", "Cesar Ñ", "--lake", "lake").err
    assert cli("verify", "cesar-n", "--lake", "lake").status == 0
    history = Path("lake/history/cesar-n.json")
    history.write_text(history.read_text().replace(f": {figure},", f": {figure + 1},"))
    ran = cli("verify", "cesar-n", "--lake", "lake")
    assert (ran.status, "history/cesar-n.json" in ran.out) == (2, True)


def test_a_windows_path_in_double_quotes():
    Path("plant.yaml").write_text('name: x\nseries: {site: "datos\\mast.csv"}\n')
    assert "single quotes" in run("plant.yaml").json["reason"]


def test_positions_with_three_decimals_from_a_spanish_excel():
    content = yaml.safe_load(write_plant("wind").read_text())
    content["wind"] |= {"turbines": "posiciones.csv", "circuits": []}
    Path("plant.yaml").write_text(yaml.safe_dump(content))
    Path("posiciones.csv").write_text("Turbina;Latitud;Longitud;Altitud\nA;11,900;-72,100;25\nB;11,905;-72,100;25\n")
    turbines = load_plant("plant.yaml").plant.wind.turbines
    assert [(turbine.latitude_deg, turbine.longitude_deg) for turbine in turbines] == [(11.9, -72.1), (11.905, -72.1)]


def test_gamma_as_a_fraction():
    content = yaml.safe_load(write_plant("solar").read_text())
    content["solar"]["groups"][0]["module"]["gamma_pmp_pct_per_c"] = -0.0034
    Path("plant.yaml").write_text(yaml.safe_dump(content))
    assert "gamma_pmp_pct_per_c is in %/°C" in run("plant.yaml").json["reason"]


@pytest.mark.parametrize(("text", "status"), [("120.000", 2), ("120,000", 2), ("a lot", 2), ("120000,5", 0)])
def test_an_amount_on_the_command_line(text, status):
    ran = cli("obligations", "adjust", ROOT / "data/creg-057/adjustment-requests.csv", "--uncovered", text)
    assert ran.status == status, ran.text


def test_a_settlement_doubts_repeated_rows_and_megawatts():
    shutil.copytree(ROOT / "data/creg-057", ".", dirs_exist_ok=True)
    flags = [f"--{name}={name}.csv" for name in ("obligations", "availability", "exchange-rates", "contracts")]
    doubts = {"row_repeated", "availability_low"}
    assert not doubts & codes(cli("settle", *flags, "--json").json)
    obligations = pl.read_csv("obligations.csv")
    pl.concat([obligations, obligations.head(1)]).write_csv("obligations.csv")
    pl.read_csv("availability.csv").with_columns(pl.col("availability_kw") / 1000).write_csv("availability.csv")
    assert doubts <= codes(cli("settle", *flags, "--json").json)


def test_fuel_prices_as_excel_writes_them():
    shutil.copytree(ROOT / "data/creg-018", ".", dirs_exist_ok=True)
    flags = [f"--{name}={name}.csv" for name in ("energy", "ipp", "fuel-prices", "diesel-units")]

    def charge(*rows):
        Path("fuel-prices.csv").write_text("\n".join(rows))
        return cli("zni", *flags, "--json")

    plain = [f"2024-0{month},14200,95000" for month in (7, 8, 9)]
    excel = [f"{month}-24;$ 14.200,00;$ 95.000,00" for month in ("jul", "ago", "sept")]
    expected = charge("month,fuel_cop_gal,lubricant_cop_gal", *plain).json["tables"]
    assert charge("month;fuel_cop_gal;lubricant_cop_gal", *excel).json["tables"] == expected
    refused = charge("month,fuel_cop_gal,lubricant_cop_gal", "2024-07,14.200,95.000")
    assert (refused.status, "14200, not 14.200" in refused.text) == (2, True)
