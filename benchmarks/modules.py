"""Our fit of the single-diode model beside SAM's, on every module of the CEC's library."""

import sys
import time
from collections import Counter
from collections.abc import Callable

import numpy as np

from benchmarks.common import report
from enficc.base.errors import InputError
from enficc.plant.solar import Module
from enficc.solar.diode import Diode
from enficc.solar.diode_fit import fit_diode
from tests.plain.sam import cec_modules, power_apart, sam_diode

TOLERANCE = 1e-5
# Changes in Vmp that no datasheet could show.
_NUDGES = [sign * 10.0**power for power in range(-15, -9) for sign in (1, -1)]


def our_diode(module: Module) -> Diode | None:
    try:
        return fit_diode(module)
    except InputError:
        return None


def timed(fit: Callable[[Module], Diode | None], module: Module) -> tuple[Diode | None, float]:
    started = time.process_time()
    return fit(module), time.process_time() - started


def apart(ours: Diode | None, theirs: Diode | None) -> float:
    if ours is None or theirs is None:
        return 0 if ours is theirs else np.inf
    return power_apart(ours, theirs)


def sam_is_erratic(module: Module) -> bool:
    """Whether its own answer changes with the last digits of its input."""
    nudged = (module.model_copy(update={"v_mp_v": module.v_mp_v * (1 + nudge)}) for nudge in _NUDGES)
    return any(apart(sam_diode(other), sam_diode(module)) > TOLERANCE for other in nudged)


def main() -> bool:
    twins, rows = Counter(cec_modules()), []
    for module in twins:
        (ours, our_s), (theirs, their_s) = timed(our_diode, module), timed(sam_diode, module)
        rows.append((apart(ours, theirs), our_s, their_s, theirs is not None))
    gap, our_s, their_s, fitted = np.repeat(rows, list(twins.values()), axis=0).T
    missed = [module for module, row in zip(twins, rows, strict=True) if row[0] > TOLERANCE]
    erratic = sum(twins[module] for module in missed if sam_is_erratic(module))
    for module in missed:
        print(f"        {apart(our_diode(module), sam_diode(module)):.2%} apart: {module}")
    within, others = gap[gap <= TOLERANCE], int(np.sum(gap > TOLERANCE))
    figure = f"SAM fits {fitted.sum():,.0f} of {len(gap):,}; we agree on {len(within):,}, within {within.max():.1e}; "
    figure += f"of the other {others}, SAM disagrees with itself on {erratic}"
    speed = f"median {1000 * np.median(our_s):.1f} ms, mean {1000 * our_s.mean():.1f} ms; "
    speed += f"SAM {1000 * np.median(their_s):.1f} and {1000 * their_s.mean():.1f} ms of CPU"
    agrees = report("CEC modules", figure, others <= 10, goal=others == 0)
    return report("a fit", speed, our_s.mean() <= their_s.mean()) and agrees


if __name__ == "__main__":
    sys.exit(not main())
