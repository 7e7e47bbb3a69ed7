"""Ordinary slips in a plant file, which would change a figure or stop a run without a cure."""

from pathlib import Path

import yaml

from enficc.plant.load import load_plant
from tests.support import run, write_plant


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
