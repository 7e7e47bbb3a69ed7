"""Plants that name equipment files. The samples of data/equipment are made up."""

from pathlib import Path

import pytest
import yaml

from enficc.base.errors import InputError
from enficc.plant.load import load_plant
from tests.plant.support import english_in
from tests.support import ROOT, plant_content

SAMPLES = ROOT / "data/equipment"
PAN, OND, WTG, KMZ = (
    str(SAMPLES / f"made-up-{name}") for name in ("module.PAN", "inverter.OND", "turbine.wtg", "layout.kmz")
)
MODULE = {"file": PAN, "noct_c": 44, "row_height_m": 1.6, "row_width_m": 2.4}
GUAJIRA = {"latitude_deg": 11.9, "longitude_deg": -72.1, "elevation_m": 20}


def written(name, data):
    Path(name).write_bytes(data if isinstance(data, bytes) else data.encode())
    return name


def changed(sample, *pairs):
    text = Path(sample).read_text(encoding="utf-8")
    for old, new in pairs:
        assert old in text, old
        text = text.replace(old, new)
    return text


def load(content):
    return load_plant(written("plant.yaml", yaml.safe_dump(content)))


def solar_content(module=MODULE, inverter=None, modules_per_string=28, strings=22):
    content = plant_content("solar")
    subarray = {"modules_per_string": modules_per_string, "strings": strings, "tilt_deg": 10}
    group = {"count": 66, "module": module, "inverter": inverter or {"file": OND}, "subarrays": [subarray]}
    content["solar"]["groups"] = [group]
    return content


def group_of(**sections):
    return load(solar_content(**sections)).plant.solar.groups[0]


def wind_content(kind=None, turbines=KMZ, location=GUAJIRA, **keys):
    wind = {"turbine_types": [kind or {"file": WTG, "hub_height_m": 100}], "turbines": turbines, **keys}
    return {"name": "Farm", "technology": "wind", "cen_mw": 40, "ihf": 0.1, "location": location, "wind": wind}


def kind_of(kind, **keys):
    return load(wind_content(kind, **keys)).plant.wind.turbine_types[0]


def refused(content):
    with pytest.raises(InputError) as caught:
        load(content)
    spanish = caught.value.text("es")
    assert english_in(spanish.replace("End of PVObject", "").replace(str(ROOT), "")) == [], spanish
    return caught.value


def keys_of(loaded, severity="info"):
    return [finding.key for finding in loaded.findings if finding.severity == severity]
