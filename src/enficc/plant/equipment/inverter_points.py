"""Where XM's calculator takes an inverter's 21 test points to lie."""

from pydantic import Field

from enficc.base.strict import Strict

LOAD_SHARES = (0.05, 0.1, 0.2, 0.3, 0.5, 0.75, 1.0)


class InverterRating(Strict):
    """The keys beside an inverter's file that move its test points."""

    ac_power_w: float | None = Field(None, gt=0)
    dc_voltage_v: float | None = Field(None, gt=0, le=3000)


def xm_voltages_v(nominal_v: float) -> tuple[float, float, float]:
    """Its request has no field for the low and the high one."""
    return 9.93 + 0.874 * nominal_v, nominal_v, 66.45 + 1.123 * nominal_v
