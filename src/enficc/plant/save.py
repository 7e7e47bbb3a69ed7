"""A plant as a plant file."""

import os
from pathlib import Path
from typing import Any

import yaml

from enficc.base import files
from enficc.plant.load import PlantFile
from enficc.plant.sources import BASES


def to_yaml(loaded: PlantFile, destination: Path | None) -> str:
    """With no key that only repeats a default, and with the series' paths made to hold from the destination."""
    plant = loaded.plant
    content: dict[str, Any] = {"format_version": plant.format_version} | plant.model_dump(
        mode="json", exclude_defaults=True
    )
    for basis in BASES:
        for source in content.get("series", {}).get(basis, []):
            for place, file in enumerate(source.get("files", [])):
                if destination is not None:
                    location = files.beside(loaded.location, file["path"])
                    remote = files.is_remote(location)
                    file["path"] = (
                        location if remote else Path(os.path.relpath(location, destination.parent)).as_posix()
                    )
                source["files"][place] = file if len(file) > 1 else file["path"]
    return yaml.safe_dump(content, sort_keys=False, allow_unicode=True, default_flow_style=None, width=110)
