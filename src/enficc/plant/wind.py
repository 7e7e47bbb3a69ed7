"""The ``wind`` section of a plant file."""

from collections import Counter
from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from enficc.base import limits
from enficc.base.strict import BadSetting, Strict


class WindSwitches(Strict):
    """What model ``physical`` puts right, in the order that ``explain`` turns them on."""

    density: bool = True
    curves: bool = True
    slots: bool = True
    large_farm: bool = True
    overlap: bool = True
    cascade: bool = True
    roughness: bool = True
    terrain: bool = True
    neighbours: bool = True
    ihf: bool = True


class CurvePoint(Strict):
    speed_m_s: float = Field(ge=0, le=100)
    power_kw: float = Field(ge=0)
    thrust_coefficient: float = Field(ge=0, le=3)


class TurbineType(Strict):
    name: str = Field(min_length=1)
    hub_height_m: float = Field(gt=0, le=400)
    rotor_diameter_m: float = Field(gt=0, le=500)
    rated_power_kw: float = Field(gt=0, le=50_000)
    rated_speed_m_s: float = Field(gt=0, le=40)
    rated_density_kg_m3: float = Field(1.225, ge=0.6, le=1.5)
    cut_in_m_s: float = Field(ge=0)
    cut_out_m_s: float = Field(gt=0, le=60)
    min_temp_c: float = -20
    max_temp_c: float = 45
    curve: list[CurvePoint] = Field(min_length=4, max_length=2_000)
    """The maker's points, or the name of a table with speed, power and thrust coefficient."""

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.hub_height_m <= self.rotor_diameter_m / 2:
            raise BadSetting("bad_setting.blades_hit_ground", key="hub_height_m", other_key="rotor_diameter_m")
        if not self.cut_in_m_s < self.rated_speed_m_s < self.cut_out_m_s:
            raise BadSetting(
                "bad_setting.speed_order", key="cut_in_m_s", other_key="rated_speed_m_s", third_key="cut_out_m_s"
            )
        if self.min_temp_c >= self.max_temp_c:
            raise BadSetting("bad_setting.not_below", key="min_temp_c", other_key="max_temp_c")
        for before, after in pairwise(self.curve):
            if after.speed_m_s <= before.speed_m_s:
                raise BadSetting(
                    "bad_setting.curve_order", key="curve", value=after.speed_m_s, previous=before.speed_m_s
                )
        if self.curve[3].speed_m_s >= self.cut_out_m_s:
            raise BadSetting("bad_setting.curve_short", key="curve", other_key="cut_out_m_s")
        peak_kw = max(point.power_kw for point in self.curve)
        if not 0.5 <= peak_kw / self.rated_power_kw <= 2:
            raise BadSetting("bad_setting.curve_peak", peak_kw=peak_kw, key="rated_power_kw", value=self.rated_power_kw)
        return self


class StatedValues(Strict):
    hub_height_m: float | None = None
    rotor_diameter_m: float | None = None
    rated_power_kw: float | None = None


class Turbine(Strict):
    id: str = Field(min_length=1)
    type: str | None = None
    """Needed where there are several types."""
    latitude_deg: float = Field(ge=-90, le=90)
    longitude_deg: float = Field(ge=-180, le=180)
    elevation_m: float = Field(ge=-100, le=6000)
    mast: str | None = None
    """The name of its source. Without one, the nearest."""
    speed_ups: list[Annotated[float, Field(ge=0.3, le=2)]] = Field(default_factory=list, max_length=72)
    """A factor per direction sector, the first centred on north. For model ``physical``."""
    stated: StatedValues | None = None
    """What a layout file says against the turbine's type. It is doubted, and the type is used."""


class Circuit(Strict):
    resistance_ohm_km: float = Field(ge=0, le=10)
    turbines: list[str] = Field(min_length=1)
    """Turbine ids, from the far end towards the connection point."""


class WindFarm(Strict):
    offshore: bool = False
    collector_voltage_kv: float = Field(34.5, ge=0.4, le=500)
    roughness_length_m: float | None = Field(None, gt=0, le=5)
    """For model ``physical``."""
    turbine_types: list[TurbineType] = Field(min_length=1, max_length=100)
    turbines: list[Turbine] = Field(min_length=1, max_length=limits.TURBINES)
    """A list, or the name of a table with these keys as columns."""
    neighbours: list[Turbine] = Field(default_factory=list, max_length=limits.TURBINES)
    """Other farms' turbines, which cast wakes in model ``physical``."""
    circuits: list[Circuit] = Field(default_factory=list)
    switches: WindSwitches = Field(default_factory=WindSwitches)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        type_names = [kind.name for kind in self.turbine_types]
        ids = [turbine.id for turbine in self.turbines]
        for key, names in (("turbine_types", type_names), ("turbines", ids)):
            name, count = Counter(names).most_common(1)[0]
            if count > 1:
                raise BadSetting("bad_setting.same_name", key=key, name=name)
        places: dict[tuple[float, float], str] = {}
        for turbine in (*self.turbines, *self.neighbours):
            if turbine.type not in type_names and (turbine.type is not None or len(type_names) > 1):
                raise BadSetting("bad_setting.unknown_type", turbine=turbine.id, choices=type_names)
            place = (turbine.latitude_deg, turbine.longitude_deg)
            if place in places:
                raise BadSetting("bad_setting.same_point", turbine=places[place], other_turbine=turbine.id)
            places[place] = turbine.id
        for circuit in self.circuits:
            if unknown := set(circuit.turbines) - set(ids):
                raise BadSetting("bad_setting.unknown_turbine", key="circuits", turbine=min(unknown))
        if len({len(turbine.speed_ups) for turbine in (*self.turbines, *self.neighbours)} - {0}) > 1:
            raise BadSetting("bad_setting.sector_counts")
        return self

    def type_index(self, turbine: Turbine) -> int:
        return 0 if turbine.type is None else [kind.name for kind in self.turbine_types].index(turbine.type)

    def type_of(self, turbine: Turbine) -> TurbineType:
        return self.turbine_types[self.type_index(turbine)]

    @property
    def declared_order(self) -> list[Turbine]:
        """Type by type, as XM's request lists them. Model ``xm`` depends on this order."""
        return sorted(self.turbines, key=self.type_index)
