"""The settings of a plant that depart from their defaults, found by walking its schema so that none is missed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from pydantic import BaseModel

from enficc.base.words import tr
from enficc.pipeline.result import Doubt
from enficc.plant.schema import Plant
from enficc.plant.sources import BASES, Source

# What describes the plant or names its data, which the report's other parts show. All else is a setting.
_PLANT_FACTS = {
    *("format_version", "id", "synthetic", "ihf", "ihf_facts", "losses", "accept", "offer", "report"),
    *("declared_enficc_kwh_day", "demand_growth_kwh_day", "wind.neighbours", "wind.circuits"),
    *(f"series.{name}" for name in (*BASES, "rests_on_site_data")),
}
_SOURCE_FACTS = {"name", "files"}
_SETTING_OF_CODE = {"shear_overruled": "shear_exponent", "albedo_unusual": "albedo"}
MOST_LISTED = 6


@dataclass(frozen=True)
class Departure:
    key: str
    value: Any
    default: Any
    doubt: Doubt | None = None
    """The one that gives its price."""

    @property
    def source(self) -> str:
        """With its file, if the setting is a file's. Blank for a setting of the plant."""
        return self.key.rpartition(": ")[0]

    @property
    def path(self) -> str:
        return self.key.rpartition(": ")[2]


def departures_of(plant: Plant, doubts: Sequence[Doubt] = ()) -> list[Departure]:
    found = list(_changed(plant, _PLANT_FACTS))
    if plant.connection_limit_mw != plant.cen_mw:
        found.append(("connection_limit_mw", plant.connection_limit_mw, plant.cen_mw))
    for source in plant.series.sources:
        found += _of_source(source)
    return [Departure(key, value, default, _pricing(key, doubts)) for key, value, default in found]


@cache
def _defaults(kind: type[BaseModel]) -> dict[str, Any]:
    """A key that is required has none, and a section's is None: only its own keys can depart."""
    found = {}
    for name, field in kind.model_fields.items():
        if not field.is_required():
            default = field.get_default(call_default_factory=True)
            found[name] = None if field.default_factory and isinstance(default, BaseModel) else default
    return found


def _changed(section: BaseModel, facts: set[str], prefix: str = "") -> Iterator[tuple[str, Any, Any]]:
    for name, default in _defaults(type(section)).items():
        key, value = prefix + name, getattr(section, name)
        if key in facts or value == default:
            continue
        if default is None and isinstance(value, BaseModel):
            yield from _changed(value, facts, key + ".")
        else:
            yield key, value, default


def _of_source(source: Source) -> list[tuple[str, Any, Any]]:
    """A setting that several of its files share is listed once."""
    found = [(f"{source.name}: {key}", value, default) for key, value, default in _changed(source, _SOURCE_FACTS)]
    of_files: dict[tuple[str, str], tuple[list[str], Any, Any]] = {}
    for file in source.files:
        for key, value, default in _changed(file, set()):
            of_files.setdefault((key, repr(value)), ([], value, default))[0].append(file.path)
    for (key, _), (paths, value, default) in of_files.items():
        more = f" (+{len(paths) - 1})" if len(paths) > 1 else ""
        found.append((f"{source.name}, {paths[0]}{more}: {key}", value, default))
    return found


def _pricing(key: str, doubts: Sequence[Doubt]) -> Doubt | None:
    source, _, path = key.rpartition(": ")
    name = path.rpartition(".")[2]
    return next((one for one in doubts if name in _settings_in(one) and source in ("", one.source)), None)


def _settings_in(doubt: Doubt) -> list[str | None]:
    facts = doubt.said.fields | ({} if doubt.without_said is None else doubt.without_said.fields)
    listed = [setting["fields"]["key"] for setting in facts.get("settings", [])]
    return [*listed, facts.get("setting"), _SETTING_OF_CODE.get(doubt.code)]


def as_typed(value: Any) -> str:
    """As a plant file would have it, so that it can be looked for there."""
    if isinstance(value, BaseModel):
        stated = value.model_dump(mode="json", exclude_defaults=True)
        return "{" + ", ".join(f"{key}: {as_typed(item)}" for key, item in stated.items()) + "}"
    if isinstance(value, list) and value:
        if len(value) > MOST_LISTED or isinstance(value[0], BaseModel):
            return tr("page.entries", count=len(value))
        return ", ".join(map(as_typed, value))
    if isinstance(value, bool):
        return str(value).lower()
    return "—" if value is None or value == [] else f"{value:.12g}" if isinstance(value, float) else str(value)
