"""What would let a plant pass that is rejected, or whose site data cannot be used.

Each way is tried through the stages before it is offered.
"""

from collections.abc import Iterator
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from enficc import api, stages
from enficc.base import files
from enficc.base.channels import HOUR_S
from enficc.base.errors import InputError
from enficc.base.words import msg
from enficc.physics.geodesy import haversine_m
from enficc.pipeline.result import Result
from enficc.pipeline.stages import to_firm_energy
from enficc.pipeline.values import Firm
from enficc.plant.load import PlantFile, plant_from_bytes
from enficc.plant.rewriting import Content, rewritten
from enficc.plant.schema import Plant, slug
from enficc.readers.options import ReadOptions
from enficc.ui import edits
from enficc.ui.cures import Cure, Curer
from enficc.ui.folder import Folder, from_plant

_NEARBY_M = 100_000
_MOST_SOURCES_TRIED = 4


@dataclass(frozen=True)
class WayOut:
    cure: Cure
    result: Result


def is_stopped_by_site_data(plant: Plant, result: Result) -> bool:
    """Whether it ended in an error of a site source, and has secondary data to fall back on."""
    if result.status != "error" or not plant.series.secondary:
        return False
    return result.findings[0].said.fields.get("source") in [source.name for source in plant.series.site]


def ways_out(folder: Folder, name: str, data: bytes) -> list[WayOut]:
    loaded = plant_from_bytes(data, name)
    content = edits.editable_content(data, name)
    ways: dict[str | None, WayOut] = {}
    for cure in filter(None, [*_with_site(folder, loaded, content), _without_site(loaded, content)]):
        with suppress(InputError):
            tried = plant_from_bytes(rewritten(data, name, cure.content), name)
            if (result := to_firm_energy(stages.ingest(tried)).result).status == "ok":
                ways.setdefault(result.run_id, WayOut(cure, result))
    return list(ways.values())


def _with_site(folder: Folder, loaded: PlantFile, content: Content) -> list[Cure | None]:
    try:
        curer = Curer(Firm.opened(to_firm_energy(stages.ingest(loaded))), content)
    except InputError:  # No clock and no other secondary source mends an error of the site's.
        return []
    of_doubts = [curer.of_doubt(doubt) for doubt in curer.done.result.doubts if doubt.enficc_without_kwh_day]
    borrowed = islice(_other_sources(folder, loaded, content), _MOST_SOURCES_TRIED)
    return [*of_doubts, *_clocks(curer), *borrowed]


def _clocks(curer: Curer) -> Iterator[Cure | None]:
    """Pearson's r cannot tell whose clock is wrong."""
    masts = [item.target for item in curer.done.prepared]
    for found in curer.done.result.correlations:
        if found.best_shift_h:
            yield curer.of_clock(found.secondary, found.variable, found.best_shift_h * HOUR_S)
            for mast in (target.mast for target in masts if target.name == found.series and target.mast):
                yield curer.of_clock(mast.name, found.variable, -found.best_shift_h * HOUR_S)


def _other_sources(folder: Folder, loaded: PlantFile, content: Content) -> Iterator[Cure]:
    """The secondary sources of the folder's other plants of its kind, nearby."""
    plant = loaded.plant
    seen = {files.beside(loaded.location, file.path) for source in plant.series.sources for file in source.files}
    for other in _neighbours(folder, loaded) if plant.series.site else []:
        for source in other.plant.series.secondary:
            locations = [files.beside(other.location, file.path) for file in source.files]
            if not locations or seen.issuperset(locations):
                continue
            seen.update(locations)
            paths = [from_plant(loaded.location, location) for location in locations]
            options: list[ReadOptions] = [source.options_for(file) for file in source.files]
            entries = [
                {"path": path} | own.model_dump(mode="json", exclude_defaults=True)
                for path, own in zip(paths, options, strict=True)
            ]
            edited = deepcopy(content)
            edits.add_source(edited, plant, "secondary", slug(Path(paths[0]).name.partition(".")[0]), entries)
            place = {"latitude_deg", "longitude_deg", "elevation_m", "shear_exponent", "faults"}
            edited["series"]["secondary"][-1] |= source.model_dump(mode="json", include=place, exclude_defaults=True)
            yield Cure(msg("ui.cure.other_source", files=paths, plant=other.plant.name), edited)


def _neighbours(folder: Folder, loaded: PlantFile) -> Iterator[PlantFile]:
    here = loaded.plant.location
    for name in folder.plant_files():
        try:
            other = api.load_plant(name)
        except InputError:
            continue
        there = other.plant.location
        away_m = haversine_m(here.latitude_deg, here.longitude_deg, there.latitude_deg, there.longitude_deg)
        if other.plant.technology == loaded.plant.technology and away_m < _NEARBY_M:
            yield other


def _without_site(loaded: PlantFile, content: Content) -> Cure | None:
    if not (loaded.plant.series.site and loaded.plant.series.secondary):
        return None
    edited = deepcopy(content)
    del edited["series"]["site"]
    return Cure(msg("ui.cure.secondary_alone", rule=loaded.plant.article("13")), edited)
