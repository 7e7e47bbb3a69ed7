"""What a file says of where its values are from reaches the steps after the reader."""

import pytest

from enficc.plant.masts import Target
from enficc.plant.series_settings import SeriesSettings
from enficc.plant.sources import Source
from enficc.screening.unmeasured.provenance import from_a_model
from enficc.series.mast import choose_sensors
from tests.readers.support import read

POWER = """-BEGIN HEADER-
NASA/POWER Source Native Resolution Hourly Data
Dates (month/day/year): 01/01/2020 through 01/01/2020 in UTC
Location: Latitude  5.5   Longitude -73.4
Elevation from MERRA-2: Average for 0.5 x 0.625 degree lat/lon region = 2098.0 meters
T2M    MERRA-2 Temperature at 2 Meters (C)
PS     MERRA-2 Surface Pressure (kPa)
-END HEADER-
YEAR,MO,DY,HR,T2M,PS
2020,1,1,0,15.0,78.5
2020,1,1,1,15.0,78.5
"""


@pytest.mark.parametrize(("source", "temp_c", "pressure_hpa"), [({}, 8.5, 696.3), ({"elevation_m": 3098}, 15, 785)])
def test_nasa_powers_air_is_lifted_from_its_cells_elevation_unless_the_source_sets_one(source, temp_c, pressure_hpa):
    """By hand: 6.5 °C in 1,000 m, and the hypsometric equation at the layer's mean temperature."""
    mast, _ = choose_sensors(read(POWER)[0], Source(name="power", **source), SeriesSettings(), 100)
    lifted, _ = mast.at_hub(Target("power", None, (), 100, 3000))
    assert lifted["temp_air"].values[0] == pytest.approx(temp_c)
    assert lifted["pressure"].values[0] == pytest.approx(pressure_hpa, abs=1.5)


def table(header, title=""):
    return f"{title}\ntime,{header}\n" + "".join(f"2020-01-02 {hour}:00,800,790\n" for hour in (11, 12, 13))


@pytest.mark.parametrize("name", ["GHI_NSRDB", "SW_IN_ERA", "GHI satelital", "surface_solar_radiation_downwards"])
def test_a_models_column_beside_a_sensor_is_no_measurement_and_displaces_none(name):
    model, sensor = read(table(f"{name},Pyranometer", "With the ERA5 node"))[0]
    assert [found.rows.all() for found in from_a_model(model)] == [True]
    assert from_a_model(sensor) == []


@pytest.mark.parametrize(
    ("title", "is_modelled"),
    [
        ("Source: ERA5 reanalysis", True),
        ("# CAMS Radiation Service", True),
        ("Datos satelitales", True),
        ("Estación automática satelital La Inventada", False),
        ("Gaps filled from MERRA-2", False),
        ("Finca La Era", False),
    ],
)
def test_a_title_that_gives_a_model_as_the_origin(title, is_modelled):
    assert bool(from_a_model(read(table("GHI,Other", title))[0][0])) == is_modelled
