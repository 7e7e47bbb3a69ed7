"""The earlier solar method: CREG 201 of 2017, with the transition of CREG 101 007 art. 20."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import TypeVar

import numpy as np

from enficc.base.channels import Floats
from enficc.base.errors import InputError
from enficc.base.evidence import Finding, note, rejection, warning
from enficc.plant.schema import Plant
from enficc.plant.solar import CellType, Module, Structure, Subarray
from enficc.rules.firm_energy import Calendar, Eda, Month, additional_energy, critical_month
from enficc.rules.ihf import ihf_of

Kind = TypeVar("Kind", bound=str)

# Article 1.1: the system's losses, and the gain of each structure.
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
    findings: list[Finding]


def constants_of(plant: Plant) -> tuple[Constants, list[Finding]]:
    """K_c, K_inc and the temperature cubic of CREG 201 arts. 1.1 and 1.2, for a plant's structure and cell type.

    Args:
        plant: What its ``creg_201`` section states prevails over its equipment and over the resolution's tables.

    Returns:
        The constants; and a warning if any was overridden, or if b is that of one-axis thin film, which the text prints
        as 0.0007 for a flat axis and 0.00074 for an inclined one.

    Raises:
        InputError: The plant is not solar, has no single structure and cell type, or is two-axis thin film, for which
            the table has no row.
    """
    if plant.technology != "solar":
        raise InputError("creg_201_not_solar")
    given = plant.creg_201
    groups = plant.solar.groups if plant.solar else []
    structures = {_structure(subarray) for group in groups for subarray in group.subarrays}
    cell_types = {_cell_type(group.module) for group in groups}
    structure = given.structure or _the_only("structure", structures, K_INC)
    cell_type = given.cell_type or _the_only("cell_type", cell_types, ("crystalline", "thin_film"))
    printed = TEMPERATURE_LOSS.get((structure, cell_type), (None, None, None, None))
    cubic = []
    for stated, in_the_table in zip((given.a, given.b, given.c, given.d), printed, strict=True):
        coefficient = in_the_table if stated is None else stated
        if coefficient is None:
            raise InputError("creg_201_no_coefficients")
        cubic.append(coefficient)
    findings = []
    if cell_type == "thin_film" and structure.startswith("one_axis") and given.b is None:
        findings.append(warning("creg_201_printed_b"))
    if overridden := [key for key in ("k_c", "k_inc", "a", "b", "c", "d") if getattr(given, key) is not None]:
        findings.append(warning("creg_201_overridden", keys=overridden))
    return Constants(structure, cell_type, given.k_c or K_C, given.k_inc or K_INC[structure], tuple(cubic)), findings


def _the_only(key: str, found: set[Kind], choices: Iterable[str]) -> Kind:
    """The formula takes one structure and one cell type for the whole plant."""
    if len(found) != 1:
        wording = "creg_201_kind_unclear.mixed" if found else "creg_201_kind_unclear.absent"
        raise InputError(wording, key=key, found=sorted(found), choices=list(choices))
    return next(iter(found))


def _cell_type(module: Module) -> CellType:
    return "crystalline" if module.technology.endswith("si") else "thin_film"


def _structure(subarray: Subarray) -> Structure:
    if subarray.mounting == "one_axis":
        return "one_axis_inclined" if subarray.tilt_deg else "one_axis_horizontal"
    return subarray.mounting


def hourly_energy_kwh(
    calendar: Calendar, ghi_w_m2: Floats, temp_air_c: Floats, constants: Constants, cen_mw: float, ihf: float
) -> tuple[Floats, list[Finding]]:
    """CREG 201 arts. 1.1 and 1.2, with each hour given its share of the month's irradiation.

        EN = K_c × K_inc × V(TA) × GHI × (1 − IHF) × CEN × 1000 / I_STC,  I_STC = 1 kW/m²
        V(TA) = 1 − (a TA³ + b TA² + c TA + d)

    TA is the month's mean temperature over the hours whose GHI is not 0. An hour's GHI in W/m² is 1000 times its
    kWh/m², which is the formula's 1000.

    Args:
        ghi_w_m2, temp_air_c: Hourly means, on the calendar's stamps.
        cen_mw: Net effective capacity.
        ihf: As a fraction.

    Returns:
        The kWh of each hour; and a rejection if some month's irradiation is negative or its V is not positive.
    """
    lit = (ghi_w_m2 != 0).astype(np.float64)
    mean_c = calendar.totals(temp_air_c * lit) / np.maximum(calendar.totals(lit), 1)
    kept = 1 - np.polyval(constants.cubic, mean_c)
    energy_kwh: Floats = constants.k_c * constants.k_inc * kept[calendar.index] * ghi_w_m2 * (1 - ihf) * cen_mw
    irradiation = calendar.totals(ghi_w_m2)
    if irradiation.min() < 0:  # Only a declared series keeps negative values.
        return energy_kwh, [rejection("creg_201_no_energy.negative", month=calendar.names[np.argmin(irradiation)])]
    worst = int(np.argmin(kept))
    if kept[worst] > 0:
        return energy_kwh, []
    return energy_kwh, [
        rejection("creg_201_no_energy", temp_c=mean_c[worst], month=calendar.names[worst], value=kept[worst])
    ]


def firm_energy_201(months: list[Month], plant: Plant) -> FirmEnergy201:
    """CREG 201 art. 1.4 and annex 1: ENFICC_t = the lowest daily energy × K_med,t. There is no cap.

    The EDA (art. 2) is over the declared ENFICC, which counts at most as the first year's (art. 1, paragraph 1). With
    no site data, the ENFICC is × 0.6 and the EDA is 0 (CREG 101 007 art. 20.b).

    Args:
        months: From ``monthly_energy``, at the first year's IHF. Later years are rescaled to theirs.

    Returns:
        The ENFICC of each of 20 December-to-November years, in kWh/day to 2 decimals; the EDA; and findings.
    """
    ihf = ihf_of(plant)
    critical = critical_month(months)
    given = plant.creg_201
    on_site = plant.series.has_site_data
    if on_site:
        base_kwh_day = critical.em_kwh_day
        k_med_by_age = K_MED_WITH_SITE_DATA
    else:
        base_kwh_day = critical.em_kwh_day * plant.secondary_factor
        k_med_by_age = K_MED_WITHOUT_SITE_DATA
    years = []
    t = 0
    for year in range(1, len(K_MED_WITH_SITE_DATA) + 1):
        opens = None if given.operation_year is None else given.operation_year + year - 1
        t = 1 if opens in given.renewal_years else t + 1
        k_med = k_med_by_age[t - 1]
        start = None if opens is None else date(opens, 12, 1)
        end = None if opens is None else date(opens + 1, 11, 30)
        availability = 1 if year == 1 else (1 - ihf.later_years) / (1 - ihf.first_year)
        years.append(Year(year, t, start, end, k_med, round(base_kwh_day * availability * k_med, 2)))
    findings = [note("creg_201_undated")] if given.operation_year is None else []
    computed = years[0].enficc_kwh_day
    stated = plant.declared_enficc_kwh_day
    if stated is not None and stated > computed:
        findings.append(warning("declared_above_computed", value=stated))
    declared = min(stated or computed, computed)
    return FirmEnergy201(years, additional_energy(months, critical, declared if on_site else None), findings)
