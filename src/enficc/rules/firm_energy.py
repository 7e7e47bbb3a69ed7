"""From hourly energy to ENFICC and EDA: CREG 101 006 (wind) and 101 007 (solar) of 2023.

The articles cited have the same numbers in both. The rounding is that of XM's calculator: the resolutions give none.
"""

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
    """A month, as YYYY-MM, with its energy and its E_m: the daily equivalent energy of article 6.3."""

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
    """The calendar months that some rising stamps span, in local standard time.

    ``names`` has each month as YYYY-MM, ``days`` its calendar days, and ``index`` each stamp's place among them.
    """

    def __init__(self, start_s: Ints) -> None:
        first, last = start_s[[0, -1]].astype("datetime64[s]").astype("datetime64[M]")
        edges = np.arange(first, last + 2)
        self.names = [str(month) for month in edges[:-1]]
        self.days: Ints = np.diff(edges.astype("datetime64[D]")).astype(np.int64)
        self.index: Ints = np.searchsorted(edges.astype("datetime64[s]").astype(np.int64), start_s, side="right") - 1

    def totals(self, values: Floats) -> Floats:
        """The sum of each month.

        Args:
            values: One for each stamp.
        """
        return np.asarray(np.bincount(self.index, weights=values, minlength=len(self.names)), dtype=np.float64)


def monthly_energy(calendar: Calendar, energy_kwh: Floats) -> list[Month]:
    """Articles 6.2 and 6.3: E_m = the month's energy / its calendar days.

    Args:
        calendar: Of the hours modelled.
        energy_kwh: Delivered in each of them.

    Returns:
        Each month's energy in kWh and E_m in kWh/day, both from the unrounded sum and rounded to 2 decimals.
    """
    if not np.isfinite(energy_kwh).all():
        raise RuntimeError("the model gave an energy that is not a number")
    totals = zip(calendar.names, calendar.totals(energy_kwh).tolist(), calendar.days.tolist(), strict=True)
    return [Month(name, energy_kwh=round(kwh, 2), em_kwh_day=round(kwh / days, 2)) for name, kwh, days in totals]


def critical_month(months: list[Month]) -> Month:
    """Article 6.4.a: the month with the lowest E_m.

    Args:
        months: In order, since XM takes the earliest on a tie.
    """
    return min(months, key=lambda month: month.em_kwh_day)


def cap_kwh_day(technology: str, cen_mw: float, ihf: float) -> float:
    """Article 6.4.b: H × CEN × (1 − IHF) × 1000, in kWh/day.

    Args:
        technology: ``wind`` has H = 24 hours, and ``solar`` 12.
        cen_mw: Net effective capacity.
        ihf: Historical forced unavailability, as a fraction.
    """
    return round(CAP_HOURS[technology] * cen_mw * (1 - ihf) * 1000, 6)


def firm_energy(months: list[Month], cap: float, secondary_factor: float | None = None) -> FirmEnergy:
    """Article 6.4: ENFICC = min(the lowest E_m, the cap).

    Args:
        months: From ``monthly_energy``.
        cap: In kWh/day, from ``cap_kwh_day``.
        secondary_factor: For a plant with no site data, article 13's factor (0.6), which applies after the cap and
            makes every EDA 0. None with site data.

    Returns:
        The ENFICC, rounded to a whole kWh/day; what sets it; and the EDA, taken from the unrounded ENFICC.
    """
    critical = critical_month(months)
    enficc_kwh_day = min(critical.em_kwh_day, cap)
    if secondary_factor:
        enficc_kwh_day *= secondary_factor
        eda = additional_energy(months, critical, None)
    else:
        eda = additional_energy(months, critical, enficc_kwh_day)
    return FirmEnergy(
        enficc_kwh_day=round(enficc_kwh_day),
        critical=critical,
        cap_kwh_day=cap,
        binding="cap" if cap < critical.em_kwh_day else "critical_month",
        eda=eda,
    )


def additional_energy(months: list[Month], critical: Month, enficc_kwh_day: float | None) -> list[Eda]:
    """Article 8: the additional available energy, EDA = E_m − ENFICC, for each month of the critical month's year.

    The article says only "the year". December to November is XM's practice.

    Args:
        months: From ``monthly_energy``.
        enficc_kwh_day: None for a plant with no site data, whose EDA is 0 (article 13).

    Returns:
        Twelve months from December, in kWh/day to 2 decimals.
    """
    month = np.datetime64(critical.month, "M")
    months_since_december = (month.astype(int) + 1) % 12
    december = month - months_since_december
    names = [str(december + later) for later in range(12)]
    if enficc_kwh_day is None:
        return [Eda(name, 0.0) for name in names]
    em = {month.month: month.em_kwh_day for month in months}
    return [Eda(name, round(em[name] - enficc_kwh_day, 2) if name in em else None) for name in names]


def annual_energy_mwh(months: list[Month]) -> float:
    """The annual energy production (AEP) of the mean year, in MWh. No resolution uses it.

    Args:
        months: Each calendar month's mean counts once, so that a part year favours no season.
    """
    alike = defaultdict(list)
    for month in months:
        alike[month.month[-2:]].append(month.energy_kwh)
    return sum(fmean(energies_kwh) for energies_kwh in alike.values()) / 1000
