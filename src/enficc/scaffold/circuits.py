"""Collector circuits for a layout that has none yet."""

import math
from collections.abc import Sequence

import numpy as np

from enficc.physics.geodesy import haversine_m
from enficc.plant.layout.projection import Place

# What a buried 400 mm² aluminium cable carries, and its resistance when warm.
CIRCUIT_A, RESISTANCE_OHM_KM = 420, 0.1


def circuit_capacity_kw(voltage_kv: float) -> float:
    return math.sqrt(3) * voltage_kv * CIRCUIT_A


def propose_circuits(places: Sequence[Place], connection: Place, most_turbines: int) -> list[list[int]]:
    """As few as will do, evenly filled. Each starts at the farthest turbine left, and goes on to the nearest."""
    latitudes, longitudes = np.array(places).T
    away_m = haversine_m(*connection, latitudes, longitudes)
    left = np.ones(len(places), dtype=bool)
    circuits = []
    for share in np.array_split(np.arange(len(places)), math.ceil(len(places) / most_turbines)):
        circuit = [int(np.argmax(np.where(left, away_m, -1)))]
        left[circuit[0]] = False
        while len(circuit) < len(share):
            apart_m = haversine_m(*places[circuit[-1]], latitudes, longitudes)
            circuit.append(int(np.argmin(np.where(left, apart_m, np.inf))))
            left[circuit[-1]] = False
        circuits.append(circuit)
    return circuits
