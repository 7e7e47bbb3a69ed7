"""From a plant's hourly energy to the figures of its result."""

from dataclasses import dataclass, replace
from functools import cached_property

from enficc.base.channels import COLUMN
from enficc.base.evidence import Finding, warning
from enficc.physics.energy_chain import Production, Step
from enficc.pipeline import energy_model
from enficc.pipeline.request import Job
from enficc.pipeline.result import LossStep, Result
from enficc.rules import creg_201, declaration, degradation, firm_energy
from enficc.rules.firm_energy import Calendar, FirmEnergy, Month, monthly_energy
from enficc.rules.ihf import ihf_of
from enficc.screening.plant.unusual_yield import check_yield
from enficc.series.long_term import LongTerm


@dataclass(frozen=True)
class Figures:
    """Applies the energy model and ``rules`` to a plant's finished series."""

    job: Job
    series: LongTerm

    @cached_property
    def calendar(self) -> Calendar:
        """The months of the window."""
        return Calendar(energy_model.stamps_s(self.series.frames))

    def production(self, ihf: float | None = None) -> Production:
        """The hourly energy, by article 5 of CREG 101 006 or 101 007, or by CREG 201 art. 1.

        Args:
            ihf: A fraction, in place of the plant's for its first year.
        """
        plant = self.job.plant
        ihf = ihf_of(plant).first_year if ihf is None else ihf
        if self.job.method == "creg-2023":
            switches = energy_model.switches_of(plant, self.job.model)
            made = energy_model.produce(plant, self.series.targets, self.series.frames, ihf, switches)
            return replace(made, findings=[*energy_model.remarks_on_model(plant, self.job.model), *made.findings])
        frame = next(iter(self.series.frames.values()))
        ghi = frame[COLUMN["ghi"]].to_numpy()
        temp = frame[COLUMN["temp_air"]].to_numpy()
        constants, _ = creg_201.constants_of(plant)
        kwh, findings = creg_201.hourly_energy_kwh(self.calendar, ghi, temp, constants, plant.cen_mw, ihf)
        return Production(kwh, [kwh], {"resource": Step(ghi * plant.cen_mw), "creg_201_factors": Step(kwh)}, findings)

    def firm(self, months: list[Month], ihf: float | None = None) -> FirmEnergy:
        """The ENFICC and the EDA by the 2023 method: articles 6 and 8, and 13 for a plant with no site data.

        Args:
            months: From ``monthly_energy``.
            ihf: For the cap: a fraction, in place of the plant's for its first year.
        """
        plant = self.job.plant
        ihf = ihf_of(plant).first_year if ihf is None else ihf
        cap = firm_energy.cap_kwh_day(plant.technology, plant.cen_mw, ihf)
        secondary_factor = None if plant.series.has_site_data else plant.secondary_factor
        return firm_energy.firm_energy(months, cap, secondary_factor)

    def enficc_kwh_day(self, ihf: float | None = None) -> float:
        """Run the model again, and give only the ENFICC; under CREG 201, the first year's.

        Args:
            ihf: A fraction, in place of the plant's for its first year.
        """
        months = monthly_energy(self.calendar, self.production(ihf).energy_kwh)
        if self.job.method == "creg-201":
            return creg_201.firm_energy_201(months, self.job.plant).years[0].enficc_kwh_day
        return self.firm(months, ihf).enficc_kwh_day

    def fill_in(self, result: Result, production: Production) -> tuple[Result, list[Finding]]:
        """Put each month's E_m, the ENFICC, the EDA and the losses into a result.

        Args:
            production: From ``production``, or the user's own energy. With that, no alternative runs the model again.

        Returns:
            The result, and findings on its figures. Its ``alternatives_kwh_day`` has those that apply of
            ``from_year_2`` and ``without_guarantee`` (CREG 101 006 art. 20), ``at_factor_0_8`` (the factor of XM's
            calculator for solar with no site data) and ``by_2023_method``.
        """
        plant = self.job.plant
        months = monthly_energy(self.calendar, production.energy_kwh)
        critical = firm_energy.critical_month(months)
        result = replace(
            result,
            critical_month=critical.month,
            lowest_em_kwh_day=critical.em_kwh_day,
            secondary_factor=None if plant.series.has_site_data else plant.secondary_factor,
            first_month=months[0].month,
            last_month=months[-1].month,
            monthly=months,
            losses=self._losses(production, months.index(critical)),
        )
        if self.job.method == "creg-201":
            result, findings = self._by_2017(result)
        else:
            result, findings = self._by_2023(result)
        assert result.enficc_kwh_day is not None
        ihf = ihf_of(plant)
        others = dict(result.alternatives_kwh_day)
        models_again = not self.job.has_replaced_energy
        if ihf.later_years != ihf.first_year:
            if result.yearly:
                others["from_year_2"] = result.yearly[1].enficc_kwh_day
            elif models_again:
                others["from_year_2"] = self.enficc_kwh_day(ihf.later_years)
        if ihf.without_guarantee is not None and models_again:
            others["without_guarantee"] = self.enficc_kwh_day(ihf.without_guarantee)
            to_guarantee_kwh_day = result.enficc_kwh_day - others["without_guarantee"]
            findings.append(warning("guarantee_needed", threshold=ihf.without_guarantee, value=to_guarantee_kwh_day))
        if critical.em_kwh_day <= 0:
            findings.append(warning("no_energy", month=critical.month))
        return replace(result, alternatives_kwh_day=others), findings

    def _by_2023(self, result: Result) -> tuple[Result, list[Finding]]:
        plant = self.job.plant
        firm = self.firm(result.monthly)
        others: dict[str, float] = {}
        findings = degradation.remarks_on_age(plant)
        if plant.technology == "solar" and result.secondary_factor is not None:
            at_xm_factor = firm_energy.firm_energy(
                result.monthly, firm.cap_kwh_day, firm_energy.XM_SOLAR_SECONDARY_FACTOR
            )
            others["at_factor_0_8"] = at_xm_factor.enficc_kwh_day
        findings += check_yield(plant, [month.em_kwh_day for month in result.monthly])
        declared = plant.declared_enficc_kwh_day
        if declared is not None:
            findings.append(declaration.against_declared(declared, firm.enficc_kwh_day, plant.demand_growth_kwh_day))
        result = replace(
            result,
            enficc_kwh_day=firm.enficc_kwh_day,
            cap_kwh_day=firm.cap_kwh_day,
            binding=firm.binding,
            eda=firm.eda,
            alternatives_kwh_day=others,
        )
        return result, findings

    def _by_2017(self, result: Result) -> tuple[Result, list[Finding]]:
        firm = creg_201.firm_energy_201(result.monthly, self.job.plant)
        others: dict[str, float] = {}
        if self.job.plant.solar is not None and not self.job.has_replaced_energy:
            others["by_2023_method"] = Figures(replace(self.job, method="creg-2023"), self.series).enficc_kwh_day()
        result = replace(
            result,
            enficc_kwh_day=firm.years[0].enficc_kwh_day,
            binding="critical_month",
            eda=firm.eda,
            yearly=firm.years,
            alternatives_kwh_day=others,
        )
        return result, firm.findings

    def _losses(self, production: Production, critical: int) -> list[LossStep]:
        days = self.calendar.days
        in_critical = self.calendar.index == critical
        return [
            LossStep(
                name,
                round(float(step.kwh.sum() / days.sum()), 2),
                round(step.total_kwh(in_critical) / int(days[critical]), 2),
            )
            for name, step in production.chain.items()
        ]
