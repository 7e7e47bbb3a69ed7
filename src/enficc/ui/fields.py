"""The values that the forms ask for: where each lies in a plant, its unit, and how what is typed is checked."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel, ValidationError, create_model

from enficc.base.errors import InputError
from enficc.base.strict import Strict, cause_of
from enficc.base.words import msg, shown
from enficc.plant.rewriting import Content
from enficc.plant.schema import Plant
from enficc.readers.options import ReadOptions

Place = tuple[str | int, ...]


@dataclass(frozen=True)
class Field:
    key: str
    unit: str = ""
    section: str = ""
    """The way to it from ``model``, with dots."""
    model: type[BaseModel] | None = Plant
    """None for what only ``init`` takes, which then judges it."""

    @property
    def names(self) -> tuple[str, ...]:
        return (*filter(None, self.section.split(".")), self.key)

    @property
    def choices(self) -> tuple[str, ...]:
        if self.model is None:
            return ()
        kinds = _parts(_about(self.model, self.names).annotation)
        return next((get_args(kind) for kind in kinds if get_origin(kind) is Literal), ())

    def parsed(self, text: str) -> Any:
        """As a plant file would read it. Blank is None."""
        if not text.strip() or self.model is None or self.key == "scarcity_months":
            return text.strip() or None
        try:
            value = _checker(self.model, self.names).model_validate({"value": text.strip()}).model_dump()["value"]
        except ValidationError as error:
            raise InputError(cause_of(error.errors()[0], ())) from None
        if self.key == "ihf" and not 0 <= value < 1:
            raise InputError(msg("bad_setting.ihf_fraction"))
        return value

    def places(self, plant: Content) -> dict[Place, Any]:
        """Its value at each place where a plant's ``model_dump`` has it."""
        return dict(_found(plant, self.names, ()))


def as_typed(value: Any) -> str:
    """With no mark for thousands, and never in a form that reads two ways."""
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, list):
        return ", ".join(map(str, value))
    text = shown(float(value), ".12g")
    return f"{text}0" if text[-4:-3] == "," else text


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from _parts(argument)


def _about(model: type[BaseModel], names: tuple[str, ...]) -> Any:
    about = model.model_fields[names[0]]
    if len(names) == 1:
        return about
    inner = (part for part in _parts(about.annotation) if isinstance(part, type) and issubclass(part, BaseModel))
    return _about(next(inner), names[1:])


@cache
def _checker(model: type[BaseModel], names: tuple[str, ...]) -> type[Strict]:
    about = _about(model, names)
    return create_model("Typed", __base__=_OneValue, value=(about.annotation, about))


class _OneValue(Strict):
    pass


def _found(node: Any, names: tuple[str, ...], above: Place) -> Iterator[tuple[Place, Any]]:
    if not names:
        yield above, node
    elif isinstance(node, list):
        for number, item in enumerate(node):
            yield from _found(item, names, (*above, number))
    elif isinstance(node, dict):
        yield from _found(node[names[0]], names[1:], (*above, names[0]))


def put(plant: Content, place: Place, value: Any) -> None:
    holder: Any = plant
    for step in place[:-1]:
        holder = holder[step]
    holder[place[-1]] = value


_MODULE, _SUBARRAYS, _TYPES = "solar.groups.module", "solar.groups.subarrays", "wind.turbine_types"

NAME, AT, DC_AC = Field("name"), Field("at", "°", model=None), Field("dc_ac", model=None)
COORDINATES = [Field("latitude_deg", "°", "location"), Field("longitude_deg", "°", "location")]
GENERAL = [
    Field("elevation_m", "m", "location"),
    Field("cen_mw", "MW"),
    Field("connection_limit_mw", "MW"),
    Field("ihf"),
]
LOSSES = [Field(key, "%", "losses") for key in ("transmission_pct", "transformer_pct", "interconnection_pct")]
DESIGN = {
    "solar": [
        Field("mounting", "", _SUBARRAYS),
        Field("tilt_deg", "°", _SUBARRAYS),
        Field("azimuth_deg", "°", _SUBARRAYS),
        Field("max_rotation_deg", "°", _SUBARRAYS),
        Field("ground_cover_ratio", "", "solar"),
        Field("noct_c", "°C", _MODULE),
        Field("soiling_pct", "%", _MODULE),
    ],
    "wind": [
        Field("hub_height_m", "m", _TYPES),
        Field("rotor_diameter_m", "m", _TYPES),
        Field("collector_voltage_kv", "kV", "wind"),
        Field("resistance_ohm_km", "Ω/km", "wind.circuits"),
    ],
}
DETAILS = {
    "solar": [
        Field("count", "", "solar.groups"),
        Field("modules_per_string", "", _SUBARRAYS),
        Field("strings", "", _SUBARRAYS),
        Field("dc_losses_pct", "%", "solar"),
        Field("degradation_pct_per_year", "%", "solar"),
        Field("years_in_service", "", "solar"),
        Field("albedo", "", "solar"),
        Field("beta_oc_v_per_c", "V/°C", _MODULE),
        Field("bifaciality", "", _MODULE),
        Field("row_height_m", "m", _MODULE),
        Field("row_width_m", "m", _MODULE),
    ],
    "wind": [Field("rated_density_kg_m3", "kg/m³", _TYPES)],
}
OFFER = [
    Field("price_usd_mwh", "USD/MWh", "offer"),
    Field("exchange_rate_cop_usd", "COP/USD", "offer"),
    Field("bias_pct", "%", "offer"),
    Field("scarcity_days", "", "offer"),
    Field("scarcity_months", "", "offer"),
    Field("scarcity_excess_usd_mwh", "USD/MWh", "offer"),
]
# How the equipment and layout files are to be read, or what stands in their place.
OF_FILES = {
    "solar": [Field("module", model=None), Field("inverter", model=None)],
    "wind": [Field(key, model=None) for key in ("crs", "mode", "folder", "names")],
}
CLOCK = [Field("utc_offset_h", "h", model=ReadOptions), Field("label", model=ReadOptions)]
HEIGHT = Field("height_m", "m", model=ReadOptions)
READING = [
    *CLOCK,
    HEIGHT,
    *(Field(key, model=ReadOptions) for key in ("date_order", "decimal", "sheet", "station")),
    Field("stamp", "", "time_columns", ReadOptions),
]
