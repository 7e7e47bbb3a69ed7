"""Losses in the collector circuits."""

import numpy as np

from enficc.physics.geodesy import haversine_m
from enficc.plant.schema import Location
from enficc.plant.wind import Turbine, WindFarm


def loss_per_kw_squared(farm: WindFarm, connection: Location) -> dict[str, float]:
    """Each turbine's ohmic loss in the collector, as XM's calculator takes it: (P / V)² Ω L / 1000 kW.

    P is the turbine's own power in kW, V the collector's kV, Ω the circuits' mean Ω/km and L the km to the connection.
    The current of other turbines on the same cable is not counted.

    Args:
        connection: The plant's own location.

    Returns:
        By turbine id, the factor in 1/kW that multiplies P². A turbine in no circuit is absent.
    """
    if not farm.circuits:
        return {}
    ohm_km = mean_resistance_ohm_km(farm)
    voltage_kv = farm.collector_voltage_kv
    return {turbine: ohm_km * km / 1000 / voltage_kv**2 for turbine, km in lengths_km(farm, connection).items()}


def mean_resistance_ohm_km(farm: WindFarm) -> float:
    """The plain mean of the circuits' resistances, which XM's calculator gives to every circuit."""
    return float(np.mean([circuit.resistance_ohm_km for circuit in farm.circuits]))


def lengths_km(farm: WindFarm, connection: Location) -> dict[str, float]:
    """The cable from each turbine, through those listed after it in its circuit, to the connection point.

    Args:
        connection: The plant's own location.

    Returns:
        By turbine id, km to 4 decimals, in straight legs that allow for elevation. A turbine in several circuits takes
        the first.
    """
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
