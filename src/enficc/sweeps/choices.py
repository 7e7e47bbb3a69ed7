"""Another module, inverter, turbine type or layout in the place of the plant's own."""

import os
from collections.abc import Callable

from enficc.base import files
from enficc.base.errors import InputError
from enficc.base.evidence import Finding, warning
from enficc.plant.document import parse_document
from enficc.plant.equipment.solar_sections import module_sheet
from enficc.plant.inline_table import with_plain_keys
from enficc.plant.load import PlantFile
from enficc.plant.schema import Plant
from enficc.plant.solar import Module
from enficc.sweeps import keys
from enficc.sweeps.keys import Key, Section

Load = Callable[[str], bytes]

# These belong to the site and the structure, so they stay. Nothing of the old datasheet does.
_OF_THE_INSTALLATION = ("soiling_pct", "row_height_m", "row_width_m")
_TYPED_SECTIONS, _PVSYST_FILES = (".yaml", ".yml", ".json"), (".pan", ".ond")


def choose(content: Section, key: Key, name: str, loaded: PlantFile, load: Load) -> None:
    plant, last = loaded.plant, key.names[-1]
    if key.names in (keys.MODULE, keys.INVERTER):
        for group in key.holders(content):
            kept = {one: group[last][one] for one in _OF_THE_INSTALLATION if one in group[last]}
            group[last] = kept | _solar_section(last, name, plant, load)
    elif key.names != keys.TURBINE_TYPE:
        for section in key.holders(content):
            section[last] = _found(name)
    elif not _is_own_type(name, plant):
        assert plant.wind is not None
        tower = {"hub_height_m": plant.wind.type_of(plant.wind.turbines[0]).hub_height_m}
        others = content["wind"]["turbine_types"] if plant.wind.neighbours else []
        content["wind"]["turbine_types"] = [*others, tower | _file_section(name, load)]


def borrow_noct(content: Section, key: Key, plant: Plant, load: Load) -> list[Finding]:
    """A PAN file seldom has the NOCT. Unless the design gives one, the plant's own module's stands in."""
    assert plant.solar is not None
    findings, picked = [], key.holders(content)
    for group, before in zip(content["solar"]["groups"], plant.solar.groups, strict=True):
        module = group["module"]
        is_chosen_file = "file" in module and any(group is one for one in picked)
        if is_chosen_file and "noct_c" in module_sheet(module, load).lacking(Module, module):
            module["noct_c"] = before.module.noct_c
            findings.append(warning("sweep_noct_kept", file=files.base_name(module["file"]), value=module["noct_c"]))
    return findings


def put_turbines_on_type(wind: Section, name: str, plant: Plant) -> None:
    """Once the files are read. Neighbours keep the type that they had."""
    assert plant.wind is not None
    chosen = name if _is_own_type(name, plant) else wind["turbine_types"][-1].get("name")
    for turbine in wind["turbines"]:
        turbine["type"] = chosen
    for neighbour in wind.get("neighbours") or []:
        neighbour["type"] = neighbour.get("type") or plant.wind.turbine_types[0].name
    used = {chosen, *(neighbour["type"] for neighbour in wind.get("neighbours") or [])}
    wind["turbine_types"] = [kind for kind in wind["turbine_types"] if kind.get("name") in used]


def _is_own_type(name: str, plant: Plant) -> bool:
    return plant.wind is not None and any(kind.name == name for kind in plant.wind.turbine_types)


def _solar_section(part: str, name: str, plant: Plant, load: Load) -> Section:
    for group in plant.solar.groups if plant.solar else []:
        if getattr(group, part).name == name:
            return dict(getattr(group, part).model_dump(exclude_defaults=True))
    return _file_section(name, load) if name.lower().endswith(_TYPED_SECTIONS + _PVSYST_FILES) else {"cec": name}


def _file_section(name: str, load: Load) -> Section:
    location = _found(name)
    if not name.lower().endswith(_TYPED_SECTIONS):
        return {"file": location}
    section = parse_document(load(location), name).content
    if not isinstance(section, dict):
        raise InputError("sweep_values.not_a_section", file=name)
    section = with_plain_keys(section)
    if os.path.isabs(location):
        named = [key for key in ("file", "curve") if isinstance(section.get(key), str)]
        section |= {key: files.beside(location, section[key]) for key in named}
    return section


def _found(name: str) -> str:
    """A name in a call is looked for in the working folder first, and then beside the plant file."""
    return files.absolute(name) if os.path.isfile(os.path.expanduser(name)) else name
