"""A commented plant file to start from, with made-up equipment around the user's own series."""

import json
import os
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
import yaml

from enficc.base import files
from enficc.base.errors import InputError
from enficc.base.evidence import Finding, findings_in, note, warning
from enficc.base.words import tr
from enficc.pipeline.request import digest
from enficc.plant.schema import slug
from enficc.readers.mast.instruments import Instruments
from enficc.readers.options import ReadOptions
from enficc.scaffold.inspection import Inspection, inspect_with_channels
from enficc.scaffold.mast_papers import sorted_by_kind
from enficc.scaffold.rivals import Hours, Piece, sources_among
from enficc.series.merge import MODEL_VARIABLES
from enficc.series.site_year import SITE_VARIABLES

# Latitude, longitude and elevation: La Guajira for wind, Cesar for solar.
EXAMPLE_PLACE = {"wind": (11.9, -72.1, 25.0), "solar": (9.8, -73.7, 70.0)}
_COMMENT_WIDTH = 100
_NAMELESS = ("plant", "planta")


@dataclass(frozen=True)
class ListedFile:
    path: str
    comments: list[str] = field(default_factory=list)
    lacks_height: bool = False
    place: tuple[float, float, float] | None = None
    findings: list[Finding] = field(default_factory=list)
    elevation_m: float | None = None
    """Only what the file states; ``place`` may hold an example's."""
    variables: frozenset[str] = frozenset()
    """Those that the plant uses. Empty if the file could not be read."""
    hours: dict[str, Hours] = field(default_factory=dict)
    source: str | None = None
    """The name of its source, where there are several."""
    key: str = "files"
    """Of its source: ``files``, ``instruments`` or ``faults``."""


def example_curve() -> list[dict[str, float]]:
    """A made-up 5 MW turbine: power follows the cube of the speed and bends into its rating."""
    speed = np.arange(0.0, 26)
    power = 5000 * np.tanh((4.7 * speed**3 / 5000) ** 3) ** (1 / 3) * (speed >= 3)
    thrust = 0.8 * np.minimum(1, (9.5 / np.maximum(speed, 1)) ** 2.8) * (speed >= 3)
    keys = ("speed_m_s", "power_kw", "thrust_coefficient")
    return [
        dict(zip(keys, point, strict=True))
        for point in np.column_stack([speed, power.round(), thrust.round(3)]).tolist()
    ]


def example_turbines(latitude_deg: float, longitude_deg: float, elevation_m: float) -> list[dict[str, Any]]:
    """Two rows of four, across the trade wind."""
    return [
        {
            "id": f"T{4 * row + place + 1}",
            "latitude_deg": round(latitude_deg + 0.002 + 0.0045 * place + 0.001 * row, 5),
            "longitude_deg": round(longitude_deg + 0.011 * row - 0.0005 * place, 5),
            "elevation_m": elevation_m,
        }
        for row in range(2)
        for place in range(4)
    ]


def example_section(technology: str) -> dict[str, Any]:
    return yaml.safe_load(render(technology, technology, [], []))[technology]


def environment() -> jinja2.Environment:
    made = jinja2.Environment(
        loader=jinja2.PackageLoader("enficc.scaffold"), trim_blocks=True, keep_trailing_newline=True
    )
    made.globals["tr"] = tr
    made.filters["quoted"] = lambda text: json.dumps(text, ensure_ascii=False)
    made.filters["inline"] = lambda row: "{" + ", ".join(f"{key}: {value}" for key, value in row.items()) + "}"
    return made


def render(
    name: str,
    technology: str,
    site: Sequence[ListedFile],
    secondary: Sequence[ListedFile],
    place: tuple[float, float, float] | None = None,
    **choices: bool | str,
) -> str:
    place = place or EXAMPLE_PLACE[technology]
    return (
        environment()
        .get_template("plant.yaml.j2")
        .render(
            name=name,
            technology=technology,
            sources={"site": site, "secondary": secondary},
            curve=example_curve(),
            turbines=example_turbines(*place),
            **dict(zip(("latitude_deg", "longitude_deg", "elevation_m"), place, strict=True)),
            **choices,
        )
    )


def name_and_id(name: str | None, technology: str, out: Path) -> tuple[str, str]:
    """With no name, the file's. If that says nothing, the folder's, and an id that no other folder's plant gets."""
    if name:
        return name, slug(name)
    if out.stem.lower() not in _NAMELESS:
        return out.stem, slug(out.stem)
    whole = Path(files.absolute(str(out)))
    name = whole.parent.name or out.stem
    return name, f"{slug(name)[:56].rstrip('-')}-{digest([str(whole), technology])[:6]}"


def starter_text(
    name: str | None, technology: str, site: Sequence[str], secondary: Sequence[str], out: Path
) -> tuple[str, list[Finding]]:
    name, plant_id = name_and_id(name, technology, out)
    sources, findings = listed_sources(technology, site, secondary, out)
    place = next((file.place for listed in sources.values() for file in listed if file.place), None)
    return render(name, technology, sources["site"], sources["secondary"], place, plant_id=plant_id), findings


def listed_sources(
    technology: str, site: Sequence[str], secondary: Sequence[str], out: Path
) -> tuple[dict[str, list[ListedFile]], list[Finding]]:
    """Each file is read, and what was found, or the setting that it needs, is written above its name."""
    papers = sorted_by_kind(site)
    sources = {
        "site": [_listed(location, technology, out, papers.instruments) for location in papers.measurements],
        "secondary": [_listed(location, technology, out, Instruments()) for location in secondary],
    }
    findings = [found for listed in sources.values() for file in listed for found in file.findings]
    sources["secondary"] = _with_sources(sources["secondary"])
    if rivals := list(dict.fromkeys(file.source for file in sources["secondary"] if file.source)):
        findings.append(note("secondaries_are_rivals", sources=rivals))
    findings += _lacking(technology, sources)
    beside = [("instruments", papers.instruments_file), *(("faults", location) for location in papers.faults_files)]
    for key, location in beside:
        if location is not None:
            sources["site"].append(ListedFile(_from_the_plant_file(location, out), key=key))
            findings.append(note("mast_paper_taken", file=location, setting=key))
    return sources, findings_in(findings)


def _from_the_plant_file(location: str, out: Path) -> str:
    return location if files.is_remote(location) else Path(os.path.relpath(location, out.parent)).as_posix()


def _with_sources(listed: list[ListedFile]) -> list[ListedFile]:
    """Each rival is named after its first file."""
    sources = sources_among([Piece(file.path, file.place, file.hours) for file in listed])
    if len(sources) < 2:
        return listed
    named, taken = [], {"site"}
    for number, source in enumerate(sources, 1):
        name = slug(files.base_name(listed[source[0]].path).partition(".")[0])
        while name in taken:
            name = f"{name}-{number}"
        taken.add(name)
        named += [replace(listed[place], source=name) for place in source]
    return named


def _lacking(technology: str, sources: dict[str, list[ListedFile]]) -> list[Finding]:
    """What a run would stop at. A file that gave nothing has its own warning, and may hold the rest."""
    basis = "site" if sources["site"] else "secondary"
    found = [file.variables for file in sources[basis]]
    needed = SITE_VARIABLES[technology] if basis == "site" else MODEL_VARIABLES[technology]
    absent = [variable for variable in needed if variable != "pressure" and not any(variable in one for one in found)]
    if not (found and all(found) and absent):
        return []
    key = "needs_a_setting.site_variables" if basis == "site" else "needs_a_setting.variables"
    return [warning(key, variables=absent)]


def _listed(location: str, technology: str, out: Path, instruments: Instruments) -> ListedFile:
    for _, member in files.expand(location, files.absolute(location)):
        files.modified_at(member)  # A mistyped path stops here; an unclear file only gets a comment.
    path = _from_the_plant_file(location, out)
    try:
        found, channels = inspect_with_channels(location, ReadOptions(), instruments)
    except InputError as error:
        comments = textwrap.wrap(tr("starter.needs_attention", problem=error.said), _COMMENT_WIDTH)
        return ListedFile(path, comments, findings=[warning("needs_a_setting", problem=error.said)])
    place = None
    if found.latitude_deg is not None and found.longitude_deg is not None:
        place = (found.latitude_deg, found.longitude_deg, found.elevation_m or EXAMPLE_PLACE[technology][2])
    used = [one for one in found.variables if one.variable in MODEL_VARIABLES[technology]]
    findings = [] if used else [warning("needs_a_setting.no_variable", file=location, technology=technology)]
    findings += [finding for finding in found.findings if finding.severity == "warning"]
    creg = found.format.startswith(("formato", "xm"))
    lacks_height = not creg and any(one.variable == "wind_speed" and not one.height_m for one in used)
    variables = frozenset(one.variable for one in used)
    hours: dict[str, Hours] = {
        channel.variable: Hours.of(channel) for channel in reversed(channels) if channel.variable in variables
    }
    comments = _described(found, technology)
    return ListedFile(path, comments, lacks_height, place, findings, found.elevation_m, variables, hours)


def _described(found: Inspection, technology: str) -> list[str]:
    lines = [
        tr(
            "starter.file_found",
            formats=" + ".join(tr("starter.table") if name == "table" else name for name in found.format.split(" + ")),
            step_minutes=found.step_minutes,
            start=found.start,
            end=found.end,
            utc_offset_h=found.utc_offset_h,
        )
    ]
    for variable in MODEL_VARIABLES[technology]:
        if columns := [one.column for one in found.variables if one.variable == variable]:
            lines += textwrap.wrap(tr("starter.columns", variable=variable, columns=columns), _COMMENT_WIDTH)
    return lines
