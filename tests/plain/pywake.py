"""PyWake on our layouts: as it comes, and with the settings of model physical."""

import warnings

import numpy as np
from scipy.interpolate import PchipInterpolator

from tests.plain.wind import density, plane_about

with warnings.catch_warnings():
    warnings.simplefilter("ignore")
    from py_wake.deficit_models.noj import NOJDeficit
    from py_wake.deficit_models.utils import ct2a_mom1d
    from py_wake.literature.noj import Jensen_1983
    from py_wake.rotor_avg_models import AreaOverlapAvgModel
    from py_wake.site import UniformSite
    from py_wake.superposition_models import SquaredSum
    from py_wake.wind_farm_models import PropagateDownwind
    from py_wake.wind_turbines import WindTurbine, WindTurbines
    from py_wake.wind_turbines.power_ct_functions import PowerCtTabular


def _turbine_kw(model_for, farm, turbines, tables, speed, direction):
    kinds = [
        WindTurbine(kind.name, kind.rotor_diameter_m, kind.hub_height_m, PowerCtTabular(grid, power, "kW", thrust))
        for kind, (grid, power, thrust) in zip(farm.turbine_types, tables, strict=True)
    ]
    model = model_for(UniformSite(), WindTurbines.from_WindTurbine_lst(kinds))
    types = [farm.type_index(turbine) for turbine in turbines]
    heights = [farm.type_of(turbine).hub_height_m + turbine.elevation_m for turbine in turbines]
    result = model(*plane_about(turbines[0], turbines), h=heights, type=types, wd=direction, ws=speed, time=True)
    return result.Power.values / 1000


def jensen_1983_kwh(plant, speed, direction):
    """The stock model on the maker's curves and one series: wakes and nothing else."""
    farm = plant.wind
    tables = [
        np.array([(p.speed_m_s, p.power_kw, p.thrust_coefficient) for p in kind.curve]).T for kind in farm.turbine_types
    ]
    decay = 0.04 if farm.offshore else 0.075
    return _turbine_kw(
        lambda *both: Jensen_1983(*both, k=decay), farm, farm.declared_order, tables, speed, direction
    ).sum(axis=0)


class _KaticOverlap(AreaOverlapAvgModel):
    """Katic weights the squared deficit by the overlap; PyWake weights the deficit itself."""

    def overlapping_area_factor(self, *args, **kwargs):
        return np.sqrt(np.maximum(super().overlapping_area_factor(*args, **kwargs), 0))


def _at_density(kind, mean_density):
    """Svenningsen's correction, on a grid fine enough to stand for monotone interpolation."""
    speed, power, thrust = np.array([(p.speed_m_s, p.power_kw, p.thrust_coefficient) for p in kind.curve]).T
    design = speed[np.argmax(power / np.maximum(speed, 0.01) ** 3)]
    grid = np.arange(0, 45, 0.005)
    columns = [grid]
    for values, exponents in ((power, (1 / 3, 2 / 3)), (np.minimum(thrust, 0.999), (1 / 8, 1 / 3))):
        shifted = speed * (kind.rated_density_kg_m3 / mean_density) ** np.interp(
            speed, [design, kind.rated_speed_m_s], exponents
        )
        curve = PchipInterpolator(shifted, values)(np.clip(grid, shifted[0], shifted[-1]))
        columns.append(curve * ((grid >= kind.cut_in_m_s) & (grid <= kind.cut_out_m_s)))
    return columns


def matched_kwh(plant, weather):
    """The farm's own turbines after wakes, its neighbours' included, and before any electrical loss."""
    farm = plant.wind
    tables = [_at_density(kind, density(weather.temp_c, weather.pressure_hpa).mean()) for kind in farm.turbine_types]
    decay = 0.05 if farm.offshore else 0.075
    if farm.roughness_length_m:
        decay = 0.5 / np.log(farm.turbine_types[0].hub_height_m / farm.roughness_length_m)
    wakes = NOJDeficit(ct2a=ct2a_mom1d, k=decay, rotorAvgModel=_KaticOverlap())
    wakes.WS_key = "WS_eff_ilk"
    each = _turbine_kw(
        lambda *both: PropagateDownwind(*both, wakes, superpositionModel=SquaredSum()),
        farm,
        [*farm.declared_order, *farm.neighbours],
        tables,
        weather.speed_m_s[0],
        weather.direction_deg[0],
    )
    return each[: len(farm.turbines)].sum(axis=0)
