"""A power curve in a table, perhaps with a column for each air density."""

import re
from dataclasses import dataclass, field

from enficc.base.errors import InputError
from enficc.base.text import fold
from enficc.plant.equipment.datasheet import tidy
from enficc.plant.equipment.density_grid import read_density_grid
from enficc.plant.equipment.power_curve import Point, chosen_density
from enficc.plant.inline_table import TableRow, read_side_table
from enficc.plant.table_header import best_table, brackets_in
from enficc.readers.records import Field

_POWER_UNITS = {"kw": 1.0, "mw": 1000.0, "w": 0.001}


def _made_of(main: str, others: str) -> str:
    """A header with one of the main words and none but the others: ``Rotor speed`` is no wind speed."""
    return rf"^(({main}|{others}) )*({main})( ({main}|{others}))*$"


_SPEED = Field(
    "speed_m_s",
    "number",
    ("wind speed", "speed", "velocidad", "velocidad del viento", "SerieVelocidad", "ws"),
    units={"m/s": 1.0, "ms-1": 1.0, "m s-1": 1.0, "mps": 1.0, "km/h": 1 / 3.6, "mph": 0.44704},
    patterns=(
        _made_of(
            "wind|windspeed|wsp|ws|viento|velocity|velocidad|vel|v|u|vhub",
            "speed|spd|hub|height|hh|at|mean|del?|a|en|la|altura|buje|media|m|s|ms|mps",
        ),
    ),
)
_POWER = Field(
    "power_kw",
    "number",
    ("power", "potencia", "SeriePotencia"),
    units=_POWER_UNITS,
    patterns=(
        _made_of(
            "power|potencia|pot|output|p|pel|kw|mw",
            "electric|electrical|elec|el|active|net|generator|gen|curve|electrica|activa|neta|generada|de|salida|w",
        ),
    ),
)
_THRUST = Field(
    "thrust_coefficient",
    "number",
    ("ct", "coeficiente de empuje", "SerieCoeficiente"),
    patterns=(
        _made_of("ct|c t", "thrust|empuje|coef[a-z]*|de|curve|value"),
        r"^(thrust (co ?ef[a-z]*)|coef[a-z]* (de )?empuje)$",
    ),
)
# What is left of a header such as "P 1.15 [kW]", or "Coeficiente de empuje 1,15", without the words around a density.
_SHORT = {_POWER.name: "p", _THRUST.name: "coeficiente empuje"}

_DENSITY = r"(?<![\d.,])(0[.,][6-9]\d*|1[.,][0-4]\d*)"
_AROUND_A_DENSITY = re.compile(r"kg\W*m\W*3|\b(air|density|densidad|del?|aire|rho|at|a|for|para)\b|ρ")  # not a message
_POWER_UNIT = re.compile(r"\b(kw|mw|w)\b")
_DENSITY_ABOVE = re.compile(rf"(?:densi[td]|\brho\b|ρ)(?:m3|m\^3|[^\d\n]){{0,40}}{_DENSITY}")


@dataclass(frozen=True)
class CurveTable:
    points: list[Point]
    column_density_kg_m3: float | None = None
    title_density_kg_m3: float | None = None
    """What the lines above the header state."""
    rows: list[TableRow] = field(default_factory=list)
    """Where each point stands, if each has a row of its own."""


def read_curve_table(data: bytes, name: str, wanted_density: float | None) -> CurveTable:
    if grid := read_density_grid(data, name, wanted_density):
        return CurveTable(*grid)
    table = best_table(data, name, _is_known)
    header = table.header if table else []
    above = _DENSITY_ABOVE.search(fold(table.preamble)) if table else None
    title_density = float(above[1].replace(",", ".")) if above else None
    powers, thrusts = _by_density(header, _POWER, name), _by_density(header, _THRUST, name)
    if not powers or (any(map(_POWER.matches, header)) and not any(map(_POWER.matches, powers.values()))):
        rows, _ = read_side_table(data, name, [_SPEED, _POWER, _THRUST], "curve")
        return CurveTable([Point(**row) for row in rows], None, title_density, rows)
    density = chosen_density(powers, wanted_density, name)
    power = _column(powers[density])
    thrust = _column(thrusts[density]) if density in thrusts else _THRUST
    if (
        thrusts
        and density not in thrusts
        and not any(_THRUST.matches(cell) for cell in {*header} - {*thrusts.values()})
    ):
        raise InputError("curve_choice.no_thrust", file=name, value=density, choices=sorted(thrusts))
    unit = _POWER_UNIT.search(_words(power.name))
    factor = _POWER_UNITS[unit[1]] if unit else 1
    rows, _ = read_side_table(data, name, [_SPEED, power, thrust], "curve")
    points = [Point(row[_SPEED.name], tidy(row[power.name] * factor), row[thrust.name]) for row in rows]
    return CurveTable(points, density, rows=rows)


def _words(header: str) -> str:
    return fold(header).replace("_", " ")


def _density_of(header: str, quantity: Field) -> float | None:
    """Where the header is that quantity's name, a density, and at most a unit."""
    stated = re.search(_DENSITY, header)
    if stated is None:
        return None
    rest = _words(header.replace(stated[0], " ", 1))
    bare = re.sub(r"[\W\s]+", " ", _POWER_UNIT.sub(" ", _AROUND_A_DENSITY.sub(" ", rest))).strip()
    return float(stated[0].replace(",", ".")) if quantity.matches(bare) or bare == _SHORT[quantity.name] else None


def _is_known(header: str) -> bool:
    plain = any(quantity.knows(header) for quantity in (_SPEED, _POWER, _THRUST))
    return plain or any(_density_of(header, quantity) for quantity in (_POWER, _THRUST))


def _by_density(header: list[str], quantity: Field, name: str) -> dict[float, str]:
    columns: dict[float, str] = {}
    for cell in header:
        if (density := _density_of(cell, quantity)) is not None:
            if density in columns:
                raise InputError("column_ambiguous.field", file=name, field=quantity.name)
            columns[density] = cell
    return columns


def _column(header: str) -> Field:
    """That very column, with whatever its brackets hold left to us."""
    return Field(header, "number", units=dict.fromkeys(brackets_in(header), 1.0))
