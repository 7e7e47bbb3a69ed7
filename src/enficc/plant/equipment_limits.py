"""The thresholds by which a plant's equipment and losses are screened."""

from pydantic import Field

from enficc.base.strict import Strict


class EquipmentLimits(Strict):
    """Part of ``screening``."""

    least_loss_pct: float = Field(0.15, ge=0, le=0.3)
    """Soiling, or the three grid losses together, under this looks like a fraction."""
    least_dc_loss_pct: float = Field(0.3, ge=0, le=0.9)
    """The same for dc_losses_pct."""
    least_degradation_pct: float = Field(0.02, ge=0, le=0.02)
    """The same for degradation_pct_per_year."""
    pole_facing_loss_pct: float = Field(1, ge=0, le=100)
    """The share of a year's light that the plant may lose by facing away from the equator."""
    system_voltage_v: float = Field(1500, gt=0, le=3000)
    """The highest voltage of a module or an inverter that states none."""
    cold_dawn_at_sea_level_c: float = Field(18, ge=-40, le=40)
    """For a string's highest voltage. It falls by 6.5 °C per km of elevation."""
    most_albedo: float = Field(0.45, gt=0, le=1)
    least_noct_c: float = Field(35, ge=20, le=80)
    mildest_gamma_pct_per_c: float = Field(-0.2, le=0)
    """Of a crystalline module's power."""
    least_array_loss_pct: float = Field(1, ge=0, le=100)
    """dc_losses_pct and soiling together."""
    most_power_coefficient: float = Field(0.505, gt=0, le=1)
    """The share of the wind's power that a curve may take."""
    most_cable_loss_pct: float = Field(3, ge=0, le=100)
    """In a wind farm's collector circuits, at rated power."""
    least_resistance_ohm_km: float = Field(0.005, ge=0, le=10)
    least_thrust_coefficient: float = Field(0.55, ge=0, le=1)
    """Where the rotor works best."""
    ground_step_m: float = Field(60, ge=0)
    """How far a turbine's ground may be from that of its nearest turbines, on an even site."""
    least_spacing_diameters: float = Field(2.5, ge=1)
    farm_distance_km: float = Field(15, gt=0)
    """From the plant's location to its nearest turbine, and from any turbine to the next."""
    most_power_over_cen: float = Field(1.2, ge=1)
    """The turbines' rated power, over CEN."""
    spline_power_pct: float = Field(5, ge=0)
    """How far XM's spline may stray from the curve's points, of their power or of a fifth of rated if that is more."""
    spline_thrust: float = Field(0.2, ge=0)
    """The same for the thrust coefficient."""
