"""The earlier solar method: CREG 201 of 2017, with the transition of CREG 101 007 art. 20."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from enficc.base.channels import Floats
from enficc.base.collector import Collector
from enficc.base.errors import InputError, Rejection
from enficc.plant.schema import Plant
from enficc.plant.solar import CellType, Structure, Subarray
from enficc.rules.firm_energy import Calendar, Eda, Month, additional_energy, critical_month

K_C = 0.9139
K_INC: dict[Structure, float] = {
    "fixed": 0.9688,
    "one_axis_horizontal": 1.1981,
    "one_axis_inclined": 1.2078,
    "two_axis": 1.2695,
}
# Article 1.2: a, b, c and d.
TEMPERATURE_LOSS: dict[tuple[Structure, CellType], tuple[float, float, float, float]] = {
    ("fixed", "crystalline"): (3.80e-5, -0.0024, 0.05224, -0.3121),
    ("fixed", "thin_film"): (2.60e-5, -0.0017, 0.0373, -0.2126),
    ("one_axis_horizontal", "crystalline"): (1.10e-5, -0.0007, 0.0185, -0.1157),
    ("one_axis_inclined", "crystalline"): (1.10e-5, -0.0007, 0.0185, -0.1157),
    ("one_axis_horizontal", "thin_film"): (-1.30e-5, 0.0007, -0.0092, 0.0501),
    ("one_axis_inclined", "thin_film"): (-1.30e-5, 0.00074, -0.0092, 0.05011),
    ("two_axis", "crystalline"): (3.70e-6, -0.0002, 0.01032, -0.0615),
}
# Annex 1, for t = 1 to 20.
K_MED_WITHOUT_SITE_DATA = (
    0.8737, 0.8584, 0.8540, 0.8496, 0.8453, 0.8409, 0.8365, 0.8322, 0.8278, 0.8234,
    0.8191, 0.8147, 0.8103, 0.8059, 0.8016, 0.7972, 0.7928, 0.7885, 0.7841, 0.7798,
)  # fmt: skip
K_MED_WITH_SITE_DATA = (
    0.8899, 0.8744, 0.8699, 0.8654, 0.8610, 0.8565, 0.8521, 0.8476, 0.8432, 0.8387,
    0.8343, 0.8298, 0.8254, 0.8210, 0.8165, 0.8121, 0.8076, 0.8032, 0.7987, 0.7943,
)  # fmt: skip


@dataclass(frozen=True)
class Constants:
    structure: Structure
    cell_type: CellType
    k_c: float
    k_inc: float
    cubic: tuple[float, ...]


@dataclass(frozen=True)
class Year:
    year: int
    """Of the obligation, from 1."""
    t: int
    """The modules' age, which a renewal restarts."""
    start_date: date | None
    end_date: date | None
    k_med: float
    enficc_kwh_day: float


@dataclass(frozen=True)
class FirmEnergy201:
    years: list[Year]
    eda: list[Eda]


def constants_of(plant: Plant, evidence: Collector) -> Constants:
    if plant.technology != "solar":
        raise InputError("CREG 201 of 2017 is for solar plants. Run a wind plant without --method.")
    given, groups = plant.creg_201, plant.solar.groups if plant.solar else []
    structures = (
        {given.structure} if given.structure else {_structure(sub) for group in groups for sub in group.subarrays}
    )
    implied: set[CellType] = {
        "crystalline" if group.module.technology.endswith("si") else "thin_film" for group in groups
    }
    cell_types = {given.cell_type} if given.cell_type else implied
    for key, found, choices in (
        ("structure", structures, K_INC),
        ("cell_type", cell_types, ("crystalline", "thin_film")),
    ):
        if len(found) != 1:
            problem = f"the plant mixes {' and '.join(sorted(found))}" if found else "none is given"
            raise InputError(
                f"CREG 201 of 2017 takes one {key}, and {problem}. In a plant file (`enficc import` makes one from a "
                f"request), set creg_201.{key} to one of {', '.join(choices)}."
            )
    structure, cell_type = structures.pop(), cell_types.pop()
    own = (given.a, given.b, given.c, given.d)
    printed = TEMPERATURE_LOSS.get((structure, cell_type), (None,) * 4)
    merged = [theirs if ours is None else ours for ours, theirs in zip(own, printed, strict=True)]
    cubic = tuple(value for value in merged if value is not None)
    if len(cubic) < 4:
        raise InputError(
            "CREG 201 of 2017 art. 1.2 has no coefficients for thin film on two axes. Give creg_201.a, b, c and d "
            "as the CNO has verified them for the plant."
        )
    if cell_type == "thin_film" and structure.startswith("one_axis") and given.b is None:
        evidence.warn(
            "creg_201_printed_b",
            "For one-axis thin film, CREG 201 prints b = 0.0007 (flat) and 0.00074 (inclined), 3.6 points of V apart "
            "at 30 °C. It is used as printed.",
        )
    if overridden := [key for key in ("k_c", "k_inc", "a", "b", "c", "d") if getattr(given, key) is not None]:
        evidence.warn(
            "creg_201_overridden", f"The plant's own {', '.join(overridden)} replace the resolution's constants."
        )
    return Constants(structure, cell_type, given.k_c or K_C, given.k_inc or K_INC[structure], cubic)


def _structure(subarray: Subarray) -> Structure:
    if subarray.mounting == "one_axis":
        return "one_axis_inclined" if subarray.tilt_deg else "one_axis_horizontal"
    return subarray.mounting


def hourly_energy_kwh(
    calendar: Calendar, ghi_w_m2: Floats, temp_air_c: Floats, constants: Constants, cen_mw: float, ihf: float
) -> Floats:
    """Articles 1.1 and 1.2. The formula is monthly; each hour gets its share of the month's irradiation."""
    lit = (ghi_w_m2 != 0).astype(np.float64)
    mean_c = calendar.totals(temp_air_c * lit) / np.maximum(calendar.totals(lit), 1)
    kept = 1 - np.polyval(constants.cubic, mean_c)
    if (kept <= 0).any():
        month = int(np.argmin(kept))
        raise Rejection(
            "creg_201_no_energy",
            f"At the {mean_c[month]:.1f} °C of {calendar.names[month]}, V of CREG 201 art. 1.2 is {kept[month]:.2f}, "
            "and it must be positive. Check the temperatures and the constants a to d.",
        )
    energy_kwh: Floats = constants.k_c * constants.k_inc * kept[calendar.index] * ghi_w_m2 * (1 - ihf) * cen_mw
    return energy_kwh


def firm_energy_201(months: list[Month], plant: Plant, evidence: Collector) -> FirmEnergy201:
    """Articles 1.4 and 2, and annex 1. There is no cap."""
    critical, given, on_site = critical_month(months), plant.creg_201, plant.series.has_site_data
    base_kwh_day = critical.em_kwh_day * (1 if on_site else plant.secondary_factor)
    years, t = [], 0
    for year in range(1, len(K_MED_WITH_SITE_DATA) + 1):
        opens = None if given.operation_year is None else given.operation_year + year - 1
        t = 1 if opens in given.renewal_years else t + 1
        k_med = (K_MED_WITH_SITE_DATA if on_site else K_MED_WITHOUT_SITE_DATA)[t - 1]
        start, end = (None, None) if opens is None else (date(opens, 12, 1), date(opens + 1, 11, 30))
        years.append(Year(year, t, start, end, k_med, round(base_kwh_day * k_med, 2)))
    if given.operation_year is None:
        evidence.note("creg_201_undated", "Set creg_201.operation_year to date the twenty years.")
    computed, stated = years[0].enficc_kwh_day, plant.declared_enficc_kwh_day
    if stated is not None and stated > computed:
        evidence.warn(
            "declared_above_computed",
            f"The declared {stated:,.0f} kWh/day is above the computed ENFICC, "
            "which counts instead (CREG 201 art. 1, par. 1).",
        )
    declared = min(stated or computed, computed)
    return FirmEnergy201(years, additional_energy(months, critical, declared if on_site else None))
