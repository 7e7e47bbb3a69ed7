"""The ``solar`` and ``creg_201`` sections of a plant file."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from enficc.base.strict import BadSetting, Strict

XM_GROUND_COVER_RATIO = 2 / 7
INVERTER_TEST_POINTS = 21
# The hottest cell that strings are sized for.
HOT_CELL_C = 70

Structure = Literal["fixed", "one_axis_horizontal", "one_axis_inclined", "two_axis"]
CellType = Literal["crystalline", "thin_film"]
Watts = Annotated[float, Field(gt=0)]


class SolarSwitches(Strict):
    """What model ``physical`` puts right, in the order that ``explain`` turns them on."""

    sun_at_mid_hour: bool = True
    band_gap: bool = True
    incidence_angle: bool = True
    ground_cover: bool = True


class Module(Strict):
    name: str = "module"
    technology: Literal["monosi", "multisi", "polysi", "cis", "cigs", "cdte", "amorphous"]
    cells_in_series: int = Field(gt=0, le=1000)
    v_mp_v: float = Field(gt=0)
    i_mp_a: float = Field(gt=0)
    v_oc_v: float = Field(gt=0, le=1000)
    i_sc_a: float = Field(gt=0, le=100)
    alpha_sc_a_per_c: float = Field(ge=-1, le=1)
    beta_oc_v_per_c: float = Field(lt=0, ge=-5)
    gamma_pmp_pct_per_c: float = Field(lt=0, ge=-2)
    noct_c: float = Field(ge=20, le=80)
    rated_power_w: float | None = Field(None, gt=0)
    max_system_voltage_v: float | None = Field(None, gt=0, le=3000)
    """The most that a string of these modules may reach."""
    soiling_pct: float = Field(0, ge=0, lt=100)
    """XM's Psi."""
    bifaciality: float | None = Field(None, ge=0, le=1)
    """Given only for a bifacial module."""
    row_height_m: float | None = Field(None, gt=0, le=20)
    """At the row's centre."""
    row_width_m: float | None = Field(None, gt=0, le=14)

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.v_mp_v >= self.v_oc_v:
            raise BadSetting("bad_setting.not_below", key="v_mp_v", other_key="v_oc_v")
        if self.i_mp_a >= self.i_sc_a:
            raise BadSetting("bad_setting.not_below", key="i_mp_a", other_key="i_sc_a")
        if self.gamma_pmp_pct_per_c > -0.02:
            raise BadSetting("bad_setting.gamma_unit", key="gamma_pmp_pct_per_c")
        if self.bifaciality is not None and None in (self.row_height_m, self.row_width_m):
            raise BadSetting("bad_setting.bifacial_rows", key="row_height_m", other_key="row_width_m")
        return self


class Inverter(Strict):
    name: str = "inverter"
    ac_power_w: float = Field(gt=0)
    dc_power_w: float = Field(gt=0)
    """The DC power at which it gives ac_power_w."""
    dc_voltage_v: float = Field(gt=0, le=3000)
    max_dc_voltage_v: float | None = Field(None, gt=0, le=3000)
    """The most that its inputs stand."""
    max_dc_current_a: float | None = Field(None, gt=0)
    """The most that all its inputs draw together."""
    start_power_w: float = Field(ge=0)
    night_power_w: float = Field(0, ge=0)
    curve_dc_w: list[Watts] = Field(default_factory=list)
    """21 test points: seven each at low, nominal and high voltage. Without them, a generic curve."""
    curve_ac_w: list[Watts] = Field(default_factory=list)

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if not 0.7 <= self.ac_power_w / self.dc_power_w <= 1:
            raise BadSetting("bad_setting.inverter_efficiency", key="ac_power_w", other_key="dc_power_w")
        if self.start_power_w >= 0.2 * self.dc_power_w:
            raise BadSetting("bad_setting.start_power", key="start_power_w", other_key="dc_power_w")
        if (len(self.curve_dc_w), len(self.curve_ac_w)) not in ((0, 0), (INVERTER_TEST_POINTS,) * 2):
            raise BadSetting(
                "bad_setting.test_points", key="curve_dc_w", other_key="curve_ac_w", count=INVERTER_TEST_POINTS
            )
        if any(ac_w > dc_w for ac_w, dc_w in zip(self.curve_ac_w, self.curve_dc_w, strict=True)):
            raise BadSetting("bad_setting.curves_swapped", key="curve_ac_w", other_key="curve_dc_w")
        if self.curve_ac_w and not 0.5 <= max(self.curve_ac_w) / self.ac_power_w <= 2:
            raise BadSetting("bad_setting.curve_reach", key="curve_ac_w", other_key="ac_power_w")
        return self

    def most_strings(self, module: Module) -> int | None:
        """Those whose working current at STC it draws in full. None if it states no limit."""
        return None if self.max_dc_current_a is None else max(1, int(self.max_dc_current_a / module.i_mp_a + 1e-9))


class Subarray(Strict):
    """The strings on one MPPT input."""

    modules_per_string: int = Field(gt=0, le=200)
    strings: int = Field(gt=0, le=1_000_000)
    mounting: Literal["fixed", "one_axis", "two_axis"] = "fixed"
    tilt_deg: float = Field(0, ge=0, le=90)
    """Of the plane, or of a tracker's axis."""
    azimuth_deg: float = Field(180, ge=0, le=360)
    max_rotation_deg: float | None = Field(None, ge=0, le=90)

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.mounting == "one_axis" and self.max_rotation_deg is None:
            raise BadSetting("bad_setting.no_rotation", key="max_rotation_deg")
        if self.mounting != "one_axis" and self.max_rotation_deg is not None:
            raise BadSetting("bad_setting.stray_rotation", key="max_rotation_deg")
        return self

    @property
    def steepest_tilt_rad(self) -> float:
        if self.mounting == "two_axis":
            return math.pi / 2
        return math.acos(math.cos(math.radians(self.tilt_deg)) * math.cos(math.radians(self.max_rotation_deg or 0)))


class InverterGroup(Strict):
    count: int = Field(gt=0, le=1_000_000)
    inverter: Inverter
    module: Module
    subarrays: list[Subarray] = Field(min_length=1, max_length=100)

    @model_validator(mode="after")
    def _clear_of_the_ground(self) -> Self:
        module = self.module
        if module.bifaciality is not None and module.row_width_m and module.row_height_m:
            drop_m = module.row_width_m / 2 * max(math.sin(sub.steepest_tilt_rad) for sub in self.subarrays)
            if drop_m > module.row_height_m:
                raise BadSetting("bad_setting.rows_hit_ground", key="row_height_m", threshold=drop_m)
        return self


class SolarFarm(Strict):
    albedo: float = Field(0.2, gt=0, le=1)
    dc_losses_pct: float = Field(ge=0, lt=100)
    """XM's L: wiring, mismatch and the like."""
    degradation_pct_per_year: float = Field(0, ge=0, le=2)
    years_in_service: float = Field(0, ge=0, le=45)
    ground_cover_ratio: float | None = Field(None, ge=0.15, le=0.95)
    """For model ``physical``; ``xm`` always takes 2/7."""
    groups: list[InverterGroup] = Field(min_length=1, max_length=200)
    switches: SolarSwitches = Field(default_factory=SolarSwitches)

    @property
    def degradation_factor(self) -> float:
        """Linear in time, as makers' warranties are."""
        return 1 - self.degradation_pct_per_year * self.years_in_service / 100


class Creg201(Strict):
    """For ``--method creg-201``. Structure and cell type default to what ``solar`` implies."""

    structure: Structure | None = None
    cell_type: CellType | None = None
    k_c: float | None = Field(None, gt=0, le=1)
    k_inc: float | None = Field(None, gt=0, le=2)
    a: float | None = None
    b: float | None = None
    c: float | None = None
    d: float | None = None
    operation_year: int | None = Field(None, ge=2000, le=2100)
    """Year t = 1 starts in December of this year."""
    renewal_years: list[Annotated[int, Field(ge=2000, le=2120)]] = Field(default_factory=list)
    """Years in whose December t restarts, after a full renewal of the modules."""

    @model_validator(mode="after")
    def _dated(self) -> Self:
        first = self.operation_year
        if self.renewal_years and (first is None or not all(first < year < first + 20 for year in self.renewal_years)):
            raise BadSetting("bad_setting.renewal_years")
        return self
