"""The reanalyses, weather models and satellite products that a header or a title may name."""

import re

from enficc.base.text import fold

_MODELS = re.compile(
    r"(?<![a-z])(era[ -]?5t?|era[ -]interim|(?<=_)era$|merra(?:[ -]?2)?|cfsr|cfsv2|ncep|gfs|ecmwf|wrf"
    r"|wind toolkit|wtk|nsrdb|nasa[ _/]power|cams|mcclear|helioclim|pvgis|solargis|solcast|solaranywhere|meteonorm"
    r"|reanalys[ie]s|reanalisis|mesoscale|mesoescala|satellite|satelital(?:es)?|satelite"
    r"|surface_solar_radiation_downwards|[uv]_component_of_wind)(?![a-z])"
)


def model_in(text: str) -> str | None:
    """The first that is named, in lower case."""
    found = _MODELS.search(fold(text))
    return found[1] if found else None
