"""Do the collector circuits give every turbine a likely loss?"""

import numpy as np

from enficc.base.evidence import Finding, warning
from enficc.base.words import msg
from enficc.plant.schema import Plant
from enficc.plant.wind import WindFarm
from enficc.screening.doubt import Remedy, doubt
from enficc.screening.plant.mended_plant import with_wind
from enficc.wind import cables

_USUAL_KV, _USUAL_OHM_KM, _USUAL_KM = 34.5, 0.16, 5.0


def check_all_wired(farm: WindFarm) -> list[Finding]:
    wired = {turbine_id for circuit in farm.circuits for turbine_id in circuit.turbines}
    unwired = [turbine.id for turbine in farm.turbines if turbine.id not in wired]
    return [warning("no_cable_loss", count=len(unwired), turbine=unwired[0])] if unwired else []


def check_cable_loss(plant: Plant, farm: WindFarm) -> list[Finding]:
    if not farm.circuits:
        return []
    ohm_km, limits = cables.mean_resistance_ohm_km(farm), plant.screening
    if ohm_km < limits.least_resistance_ohm_km:
        remedy, slight_pct = _with_usual_resistance(plant, farm), limits.slight_price_pct
        return [doubt("cable_loss_unusual.none", remedy=remedy, slight_under_pct=slight_pct, value=ohm_km)]
    share = _share_lost_at_rated_power(plant, farm)
    return [_blame(plant, farm, share)] if 100 * share > limits.most_cable_loss_pct else []


def _share_lost_at_rated_power(plant: Plant, farm: WindFarm) -> float:
    per_kw_squared = cables.loss_per_kw_squared(farm, plant.location)
    rated_kw = np.array([farm.type_of(turbine).rated_power_kw for turbine in farm.turbines])
    shares = rated_kw * [per_kw_squared.get(turbine.id, 0) for turbine in farm.turbines]
    return float(np.average(np.minimum(shares, 1), weights=rated_kw))


def _blame(plant: Plant, farm: WindFarm, share: float) -> Finding:
    """The loss goes as resistance × length / voltage²: the cause is the factor furthest from the usual."""
    voltage_kv, ohm_km = farm.collector_voltage_kv, cables.mean_resistance_ohm_km(farm)
    length_km = float(np.mean(list(cables.lengths_km(farm, plant.location).values())))
    by_voltage, by_resistance, by_length = (_USUAL_KV / voltage_kv) ** 2, ohm_km / _USUAL_OHM_KM, length_km / _USUAL_KM
    if by_voltage >= max(by_resistance, by_length):
        mended = with_wind(plant, collector_voltage_kv=_USUAL_KV)
        remedy = Remedy(msg("remedy.collector_voltage", value=_USUAL_KV), mended)
        return doubt("cable_loss_unusual.voltage", remedy=remedy, share=share, value=voltage_kv)
    if by_resistance >= by_length:
        remedy = _with_usual_resistance(plant, farm)
        return doubt("cable_loss_unusual.resistance", remedy=remedy, share=share, value=ohm_km)
    # The loss of shorter cables, without moving the plant.
    remedy = Remedy(msg("remedy.cable_length", value=_USUAL_KM), _with_resistance(plant, farm, ohm_km / by_length))
    return doubt("cable_loss_unusual.length", remedy=remedy, share=share, value=length_km)


def _with_usual_resistance(plant: Plant, farm: WindFarm) -> Remedy:
    return Remedy(msg("remedy.cable_resistance", value=_USUAL_OHM_KM), _with_resistance(plant, farm, _USUAL_OHM_KM))


def _with_resistance(plant: Plant, farm: WindFarm, ohm_km: float) -> Plant:
    circuits = [circuit.model_copy(update={"resistance_ohm_km": ohm_km}) for circuit in farm.circuits]
    return with_wind(plant, circuits=circuits)
