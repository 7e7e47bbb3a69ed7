"""What each secondary source and each extrapolation method would have given."""

from dataclasses import dataclass, replace

from enficc.base.errors import InputError
from enficc.pipeline.computation import Computation
from enficc.pipeline.firm_figures import Figures
from enficc.plant.series_settings import Extrapolation
from enficc.series.correlation import LEGAL_MINIMUM_R
from enficc.series.long_term import extend
from enficc.series.merge import MODEL_VARIABLES
from enficc.uncertainty.backtest import MethodError, Trials, has_extrapolation, methods_for


@dataclass(frozen=True)
class Alternative:
    secondary: str
    method: Extrapolation
    in_use: bool
    r: float | None
    """Of wind speed or GHI, at the mast where it is lowest."""
    passes_pearson: bool
    """Otherwise article 3.4 bars the source, and its ENFICC is no legal figure."""
    error: MethodError | None
    """None where too little was measured to back-test."""
    enficc_kwh_day: float | None
    """With the next, None where the source does not complete ten years."""
    window: tuple[str, str] | None


def alternatives(done: Computation) -> list[Alternative]:
    """Each source in turn extends the wind speed or GHI of every mast. Empty for a plant with nothing extrapolated."""
    if not has_extrapolation(done):
        return []
    plant = done.job.plant
    main = MODEL_VARIABLES[plant.technology][0]
    extended = {pair.name for pair in done.pairs.passed if main in pair.chosen}
    found = []
    for source in plant.series.secondary:
        compared = [
            one
            for one in done.series.correlations
            if (one.secondary, one.variable) == (source.name, main) and one.series in extended
        ]
        if not compared or len(compared) < len(extended):
            continue
        known_r = [one.r for one in compared if one.r is not None]
        r = min(known_r) if len(known_r) == len(compared) else None
        passes = r is not None and r >= LEGAL_MINIMUM_R[plant.technology][main]
        for method in methods_for(plant):
            in_use = method == plant.series.settings.extrapolation and all(one.used for one in compared)
            figures = _figures_of(done if in_use else _extended(done, source.name, method), method)
            found.append(Alternative(source.name, method, in_use, r, passes, *figures))
    return found


def _extended(done: Computation, secondary: str, method: Extrapolation) -> Computation:
    """Only its job and its series are the alternative's."""
    plant = done.job.plant
    main = MODEL_VARIABLES[plant.technology][0]
    settings = plant.series.settings.model_copy(update={"extrapolation": method})
    plant = plant.model_copy(update={"series": plant.series.model_copy(update={"settings": settings})})
    passed = [
        replace(pair, chosen=pair.chosen | {main: secondary}) if main in pair.chosen else pair
        for pair in done.pairs.passed
    ]
    series, _ = extend(plant, done.prepared, replace(done.pairs, passed=passed), done.job.method)
    return replace(done, job=replace(done.job, plant=plant), series=series)


def _figures_of(
    done: Computation, method: Extrapolation
) -> tuple[MethodError | None, float | None, tuple[str, str] | None]:
    try:
        error = Trials(done).error_of(method)
    except InputError:
        error = None
    if not done.series.frames:
        return error, None, None
    figures = Figures(done.job, done.series)
    return error, figures.enficc_kwh_day(), (figures.calendar.names[0], figures.calendar.names[-1])
