"""What a layout may say of each turbine that its type says too."""

import re
from collections.abc import Mapping

from enficc.base.text import fold
from enficc.plant.schema import Plant
from enficc.plant.wind import StatedValues, Turbine, TurbineType
from enficc.readers.records import Field

_METRES = {"m": 1.0, "ft": 0.3048, "feet": 0.3048, "pies": 0.3048}

HUB_HEIGHT = Field(
    "hub_height_m",
    "number",
    ("hub height", "altura de buje", "altura del buje", "altura buje", "hh", "hub", "buje"),
    units=_METRES,
    patterns=(
        r"^((turbine|wtg|alt|altura|h|del?) )*(hub|hubheight|hubht|hh|buje|gondola|nacelle|eje)"
        r"( (height|ht|hgt|h|agl|m|ft|feet|pies))*$",
        # Of the ground or of the hub: a header that does not say is held to the hub's.
        r"^(tower )?(height|altura|h)( (del?|la|torre|aerogenerador|agl|m|ft|feet|pies))*$",
    ),
)
_ROTOR_DIAMETER = Field(
    "rotor_diameter_m",
    "number",
    units=_METRES,
    patterns=(r"^(rotor )?(diameter|diametro|diam|rd)( (del?|rotor|m|ft))*$",),
)
_RATED_POWER = Field(
    "rated_power_kw",
    "number",
    units={"kw": 1.0, "mw": 1000.0},
    patterns=(r"^((rated|nominal) )?(power|potencia|capacity|capacidad)( (rated|nominal|unitaria|kw|mw))*$",),
)

_FIGURE = re.compile(r"(\d+(?:[.,]\d+)?) ?([a-z]*)")
_ROUNDING = 0.01


def stated_columns(header: list[str]) -> list[tuple[Field, str]]:
    """The header of each such value that a layout has."""
    found = ((wanted, wanted.headers_in(header)) for wanted in (HUB_HEIGHT, _ROTOR_DIAMETER, _RATED_POWER))
    return [(wanted, headers[0]) for wanted, headers in found if headers]


def stated_in(cells: Mapping[str, str], columns: list[tuple[Field, str]]) -> dict[str, float]:
    """From one turbine's cells, by header. The unit is the cell's own, as in ``80 m``, or else the header's."""
    stated = {}
    for wanted, header in columns:
        if figure := _FIGURE.fullmatch(fold(cells[header])):
            units = [word for word in (figure[2], *re.findall(r"[a-z]+", fold(header))) if word in wanted.units]
            stated[wanted.name] = float(figure[1].replace(",", ".")) * (wanted.units[units[0]] if units else 1)
    return stated


def without_agreeing_values(plant: Plant) -> Plant:
    """Only what contradicts a turbine's type is kept, so a column that agrees plays no part in a run's id."""
    farm = plant.wind
    if farm is None or not any(turbine.stated for turbine in (*farm.turbines, *farm.neighbours)):
        return plant
    layouts = {
        "turbines": [_with_contradictions(one, farm.type_of(one)) for one in farm.turbines],
        "neighbours": [_with_contradictions(one, farm.type_of(one)) for one in farm.neighbours],
    }
    return plant.model_copy(update={"wind": farm.model_copy(update=layouts)})


def _with_contradictions(turbine: Turbine, kind: TurbineType) -> Turbine:
    stated = turbine.stated.model_dump(exclude_none=True) if turbine.stated else {}
    differing = {key: value for key, value in stated.items() if not _agrees(key, value, getattr(kind, key))}
    return turbine.model_copy(update={"stated": StatedValues(**differing) if differing else None})


def _agrees(key: str, stated: float, of_type: float) -> bool:
    """A 0 is a cell that was not filled in, and a power with no unit may be in MW."""
    readings = [stated, 1000 * stated] if key == _RATED_POWER.name else [stated]
    return stated == 0 or any(abs(value / of_type - 1) <= _ROUNDING for value in readings)
