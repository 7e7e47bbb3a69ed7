"""What the workbench's actions do to the content of a plant file, in whichever of its short forms it is written."""

from datetime import datetime
from typing import Any

from enficc.base.errors import InputError
from enficc.pipeline.result import Doubt
from enficc.plant.rewriting import Content, content_of
from enficc.plant.schema import Plant
from enficc.plant.sources import BASES, Basis
from enficc.plant.xm_request import is_request


def editable_content(data: bytes, name: str) -> Content:
    content = content_of(data, name)
    if is_request(content):
        raise InputError("edit_refused.request", file=name)
    return content


def listed(value: Any) -> list[Any]:
    return [] if value is None else value if isinstance(value, list) else [value]


def _series_in(content: Content) -> Content:
    content["series"] = content.get("series") or {}
    return content["series"]


def sources_in(content: Content, basis: Basis) -> list[Content]:
    """Each source's section, to be changed in place. One that was only its files' names becomes a section."""
    series = _series_in(content)
    if (given := listed(series.get(basis))) and all(isinstance(entry, str) for entry in given):
        series[basis] = {"files": series[basis]}
    return listed(series.get(basis))


def place_of(plant: Plant, source: str) -> tuple[Basis, int]:
    return next(
        (basis, place)
        for basis in BASES
        for place, one in enumerate(getattr(plant.series, basis))
        if one.name == source
    )


def source_in(content: Content, plant: Plant, source: str) -> Content:
    basis, place = place_of(plant, source)
    return sources_in(content, basis)[place]


def set_keys(section: Content, keys: Content) -> None:
    """None takes a key out."""
    for key, value in keys.items():
        if value is None:
            section.pop(key, None)
        else:
            section[key] = value


def append_to(section: Content, key: str, item: Any) -> None:
    section[key] = [*listed(section.get(key)), item]


def remove_from(section: Content, key: str, place: int) -> None:
    left = [item for number, item in enumerate(listed(section[key])) if number != place]
    set_keys(section, {key: left or None})


def add_source(content: Content, plant: Plant, basis: Basis, name: str, entries: list[Any]) -> None:
    taken, free = {source.name for source in plant.series.sources}, name
    for number in range(2, len(taken) + 2):
        free = f"{name}-{number}" if free in taken else free
    content["series"][basis] = [*sources_in(content, basis), {"name": free, "files": entries}]


def remove_source(content: Content, plant: Plant, source: str) -> None:
    """Those after it keep their names, which would otherwise go by their places."""
    basis, place = place_of(plant, source)
    for section, later in zip(
        sources_in(content, basis)[place + 1 :], getattr(plant.series, basis)[place + 1 :], strict=True
    ):
        section["name"] = later.name
    remove_from(content["series"], basis, place)


def add_fault(
    content: Content, plant: Plant, source: str, sensor: str, span: tuple[datetime, datetime], reason: str
) -> None:
    """Both ends are included, to the minute."""
    start, end = (f"{moment:%Y-%m-%d %H:%M}" for moment in span)
    append_to(
        source_in(content, plant, source), "faults", {"sensor": sensor, "start": start, "end": end, "reason": reason}
    )


def accept(content: Content, doubt: Doubt, reason: str) -> None:
    """That doubt and no other: the same one on another sensor, or over more days, will be open."""
    entry = {"code": doubt.code, "source": doubt.source, "sensor": doubt.sensor}
    entry |= {key: f"{moment:%Y-%m-%d}" for key, moment in (("start", doubt.start), ("end", doubt.end)) if moment}
    append_to(content, "accept", {key: value for key, value in entry.items() if value} | {"reason": reason})


def confirm(content: Content, keys: list[str]) -> None:
    set_keys(content, {"unconfirmed": [key for key in listed(content.get("unconfirmed")) if key not in keys] or None})


def follow(content: Content, old: Content, new: Content) -> None:
    """Make the changes that tell two checked plants apart. Each is given as its ``model_dump``."""
    for basis in BASES:
        if old["series"][basis] != new["series"][basis]:
            sources_in(content, basis)
    _follow(content, old, new)


def _follow(section: Content, old: Content, new: Content) -> None:
    for key, value in new.items():
        if old.get(key) != value:
            set_keys(section, {key: _changed(section.get(key), old.get(key), value)})


def _changed(written: Any, old: Any, new: Any) -> Any:
    if old == new:
        return written
    if isinstance(old, dict) and isinstance(new, dict):
        # Keys beside the name of an equipment file override it.
        section = {"file": written} if isinstance(written, str) else written or {}
        _follow(section, old, new)
        return section
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        if isinstance(written, list) and len(written) == len(old):
            return [_changed(*items) for items in zip(written, old, new, strict=True)]
        if isinstance(written, dict) and len(old) == 1 and "file" not in written:
            return _changed(written, old[0], new[0])
    return _stated(new)


def _stated(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: stated for key, item in value.items() if (stated := _stated(item)) is not None}
    return [_stated(item) for item in value] or None if isinstance(value, list) else value
