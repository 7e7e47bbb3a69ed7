"""Copies of a plant with a part of its equipment changed, by which a doubt is priced."""

from collections.abc import Callable

from enficc.plant.schema import Plant
from enficc.plant.solar import InverterGroup, Module, Subarray
from enficc.plant.wind import TurbineType


def with_wind(plant: Plant, **changes: object) -> Plant:
    assert plant.wind is not None
    return plant.model_copy(update={"wind": plant.wind.model_copy(update=changes)})


def with_turbine_type(plant: Plant, name: str, change: Callable[[TurbineType], TurbineType]) -> Plant:
    assert plant.wind is not None
    kinds = [change(kind) if kind.name == name else kind for kind in plant.wind.turbine_types]
    return with_wind(plant, turbine_types=kinds)


def with_solar(plant: Plant, **changes: object) -> Plant:
    assert plant.solar is not None
    return plant.model_copy(update={"solar": plant.solar.model_copy(update=changes)})


def with_module(plant: Plant, module: Module, **changes: object) -> Plant:
    assert plant.solar is not None
    changed = {"module": module.model_copy(update=changes)}
    groups = [group.model_copy(update=changed) if group.module == module else group for group in plant.solar.groups]
    return with_solar(plant, groups=groups)


def with_subarrays(plant: Plant, change: Callable[[InverterGroup, Subarray], Subarray]) -> Plant:
    assert plant.solar is not None
    groups = [
        group.model_copy(update={"subarrays": [change(group, subarray) for subarray in group.subarrays]})
        for group in plant.solar.groups
    ]
    return with_solar(plant, groups=groups)
