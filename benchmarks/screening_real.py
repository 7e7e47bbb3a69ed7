"""What screening wrongly doubts in real series, and what it catches of faults put into them. Needs ../shared/data."""

import sys
import time
from collections import Counter

import numpy as np

from benchmarks.common import report
from benchmarks.screening import Trial, random_faults, report_caught, warnings_of
from benchmarks.screening_sites import DATA, RealSite, real_sites, station_year
from tests.screening.sites import Site

_LONG_WIND, _LONG_SOLAR = ("Andes", "MERRA-2"), ("NSRDB",)
# The groups of real series that each kind of fault is put into.
FAULTS = {
    "a pyranometer steps": ("station",),
    "a pyranometer drifts": ("station",),
    "a pyranometer reads wrong throughout": ("station",),
    "a satellite series steps": _LONG_SOLAR,
    "a reanalysis steps": _LONG_WIND,
    "a value is held": _LONG_WIND + _LONG_SOLAR,
    "a gap is zeros": _LONG_WIND + _LONG_SOLAR,
    "one of two booms reads wrong": ("mast",),
    "a whole mast steps": ("mast",),
    "a whole mast drifts": ("mast",),
    "an amount is added to every anemometer": ("mast",),
    "a whole mast reads wrong throughout": ("mast",),
}
# The station's readings rise by a third after a gap from late October 2013. These years have months on both sides.
_YEARS_WITH_THE_REAL_STEP = np.arange("2013-02", "2013-09", dtype="datetime64[M]")


def false_alarms() -> tuple[bool, list[tuple[RealSite, float]]]:
    """With the sites that pass with no warning, and their ENFICC. One that a rule rejects is screened all the same."""
    quiet, sites, doubted, noted = [], Counter(), Counter(), Counter()
    for real in real_sites():
        result, key = real.site.result(), (real.held_back, real.group)
        codes = warnings_of(result)
        sites[key] += 1
        doubted[key] += bool(codes)
        noted[key] += any(doubt.doubt_status == "slight" for doubt in result.doubts)
        if codes:
            print(f"        {real.name}: {', '.join(sorted(codes))}", flush=True)
        elif result.enficc_kwh_day:
            quiet.append((real, result.enficc_kwh_day))
    for key in sorted(sites):
        role = "held back" if key[0] else "tuned on"
        print(f"        {key[1]}, {role}: {doubted[key]} of {sites[key]} with a warning, {noted[key]} with a note")
    met = doubted.total() <= 0.1 * sites.total()
    return report("real series with a warning", f"{doubted.total()} of {sites.total()}", met), quiet


def _faults_in(name: str, sites: list[tuple[Site, float]]) -> list[Trial]:
    trials = random_faults(name, lambda number: sites[number % len(sites)])
    caught = sum(trial.caught for trial in trials)
    print(f"        {name}, in {len(sites)} series: of those worth over 5 %, {caught} of {len(trials)}", flush=True)
    return trials


def main() -> bool:
    if not DATA.exists():
        print("skipped screening on real series: it needs ../shared/data")
        return True
    started = time.perf_counter()
    few_alarms, quiet = false_alarms()
    found = [warnings_of(station_year(first).result(series_only=True)) for first in _YEARS_WITH_THE_REAL_STEP]
    named = sum(bool(codes & {"step", "drift"}) for codes in found)
    print(f"        the station's own step of 2013 is named in {named} of {len(found)} years that hold it")
    trials = []
    for name, groups in FAULTS.items():
        trials += _faults_in(name, [(real.site, kwh_day) for real, kwh_day in quiet if real.group in groups])
    enough_caught = report_caught("faults worth over 5 % that are caught in real series", trials, 0.71)
    print(f"        took {time.perf_counter() - started:.0f} s")
    return few_alarms and enough_caught


if __name__ == "__main__":
    sys.exit(not main())
