"""The wind chain. Model ``xm`` is this chain with every switch off."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PPoly

from enficc.base.channels import Floats, Ints
from enficc.base.evidence import Finding, findings_in, note
from enficc.physics.energy_chain import Production, Step
from enficc.physics.geodesy import haversine_m, plane_coordinates_m
from enficc.physics.reuse import reused
from enficc.plant.schema import Plant
from enficc.plant.wind import Turbine, TurbineType, WindFarm
from enficc.wind import cables, farm_arrays, large_farm, wakes
from enficc.wind.curves import HIGHEST_THRUST, Curves, air_density_kg_m3, curves_at, points_of
from enficc.wind.hour_order import hour_order
from enficc.wind.spline import spline_faults

_DECAY_ONSHORE = 0.075
_DECAY_OFFSHORE_XM = 0.04
# The customary partner of 0.075 where Jensen's wakes stand alone, as in windfarmGA's notes to its release 2.2.3.
_DECAY_OFFSHORE = 0.05


@dataclass(frozen=True)
class HubWeather:
    """[series, hour], at hub height."""

    speed_m_s: Floats
    direction_deg: Floats
    temp_c: Floats
    pressure_hpa: Floats


@dataclass(frozen=True)
class _Fleet:
    """The turbines that cast wakes: the farm's own in their declared order, then its neighbours'."""

    turbines: list[Turbine]
    owned: int
    series: Ints
    group: Ints


@dataclass(frozen=True)
class _Group:
    """A type on a series. They share curves, which are shifted by that series' density."""

    kind: TurbineType
    series: int
    owned: int
    speed_m_s: Floats
    mean_density_kg_m3: float
    curves: Curves
    density_ratio: Floats
    """By hour, the factor on the curves' power and thrust."""
    power_factor: Floats
    """The same, but 0 outside the temperature limits."""


def wind_production(
    plant: Plant,
    ihf: float,
    weather: HubWeather,
    series_of: Mapping[str, int],
    switches: Collection[str] = (),
) -> Production:
    """A wind farm's hourly energy (CREG 101 006 art. 5).

        1  Air density                                           curves.air_density_kg_m3
        2  Power and thrust curves at the mean density           curves.curves_at
        3  Offshore, the large-farm effect                       large_farm.speed_factor
        4  Jensen's wakes, summed as Katic does                  wakes.farm_power_kw
        5  Power at the waked speed, × rated / hourly density;   wakes._make_power
           0 outside the temperature limits
        6  Cable losses                                          cables.loss_per_kw_squared
        7  × (1 − the sum of the grid's three losses);           wakes._send_power
           each turbine's rating
        8  The connection limit                                  here

    Steps 4 to 7 are compiled for speed. ``tests/plain/wind.py`` has the same model in plain NumPy: read that first.

    Args:
        ihf: As a fraction. Only the switch ``ihf`` applies it here, as article 5.6 asks: in XM's calculator it enters
            the cap alone.
        weather: With no value missing.
        series_of: By turbine id, its row of the weather.
        switches: The departures of XM's calculator to put right, by their names in ``WindSwitches``. ``xm`` has none.

    Returns:
        The kWh delivered in each hour, which is its mean kW; the same by series; and what is left after each loss.
    """
    farm = plant.wind
    assert farm is not None
    key = (plant.model_dump_json(include={"wind", "location", "losses", "screening"}), *series_of.items(), *switches)
    before, delivered_kw, found = reused(key, lambda: _up_to_the_connection(plant, farm, weather, series_of, switches))
    total_kw = before["rated_power"]
    final_kw = np.minimum(total_kw, plant.connection_limit_mw * 1000)
    chain = before | {"connection_limit": final_kw}
    if "ihf" in switches:
        final_kw = final_kw * (1 - ihf)
        chain["forced_outages"] = final_kw
    shares_kw = np.divide(delivered_kw, total_kw, out=np.zeros_like(delivered_kw), where=total_kw > 0) * final_kw
    return Production(final_kw, list(shares_kw), {step: Step(kw) for step, kw in chain.items()}, findings_in(found))


def _up_to_the_connection(
    plant: Plant, farm: WindFarm, weather: HubWeather, series_of: Mapping[str, int], switches: Collection[str]
) -> tuple[dict[str, Floats], Floats, list[Finding]]:
    """The chain so far, and what each series' turbines deliver."""
    fleet = _fleet(farm, series_of, switches)
    groups = _groups(farm, fleet, weather, switches)
    chain, found = _without_wakes(groups)
    if "curves" not in switches:
        found = _spline_faults(plant, groups) + found
    steps_kw, delivered_kw, unwaked, _ = _with_wakes(plant, farm, fleet, groups, weather, switches)
    if unwaked.any():
        found.append(note("hours_without_wakes", count=unwaked.sum()))
    chain |= dict(zip(("wakes", "cables", "grid_losses"), steps_kw, strict=True))
    chain["rated_power"] = delivered_kw.sum(axis=0)
    return chain, delivered_kw, found


def energy_by_turbine(
    plant: Plant, weather: HubWeather, series_of: Mapping[str, int], switches: Collection[str] = ()
) -> dict[str, tuple[float, float]]:
    """Each turbine's energy without and with wakes, which gives its wake loss.

    Args:
        weather, series_of, switches: As for ``wind_production``.

    Returns:
        By id, the kWh of all the hours in the free wind and in the waked wind, both before electrical losses.
    """
    farm = plant.wind
    assert farm is not None
    fleet = _fleet(farm, series_of, switches)
    groups = _groups(farm, fleet, weather, switches)
    free_kwh = [np.sum(np.maximum(group.curves.power_kw(group.speed_m_s), 0) * group.power_factor) for group in groups]
    waked_kwh = _with_wakes(plant, farm, fleet, groups, weather, switches).made_kwh
    return {
        turbine.id: (float(free_kwh[fleet.group[place]]), float(waked_kwh[place]))
        for place, turbine in enumerate(fleet.turbines[: fleet.owned])
    }


def _fleet(farm: WindFarm, series_of: Mapping[str, int], switches: Collection[str]) -> _Fleet:
    own = farm.declared_order
    neighbours = farm.neighbours if "neighbours" in switches else []
    series = [series_of[turbine.id] for turbine in own]
    series += [series[_nearest(neighbour, own)] for neighbour in neighbours]
    everyone = [*own, *neighbours]
    type_and_series = [(farm.type_index(turbine), row) for turbine, row in zip(everyone, series, strict=True)]
    _, group = np.unique(type_and_series, axis=0, return_inverse=True)
    return _Fleet(everyone, len(own), np.array(series), group)


def _groups(farm: WindFarm, fleet: _Fleet, weather: HubWeather, switches: Collection[str]) -> list[_Group]:
    density = air_density_kg_m3(weather.temp_c, weather.pressure_hpa)
    groups = []
    for group, first in zip(*np.unique(fleet.group, return_index=True), strict=True):
        kind = farm.type_of(fleet.turbines[first])
        row = fleet.series[first]
        mean_density = float(density[row].mean())
        curves = curves_at(kind, mean_density, switches)
        # XM's calculator multiplies power and thrust by this too, so that thinner air gives more of both.
        density_ratio = kind.rated_density_kg_m3 / density[row]
        if "density" in switches:
            density_ratio = np.ones_like(density_ratio)
        running = (weather.temp_c[row] >= kind.min_temp_c) & (weather.temp_c[row] <= kind.max_temp_c)
        owned = int(np.sum(fleet.group[: fleet.owned] == group))
        groups.append(
            _Group(
                kind,
                row,
                owned,
                weather.speed_m_s[row],
                mean_density,
                curves,
                density_ratio=density_ratio,
                power_factor=density_ratio * running,
            )
        )
    return groups


def _spline_faults(plant: Plant, groups: list[_Group]) -> list[Finding]:
    """Each fault of a type once, on however many series it runs."""
    found: dict[tuple[str, str], Finding] = {}
    for group in groups:
        for fault in spline_faults(group.kind, group.mean_density_kg_m3, plant.screening):
            found.setdefault((group.kind.name, fault.code), fault)
    return list(found.values())


def _without_wakes(groups: list[_Group]) -> tuple[dict[str, Floats], list[Finding]]:
    """The chain's first steps, in which every turbine has the free wind."""
    hours = len(groups[0].speed_m_s)
    chain = {step: np.zeros(hours) for step in ("resource", "air_density", "temperature_limits")}
    found = []
    for group in groups:
        kind = group.kind
        speed = group.speed_m_s
        point_m_s, point_kw, _ = points_of(kind)
        chain["resource"] += group.owned * np.interp(speed, point_m_s, point_kw, left=0) * (speed <= kind.cut_out_m_s)
        free_kw = group.owned * np.maximum(group.curves.power_kw(speed), 0)
        chain["air_density"] += free_kw * group.density_ratio
        chain["temperature_limits"] += free_kw * group.power_factor
        hours_past_cut_out = np.sum((speed > kind.cut_out_m_s) & (free_kw > 0))
        if hours_past_cut_out:
            found.append(note("power_past_cut_out", name=kind.name, count=hours_past_cut_out))
    return chain, found


def _with_wakes(
    plant: Plant, farm: WindFarm, fleet: _Fleet, groups: list[_Group], weather: HubWeather, switches: Collection[str]
) -> farm_arrays.Output:
    turbines = _turbines(plant, farm, fleet, switches)
    method = _method(plant, farm, len(groups), turbines, switches)
    sharing = np.bincount(fleet.series, minlength=len(weather.direction_deg))
    return wakes.farm_power_kw(
        hour_order(weather.direction_deg, sharing, method.xm_ranking),
        farm_arrays.GroupWeather(
            np.require(weather.speed_m_s, float, ("C", "W")),
            np.require(weather.direction_deg, float, ("C", "W")),
            np.array([group.density_ratio for group in groups]),
            np.array([group.power_factor for group in groups]),
        ),
        turbines,
        _wake_shapes(farm, fleet, groups, np.hypot(turbines.east_m, turbines.north_m).max(), switches),
        _pieces([group.curves.power_kw for group in groups]),
        _pieces([group.curves.thrust for group in groups]),
        method,
    )


def _method(
    plant: Plant, farm: WindFarm, group_count: int, turbines: farm_arrays.Turbines, switches: Collection[str]
) -> farm_arrays.WakeOptions:
    losses = plant.losses
    xm_ranking = "slots" not in switches
    slowed = _has_large_farm_effect(farm, switches)
    even_wind = not slowed and bool(np.all(turbines.speed_ups == 1))
    return farm_arrays.WakeOptions(
        xm_ranking=xm_ranking,
        ranks_matter=slowed or "cascade" in switches or (xm_ranking and (group_count > 1 or not even_wind)),
        even_wind=even_wind,
        true_overlap="overlap" in switches,
        cascade="cascade" in switches,
        highest_thrust=HIGHEST_THRUST if "curves" in switches else np.inf,
        grid_factor=1 - (losses.transmission_pct + losses.transformer_pct + losses.interconnection_pct) / 100,
    )


def _has_large_farm_effect(farm: WindFarm, switches: Collection[str]) -> bool:
    return farm.offshore and "large_farm" not in switches


def _decay(farm: WindFarm, hub_m: Floats, switches: Collection[str]) -> Floats:
    """Jensen's k, the growth of a wake's radius per metre downwind, for each hub height."""
    if "roughness" in switches and farm.roughness_length_m is not None:
        return 0.5 / np.log(hub_m / farm.roughness_length_m)
    if not farm.offshore:
        return np.full(len(hub_m), _DECAY_ONSHORE)
    if _has_large_farm_effect(farm, switches):
        return np.full(len(hub_m), _DECAY_OFFSHORE_XM)
    return np.full(len(hub_m), _DECAY_OFFSHORE)


def _nearest(turbine: Turbine, others: list[Turbine]) -> int:
    latitudes = [other.latitude_deg for other in others]
    longitudes = [other.longitude_deg for other in others]
    return int(np.argmin(haversine_m(turbine.latitude_deg, turbine.longitude_deg, latitudes, longitudes)))


def _turbines(plant: Plant, farm: WindFarm, fleet: _Fleet, switches: Collection[str]) -> farm_arrays.Turbines:
    everyone = fleet.turbines
    kinds = [farm.type_of(turbine) for turbine in everyone]
    owned = np.arange(len(everyone)) < fleet.owned
    east_m, north_m = plane_coordinates_m(*np.array([(t.latitude_deg, t.longitude_deg) for t in everyone]).T)
    hub_m = np.array([kind.hub_height_m for kind in kinds])
    level_m = np.array([turbine.elevation_m for turbine in everyone])
    if "overlap" in switches:  # XM's calculator compares the ground's elevations, whatever the hub heights.
        level_m = level_m + hub_m
    speed_ups = [turbine.speed_ups if "terrain" in switches else [] for turbine in everyone]
    level_ground = [1.0] * max(1, *map(len, speed_ups))
    cable_loss = cables.loss_per_kw_squared(farm, plant.location)
    return farm_arrays.Turbines(
        group=fleet.group.astype(np.uint32),
        east_m=np.ascontiguousarray(east_m),
        north_m=np.ascontiguousarray(north_m),
        level_m=level_m,
        speed_ups=np.array([factors or level_ground for factors in speed_ups]),
        rated_kw=np.array([kind.rated_power_kw for kind in kinds]) * owned,
        cable_loss=np.array([cable_loss.get(turbine.id, 0.0) for turbine in everyone]) * owned,
    )


def _wake_shapes(
    farm: WindFarm, fleet: _Fleet, groups: list[_Group], span_m: float, switches: Collection[str]
) -> farm_arrays.Groups:
    hub_m = np.array([group.kind.hub_height_m for group in groups])
    decay = _decay(farm, hub_m, switches)
    radius_m = np.array([group.kind.rotor_diameter_m / 2 for group in groups])
    # The large-farm effect is tabulated by the metre, and its table is empty where there is none.
    downwind_m = np.arange(span_m + 2) if _has_large_farm_effect(farm, switches) else np.empty(0)
    mean_hub_m = hub_m[fleet.group].mean()
    return farm_arrays.Groups(
        series=np.array([group.series for group in groups], dtype=np.uint32),
        radius_m=radius_m,
        decay=decay,
        large_farm=np.array([large_farm.speed_factor(downwind_m, group.kind, mean_hub_m) for group in groups]),
        widest=(radius_m.max(), decay.max()),
        narrowest=(np.ptp(radius_m) if "overlap" in switches else 0.0, decay.min()),
    )


def _pieces(curves: list[PPoly]) -> farm_arrays.Pieces:
    """The curves laid out for the kernel; the first and last piece of each run on without end."""
    speeds = (
        np.arange(np.ceil(max(curve.x[-1] for curve in curves)) * farm_arrays.LOOKUP_STEPS_PER_M_S)
        / farm_arrays.LOOKUP_STEPS_PER_M_S
    )
    first_piece = []
    rows = []
    offset = 0
    for curve in curves:
        first_piece.append(offset + np.searchsorted(curve.x[1:-1], speeds, side="right"))
        rows.append(np.column_stack([curve.x[:-1], np.append(curve.x[1:-1], np.inf), curve.c.T]))
        offset += len(rows[-1])
    return farm_arrays.Pieces(np.array(first_piece, dtype=np.uint32), np.ascontiguousarray(np.concatenate(rows)))
