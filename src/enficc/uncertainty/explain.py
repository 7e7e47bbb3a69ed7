"""Where the energy goes, and the way from the official figure to the physical one."""

from dataclasses import dataclass, replace

from enficc.base.evidence import Finding
from enficc.base.words import Message, msg
from enficc.pipeline import energy_model
from enficc.pipeline.computation import Computation
from enficc.pipeline.firm_figures import Figures
from enficc.pipeline.result import LossStep
from enficc.plant.schema import Plant
from enficc.rules.firm_energy import monthly_energy


@dataclass(frozen=True)
class SwitchStep:
    switch: str
    change_kwh_day: int
    enficc_kwh_day: int
    critical_month: str
    not_given: Message | None = None
    """Why it changes nothing, where the plant lacks the input that the switch works on."""


@dataclass(frozen=True)
class Explanation:
    plant_id: str
    name: str
    xm_enficc_kwh_day: int
    physical_enficc_kwh_day: int
    steps: list[SwitchStep]
    """Each switch joins those before it, so the changes add up exactly; another order would split them otherwise."""
    xm_losses: list[LossStep]
    physical_losses: list[LossStep]
    findings: list[Finding]


def explain(done: Computation) -> Explanation:
    """``done`` is by model ``xm``."""
    plant, result = done.job.plant, done.result
    assert done.production is not None and result.ihf is not None
    figures = Figures(replace(done.job, model="physical"), done.series)
    switches, production = energy_model.switches_of(plant, "physical"), done.production
    steps = []
    official = before = figures.firm(result.monthly).enficc_kwh_day
    for count, switch in enumerate(switches, 1):
        production = energy_model.produce(plant, done.series.targets, done.series.frames, result.ihf, switches[:count])
        firm = figures.firm(monthly_energy(figures.calendar, production.energy_kwh))
        change = firm.enficc_kwh_day - before
        steps.append(SwitchStep(switch, change, firm.enficc_kwh_day, firm.critical.month, _not_given(plant, switch)))
        before = firm.enficc_kwh_day
    physical, _ = figures.fill_in(result, production)
    warnings = [finding for finding in result.findings if finding.severity != "info"]
    return Explanation(plant.id, plant.name, official, before, steps, result.losses, physical.losses, warnings)


def _not_given(plant: Plant, switch: str) -> Message | None:
    given = {}
    if plant.solar is not None:
        given["ground_cover"] = plant.solar.ground_cover_ratio is not None
    if plant.wind is not None:
        given["roughness"] = plant.wind.roughness_length_m is not None
        given["terrain"] = any(turbine.speed_ups for turbine in [*plant.wind.turbines, *plant.wind.neighbours])
        given["neighbours"] = bool(plant.wind.neighbours)
    return None if given.get(switch, True) else msg(f"switch_input.{switch}")
