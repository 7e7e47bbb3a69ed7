"""Model xm for wind, an hour at a time and every pair of turbines, in the order of docs/wind-model.md."""

from itertools import pairwise

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq


def _haversine(lat_a, lon_a, lat_b, lon_b):
    lat_a, lon_a, lat_b, lon_b = map(np.radians, (lat_a, lon_a, lat_b, lon_b))
    return (
        2
        * 6_371_000
        * np.arcsin(
            np.sqrt(np.sin((lat_b - lat_a) / 2) ** 2 + np.cos(lat_a) * np.cos(lat_b) * np.sin((lon_b - lon_a) / 2) ** 2)
        )
    )


def plane_about(origin, turbines):
    """Metres east and north of the origin."""
    lat, lon = np.array([(turbine.latitude_deg, turbine.longitude_deg) for turbine in turbines]).T
    lat_0, lon_0 = origin.latitude_deg, origin.longitude_deg
    return np.sign(lon - lon_0) * _haversine(lat_0, lon_0, lat_0, lon), np.sign(lat - lat_0) * _haversine(
        lat_0, lon_0, lat, lon_0
    )


def density(temp_c, pressure_hpa):
    """Of moist air, in kg/m³."""
    kelvin = temp_c + 273.15
    vapour, saturation = 2.05e-5 * np.exp(0.0631846 * kelvin), 611.2 * np.exp(17.62 * temp_c / (temp_c + 243.5))
    return (100 * pressure_hpa / 287.058 - vapour**2 / saturation * (1 / 287.058 - 1 / 461.5)) / kelvin


def _splines(kind, mean_density):
    """Power and thrust against speed, each point moved to the speed at which the site's air gives it."""
    design = max(
        (point for point in kind.curve if point.speed_m_s), key=lambda point: point.power_kw / point.speed_m_s**3
    ).speed_m_s
    kept = []
    for point in kind.curve:
        speed, exponent = point.speed_m_s, 1 / 3
        if speed < design:
            exponent = 1 / 8
        elif design < speed <= kind.rated_speed_m_s:
            exponent = np.interp(speed, [design, kind.rated_speed_m_s], [1 / 8, 1 / 3])
        shifted = min(speed * (kind.rated_density_kg_m3 / round(float(mean_density), 2)) ** exponent, kind.cut_out_m_s)
        if not kept or shifted > kept[-1][0]:
            kept.append((shifted, point.power_kw, point.thrust_coefficient))
    speeds, power, thrust = zip(*kept, strict=True)
    return CubicSpline(speeds, power), CubicSpline(speeds, thrust)


def _large_farm(downwind, kind, mean_hub):
    """Offshore, the factor on the speed at so many metres behind the first-ranked turbine."""
    if downwind <= 0:
        return 1
    sea, rough, log = 0.0002, 0.03, np.log
    layer = brentq(lambda h: h * (log(h / rough) - 1) - 0.9 * downwind, rough, 1e6) + 2 / 3 * mean_hub
    tip, factor = kind.hub_height_m - kind.rotor_diameter_m / 2, 1
    if tip < 0.09 * layer:
        factor = log(layer / sea) * log(tip / rough) / (log(layer / rough) * log(tip / sea))
    elif tip <= 0.3 * layer:
        w = log(tip / (0.09 * layer)) / log(0.3 / 0.09)
        factor = (
            log(layer / sea) / log(layer / rough) * log(0.09 * layer / rough) * (1 - w) + log(0.3 * layer / sea) * w
        ) / log(tip / sea)
    return 1 - (1 - factor) * min(1, 0.5 ** ((downwind - 60 * kind.rotor_diameter_m) / (40 * kind.rotor_diameter_m)))


def _overlap(d, rotor, wake):
    """The m² that two circles of those radii share, d apart, as XM takes it: too many for a rotor mostly inside."""
    with np.errstate(all="ignore"):
        a = (rotor**2 - wake**2 + d**2) / (2 * d)
        b = wake**2 * np.arccos((d - np.abs(a)) / wake) - d * np.sqrt(rotor**2 - a**2)
        sector = rotor**2 * np.arccos(np.abs(a) / rotor)
        partial = np.nan_to_num(np.where(a > 0, sector, np.pi * rotor**2 - sector) + b)
    return np.select([d >= rotor + wake, d + rotor < wake], [0, np.pi * rotor**2], partial)


def _cable_km(plant, turbine):
    """Along its circuit, to the connection point."""
    by_id = {one.id: one for one in plant.wind.turbines}
    for circuit in plant.wind.circuits:
        if turbine.id in circuit.turbines:
            route = [by_id[name] for name in circuit.turbines[circuit.turbines.index(turbine.id) :]] + [plant.location]
            legs = [
                np.hypot(
                    _haversine(a.latitude_deg, a.longitude_deg, b.latitude_deg, b.longitude_deg),
                    a.elevation_m - b.elevation_m,
                )
                for a, b in pairwise(route)
            ]
            return round(sum(legs) / 1000, 4)
    return 0


def plain_energy_kwh(plant, weather, series_of):
    """The farm's kWh in each hour. ``series_of`` gives each turbine's row of the weather."""
    farm = plant.wind
    turbines = farm.declared_order
    kinds, rows = [farm.type_of(turbine) for turbine in turbines], [series_of[turbine.id] for turbine in turbines]
    x, y = plane_about(turbines[0], turbines)
    z, radius = np.array([t.elevation_m for t in turbines]), np.array([kind.rotor_diameter_m / 2 for kind in kinds])
    rho = density(weather.temp_c, weather.pressure_hpa)[rows]
    splines = [_splines(kind, own.mean()) for kind, own in zip(kinds, rho, strict=True)]
    # XM multiplies power and thrust by the rated density over the hour's.
    thinness = np.array([kind.rated_density_kg_m3 for kind in kinds])[:, None] / rho
    ohm = np.mean([c.resistance_ohm_km for c in farm.circuits] or [0]) * np.array(
        [_cable_km(plant, t) for t in turbines]
    )
    decay, mean_hub = 0.04 if farm.offshore else 0.075, np.mean([kind.hub_height_m for kind in kinds])
    energy = []
    for hour in range(rho.shape[1]):
        speed, phi = weather.speed_m_s[rows, hour], np.radians(weather.direction_deg[rows, hour])
        # XM ranks the positions along a line that is not the wind's. From here on, the nth ranked position takes the
        # speed, direction, thrust and radius of the nth declared turbine.
        ranked = np.argsort(-(x * np.cos(phi.mean()) + y * np.sin(phi.mean())), kind="stable")
        if farm.offshore:
            east, north = plane_about(turbines[ranked[0]], turbines)
            speed = speed * [
                _large_farm(*pair, mean_hub)
                for pair in zip(-(east * np.sin(phi) + north * np.cos(phi)), kinds, strict=True)
            ]
        thrust = np.array([curve(v) for (_, curve), v in zip(splines, speed, strict=True)]) * thinness[:, hour]
        if thrust.max() <= 1:  # Otherwise the hour has no wakes.
            dx, dy, dz = (axis[ranked][:, None] - axis[ranked] for axis in (x, y, z))  # [waked, waking]
            # Each wake's radius, so many metres downwind, and the share of a rotor that it covers.
            along = -(dx * np.sin(phi) + dy * np.cos(phi))
            wake = radius + decay * np.maximum(along, 0)
            share = _overlap(np.hypot(dx * np.cos(phi) - dy * np.sin(phi), dz), radius, wake) / (np.pi * radius**2)
            # Jensen's deficit in m/s, and Katic's sum over the turbines upwind.
            deficit = speed * (1 - np.sqrt(1 - thrust)) * (radius[ranked] / wake) ** 2
            speed = np.maximum(0, speed - np.sqrt(np.where(along > 0, share * deficit**2, 0).sum(axis=1)))
        # Each turbine's power, less its cable's and the grid's losses, and within its rating.
        total = 0
        for slot, turbine in enumerate(ranked):
            kind = kinds[turbine]
            running = kind.min_temp_c <= weather.temp_c[rows[turbine], hour] <= kind.max_temp_c
            power = splines[turbine][0](speed[slot]) * running * thinness[turbine, hour]
            power -= (power / farm.collector_voltage_kv) ** 2 * ohm[turbine] / 1000
            total += np.clip(power * (1 - sum(pct for _, pct in plant.losses) / 100), 0, kind.rated_power_kw)
        energy.append(min(total, plant.connection_limit_mw * 1000))
    return np.array(energy)
