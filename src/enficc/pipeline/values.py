"""The value of each stage: how its table is made from the computation, and how another is taken into it."""

from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from enficc.base.evidence import Evidence, Finding
from enficc.physics.energy_chain import Step
from enficc.pipeline import value_tables
from enficc.pipeline.computation import Computation, Validated
from enficc.pipeline.result import Result
from enficc.pipeline.value import Value
from enficc.schemas import stage_tables
from enficc.schemas.model import Table
from enficc.series.correlation import LEGAL_MINIMUM_R


class _Samples(Value):
    __slots__ = ()
    _keys = (*value_tables.SENSOR, "time")

    def _misplaced(self, table: pl.DataFrame, own: pl.DataFrame) -> dict[str, pl.Series]:
        return {
            "known_sensor": value_tables.not_among(table, own, value_tables.SENSOR),
            "each_stamp_once": table.select(self._keys).is_duplicated(),
            "near_the_record": value_tables.far_in_time(table, own),
        }

    def _lacking(self, table: pl.DataFrame, own: pl.DataFrame) -> pl.DataFrame:
        return value_tables.left_out(table, own, ["source", "variable"])

    def _changes(self, table: pl.DataFrame, own: pl.DataFrame) -> tuple[int, Evidence]:
        changes = value_tables.changes(table, own, self._keys, "value")
        return changes.height, value_tables.tallies(changes.rename({"sensor": "channel"}))


class Measured(_Samples):
    """Every sample of every sensor, as it was read."""

    __slots__ = ()
    stage = "ingest"

    def _model(self) -> type[Table]:
        return stage_tables.Samples

    def _parts(self) -> Iterator[pl.DataFrame]:
        return value_tables.of_channels(self._done.channels)

    def _absorbed(self, table: pl.DataFrame) -> Computation:
        return replace(self._done, channels=value_tables.as_channels(table, self._done.channels))


class Valid(_Samples):
    """The samples that passed the value checks."""

    __slots__ = ()
    stage = "validate"

    def _model(self) -> type[Table]:
        return stage_tables.Samples if self._done.job.plant.series.declared else stage_tables.ValidSamples

    def _parts(self) -> Iterator[pl.DataFrame]:
        return value_tables.of_channels(self._done.validated.checked)

    def _absorbed(self, table: pl.DataFrame) -> Computation:
        before = self._done.validated
        channels = value_tables.as_channels(table, before.checked)
        return replace(self._done, validated=Validated({**before.measured, **channels}, channels))


class Hourly(Value):
    """Each source's hourly means, at hub height."""

    __slots__ = ()
    stage = "resample"
    _keys = ("series", "source", "time")

    def _model(self) -> type[Table]:
        return stage_tables.DeclaredHourlyMeans if self._done.job.plant.series.declared else stage_tables.HourlyMeans

    def _parts(self) -> Iterator[pl.DataFrame]:
        yield value_tables.of_prepared(self._done.prepared)

    def _misplaced(self, table: pl.DataFrame, own: pl.DataFrame) -> dict[str, pl.Series]:
        return {
            "known_source": value_tables.not_among(table, own, value_tables.names_in(own)),
            "near_the_record": value_tables.far_in_time(table, own),
        }

    def _lacking(self, table: pl.DataFrame, own: pl.DataFrame) -> pl.DataFrame:
        return value_tables.left_out(table, own, value_tables.names_in(own))

    def _absorbed(self, table: pl.DataFrame) -> Computation:
        return replace(self._done, prepared=value_tables.as_prepared(table, self._done.prepared))

    def _changes(self, table: pl.DataFrame, own: pl.DataFrame) -> tuple[int, Evidence]:
        return value_tables.changes_in_weather(table, own, [*value_tables.names_in(own), "time"], "source")


class Paired(Value):
    """The site beside each secondary source, with the verdict of the Pearson check."""

    __slots__ = ()
    stage = "correlate"

    def _model(self) -> type[Table]:
        return stage_tables.Correlations

    def _parts(self) -> Iterator[pl.DataFrame]:
        thresholds = LEGAL_MINIMUM_R[self._done.job.plant.technology]
        rows = [vars(one) | {"threshold": thresholds[one.variable]} for one in self._done.pairs.correlations]
        yield self._model().from_rows(rows)


class _OfTheWindow(Value):
    """A replacement has the same hours."""

    __slots__ = ()
    _keys = ("series", "time")

    def _misplaced(self, table: pl.DataFrame, own: pl.DataFrame) -> dict[str, pl.Series]:
        return {
            "hour_of_the_window": value_tables.not_among(table, own, self._keys),
            "each_hour_once": table.select(self._keys).is_duplicated(),
        }

    def _lacking(self, table: pl.DataFrame, own: pl.DataFrame) -> pl.DataFrame:
        return value_tables.left_out(table, own, self._keys)


class Series(_OfTheWindow):
    """The ten or more years that the model runs on."""

    __slots__ = ()
    stage = "extrapolate"

    def _model(self) -> type[Table]:
        return stage_tables.DeclaredSeries if self._done.job.plant.series.declared else stage_tables.LongTermSeries

    def _parts(self) -> Iterator[pl.DataFrame]:
        model, frames = self._model(), self._done.series.frames
        named = [model.from_columns(frame.with_columns(series=pl.lit(name))) for name, frame in frames.items()]
        yield pl.concat(named) if named else model.from_rows([])

    def _misplaced(self, table: pl.DataFrame, own: pl.DataFrame) -> dict[str, pl.Series]:
        needed = next(iter(self._done.series.frames.values())).columns
        missing = table.select(pl.any_horizontal(pl.col(needed).is_null())).to_series()
        return super()._misplaced(table, own) | {"no_value_missing": missing}

    def _absorbed(self, table: pl.DataFrame) -> Computation:
        series = self._done.series
        frames = {name: table.filter(series=name).select(frame.columns) for name, frame in series.frames.items()}
        return replace(self._done, series=replace(series, frames=frames))

    def _changes(self, table: pl.DataFrame, own: pl.DataFrame) -> tuple[int, Evidence]:
        return value_tables.changes_in_weather(table, own, self._keys, "series")


class Energy(_OfTheWindow):
    """The energy that the plant delivers in each hour."""

    __slots__ = ()
    stage = "model_energy"

    def _model(self) -> type[Table]:
        job = self._done.job
        may_be_negative = job.method == "creg-201" and job.plant.series.declared
        return stage_tables.DeclaredEnergy if may_be_negative else stage_tables.HourlyEnergy

    def _parts(self) -> Iterator[pl.DataFrame]:
        series, production = self._done.series, self._done.production
        if production is None:
            yield self._model().from_rows([])
            return
        yield pl.concat(
            series.frames[target.name].select(pl.lit(target.name).alias("series"), "time", energy_kwh=pl.Series(kwh))
            for target, kwh in zip(series.targets, production.shares_kwh, strict=True)
        )

    def _misplaced(self, table: pl.DataFrame, own: pl.DataFrame) -> dict[str, pl.Series]:
        hour_kwh = pl.col("energy_kwh").sum().over("time")
        # CREG 201 has no such limit, so the model's own highest hour may be above it.
        most_kwh = max(1000 * self._done.job.plant.connection_limit_mw, own.select(hour_kwh.max()).item())
        beyond = table.select(hour_kwh.abs() > most_kwh + 1e-6).to_series()
        return super()._misplaced(table, own) | {"within_the_connection_limit": beyond}

    def _absorbed(self, table: pl.DataFrame) -> Computation:
        production = self._done.production
        assert production is not None
        shares = [table.filter(series=target.name)["energy_kwh"].to_numpy() for target in self._done.series.targets]
        total_kwh = sum(shares[1:], shares[0])
        chain = production.chain | {"replaced": Step(total_kwh)}
        return replace(self._done, production=replace(production, energy_kwh=total_kwh, shares_kwh=shares, chain=chain))

    def _changes(self, table: pl.DataFrame, own: pl.DataFrame) -> tuple[int, Evidence]:
        return value_tables.changes(table, own, self._keys, "energy_kwh").height, []


class Firm(Value):
    """E_m, the ENFICC, the EDA and the priced doubts, not yet written."""

    __slots__ = ()
    stage = "firm_energy"

    @property
    def result(self) -> Result:
        """As ``write`` will store it."""
        return self._done.result

    @property
    def enficc_kwh_day(self) -> int | float | None:
        """None if the plant is rejected."""
        return self.result.enficc_kwh_day

    @property
    def findings(self) -> tuple[Finding, ...]:
        """Of every stage, each doubt with its price. A rejection comes first."""
        return tuple(self.result.findings)

    def _model(self) -> type[Table]:
        return stage_tables.MonthlyEnergy

    def _parts(self) -> Iterator[pl.DataFrame]:
        eda = {row.month: row.eda_kwh_day for row in self.result.eda}
        yield self._model().from_rows(vars(row) | {"eda_kwh_day": eda.get(row.month)} for row in self.result.monthly)
