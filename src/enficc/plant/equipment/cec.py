"""Modules and inverters by name, from the California Energy Commission's libraries that pvlib ships."""

import csv
import difflib
import io
import re
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from enficc.base.errors import InputError
from enficc.base.text import fold, shortened
from enficc.plant.equipment.datasheet import Datasheet, tidy
from enficc.plant.equipment.inverter_points import LOAD_SHARES, InverterRating, xm_voltages_v

# As a lake names them. It keeps the library like any input, so a run still verifies once pvlib ships another.
MODULES, INVERTERS = "pvlib-cec-modules.csv", "pvlib-cec-inverters.csv"

_PATTERNS = {MODULES: "sam-library-cec-modules*.csv", INVERTERS: "sam-library-cec-inverters*.csv"}
# "Thin Film" does not say which.
_TECHNOLOGIES = {"Mono-c-Si": "monosi", "Multi-c-Si": "multisi", "CdTe": "cdte", "CIGS": "cigs"}
_MODULE_COLUMNS = {
    "cells_in_series": "N_s",
    "v_mp_v": "V_mp_ref",
    "i_mp_a": "I_mp_ref",
    "v_oc_v": "V_oc_ref",
    "i_sc_a": "I_sc_ref",
    "alpha_sc_a_per_c": "alpha_sc",
    "beta_oc_v_per_c": "beta_oc",
    "gamma_pmp_pct_per_c": "gamma_r",
    "noct_c": "T_NOCT",
    "rated_power_w": "STC",
}
_ROWS_OF_UNITS = 2
_OFFERED = 5


def library_location(name: str) -> str | None:
    """Found without importing pvlib, which takes a second."""
    if name not in _PATTERNS:
        return None
    package = find_spec("pvlib")
    found = sorted(Path(package.origin).parent.glob("data/" + _PATTERNS[name])) if package and package.origin else []
    if not found:
        raise InputError("cec_unknown.no_library")
    return str(found[-1])


def cec_module(library: bytes, name: str) -> Datasheet:
    row = _row(library, name)
    values = {"name": row["Name"], "technology": _TECHNOLOGIES.get(row["Technology"])}
    return Datasheet(
        f"CEC {row['Name']}",
        values | {key: _number(row, column) for key, column in _MODULE_COLUMNS.items()},
        design={"length_m": _number(row, "Length")},
        also_needs=("bifaciality",) if row["Bifacial"] == "1" else (),
    )


def cec_inverter(library: bytes, name: str, rating: InverterRating) -> Datasheet:
    """The test points lie on the library's Sandia model, so XM's fit finds its coefficients again."""
    row = _row(library, name)
    rated_w, dc_w, nominal_v, start_w, c0, c1, c2, c3 = (
        float(row[column]) for column in ("Paco", "Pdco", "Vdco", "Pso", "C0", "C1", "C2", "C3")
    )
    excess_v = np.array(xm_voltages_v(rating.dc_voltage_v or nominal_v))[:, None] - nominal_v
    foot_w, bend = start_w * (1 + c2 * excess_v), c0 * (1 + c3 * excess_v)
    span_w = dc_w * (1 + c1 * excess_v) - foot_w
    slope = rated_w / span_w - bend * span_w
    ac_w = (rating.ac_power_w or rated_w) * np.array(LOAD_SHARES)
    with np.errstate(invalid="ignore"):
        curves_w = foot_w + 2 * ac_w / (slope + np.sqrt(slope**2 + 4 * bend * ac_w))
    values = {
        "name": row["Name"],
        "ac_power_w": rated_w,
        "dc_power_w": tidy(curves_w[1, -1]),
        "dc_voltage_v": nominal_v,
        "start_power_w": tidy(foot_w[1, 0]),
        "night_power_w": _number(row, "Pnt"),
        # A few of the library's fits pass 100 % away from their nominal voltage.
        "curve_dc_w": [tidy(watts) for watts in np.maximum(curves_w, ac_w).ravel()],
        "curve_ac_w": [tidy(watts) for watts in ac_w] * 3,
    }
    # Its Vdcmax is the highest voltage of the test, not the most that the inverter stands.
    design = {"mppt_low_v": _number(row, "Mppt_low"), "mppt_high_v": _number(row, "Mppt_high")}
    return Datasheet(f"CEC {row['Name']}", values, design=design | {"tested_v": _number(row, "Vdcmax")})


def _number(row: dict[str, str], column: str) -> float | None:
    return float(row[column]) if re.fullmatch(r"-?\d+\.?\d*([eE][-+]?\d+)?", row[column]) else None


def _plain(name: str) -> str:
    """pvlib spells the same names with underscores."""
    return re.sub(r"[^a-z0-9]", "", name.lower() if name.isascii() else fold(name))


def _row(library: bytes, name: str) -> dict[str, str]:
    header, *rows = csv.reader(io.StringIO(library.decode(errors="replace"), newline=""))
    by_name = {row[0]: row for row in rows[_ROWS_OF_UNITS:] if row}
    wanted = _plain(name)
    matches = [name] if name in by_name else [known for known in by_name if _plain(known) == wanted]
    if len(matches) == 1:
        return dict(zip(header, by_name[matches[0]], strict=True))
    if near := matches or _near_matches(name[:200], list(by_name)):
        raise InputError("cec_unknown", name=shortened(name), choices=near)
    raise InputError("cec_unknown.none_near", name=shortened(name))


def _near_matches(name: str, known: list[str]) -> list[str]:
    """By the runs of three characters in common, which finds a model's code without its maker's name."""
    wanted = _plain(name)
    runs = {wanted[start : start + 3] for start in range(len(wanted) - 2)}
    plain = {other: _plain(other) for other in known}
    shared = {other: sum(run in text for run in runs) for other, text in plain.items()}
    best = [other for other in sorted(known, key=lambda other: -shared[other])[:50] if shared[other] > len(runs) / 2]
    likeness = {other: difflib.SequenceMatcher(None, wanted, plain[other]).ratio() for other in best}
    return sorted(best, key=lambda other: -shared[other] / len(runs) - likeness[other])[:_OFFERED]
