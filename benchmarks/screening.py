"""What screening catches and what it wrongly doubts, on synthetic sites."""

import itertools
import sys
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import lru_cache
from multiprocessing import get_context
from typing import NamedTuple

import numpy as np

from benchmarks.common import report
from enficc.pipeline.result import Result
from enficc.pipeline.stages import from_series
from enficc.series.law import law_of
from enficc.series.long_term import extend
from enficc.series.pairing import pair_up
from enficc.series.prepare import check_values, hourly_means
from tests.screening.faults import KINDS
from tests.screening.sites import Site, any_site

SOUND_SITES = 300
SITES_FOR_A_SIZE = 20
RANDOM_FAULTS_OF_A_KIND = 30
# No threshold was chosen on the sites from this seed on.
FIRST_SEED = 10_000
# About what the data lack or the law asks, and given before there was any screening.
_NOT_OF_SCREENING = {"shear_assumed", "pearson_nonzero_low", "site_year_partly_outside", "shift_hint", "yield_unusual"}


class Trial(NamedTuple):
    kind: str
    caught: bool
    named: bool


def warnings_of(result: Result) -> set[str]:
    return {one.code for one in result.findings if one.severity == "warning" and one.key not in _NOT_OF_SCREENING}


def false_alarms(seed: int) -> set[str]:
    return warnings_of(any_site(seed).result())


def unscreened_kwh_day(site: Site) -> float | None:
    """None if the rules refuse it anyway."""
    plant = site.plant
    prepared, _ = hourly_means(plant, check_values(plant, site.channels, law_of(plant, "creg-2023"))[0])
    series, _ = extend(plant, prepared, pair_up(plant, prepared, "creg-2023")[0], "creg-2023")
    return from_series(site.job, series).result.enficc_kwh_day if series.frames else None


@lru_cache(SITES_FOR_A_SIZE)
def _quiet_site(make: Callable[[int], Site], number: int) -> tuple[Site, float]:
    """One that passes with no warning, so that any is the fault's; and its ENFICC."""
    for seed in itertools.count(FIRST_SEED + number, SITES_FOR_A_SIZE):
        result = (site := make(seed)).result()
        if result.enficc_kwh_day and not warnings_of(result):
            return site, result.enficc_kwh_day
    raise AssertionError


def screened(site: Site) -> Result:
    """Prices are worked out only where they decide between a note and a warning."""
    result = site.result(series_only=True)
    return site.result() if any(doubt.doubt_status == "slight" for doubt in result.doubts) else result


def smallest_caught(name: str) -> float | None:
    """The first size at which a warning that names the fault comes nine times in ten."""
    kind = KINDS[name]
    for size in kind.sizes:
        missed = 0
        for number in range(SITES_FOR_A_SIZE):
            spoiled = kind.spoil(_quiet_site(kind.sound, number)[0], np.random.default_rng(number), size)
            missed += not warnings_of(screened(spoiled)) & set(kind.codes)
            if missed > SITES_FOR_A_SIZE / 10:
                break
        else:
            return size
    return None


def random_faults(name: str, quiet_site: Callable[[int], tuple[Site, float]]) -> list[Trial]:
    """Those that would move the ENFICC by over 5 %. Sizes are even over the kind's whole range."""
    kind, trials = KINDS[name], []
    for number in range(RANDOM_FAULTS_OF_A_KIND):
        site, sound_kwh_day = quiet_site(number)
        random = np.random.default_rng([number, len(name)])
        spoiled = kind.spoil(site, random, random.uniform(kind.sizes[0], kind.sizes[-1]))
        figure = unscreened_kwh_day(spoiled)
        if figure is not None and abs(figure / sound_kwh_day - 1) > 0.05:
            result = screened(spoiled)
            codes = warnings_of(result)
            trials.append(Trial(name, bool(codes) or result.status == "rejected", bool(codes & set(kind.codes))))
    return trials


def _of_a_kind(name: str) -> tuple[float | None, list[Trial]]:
    sound = KINDS[name].sound
    return smallest_caught(name), random_faults(name, lambda number: _quiet_site(sound, number % SITES_FOR_A_SIZE))


def report_caught(what: str, trials: list[Trial], least_share: float) -> bool:
    caught, named = sum(trial.caught for trial in trials), sum(trial.named for trial in trials)
    share = caught / len(trials)
    figure = f"{caught} of {len(trials)} ({share:.1%}, goal 95%), {named} by name"
    return report(what, figure, share >= least_share, goal=share >= 0.95)


def main(processes: int = 2) -> bool:
    started, trials = time.perf_counter(), []
    with ProcessPoolExecutor(processes, get_context("spawn")) as pool:
        alarms = list(pool.map(false_alarms, range(FIRST_SEED, FIRST_SEED + SOUND_SITES), chunksize=10))
        count, causes = sum(map(bool, alarms)), dict(Counter(code for codes in alarms for code in codes))
        met = [report("sound sites with a warning", f"{count} of {SOUND_SITES} {causes}", count <= 0.02 * SOUND_SITES)]
        for name, (size, own) in zip(KINDS, pool.map(_of_a_kind, KINDS), strict=True):
            smallest = "none" if size is None else f"{size:g} {KINDS[name].unit}" if KINDS[name].unit else "any"
            caught = f"{sum(trial.caught for trial in own)} of {len(own)}"
            print(f"        {name}: smallest caught {smallest}; of those worth over 5 %, {caught}", flush=True)
            trials += own
    met.append(report_caught("faults worth over 5 % that are caught", trials, 0.81))
    witnessed = [trial for trial in trials if KINDS[trial.kind].has_a_witness]
    met.append(report_caught("the same, without errors of scale that run through a whole site", witnessed, 0.88))
    print(f"        took {time.perf_counter() - started:.0f} s")
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
