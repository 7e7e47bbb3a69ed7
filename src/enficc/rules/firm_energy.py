"""From hourly energy to ENFICC and EDA: CREG 101 006 (wind) and 101 007 (solar) of 2023."""

from collections import defaultdict
from dataclasses import dataclass
from statistics import fmean
from typing import Literal

import numpy as np

from enficc.base.channels import Floats, Ints

CAP_HOURS = {"wind": 24, "solar": 12}
LEGAL_SECONDARY_FACTOR = 0.6
XM_SOLAR_SECONDARY_FACTOR = 0.8


@dataclass(frozen=True)
class Month:
    month: str
    energy_kwh: float
    em_kwh_day: float


@dataclass(frozen=True)
class Eda:
    month: str
    eda_kwh_day: float | None
    """None for a month outside the series."""


@dataclass(frozen=True)
class FirmEnergy:
    enficc_kwh_day: int
    critical: Month
    cap_kwh_day: float
    binding: Literal["critical_month", "cap"]
    eda: list[Eda]


class Calendar:
    """The months of rising stamps."""

    def __init__(self, start_s: Ints) -> None:
        first, last = start_s[[0, -1]].astype("datetime64[s]").astype("datetime64[M]")
        edges = np.arange(first, last + 2)
        self.names = [str(month) for month in edges[:-1]]
        self.days: Ints = np.diff(edges.astype("datetime64[D]")).astype(np.int64)
        self.index: Ints = np.searchsorted(edges.astype("datetime64[s]").astype(np.int64), start_s, side="right") - 1

    def totals(self, values: Floats) -> Floats:
        return np.asarray(np.bincount(self.index, weights=values, minlength=len(self.names)), dtype=np.float64)


def monthly_energy(calendar: Calendar, energy_kwh: Floats) -> list[Month]:
    """Article 6.2 and 6.3: E_m is the month's energy over its calendar days. Rounded as XM does."""
    if not np.isfinite(energy_kwh).all():
        raise RuntimeError("the model gave an energy that is not a number")
    totals = zip(calendar.names, calendar.totals(energy_kwh).tolist(), calendar.days.tolist(), strict=True)
    return [Month(name, round(kwh, 2), round(kwh / days, 2)) for name, kwh, days in totals]


def critical_month(months: list[Month]) -> Month:
    """The lowest E_m; the earliest on a tie, as XM takes it."""
    return min(months, key=lambda month: month.em_kwh_day)


def cap_kwh_day(technology: str, cen_mw: float, ihf: float) -> float:
    """Article 6.4.b."""
    return round(CAP_HOURS[technology] * cen_mw * (1 - ihf) * 1000, 6)


def firm_energy(months: list[Month], cap: float, secondary_factor: float | None = None) -> FirmEnergy:
    """Article 6.4; and article 13, which applies its factor after the cap, where there is one."""
    critical = critical_month(months)
    unrounded = min(critical.em_kwh_day, cap) * (secondary_factor or 1)
    eda = additional_energy(months, critical, None if secondary_factor else unrounded)
    return FirmEnergy(round(unrounded), critical, cap, "cap" if cap < critical.em_kwh_day else "critical_month", eda)


def additional_energy(months: list[Month], critical: Month, enficc_kwh_day: float | None) -> list[Eda]:
    """Article 8, over XM's December-to-November year. With no ENFICC to exceed, article 13's zeros."""
    month = np.datetime64(critical.month, "M")
    names = [str(month - (month.astype(int) + 1) % 12 + later) for later in range(12)]
    if enficc_kwh_day is None:
        return [Eda(name, 0.0) for name in names]
    em = {month.month: month.em_kwh_day for month in months}
    return [Eda(name, round(em[name] - enficc_kwh_day, 2) if name in em else None) for name in names]


def annual_energy_mwh(months: list[Month]) -> float:
    """The mean year: the sum of each calendar month's mean energy, so that a part year favours no season."""
    alike = defaultdict(list)
    for month in months:
        alike[month.month[-2:]].append(month.energy_kwh)
    return sum(fmean(energies_kwh) for energies_kwh in alike.values()) / 1000
