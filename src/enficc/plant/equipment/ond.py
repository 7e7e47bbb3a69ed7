"""An inverter from its PVsyst file, with its own efficiency curves."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from enficc.base.channels import Floats
from enficc.base.errors import InputError
from enficc.base.evidence import Finding, note
from enficc.plant.equipment.datasheet import Datasheet, tidy
from enficc.plant.equipment.inverter_points import LOAD_SHARES, InverterRating, xm_voltages_v
from enficc.plant.equipment.pvsyst import Block, parse_pvsyst

# A curve is carried on in a straight line for no more than this beyond its last point.
_FARTHEST_LOAD = 1.15


@dataclass(frozen=True)
class _Profile:
    key: str
    dc_w: Floats
    ac_w: Floats

    def dc_for(self, ac_w: Floats) -> Floats:
        return _on_line(ac_w, self.ac_w, self.dc_w)


def read_ond(data: bytes, name: str, rating: InverterRating) -> Datasheet:
    ond = parse_pvsyst(data, name, "inverter")
    converter = ond.block("converter")
    rated_kw, most_kw = converter.given("PNomConv"), converter.given("PMaxOUT")
    voltages_v, profiles = _profiles(converter)
    low_v, high_v = converter.given("VMppMin"), converter.given("VMPPMax")
    mid_window_v = (low_v + high_v) / 2 if low_v and high_v else None
    values: dict[str, Any] = {
        "name": ond.product_name,
        "ac_power_w": tidy(rated_kw * 1000) if rated_kw else None,
        "dc_power_w": None,
        "dc_voltage_v": voltages_v[1] if voltages_v else converter.given("VmppNom") or mid_window_v,
        "max_dc_voltage_v": converter.given("VAbsMax"),
        "max_dc_current_a": _total_current_a(converter),
        "start_power_w": converter.number("PSeuil"),
        "night_power_w": ond.number("Night_Loss"),
    }
    findings: list[Finding] = []
    ac_w, nominal_v = rating.ac_power_w or values["ac_power_w"], rating.dc_voltage_v or values["dc_voltage_v"]
    if ac_w and nominal_v and profiles:
        values |= _test_points(name, profiles, voltages_v, ac_w, nominal_v)
        findings.append(
            note("equipment_derived.three_curves", file=name, stated=voltages_v, voltages=xm_voltages_v(nominal_v))
            if voltages_v
            else note("equipment_derived.one_curve", file=name)
        )
    elif ac_w and (efficiency_pct := converter.given("EfficEuro")):
        values["dc_power_w"] = tidy(ac_w * 100 / efficiency_pct, 7)
        findings.append(note("equipment_derived.no_curve", file=name, value=efficiency_pct))
    if rated_kw and most_kw and most_kw > rated_kw and rating.ac_power_w is None:
        findings.append(note("equipment_derived.overload", file=name, value=tidy(most_kw * 1000)))
    return Datasheet(name, values, findings, design={"mppt_low_v": low_v, "mppt_high_v": high_v})


def _total_current_a(converter: Block) -> float | None:
    """A figure too small to give the rated power at any voltage is one input's, and says nothing sure of them all."""
    current_a, highest_v = converter.given("IMaxDC"), converter.given("VMPPMax") or converter.given("VAbsMax")
    if current_a and highest_v and current_a * highest_v >= 1000 * (converter.given("PNomConv") or 0):
        return current_a
    return None


def _profiles(converter: Block) -> tuple[list[float], list[_Profile]]:
    """The curves at three voltages. The single one beside them is often only PVsyst's default."""
    three = [profile for number in "123" if (profile := _profile(converter, f"ProfilPIOV{number}"))]
    if len(three) == 3 and converter.text("VNomEff"):
        voltages_v = converter.numbers("VNomEff", 3)
        if min(voltages_v) > 0 and len(set(voltages_v)) == 3:
            return sorted(voltages_v), [three[index] for index in np.argsort(voltages_v)]
    single = _profile(converter, "ProfilPIO")
    return [], [single] if single else three[len(three) // 2 :][:1]


def _profile(converter: Block, key: str) -> _Profile | None:
    block = converter.block(key)
    entries = [entry for folded, entry in block.entries.items() if folded.startswith("point_")]
    used = block.number("NPtsEff")
    points: list[list[float]] = []
    for entry in entries if used is None else entries[: int(used)]:
        dc_w, ac_w = block.numbers(entry.key, 2)
        if dc_w == ac_w == 0:
            continue
        if not 0 <= ac_w <= dc_w or (points and (dc_w <= points[-1][0] or ac_w < points[-1][1])):
            raise InputError("equipment_damaged.efficiency", file=block.file, line=entry.line, key=entry.key)
        if points and ac_w == points[-1][1]:
            if ac_w > 0:  # Clipped from here on.
                break
            points.pop()
        points.append([dc_w, ac_w])
    return _Profile(key, *np.array(points).T) if len(points) > 2 else None


def _test_points(
    name: str, profiles: list[_Profile], voltages_v: list[float], rated_w: float, nominal_v: float
) -> dict[str, Any]:
    for profile in profiles:
        if not 1 / _FARTHEST_LOAD <= profile.ac_w[-1] / rated_w <= 10:
            raise InputError(
                "equipment_damaged.reach", file=name, key=profile.key, value=profile.ac_w[-1], threshold=rated_w
            )
    ac_w = rated_w * np.array([0, *LOAD_SHARES])
    stated_w = np.array([profile.dc_for(ac_w) for profile in profiles])
    if voltages_v:
        wanted_v = np.array(xm_voltages_v(nominal_v))
        dc_w = np.array([_on_line(wanted_v, np.array(voltages_v), at_load) for at_load in stated_w.T]).T
        # Beyond the tested voltages, never better than the best that the maker measured.
        dc_w = np.maximum(dc_w, stated_w.min(axis=0))
    else:
        dc_w = np.repeat(stated_w, 3, axis=0)
    points: dict[str, Any] = {
        "dc_power_w": tidy(dc_w[1, -1], 7),
        "curve_dc_w": [tidy(watts, 7) for watts in dc_w[:, 1:].ravel()],
        "curve_ac_w": [tidy(watts, 7) for watts in ac_w[1:]] * 3,
    }
    # The model's losses at low load hang on this, so it is the curve's own foot.
    return points | {"start_power_w": tidy(max(dc_w[1, 0], 0), 7)}


def _on_line(at: Floats, x: Floats, y: Floats) -> Floats:
    """Linear between the points, and along the end segments beyond them."""
    right = np.clip(np.searchsorted(x, at), 1, len(x) - 1)
    return y[right - 1] + (at - x[right - 1]) * (y[right] - y[right - 1]) / (x[right] - x[right - 1])
