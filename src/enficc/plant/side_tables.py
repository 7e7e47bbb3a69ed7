"""The tables that a plant file may keep beside it: curves and turbine positions."""

from collections.abc import Callable
from typing import Any

from enficc.plant.inline_table import inline_table, mappings
from enficc.readers.records import Field

_POWER_UNITS = {"kw": 1.0, "mw": 1000.0, "w": 0.001}

_CURVE = [
    Field("speed_m_s", "number", ("wind speed", "speed", "velocidad", "velocidad del viento", "SerieVelocidad", "ws")),
    Field("power_kw", "number", ("power", "potencia", "SeriePotencia"), units=_POWER_UNITS),
    Field("thrust_coefficient", "number", ("ct", "coeficiente de empuje", "SerieCoeficiente")),
]
_TURBINES = [
    Field("id", "text", ("name", "turbine", "turbina", "aerogenerador", "nombre")),
    Field("type", "text", ("tipo", "model", "modelo"), required=False),
    Field("latitude_deg", "number", ("latitude", "latitud", "lat"), under_a_thousand=True),
    Field("longitude_deg", "number", ("longitude", "longitud", "lon"), under_a_thousand=True),
    Field("elevation_m", "number", ("elevation", "elevacion", "altitud")),
    Field("mast", "text", ("torre",), required=False),
    Field("speed_ups", "text", required=False),
]


def inline_side_tables(content: dict[str, Any], load: Callable[[str], bytes]) -> None:
    """Replace each table's file name in the plant file's content by its rows."""
    wind = content.get("wind")
    if isinstance(wind, dict):
        for kind in mappings(wind.get("turbine_types")):
            inline_table(kind, "curve", _CURVE, load)
        for key in ("turbines", "neighbours"):
            for turbine in inline_table(wind, key, _TURBINES, load):
                turbine["speed_ups"] = (turbine.get("speed_ups") or "").split()
