"""The stages, each from one value to the next. A run, a flow, a verification, a price and a sweep all call these.

pandera validates the table of each value before it is handed on. A rejection passes through the later stages.
"""

from dataclasses import replace
from functools import cache
from typing import TypeVar

from enficc.base.channels import Channels
from enficc.base.errors import InputError
from enficc.base.evidence import Evidence, Finding, rejections_in
from enficc.base.files import Fetch
from enficc.base.progress import Watcher, announce, watched_by
from enficc.base.words import msg
from enficc.pipeline.computation import Computation, KeptSeries, Scope, Validated, heading_of, with_evidence
from enficc.pipeline.energy_model import remarks_offshore
from enficc.pipeline.firm_figures import Figures
from enficc.pipeline.pricing import Trials, with_doubts
from enficc.pipeline.read_sources import Parse, parse_each, read_sources
from enficc.pipeline.request import Job, check_settings
from enficc.pipeline.result import Result
from enficc.pipeline.value import Value
from enficc.pipeline.values import Energy, Firm, Hourly, Measured, Paired, Series, Valid
from enficc.plant.schema import Plant
from enficc.rules.ihf import ihf_of
from enficc.screening.plant.xm_spline import doubt_splines
from enficc.screening.unmeasured.made_up_values import warn_of_dark_days, without_copies, without_made_up_values
from enficc.screening.unmeasured.removal import told_once
from enficc.screening.weather import screen
from enficc.series.law import law_of
from enficc.series.long_term import LongTerm, extend
from enficc.series.pairing import pair_up
from enficc.series.prepare import check_values, hourly_means

V = TypeVar("V", bound=Value)

WHOLE = Scope()
SERIES_ONLY = Scope(energy=False)
UNSCREENED = Scope(doubts=False)


def to_firm_energy(measured: Measured) -> Firm:
    """Validate, resample to hourly, apply the Pearson thresholds, extrapolate, model the energy and take the ENFICC."""
    valid = validate(measured)
    hourly = resample(valid)
    paired = correlate(hourly)
    series = extrapolate(paired)
    energy = model_energy(series)
    return firm_energy(energy)


def ingest(job: Job, fetch: Fetch, scope: Scope = WHOLE, parse: Parse = parse_each) -> Measured:
    """Check the plant's settings, and read each source into our units and onto the plant's clock."""
    announce(msg("stage.ingest"))
    begun = _begun(job, fetch, scope)
    channels, read = read_sources(job.plant, job.series_files, fetch, parse)
    return Measured.checked(begun.having(read, channels=channels))


def _begun(job: Job, fetch: Fetch, scope: Scope) -> Computation:
    stated: Evidence = [*job.findings, *check_settings(job.plant_files[0].name, job.plant, job.model, job.method)]
    return Computation(job, heading_of(job), fetch, scope, stated, of_the_plant=stated)


def validate(measured: Measured) -> Valid:
    """Set aside the values that nobody measured, and those that cannot be right. Each is counted, with its reason.

    Args:
        measured: What ``ingest`` gave.

    Returns:
        The same samples, with a null for each value that was dropped. A declared series keeps its odd values.
    """
    done = _begin("validate", Measured, measured)
    kept, made_up = without_made_up_values(done.job.plant, done.channels)
    validated = _with_value_checks(done, kept)
    return Valid.checked(done.having([*told_once(made_up), *validated.evidence], validated=validated))


def _with_value_checks(done: Computation, measured: Channels) -> Validated:
    plant = done.job.plant
    checked, found = check_values(plant, measured, law_of(plant, done.job.method))
    return Validated(measured, checked, [*found, *warn_of_dark_days(found, measured)])


def resample(valid: Valid) -> Hourly:
    """Choose among each source's sensors, lift the wind to the hub, and take hourly means.

    Args:
        valid: What ``validate`` gave.

    Returns:
        A row per source and hour of the calendar, with a null where an hour has too few samples.
    """
    done = _begin("resample", Valid, valid)
    plant, first = done.job.plant, done.validated
    prepared, found = hourly_means(plant, first.checked)
    own, copies = without_copies(plant, first.measured, prepared)
    if copies:
        again = _with_value_checks(done, own)
        outdated = {id(fact) for fact in first.evidence}
        standing = [fact for fact in done.evidence if id(fact) not in outdated]
        done = replace(done, evidence=[*standing, *told_once(copies), *again.evidence], validated=again)
        prepared, found = hourly_means(plant, again.checked)
    return Hourly.checked(done.having(found, prepared=prepared))


def correlate(hourly: Hourly) -> Paired:
    """Find the year measured on site (article 3.2), and hold Pearson's r to its thresholds (article 3.4).

    The articles are those of CREG 101 006 and 101 007 of 2023.

    Args:
        hourly: What ``resample`` gave.

    Returns:
        A row per secondary source and variable, with its r. It has none without both site and secondary data.
    """
    done = _begin("correlate", Hourly, hourly)
    if done.is_rejected:
        return Paired.checked(done)
    pairs, found = pair_up(done.job.plant, done.prepared, done.job.method, waive_site_year=not done.scope.site_year)
    return Paired.checked(done.having(found, pairs=pairs))


def extrapolate(paired: Paired) -> Series:
    """Predict the hours that were not measured (MCP), choose the ten years (article 3.1), and fill the last gaps.

    Args:
        paired: What ``correlate`` gave.

    Returns:
        A row per series and hour of the window, with where each value came from.
    """
    done = _begin("extrapolate", Paired, paired)
    series, found = extend(done.job.plant, done.prepared, done.pairs, done.job.method)
    of_the_weather = [*done.evidence[len(done.of_the_plant) :], *found]
    return Series.checked(done.having(found, series=series, of_the_weather=of_the_weather))


def model_energy(series: Series) -> Energy:
    """Run the plant's energy model (article 5) on every hour of the window.

    Args:
        series: What ``extrapolate`` gave.

    Returns:
        A row per series and hour, with the energy delivered in kWh.
    """
    done = _begin("model_energy", Series, series)
    if done.is_rejected or not done.scope.energy:
        return Energy.checked(done)
    production = Figures(done.job, done.series).production()
    delivered = None if rejections_in(production.findings) else production
    return Energy.checked(done.having([*production.findings], production=delivered))


def firm_energy(energy: Energy) -> Firm:
    """Take E_m and the ENFICC (article 6) and the EDA (article 8); then screen the inputs, and price each doubt.

    Args:
        energy: What ``model_energy`` gave.

    Returns:
        A row per month. The figures and the doubts are in its ``result``.
    """
    done = _begin("firm_energy", Energy, energy)
    job, series = done.job, done.series
    ihf = ihf_of(job.plant).first_year
    result = replace(heading_of(job), ihf=ihf, pearson=series.pearson, correlations=series.correlations)
    if done.production is not None:
        result, remarks = Figures(job, series).fill_in(result, done.production)
        done = done.having([*remarks])
    done = replace(done, result=with_evidence(result, done.evidence))
    return Firm.checked(_with_priced_doubts(done) if done.scope.doubts else done)


def _begin(stage: str, kind: type[V], given: V) -> Computation:
    done = kind.opened(given, stage)
    announce(msg(f"stage.{stage}"))
    return done


def compute(job: Job, fetch: Fetch, scope: Scope = WHOLE, parse: Parse = parse_each) -> Computation:
    """Every stage but the last, which writes. A rejection is a result. Bad input raises ``InputError``."""
    return Firm.opened(to_firm_energy(ingest(job, fetch, scope, parse)))


def from_channels(job: Job, channels: Channels, scope: Scope = WHOLE) -> Computation:
    """The same, on sources that have been read."""
    measured = Measured(Computation(job, heading_of(job), scope=scope, channels=channels))
    return Firm.opened(to_firm_energy(measured))


def from_kept_series(job: Job, fetch: Fetch, kept: KeptSeries, parse: Parse) -> Computation:
    """The same as ``compute``, from an earlier run's series. Its sources are read only if a doubt needs a price."""
    reached = {"series": kept.series, "of_the_weather": kept.found, "kept": kept, "parse": parse}
    built = Series.checked(_begun(job, fetch, WHOLE).having(kept.found, **reached))
    return Firm.opened(firm_energy(model_energy(built)))


def from_series(job: Job, series: LongTerm) -> Computation:
    """The figures on a series that has been built, with no screening."""
    built = Series(Computation(job, heading_of(job), scope=UNSCREENED, series=series))
    return Firm.opened(firm_energy(model_energy(built)))


def _with_priced_doubts(done: Computation) -> Computation:
    """Each price is the difference from another pass through the stages."""
    announce(msg("stage.screen"))
    with watched_by(Watcher()):
        # A replaced table would hide what a remedy does to the samples, so those are screened without it.
        passes = [_before_replacement(done, place) for place in range(len(done.job.replacements))] + [done]
        of_samples = sum(one.stage == Measured.stage for one in done.job.replacements)
        plain = passes[of_samples] or done
        plant, job = done.job.plant, replace(plain.job, replacements=[])

        def recompute(mended: Plant, channels: Channels, waive_site_year: bool) -> Result:
            scope = Scope(doubts=False, site_year=not waive_site_year)
            return from_channels(replace(job, plant=mended), channels, scope).result

        @cache
        def channels_as_read() -> Channels:
            return read_sources(plant, job.series_files, done.fetch, done.parse)[0] if done.kept else plain.channels

        if done.kept is None:
            screened = screen(plant, job.method, plain.channels, plain.prepared, plain.series)
        else:
            screened = done.kept.screened
        suspected: Evidence = [*_offshore(plain), *doubt_splines(plant, done.evidence), *screened]
        figures = [None if one is None else one.result.enficc_kwh_day for one in passes]
        trials = Trials(plant, channels_as_read, recompute, figures, of_samples) if done.scope.energy else None
        done = done.having(suspected, screened=screened)
        return replace(done, result=with_doubts(with_evidence(done.result, done.evidence), plant, trials))


def _offshore(done: Computation) -> list[Finding]:
    if done.production is None:
        return []
    return remarks_offshore(done.job.plant, done.job.model, done.series.targets, done.series.frames, done.production)


def _before_replacement(done: Computation, place: int) -> Computation | None:
    """The run with only the replacements that came before that one. None if its input is then refused."""
    job = replace(done.job, replacements=done.job.replacements[:place])
    try:
        return compute(job, done.fetch, replace(done.scope, doubts=False))
    except InputError:
        return None
