"""Losses in the collector circuits."""

from itertools import pairwise

import numpy as np

from enficc.physics.geodesy import haversine_m
from enficc.plant.schema import Location
from enficc.plant.wind import Turbine, WindFarm


def loss_per_kw_squared(farm: WindFarm, connection: Location) -> dict[str, float]:
    """By turbine id. Every circuit gets the mean resistance, as in XM's calculator."""
    if not farm.circuits:
        return {}
    by_id = {turbine.id: turbine for turbine in farm.turbines}
    ohm_km = float(np.mean([circuit.resistance_ohm_km for circuit in farm.circuits]))
    losses: dict[str, float] = {}
    for circuit in farm.circuits:
        route: list[Turbine | Location] = [*(by_id[turbine_id] for turbine_id in circuit.turbines), connection]
        legs_km = [_distance_km(start, end) for start, end in pairwise(route)]
        for turbine_id, length_km in zip(circuit.turbines, np.cumsum(legs_km[::-1])[::-1], strict=True):
            losses.setdefault(turbine_id, ohm_km * round(length_km, 4) / 1000 / farm.collector_voltage_kv**2)
    return losses


def _distance_km(start: Turbine | Location, end: Turbine | Location) -> float:
    level_m = haversine_m(start.latitude_deg, start.longitude_deg, end.latitude_deg, end.longitude_deg)
    return float(np.hypot(level_m, end.elevation_m - start.elevation_m)) / 1000
