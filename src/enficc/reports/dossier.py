"""All that one run's report tells, from the lake alone.

The stored result is what it states. What the lake does not store is recomputed from the stored inputs, and is left
out unless that gives the stored figures again.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np
import polars as pl

from enficc.base.channels import Floats, Variable
from enficc.base.errors import InputError, TransientError
from enficc.base.evidence import Finding, Tally, totals_of
from enficc.base.words import Message, msg, source_name
from enficc.lake.lake import StoredRun
from enficc.pipeline import energy_model
from enficc.pipeline.computation import Computation
from enficc.pipeline.result import Doubt, Result
from enficc.pipeline.stages import UNSCREENED, compute, from_series
from enficc.plant.wind import TurbineType
from enficc.reports import resource
from enficc.reports.departures import Departure, departures_of
from enficc.reports.first_page import Concern, NamedSource, concerns_of, in_plain_words, sources_of
from enficc.reports.mean_year import MeanPeriod, mean_year
from enficc.reports.measured import Measured, measured_in
from enficc.reports.sensors import Sensor, sensors_of, with_values_as_recorded
from enficc.runs.study import intact_job, outcome_of
from enficc.series.extrapolation import Line, Pairing
from enficc.series.mast import Mast
from enficc.series.merge import MODEL_VARIABLES
from enficc.uncertainty.alternatives import Alternative, alternatives
from enficc.uncertainty.backtest import Trials
from enficc.uncertainty.el_nino import ElNino, by_phase
from enficc.uncertainty.explain import Explanation, explain
from enficc.uncertainty.measuring import WorthOfMeasuring
from enficc.uncertainty.offer import Offer
from enficc.uncertainty.risk import Risk, assess_risk
from enficc.wind.model import energy_by_turbine

_FOR_A_SIGNER = ("ihf_left_out", "secondary_must_be_listed", "not_the_official_figure", "not_december_to_november")
_STATUS_ORDER = ("open", "accepted", "slight")


def recompute(run: StoredRun, stored: Result) -> Computation | Message:
    """Or else why not. The doubts are not priced again, which would take most of the time."""
    try:
        done = compute(intact_job(run), run.lake.fetch_input, UNSCREENED)
    except TransientError:
        raise
    except InputError as error:
        return msg("page.left_out.unreadable", problem=error.said)
    fresh = done.result
    if (fresh.status, fresh.enficc_kwh_day) != (stored.status, stored.enficc_kwh_day):
        return msg("page.left_out.other_figure", stored=outcome_of(stored), value=outcome_of(fresh))
    if not _rest_agrees(fresh, stored):
        return msg("page.left_out.other_series")
    return done


def _rest_agrees(fresh: Result, stored: Result) -> bool:
    """A cap or a rejection can stay the same over another series."""
    if [one.month for one in fresh.monthly] != [one.month for one in stored.monthly]:
        return False
    pairs = [(new.em_kwh_day, old.em_kwh_day) for new, old in zip(fresh.monthly, stored.monthly, strict=True)]
    same_r = all(abs((r or 0) - (fresh.pearson.get(name) or 0)) < 2e-4 for name, r in stored.pearson.items())
    return same_r and all(np.isclose(new, old, rtol=1e-6, atol=0.011) for new, old in pairs)


class Dossier:
    def __init__(self, run: StoredRun) -> None:
        self._run, self.manifest, self.result, self.plant = run, run.manifest, run.result(), run.manifest.job.plant
        self.variable: Variable = MODEL_VARIABLES[self.plant.technology][0]
        self.has_figure = self.result.status == "ok"
        again = recompute(run, self.result)
        self.again = again if isinstance(again, Computation) else None
        self.left_out = again if isinstance(again, Message) else None

    @property
    def hourly_table_path(self) -> str:
        """From the lake's folder."""
        return f"{self._run.key}/hourly.parquet"

    def _by_series(self, table: str) -> dict[str, pl.DataFrame]:
        return {name: rows for (name,), rows in self._run.table(table).partition_by("series", as_dict=True).items()}

    @cached_property
    def hourly(self) -> dict[str, pl.DataFrame]:
        return self._by_series("hourly")

    @cached_property
    def site_hours(self) -> dict[str, pl.DataFrame]:
        return self._by_series("site_hours")

    @cached_property
    def origins(self) -> dict[str, pl.DataFrame]:
        """A rejected plant has no series, only its site's hours."""
        measured = pl.lit("measured")
        return self.hourly or {name: hours.with_columns(origin=measured) for name, hours in self.site_hours.items()}

    @cached_property
    def pairs(self) -> dict[str, pl.DataFrame]:
        both = {name: hours.drop_nulls("secondary_value") for name, hours in self.site_hours.items()}
        return {name: hours for name, hours in both.items() if hours.height}

    @cached_property
    def doubts(self) -> list[Doubt]:
        """The open ones first, and the dearest first among them."""
        return sorted(
            self.result.doubts, key=lambda one: (_STATUS_ORDER.index(one.doubt_status), -abs(one.price_kwh_day or 0))
        )

    @cached_property
    def warnings(self) -> list[Finding]:
        """Those that are not doubts."""
        return [one for one in self._plain_findings() if one.severity == "warning" and one.code != "synthetic"]

    @cached_property
    def notes(self) -> list[Finding]:
        return [one for one in self._plain_findings() if one.severity == "info" and one.code not in _FOR_A_SIGNER]

    @cached_property
    def caveats(self) -> list[Finding]:
        """The notes on what the law asks and the figure does not show."""
        return [one for one in self._plain_findings() if one.severity == "info" and one.code in _FOR_A_SIGNER]

    @cached_property
    def concerns(self) -> list[Concern]:
        return concerns_of(self.doubts, [*self.warnings, *self.caveats])

    @property
    def plain_rejection(self) -> str:
        verdict = self.result.findings[0]
        return in_plain_words(Message(verdict.code, verdict.fields), "page.some_rejection")

    @cached_property
    def sources(self) -> list[NamedSource]:
        return sources_of(self.plant, self.again)

    def name_of(self, source: str) -> str:
        """Its provider's, if the plant file gave it none."""
        return next((one.name for one in self.sources if one.stored_as == source), None) or source_name(source)

    @cached_property
    def quality(self) -> list[Tally]:
        return totals_of(self.result.quality)

    def _plain_findings(self) -> list[Finding]:
        doubted = tuple(doubt.message for doubt in self.result.doubts)
        return [finding for finding in self.result.findings if not finding.message.startswith(doubted)]

    @cached_property
    def departures(self) -> list[Departure]:
        return departures_of(self.plant, self.result.doubts)

    @cached_property
    def coverage(self) -> dict[str, list[Sensor]]:
        return with_values_as_recorded(self.sensors, self._run, self.result.quality)

    @cached_property
    def measured(self) -> Measured | None:
        return measured_in(self._run, self.result)

    @cached_property
    def size(self) -> resource.SolarSize | None:
        return None if self.plant.solar is None else resource.SolarSize.of(self.plant.solar)

    @cached_property
    def energy(self) -> resource.Yield:
        return resource.yield_of(self.result, self.plant)

    @cached_property
    def em_by_year(self) -> dict[str, list[float | None]]:
        return resource.em_by_year(self.result)

    @cached_property
    def mean_year(self) -> list[MeanPeriod]:
        production = None if self.again is None else self.again.production
        return mean_year(pl.concat(self.hourly.values()), self.plant.wind is not None, self.plant.cen_mw, production)

    @cached_property
    def winds(self) -> dict[str, resource.WindClimate]:
        return {name: resource.WindClimate.of(hours) for name, hours in self.hourly.items()}

    @cached_property
    def turbine_types(self) -> list[TurbineType]:
        """Of each turbine, in order."""
        return [] if self.plant.wind is None else list(map(self.plant.wind.type_of, self.plant.wind.turbines))

    def density_for(self, kind: TurbineType) -> float | None:
        """Of the first series that a turbine of this type runs on."""
        if self.again is None or self.plant.wind is None or not self.has_figure:
            return None
        ids = {turbine.id for turbine in self.plant.wind.turbines if self.plant.wind.type_of(turbine) is kind}
        served = [target.name for target in self.again.series.targets if ids & set(target.turbine_ids)]
        return self.winds[served[0]].mean_density_kg_m3 if served and served[0] in self.winds else None

    @cached_property
    def sensors(self) -> dict[str, list[Sensor]]:
        if self.again is None:
            return {}
        masts = {name: mast for item in self.again.prepared for name, mast in item.masts.items()}
        return sensors_of(self.again.channels, masts)

    @cached_property
    def shear(self) -> dict[str, resource.Shear]:
        """By the source whose wind is lifted to the hubs: a mast or, with none, the secondary one."""
        lifted: dict[str, tuple[Mast, list[float]]] = {}
        for item in self.again.prepared if self.again else []:
            for name, mast in item.masts.items():
                if item.target.mast is None or item.target.mast.name == name:
                    lifted.setdefault(name, (mast, []))[1].append(item.target.hub_height_m)
        return {name: shear for name, given in lifted.items() if (shear := resource.shear_of(*given))}

    @cached_property
    def wake_loss_pct(self) -> dict[str, float]:
        if self.again is None or self.plant.wind is None or not self.has_figure:
            return {}
        series, switches = self.again.series, energy_model.switches_of(self.plant, self.manifest.job.model)
        kwh = energy_by_turbine(self.plant, *energy_model.wind_inputs(series.targets, series.frames), switches)
        pairs = {turbine.id: kwh[turbine.id] for turbine in self.plant.wind.turbines}
        return {name: round(100 * (1 - waked / free), 6) if free else 0 for name, (free, waked) in pairs.items()}

    @cached_property
    def el_nino(self) -> ElNino:
        return by_phase(self.result)

    @property
    def _analysable(self) -> Computation | None:
        """The analyses know only the 2023 method, and run the model again."""
        if self.manifest.job.has_replaced_energy:
            return None
        return self.again if self.again and self.has_figure and self.result.method == "creg-2023" else None

    @cached_property
    def explanation(self) -> Explanation | None:
        if (done := self._analysable) is None:
            return None
        if done.job.model != "xm":
            done = from_series(replace(done.job, model="xm"), done.series)
        return explain(done)

    @cached_property
    def risk(self) -> Risk | None:
        return None if self._analysable is None else assess_risk(self._analysable)

    @property
    def offer(self) -> Offer | None:
        return None if self.risk is None else self.risk.offer

    @property
    def worth_of_measuring(self) -> list[WorthOfMeasuring]:
        return [] if self.risk is None else self.risk.worth_of_measuring

    def fit_of(self, series: str) -> Callable[[Floats], Floats] | None:
        """From the secondary source's value to the site's. A fit by sector is no one curve."""
        for found in self.result.correlations:
            if not found.used or (found.series, found.variable) != (series, self.variable):
                continue
            if found.slope is not None and found.offset is not None:
                return Line(found.slope, found.offset)
            if self.plant.series.settings.extrapolation == "quantile_mapping" and self.again is not None:
                pairings = (one.pairings.get(self.variable) for one in self.again.series.merged if one.name == series)
                return next((_quantile_curve(pairing) for pairing in pairings if pairing), None)
        return None

    @property
    def _extrapolated(self) -> Computation | None:
        """Unless the user replaced the series, which no other fit can then be set beside."""
        replaced = {one.stage for one in self.manifest.job.replacements}
        return None if "extrapolate" in replaced else self._analysable

    @cached_property
    def predicted_months(self) -> dict[str, tuple[float, float]]:
        if self._extrapolated is None:
            return {}
        try:
            return Trials(self._extrapolated).kwh_day_by_month(self.plant.series.settings.extrapolation)
        except InputError:  # Nothing was extrapolated, or too little was measured.
            return {}

    @cached_property
    def alternatives(self) -> list[Alternative]:
        return [] if self._extrapolated is None else alternatives(self._extrapolated)


def _quantile_curve(pairing: Pairing) -> Callable[[Floats], Floats]:
    predicted, _ = pairing.predict("quantile_mapping")
    known = ~np.isnan(predicted)
    order = np.argsort(pairing.secondary[known])
    return lambda values: np.interp(values, pairing.secondary[known][order], predicted[known][order])
