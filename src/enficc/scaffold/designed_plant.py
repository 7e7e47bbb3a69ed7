"""A plant file that runs as it is, from the user's own equipment files."""

from collections.abc import Sequence
from typing import Any

from enficc.base.errors import InputError
from enficc.base.evidence import Finding, findings_in
from enficc.base.strict import validated
from enficc.base.words import msg
from enficc.physics.geodesy import haversine_m
from enficc.pipeline.request import check_settings
from enficc.plant.layout.projection import Place
from enficc.plant.load import plant_from_bytes
from enficc.plant.schema import Location
from enficc.scaffold import starter
from enficc.scaffold.brief import Brief, parse_place
from enficc.scaffold.marked_yaml import marked_yaml
from enficc.scaffold.solar_design import design_solar
from enficc.scaffold.starter import ListedFile
from enficc.scaffold.wind_design import Layout, design_wind, given_layout, given_turbine

_USUAL_LOSSES_PCT = {"transmission_pct": 0.8, "transformer_pct": 0.6, "interconnection_pct": 0.5}
_SAME_GROUND_M = 20_000


def designed_text(
    name: str | None, technology: str, site: Sequence[str], secondary: Sequence[str], brief: Brief
) -> tuple[str, list[Finding]]:
    """The text has been loaded and checked as a run would, and the findings say what was taken from each file."""
    sources, findings = starter.listed_sources(technology, site, secondary, brief.out)
    weather = [file for listed in sources.values() for file in listed if file.place]
    at = brief.answer("at", parse_place, msg("init_ask.at"))
    cen_mw = brief.value("cen_mw", msg("init_ask.cen_mw"))
    if technology == "wind":
        kind = given_turbine(brief)
        layout = given_layout(brief, at or next((Place(*file.place[:2]) for file in weather if file.place), None))
        location = _location(brief, at, layout, weather)
        if cen_mw is None and layout is not None:
            rated_mw = round(len(layout.rows) * kind[1]["rated_power_kw"] / 1000, 3)
            cen_mw = brief.choose("cen_mw", rated_mw, msg("init_chose.cen"))
        farm = design_wind(brief, location, _required(cen_mw), kind, layout)
    else:
        location = _location(brief, at, None, weather)
        farm = design_solar(brief, location, _required(cen_mw))
    general = _general(brief, name, technology, cen_mw, location)
    brief.refuse_unused(technology)
    text = (
        starter.environment()
        .get_template("designed.yaml.j2")
        .render(
            technology=technology,
            sources=sources,
            general=marked_yaml(general, brief.chosen),
            farm=marked_yaml({technology: farm}, brief.chosen),
            unconfirmed=list(brief.chosen),
        )
    )
    loaded = plant_from_bytes(text.encode(), str(brief.out))
    checked = check_settings(loaded.name, loaded.plant, "xm", "creg-2023")
    return text, findings_in([*loaded.findings, *findings, *brief.findings, *checked])


def _required(cen_mw: float | None) -> float:
    if cen_mw is None:
        raise InputError("init_needs.cen")
    return cen_mw


def _location(brief: Brief, at: Place | None, layout: Layout | None, weather: list[ListedFile]) -> Location:
    places = [(Place(*file.place[:2]), file.elevation_m) for file in weather if file.place]
    if at is None and layout is not None:
        at = brief.choose("location", layout.centre, msg("init_chose.centre"))
    if at is None and places:
        at = brief.choose("location", places[0][0], msg("init_chose.weather_place"))
    if at is None:
        raise InputError("init_needs.place")
    nearby_m = [ground_m for place, ground_m in places if haversine_m(*at, *place) < _SAME_GROUND_M]
    clues = [
        (layout.mean_elevation_m if layout else None, msg("init_chose.layout_elevation")),
        *((ground_m, msg("init_chose.weather_elevation")) for ground_m in nearby_m),
    ]
    if known := [clue for clue in clues if clue[0] is not None]:
        elevation_m = brief.value_or("elevation_m", *known[0])
    else:
        elevation_m = brief.value_or("elevation_m", 0, msg("init_chose.sea_level"), msg("init_ask.elevation"))
    return validated(Location, at._asdict() | {"elevation_m": elevation_m})


def _general(brief: Brief, name: str | None, technology: str, cen_mw: float, location: Location) -> dict[str, Any]:
    name, plant_id = starter.name_and_id(name, technology, brief.out)
    general: dict[str, Any] = {"format_version": 1, "id": plant_id, "name": name, "technology": technology}
    general |= {"synthetic": True} if brief.made_up else {}
    general |= {"cen_mw": cen_mw} | brief.values(["connection_limit_mw", "ihf"])
    months = brief.values(["months_in_operation"])
    if months or "ihf" not in general:
        general["ihf_facts"] = months or brief.choose("ihf_facts", {"months_in_operation": 0}, msg("init_chose.ihf"))
    losses = _USUAL_LOSSES_PCT | (stated := brief.values(_USUAL_LOSSES_PCT))
    if len(stated) < len(losses):
        brief.choose("losses", losses, msg("init_chose.losses"))
    return general | {"location": location.model_dump(), "losses": losses}
