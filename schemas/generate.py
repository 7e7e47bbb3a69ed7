"""Writes the published contracts from the code: `make schemas`. A test fails if they are out of date."""

import copy
import inspect
import json
import warnings
from pathlib import Path

from enficc import schemas
from enficc.plant.layout.positions import ProjectedPoint
from enficc.plant.layout.turbine_pins import LayoutFile
from enficc.plant.schema import Plant

_FILE_NAME = {"type": "string", "description": "A file beside the plant file"}
_FILE_NAMES = {"type": "array", "items": _FILE_NAME}


def _plant_schema() -> dict:
    """Pydantic's, with the short forms that the loader expands before it validates."""
    schema = Plant.model_json_schema()
    models = schema["$defs"]

    def also(model: str, key: str, *others: dict) -> None:
        models[model]["properties"][key] = {"anyOf": [models[model]["properties"][key], *others]}

    for model, key in (
        ("TurbineType", "curve"),
        ("WindFarm", "turbines"),
        ("WindFarm", "neighbours"),
        ("Source", "faults"),
    ):
        also(model, key, _FILE_NAME)
    also(
        "Source",
        "files",
        _FILE_NAME,
        {"type": "array", "items": {"anyOf": [_FILE_NAME, {"$ref": "#/$defs/SourceFile"}]}},
    )
    for basis in ("site", "secondary", "declared"):
        also("Series", basis, _FILE_NAME, _FILE_NAMES, {"$ref": "#/$defs/Source"})
    _allow_equipment_files(models)
    schema["required"].remove("connection_limit_mw")
    return schema


def _allow_equipment_files(models: dict) -> None:
    """With a file named, the keys that it can give are no longer required."""
    cec = {"cec": {"type": "string", "description": "A name in the CEC library that pvlib ships"}}
    mode = {"mode": {"type": ["string", "integer"], "description": "Which of a WAsP file's modes"}}
    for name, origins, more in (("Module", cec, {}), ("Inverter", cec, {}), ("TurbineType", {}, mode)):
        model = models[name]
        model["properties"] |= {"file": _FILE_NAME} | origins | more
        model["anyOf"] = [{"required": model.pop("required")}, *({"required": [key]} for key in ("file", *origins))]
    for key in ("module", "inverter"):
        group = models["InverterGroup"]["properties"]
        group[key] = {"anyOf": [group[key], _FILE_NAME]}
    farm, turbine = models["WindFarm"]["properties"], models["Turbine"]
    farm["crs"] = {"type": ["string", "integer"], "description": "The system of projected positions, as EPSG:9377"}
    for key in ("turbines", "neighbours"):
        farm[key]["anyOf"].append(LayoutFile.model_json_schema())
    turbine["properties"] |= ProjectedPoint.model_json_schema()["properties"]
    turbine["required"] = ["id"]
    turbine["anyOf"] = [{"required": ["latitude_deg", "longitude_deg"]}, {"required": ["east_m", "north_m"]}]
    for key in ("latitude_deg", "longitude_deg"):
        turbine["properties"][key] = {"anyOf": [turbine["properties"][key], {"type": "string"}]}


def _table_schema(model: type) -> str:
    """As pandera writes it, which leaves out the checks that are functions of ours."""
    schema = copy.copy(model.to_schema())
    schema.description = inspect.cleandoc(schema.description)  # Python 3.13 dedents a docstring, and 3.11 does not.
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Only registered checks")
        return schema.to_yaml()


def contents() -> dict[str, str]:
    folders = {"tables": schemas.TABLES | schemas.MARKET_INPUTS, "stages": schemas.STAGES}
    return {"plant.schema.json": json.dumps(_plant_schema(), indent=1, ensure_ascii=False, default=str) + "\n"} | {
        f"{folder}/{name}.yaml": _table_schema(model)
        for folder, models in folders.items()
        for name, model in models.items()
    }


if __name__ == "__main__":
    for name, text in contents().items():
        path = Path(__file__).parent / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, encoding="utf-8")
