"""A design as a checked plant: the plant file with the design's values typed into it."""

import json
from collections.abc import Callable, Sequence
from typing import Any

from pydantic import ValidationError

from enficc.base.errors import InputError
from enficc.base.evidence import Finding, findings_in, warning
from enficc.base.files import InputFile
from enficc.base.strict import cause_of, validated, with_value
from enficc.base.words import msg
from enficc.plant import xm_request
from enficc.plant.document import parse_document
from enficc.plant.inline_table import with_plain_keys
from enficc.plant.load import PlantFile, read_beside
from enficc.plant.schema import Location, Plant
from enficc.plant.side_tables import LAYOUTS, inline_side_tables
from enficc.plant.solar import Subarray
from enficc.plant.wind import Turbine
from enficc.sweeps import choices, keys, sizing
from enficc.sweeps.grid import INSTALLED, MAY_BE_INSTALLED, Design, Value
from enficc.sweeps.keys import Key, Section

_CHOICES = (keys.MODULE, keys.INVERTER, keys.TURBINE_TYPE, keys.LAYOUT, keys.NEIGHBOURS, keys.CURVE)
_SIZES = (keys.DC_AC_RATIO, keys.TURBINE_COUNT)
_TABLES = (keys.LAYOUT, keys.NEIGHBOURS, keys.CURVE)


class Designer:
    """Starts from the file as typed, so that what it leaves implied, such as the connection limit, follows a design."""

    def __init__(self, loaded: PlantFile, varied: Sequence[Key]) -> None:
        self._loaded, self._content = loaded, _content_of(loaded)
        # A choice replaces a section, and the other keys then apply to the new one.
        self._keys = sorted(varied, key=lambda key: (key.names not in _CHOICES, key.names == keys.CURVE))
        self._data = {file.name: data for file, data in loaded.contents.items()}
        self._inlined: dict[str, tuple[Section, list[Finding]] | InputError] = {}
        self._layouts: dict[str, list[Turbine]] = {}
        self.chosen_files: list[InputFile] = []

    def plant(self, design: Design) -> tuple[Plant, list[Finding]]:
        """Raises ``InputError`` for a design that no plant file could hold."""
        content, base = _copied(self._content), self._loaded.plant
        values = {key.names: design[key.typed] for key in self._keys}
        in_tables = [key for key in self._keys if any(key.names[: len(one)] == one != key.names for one in _TABLES)]
        for key in self._keys:
            if key.names in _CHOICES:
                choices.choose(content, key, str(design[key.typed]), self._loaded, self._load)
            elif key.names not in _SIZES and key not in in_tables:
                self._set(content, key, design[key.typed])
        for key in (key for key in self._keys if key.names[-1] == "mounting"):
            for subarray in key.holders(content) if design[key.typed] in ("fixed", "two_axis") else []:
                subarray.pop("max_rotation_deg", None)
        modules = [key for key in self._keys if key.names == keys.MODULE]
        findings = [one for key in modules for one in choices.borrow_noct(content, key, base, self._load)]
        findings += self._inline_files(content)
        if keys.TURBINE_TYPE in values:
            choices.put_turbines_on_type(content["wind"], str(values[keys.TURBINE_TYPE]), base)
        for key in in_tables:
            self._set(content, key, design[key.typed])
        if keys.TURBINE_COUNT in values:
            sizing.keep_first_turbines(content["wind"], values[keys.TURBINE_COUNT])
        self._share_layout(content)
        plant = _checked(content)
        findings += self._tilts_kept(content, plant)
        ratios = [key for key in self._keys if key.names == keys.DC_AC_RATIO]
        for key in ratios:
            findings += sizing.set_strings(content, key, design[key.typed], plant)
        installed = {
            names[0]: sizing.installed_mw(plant) for names in MAY_BE_INSTALLED if values.get(names) == INSTALLED
        }
        return _checked(content | installed) if ratios or installed else plant, findings

    def _tilts_kept(self, content: Section, plant: Plant) -> list[Finding]:
        """``tilt_deg`` is a plane's or an axis's, so under another mounting the file's is seldom what is meant."""
        before = self._loaded.plant.solar
        if before is None or plant.solar is None:
            return []
        tilted = [section for key in self._keys if key.names[-1] == "tilt_deg" for section in key.holders(content)]
        findings = []
        for typed, old, new in zip(content["solar"]["groups"], before.groups, plant.solar.groups, strict=True):
            for section, was, now in zip(typed["subarrays"], old.subarrays, new.subarrays, strict=True):
                if now.mounting != was.mounting and not any(section is one for one in tilted):
                    findings += _remarks_on_tilt(now)
        return findings_in(findings)

    def _set(self, content: Section, key: Key, value: Value) -> None:
        if value == INSTALLED and key.names in MAY_BE_INSTALLED:
            return
        if not (holders := key.holders(content)):
            raise InputError("sweep_key.no_item", key=key.typed)
        for section in holders:
            section[key.names[-1]] = value

    def _load(self, name: str) -> bytes:
        if name not in self._data:
            location, self._data[name] = read_beside(name, self._loaded.location)
            self.chosen_files.append(InputFile.of(name, location, self._data[name]))
        return self._data[name]

    def _inline_files(self, content: Section) -> list[Finding]:
        """Part by part, so that a file is read again only when something beside its name has changed."""
        try:
            location = validated(Location, content["location"])
        except InputError as error:
            raise InputError("bad_setting.given", place="location", problem=error.said) from error
        if (wind := content.get("wind")) is not None:
            findings = []
            for names in (("turbine_types",), (*LAYOUTS, "crs")):
                part, found = self._inline({"wind": {name: wind.pop(name) for name in names if name in wind}}, location)
                wind |= part["wind"]
                findings += found
            return findings
        groups = (content.get("solar") or {}).get("groups", [])
        equipment = [{name: group[name] for name in ("module", "inverter")} for group in groups]
        part, findings = self._inline({"solar": {"groups": equipment}}, location)
        for group, inlined in zip(groups, part["solar"]["groups"], strict=True):
            group |= inlined
        return findings

    def _inline(self, part: Section, location: Location) -> tuple[Section, list[Finding]]:
        name = json.dumps([part, location.model_dump()], default=str)
        if name not in self._inlined:
            try:
                self._inlined[name] = part, inline_side_tables(part, self._load, location)
            except InputError as error:
                self._inlined[name] = error
        if isinstance(known := self._inlined[name], InputError):
            raise InputError(known.said)
        return _copied(known[0]), list(known[1])

    def _share_layout(self, content: Section) -> None:
        """Thousands of designs would each check, and hold, the same hundreds of turbines."""
        if (wind := content.get("wind")) is not None:
            name = json.dumps(wind.get("turbines"), default=str)
            if name not in self._layouts:
                farm = _checked(content).wind
                assert farm is not None
                self._layouts[name] = farm.turbines
            wind["turbines"] = self._layouts[name]


def _remarks_on_tilt(subarray: Subarray) -> list[Finding]:
    angles = {"tilt": subarray.tilt_deg, "azimuth": subarray.azimuth_deg}
    if subarray.mounting == "fixed" and subarray.tilt_deg == 0:
        return [warning("sweep_tilt_kept.flat")]
    if subarray.mounting == "fixed":
        return [warning("sweep_tilt_kept.plane", **angles)]
    is_level_north_south = subarray.tilt_deg == 0 and subarray.azimuth_deg % 180 == 0
    if subarray.mounting == "one_axis" and not is_level_north_south:
        return [warning("sweep_tilt_kept.axis", **angles)]
    return []


def _content_of(loaded: PlantFile) -> Section:
    """With every shorthand of ``series`` and of a module or an inverter spelt out, so that a key has a place."""
    spelt_out = loaded.plant.model_dump(mode="json", exclude_defaults=True)
    typed = parse_document(next(iter(loaded.contents.values())), loaded.name).content
    if xm_request.is_request(typed):
        return spelt_out
    content: Section = _copied(typed, with_plain_keys) | {"series": spelt_out.get("series", {}), "id": loaded.plant.id}
    for group in (content.get("solar") or {}).get("groups", []):
        group |= {name: {"file": group[name]} for name in ("module", "inverter") if isinstance(group[name], str)}
    return content


def _copied(value: Any, keyed: Callable[[Section], Section] = lambda section: section) -> Any:
    """Unlike a deep copy, it parts the sections that a YAML alias joins."""
    if isinstance(value, dict):
        return {key: _copied(item, keyed) for key, item in keyed(value).items()}
    return [_copied(item, keyed) for item in value] if isinstance(value, list) else value


def _checked(content: Section) -> Plant:
    try:
        return Plant.model_validate(content)
    except ValidationError as error:
        problem = error.errors()[0]
        said = with_value(cause_of(problem, ()), problem)
        place = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in problem["loc"]).lstrip(".")
        whole = msg("bad_setting.given", place=place, problem=said) if place else msg("bad_setting.whole", problem=said)
        if getattr(problem.get("ctx", {}).get("error"), "fields", {}).get("key") == "circuits":
            whole = msg("sweep_values.circuits", problem=whole)
        raise InputError(whole) from error
