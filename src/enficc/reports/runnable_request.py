"""A request that XM's calculator can run, read back and held to the plant's own energy."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from enficc.base.channels import COLUMN
from enficc.base.errors import InputError
from enficc.base.evidence import Finding, findings_in, note
from enficc.base.words import msg
from enficc.pipeline.energy_model import produce, stamps_s
from enficc.plant.even_curve import even_speeds
from enficc.plant.load import plant_from_mapping
from enficc.plant.masts import Target, on_declared_series, targets_of
from enficc.plant.schema import Plant
from enficc.plant.solar import SolarFarm
from enficc.plant.wind import Circuit, WindFarm
from enficc.plant.xm_request import to_request
from enficc.rules import firm_energy
from enficc.rules.firm_energy import Calendar, Month, monthly_energy
from enficc.solar.inverter import with_curve

FILED_DECIMALS = 5
MONTHLY_TOLERANCE = 1e-4


@dataclass(frozen=True)
class FiledSeries:
    file_name: str
    target: Target
    frame: pl.DataFrame


@dataclass(frozen=True)
class Request:
    content: dict[str, Any]
    changes: list[Finding]
    """How it departs from the plant file."""
    printed_enficc_kwh_day: int
    """What XM's calculator gives for it, by model ``xm``."""


def runnable_request(plant: Plant, series: list[FiledSeries]) -> Request:
    """``plant`` states its IHF. Raises ``InputError`` with the reason where there can be no request."""
    if len(series) > 1 and not plant.series.has_site_data:
        raise InputError("xm_cannot_run.several_series", count=len(series))
    targets = [one.target for one in series]
    own = _months(plant, targets, {one.target.name: one.frame for one in series})
    declared = on_declared_series(plant, targets, [[one.file_name] for one in series])
    filed = {one.file_name: one.frame.with_columns(pl.selectors.float().round(FILED_DECIMALS)) for one in series}
    misses = []
    for mended, changes in _mended_plants(declared, filed):
        content = to_request(mended)
        read_back = plant_from_mapping(content).plant
        read_targets, _ = targets_of(read_back)
        months = _months(read_back, read_targets, _frames_by_target(read_targets, filed))
        share, month = _furthest_apart(own, months)
        if share <= MONTHLY_TOLERANCE:
            return Request(content, changes, _printed_enficc_kwh_day(read_back, months))
        misses.append((share, month))
    raise _not_the_same(plant, misses)


def _months(plant: Plant, targets: list[Target], frames: Mapping[str, pl.DataFrame]) -> list[Month]:
    assert plant.ihf is not None
    return monthly_energy(Calendar(stamps_s(frames)), produce(plant, targets, frames, plant.ihf, ()).energy_kwh)


def _frames_by_target(targets: list[Target], filed: Mapping[str, pl.DataFrame]) -> dict[str, pl.DataFrame]:
    return {target.name: filed[target.mast.files[0].path] for target in targets if target.mast}


def _furthest_apart(own: list[Month], requested: list[Month]) -> tuple[float, str]:
    """The largest difference in a month's energy, as a share of the plant's own, and its month."""
    own_kwh, requested_kwh = (np.array([month.energy_kwh for month in months]) for months in (own, requested))
    shares = np.abs(requested_kwh - own_kwh) / np.maximum(own_kwh, 1)
    return float(shares.max()), own[int(shares.argmax())].month


def _printed_enficc_kwh_day(plant: Plant, months: list[Month]) -> int:
    """Without site data the calculator has its own factors, and leaves out a solar plant's cap."""
    assert plant.ihf is not None
    cap = firm_energy.cap_kwh_day(plant.technology, plant.cen_mw, plant.ihf)
    if plant.series.has_site_data:
        return firm_energy.firm_energy(months, cap).enficc_kwh_day
    if plant.technology == "solar":
        return firm_energy.firm_energy(months, np.inf, firm_energy.XM_SOLAR_SECONDARY_FACTOR).enficc_kwh_day
    return firm_energy.firm_energy(months, cap, firm_energy.LEGAL_SECONDARY_FACTOR).enficc_kwh_day


def _not_the_same(plant: Plant, misses: list[tuple[float, str]]) -> InputError:
    if plant.wind is None:
        share, month = min(misses)
        return InputError("xm_cannot_run.other_energy", share=share, month=month, threshold=MONTHLY_TOLERANCE)
    used = [kind for kind in plant.wind.turbine_types if kind in map(plant.wind.type_of, plant.wind.turbines)]
    cures = [
        msg("curve_at_whole_speeds", name=kind.name, last=even_speeds(kind)[-2], cut_out=kind.cut_out_m_s)
        for kind in used
    ]
    return InputError("xm_cannot_run.curves", threshold=MONTHLY_TOLERANCE, cures=cures)


def _mended_plants(plant: Plant, filed: Mapping[str, pl.DataFrame]) -> Iterator[tuple[Plant, list[Finding]]]:
    """The ways to make the plant runnable, the plainest first."""
    if plant.wind is None:
        assert plant.solar is not None
        solar, changes = _mended_solar(plant.solar)
        yield plant.model_copy(update={"solar": solar}), changes
        return
    from enficc.reports.runnable_curves import can_run, runnable_types  # A solar plant needs none of their libraries.

    farm, of_circuits = _wired(plant.wind)
    densities = _mean_densities_kg_m3(plant, farm, filed)
    used = [kind for kind in farm.turbine_types if kind.name in densities]
    for keep_calm_point in (False, True):
        kinds, of_curves = runnable_types(used, densities, keep_calm_point=keep_calm_point)
        if can_run(kinds, densities):
            mended = farm.model_copy(update={"turbine_types": kinds})
            yield plant.model_copy(update={"wind": mended}), [*of_curves, *of_circuits]


def _mended_solar(farm: SolarFarm) -> tuple[SolarFarm, list[Finding]]:
    groups, changes = [], []
    for group in farm.groups:
        module = group.module
        if module.technology == "polysi":
            module = module.model_copy(update={"technology": "multisi"})
            changes.append(note("request_mended.polysi", name=module.name))
        groups.append(group.model_copy(update={"module": module, "inverter": with_curve(group.inverter)}))
    return farm.model_copy(update={"groups": groups}), findings_in(changes)


def _wired(farm: WindFarm) -> tuple[WindFarm, list[Finding]]:
    """With every turbine in a circuit. Raises ``InputError`` for a farm that no change to a request can mend."""
    if farm.offshore:
        raise InputError("xm_cannot_run.offshore")
    if len(farm.turbines) == 1:
        raise InputError("xm_cannot_run.one_turbine")
    listed = {turbine_id for circuit in farm.circuits for turbine_id in circuit.turbines}
    unlisted = [turbine.id for turbine in farm.turbines if turbine.id not in listed]
    if not unlisted:
        return farm, []
    if any(circuit.resistance_ohm_km for circuit in farm.circuits):
        raise InputError("xm_cannot_run.circuits", turbines=unlisted[:10], count=len(unlisted))
    lossless = Circuit(resistance_ohm_km=0, turbines=unlisted)
    return farm.model_copy(update={"circuits": [*farm.circuits, lossless]}), [note("request_mended.circuit")]


def _mean_densities_kg_m3(plant: Plant, farm: WindFarm, filed: Mapping[str, pl.DataFrame]) -> dict[str, set[float]]:
    """By the name of each type in use, that of each series on which it runs."""
    from enficc.wind.curves import air_density_kg_m3

    of_mast = {}
    for mast in plant.series.declared:
        air = filed[mast.files[0].path].select(COLUMN["temp_air"], COLUMN["pressure"]).to_numpy().T
        of_mast[mast.name] = float(air_density_kg_m3(*air).mean())
    densities: dict[str, set[float]] = {}
    for turbine in farm.turbines:
        assert turbine.mast is not None
        densities.setdefault(farm.type_of(turbine).name, set()).add(of_mast[turbine.mast])
    return densities
