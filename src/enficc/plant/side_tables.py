"""The tables that a plant file may keep beside it: curves, turbine positions and faulty periods."""

from collections.abc import Callable
from typing import Any

from enficc.base.errors import InputError
from enficc.readers.records import Field, read_records

_MAX_ROWS = 10_000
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
_FAULTS = [
    Field("sensor", "text", ("variable", "channel", "canal"), required=False),
    Field("start", "time", ("inicio", "desde", "from")),
    Field("end", "end_time", ("stop", "fin", "hasta", "to")),
    Field("reason", "text", ("motivo", "causa"), required=False),
]

Rows = list[dict[str, Any]]


def inline_side_tables(content: dict[str, Any], load: Callable[[str], bytes]) -> None:
    """Replace each table's file name in the plant file's content by its rows."""
    wind = content.get("wind")
    if isinstance(wind, dict):
        for kind in _mappings(wind.get("turbine_types")):
            _inline(kind, "curve", _CURVE, load)
        for key in ("turbines", "neighbours"):
            for turbine in _inline(wind, key, _TURBINES, load):
                turbine["speed_ups"] = (turbine.get("speed_ups") or "").split()
    series = content.get("series")
    if isinstance(series, dict):
        for sources in series.values():
            for source in _mappings(sources):
                _inline(source, "faults", _FAULTS, load)


def _mappings(value: Any) -> Rows:
    return [item for item in (value if isinstance(value, list) else [value]) if isinstance(item, dict)]


def _inline(section: dict[str, Any], key: str, fields: list[Field], load: Callable[[str], bytes]) -> Rows:
    name = section.get(key)
    if not isinstance(name, str):
        return []
    frame = read_records(load(name), name, fields)[0].drop("line")
    if frame.height > _MAX_ROWS:
        raise InputError("side_table.too_long", file=name, count=frame.height, threshold=_MAX_ROWS, key=key)
    rows = section[key] = frame.to_dicts()
    return rows
