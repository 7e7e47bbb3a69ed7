"""A plant and its series, in every form that a Python caller may give them."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from numbers import Integral, Real
from typing import Any, TypeVar

import polars as pl

from enficc.base import files
from enficc.base.errors import InputError
from enficc.base.evidence import note, warning
from enficc.base.frames import as_polars, frozen_bytes, is_frame
from enficc.base.text import shortened
from enficc.pipeline.request import with_series
from enficc.plant.from_python import frame_name
from enficc.plant.load import PlantFile, load_plant, plant_from_mapping
from enficc.plant.sources import BASES, Source, SourceFile

T = TypeVar("T")

Location = str | os.PathLike[str]
# A path, the content of a plant file, or what ``load_plant`` gave.
PlantArgument = Location | Mapping[str, Any] | PlantFile
# A path or a frame; a list of those, as pieces of one source; or, for ``ingest``, a dict of those by source.
SeriesArgument = Any


def location_of(given: object, name: str) -> str:
    if not isinstance(given, str | os.PathLike) or not isinstance(location := os.fspath(given), str) or not location:
        raise InputError("wrong_argument.path", name=name, given=type(given).__name__)
    return location


def choice_of(given: T, name: str, choices: Sequence[T]) -> T:
    if not any(type(given) is type(choice) and given == choice for choice in choices):
        raise InputError("unknown_choice", what=name, value=shortened(str(given)), choices=list(map(str, choices)))
    return given


def amount_of(given: object, name: str, *, may_be_zero: bool = False) -> float | None:
    if given is None:
        return None
    if isinstance(given, Real) and not isinstance(given, bool):
        amount = float(given)
        if 0 < amount < math.inf or (may_be_zero and amount == 0):
            return amount
    key = "wrong_argument.amount_or_zero" if may_be_zero else "wrong_argument.amount"
    raise InputError(key, name=name, given=shortened(repr(given)))


def whole_number_of(given: object, name: str, lowest: int, highest: int) -> int:
    if isinstance(given, bool) or not isinstance(given, Integral) or not lowest <= int(given) <= highest:
        shown = shortened(repr(given))
        raise InputError("wrong_argument.whole_number", name=name, lowest=lowest, highest=highest, given=shown)
    return int(given)


def plant_of(given: object) -> PlantFile:
    if isinstance(given, PlantFile):
        return given
    if isinstance(given, Mapping):
        return plant_from_mapping(given)
    if not isinstance(given, str | os.PathLike):
        raise InputError("wrong_argument.plant", given=type(given).__name__)
    return load_plant(os.fspath(given))


def pieces_of(given: SeriesArgument, side: str, frames: dict[str, bytes]) -> list[str]:
    """The paths of a series' pieces. Each frame among them is added to ``frames``, and its name stands for it."""
    if given is None:
        return []
    is_one = isinstance(given, str | bytes | os.PathLike | Mapping) or is_frame(given) or not hasattr(given, "__iter__")
    pieces = [as_polars(piece, side) if is_frame(piece) else piece for piece in ([given] if is_one else given)]
    # A day on which nothing arrived is no error, so long as there are other days.
    with_rows = [piece for piece in pieces if not (isinstance(piece, pl.DataFrame) and piece.is_empty())]
    names = []
    for piece in with_rows or pieces:
        if isinstance(piece, pl.DataFrame):
            names.append(frame_name(side, frames))
            frames[names[-1]] = frozen_bytes(piece, side)
        elif isinstance(piece, str | os.PathLike):
            names.append(os.fspath(piece))
        else:
            raise InputError("wrong_argument.series", name=side, given=type(piece).__name__)
    return names


def with_frames(
    plant: object, site: SeriesArgument, secondary: SeriesArgument
) -> tuple[str | PlantFile, list[str], list[str]]:
    """As ``--site`` and ``--secondary`` give them: the plant, holding any frames, and the pieces of each side.

    A plant file that comes with no frames is left unread, so that a lake can record its errors.
    """
    is_path = isinstance(plant, str | os.PathLike)
    loaded = None if is_path else plant_of(plant)
    frames = {} if loaded is None else dict(loaded.frames)
    sites, secondaries = pieces_of(site, "site", frames), pieces_of(secondary, "secondary", frames)
    if is_path and not frames:
        return location_of(plant, "plant"), sites, secondaries
    return replace(loaded or plant_of(plant), frames=frames), sites, secondaries


def with_sides(loaded: PlantFile, **sides: SeriesArgument) -> PlantFile:
    """The plant with other files or frames on each side that is given, and the rest as it was.

    A source keeps its keys, such as its clock, columns, position and faults.
    """
    plant, frames, findings = loaded.plant, dict(loaded.frames), list(loaded.findings)
    given = {side: series for side, series in sides.items() if series is not None}
    if not given:
        return loaded
    if "declared" in given and len(given) > 1:
        raise InputError("wrong_argument.declared_and_more")
    sources = {basis: list(getattr(plant.series, basis)) for basis in BASES}
    rivals = ("site", "secondary") if "declared" in given else ("declared",)
    if aside := [source.name for basis in BASES if basis in rivals for source in sources[basis] if source.files]:
        findings.append(warning("sources_set_aside", sources=aside))
    for basis in BASES:
        if basis in rivals:
            sources[basis] = []
        elif basis in given:
            own, sources[basis] = sources[basis], _with_side(sources[basis], basis, given[basis], frames)
            if replaced := [source.name for source in own if source.files and source not in sources[basis]]:
                findings.append(note("side_replaced", side=basis, sources=replaced))
    return replace(loaded, plant=with_series(plant, **sources), frames=frames, findings=findings)


def _with_side(own: list[Source], side: str, given: SeriesArgument, frames: dict[str, bytes]) -> list[Source]:
    def on(source: Source, pieces: SeriesArgument) -> Source:
        # A plant file's names are relative to it, and a caller's to the working folder.
        paths = [name if name in frames else files.absolute(name) for name in pieces_of(pieces, side, frames)]
        if not paths:
            raise InputError("wrong_argument.series", name=side, given=type(pieces).__name__)
        keys = {file.model_dump_json(exclude={"path"}) for file in source.files}
        if len(keys) > 1:
            raise InputError("files_have_own_keys", source=source.name, name=side)
        like = source.files[0] if source.files else SourceFile(path=paths[0])
        return source.model_copy(update={"files": [like.model_copy(update={"path": path}) for path in paths]})

    names = [source.name for source in own]
    if not isinstance(given, Mapping):
        if len(own) == 1:
            return [on(own[0], given)]
        if isinstance(given, list | tuple) and len(given) == len(own) > 1:
            return [on(source, pieces) for source, pieces in zip(own, given, strict=True)]
        if own and side != "secondary":  # Turbines are tied to their masts.
            raise InputError("wrong_argument.which_source", name=side, sources=names, first=names[0])
        return [on(Source(), given)]
    if not own:
        return [on(Source(name=str(name)), pieces) for name, pieces in given.items()]
    for name in given.keys() - set(names):
        raise InputError("unknown_choice", what="source", value=str(name), choices=names)
    return [on(source, given[source.name]) if source.name in given else source for source in own]
