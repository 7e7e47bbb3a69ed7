"""A sweep from its call to its rows."""

import math
from collections.abc import Sequence
from dataclasses import replace

from enficc.base import files
from enficc.base.errors import InputError
from enficc.base.evidence import Finding, warning
from enficc.base.progress import Stage, plainly
from enficc.base.words import msg
from enficc.pipeline.energy_model import Model
from enficc.pipeline.request import digest, make_job, require_known, source_of, with_series
from enficc.pipeline.result import Method
from enficc.pipeline.stages import compute
from enficc.plant.load import PlantFile, load_plant
from enficc.sweeps.batches import Batches, Cores, OnDesigns, own_cores
from enficc.sweeps.designs import Designer
from enficc.sweeps.figures import Row
from enficc.sweeps.grid import MOST_DESIGNS, Design, Vary, axes_of, between, designs_of
from enficc.sweeps.outcome import Sweep, number_of
from enficc.sweeps.weather import DesignSeries

# Each closer look is ten times finer. A key that is not a whole number ends within a thousandth of its first step.
_CLOSER_LOOKS = {"real": 3, "whole": 15}
_STEPS_OF_A_CLOSER_LOOK = 10


class Study:
    """Making one checks the call, and reads no series."""

    def __init__(
        self,
        plant: str | PlantFile,
        vary: Vary,
        *,
        target_kwh_day: float | None = None,
        model: Model = "xm",
        method: Method = "creg-2023",
        site: Sequence[str] = (),
        secondary: Sequence[str] = (),
    ) -> None:
        require_known(model, method)
        self._model, self._method, self._target = model, method, target_kwh_day
        self.loaded = _on_sources(load_plant(plant) if isinstance(plant, str) else plant, site, secondary)
        self.axes = axes_of(vary, self.loaded.plant, searching=target_kwh_day is not None)
        self.designer = Designer(self.loaded, [axis.key for axis in self.axes])
        self._searched = next((axis for axis in self.axes if len(axis.values) > 1), self.axes[0])
        if target_kwh_day is not None and not 0 < target_kwh_day < math.inf:
            raise InputError("sweep_target", value=str(target_kwh_day))
        if target_kwh_day is not None and not self._searched.is_numeric:
            raise InputError("sweep_target.not_a_number", key=self._searched.key.typed)

    def run(
        self, cores: Cores | None = None, stage: Stage = plainly, on_designs: OnDesigns = lambda done, total: None
    ) -> Sweep:
        job = make_job(self.loaded, model=self._model, method=self._method)
        base = stage(msg("sweep.stage.plant"), lambda: compute(job, self.loaded.fetch))

        def every_design() -> Sweep:
            batches = Batches(self.designer, DesignSeries(base, self.loaded.location), cores or own_cores(), on_designs)
            rows = batches.rows(designs_of(self.axes))
            asked = [job.run_id, [(axis.key.typed, axis.values) for axis in self.axes], self._target]
            sweep_id = digest([*asked, [file.sha256 for file in self.designer.chosen_files]])
            shared = [finding for finding in base.result.findings if finding.severity == "warning"]

            def of(rows: list[Row]) -> Sweep:
                return Sweep(
                    sweep_id, base.result, self.axes, _told_once(rows, base.result.findings), shared, self._target
                )

            for _ in range(_CLOSER_LOOKS[self._searched.key.kind] if self._searched.open_step else 0):
                if not (closer := self._just_below(of(rows))):
                    break
                rows = sorted([*rows, *batches.rows(closer)], key=lambda row: number_of(row, self._searched))
                rows = [replace(row, number=number) for number, row in enumerate(rows, 1)]
            return of(rows)

        return stage(msg("sweep.stage.designs"), every_design)

    def _just_below(self, sweep: Sweep) -> list[Design]:
        """The first look covers the whole range, since more is not always better. This one is within one step."""
        axis, chosen = self._searched, sweep.chosen
        if chosen is None:
            return []
        high = number_of(chosen, axis)
        low = max((value for row in sweep.rows if (value := number_of(row, axis)) < high), default=high)
        inner = between(axis.key, low, high, _STEPS_OF_A_CLOSER_LOOK)[1:-1]
        designs = designs_of([replace(one, values=inner) if one is axis else one for one in self.axes])
        if len(sweep.rows) + len(designs) > MOST_DESIGNS:
            raise InputError("sweep_too_large", count=len(sweep.rows) + len(designs), threshold=MOST_DESIGNS)
        return designs


def _on_sources(loaded: PlantFile, site: Sequence[str], secondary: Sequence[str]) -> PlantFile:
    """Files named in the call become the plant's own, so that a design that is written keeps them."""
    if not (site or secondary):
        return loaded
    own = [source.name for source in (*loaded.plant.series.site, *loaded.plant.series.secondary) if source.files]
    site, secondary = ([files.absolute(path) for path in paths] for paths in (site, secondary))
    plant = with_series(loaded.plant, site=source_of(site), secondary=source_of(secondary))
    set_aside = [warning("sources_set_aside", sources=own)] if own else []
    return replace(loaded, plant=plant, findings=[*loaded.findings, *set_aside])


def _told_once(rows: list[Row], of_the_plant: list[Finding]) -> list[Row]:
    """A warning of the plant's that some design is free of stays in the rows of those that have it."""
    each = [{one.message for one in row.findings} for row in rows if row.status == "ok"]
    by_all = set.intersection(*each) if each else set()
    # The plant's own may be followed by its price.
    told = {message for message in by_all if any(one.message.startswith(message) for one in of_the_plant)}
    return [replace(row, findings=[one for one in row.findings if one.message not in told]) for row in rows]
