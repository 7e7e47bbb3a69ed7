"""Curves and positions kept in tables beside the plant file."""

from pathlib import Path

import pytest
import yaml

from enficc.plant.load import load_plant
from tests.plant.support import TEXT, loaded
from tests.support import write_plant


def test_tables_beside_the_plant_file():
    inline = loaded(TEXT["wind"])
    curve = "".join(
        f"{p.speed_m_s};{p.power_kw / 1000:.4f};;{p.thrust_coefficient:.4f}\n"
        for p in inline.wind.turbine_types[0].curve
    )
    Path("curva.csv").write_text("Velocidad [m/s];Potencia [MW];Cp;Ct\n" + curve.replace(".", ","), encoding="cp1252")
    rows = "".join(f"{t.id},{t.latitude_deg},{t.longitude_deg},{t.elevation_m},1.1 0.9\n" for t in inline.wind.turbines)
    Path("posiciones.csv").write_text("Aerogenerador,Latitud,Longitud,Elevación,speed_ups\n" + rows, encoding="utf-16")
    content = yaml.safe_load(TEXT["wind"])
    content["wind"]["turbines"], content["wind"]["turbine_types"][0]["curve"] = "posiciones.csv", "curva.csv"
    beside = loaded(yaml.safe_dump(content)).wind
    assert [point.power_kw for point in beside.turbine_types[0].curve] == pytest.approx(
        [point.power_kw for point in inline.wind.turbine_types[0].curve]
    )
    assert beside.turbines == [turbine.model_copy(update={"speed_ups": [1.1, 0.9]}) for turbine in inline.wind.turbines]


def test_positions_with_three_decimals_from_a_spanish_excel():
    content = yaml.safe_load(write_plant("wind").read_text())
    content["wind"] |= {"turbines": "posiciones.csv", "circuits": []}
    Path("plant.yaml").write_text(yaml.safe_dump(content))
    Path("posiciones.csv").write_text("Turbina;Latitud;Longitud;Altitud\nA;11,900;-72,100;25\nB;11,905;-72,100;25\n")
    turbines = load_plant("plant.yaml").plant.wind.turbines
    assert [(turbine.latitude_deg, turbine.longitude_deg) for turbine in turbines] == [(11.9, -72.1), (11.905, -72.1)]
