"""Losses in the collector circuits."""

import numpy as np

from enficc.physics.geodesy import haversine_m
from enficc.plant.schema import Location
from enficc.plant.wind import Turbine, WindFarm


def loss_per_kw_squared(farm: WindFarm, connection: Location) -> dict[str, float]:
    """By turbine id."""
    if not farm.circuits:
        return {}
    ohm_km, voltage_kv = mean_resistance_ohm_km(farm), farm.collector_voltage_kv
    return {turbine: ohm_km * km / 1000 / voltage_kv**2 for turbine, km in lengths_km(farm, connection).items()}


def mean_resistance_ohm_km(farm: WindFarm) -> float:
    """Every circuit gets it, as in XM's calculator."""
    return float(np.mean([circuit.resistance_ohm_km for circuit in farm.circuits]))


def lengths_km(farm: WindFarm, connection: Location) -> dict[str, float]:
    """From each turbine to the connection point, along the first circuit that lists it."""
    by_id = {turbine.id: turbine for turbine in farm.turbines}
    lengths: dict[str, float] = {}
    for circuit in farm.circuits:
        route: list[Turbine | Location] = [*(by_id[turbine_id] for turbine_id in circuit.turbines), connection]
        latitude, longitude, elevation = np.array([(p.latitude_deg, p.longitude_deg, p.elevation_m) for p in route]).T
        level_m = haversine_m(latitude[:-1], longitude[:-1], latitude[1:], longitude[1:])
        legs_km = np.hypot(level_m, np.diff(elevation)) / 1000
        for turbine_id, length_km in zip(circuit.turbines, np.cumsum(legs_km[::-1])[::-1].round(4), strict=True):
            lengths.setdefault(turbine_id, length_km)
    return lengths
