"""Parameters that are possible one by one, but are most likely slips. Checked before any series is read."""

import numpy as np

from enficc.base.collector import Collector
from enficc.base.errors import InputError
from enficc.base.evidence import Finding
from enficc.physics.geodesy import haversine_m
from enficc.plant.schema import Plant
from enficc.plant.solar import SolarFarm
from enficc.plant.wind import TurbineType, WindFarm
from enficc.rules.firm_energy import LEGAL_SECONDARY_FACTOR
from enficc.rules.ihf import LOWEST_DECLARABLE, ihf_of
from enficc.solar.diode import fit_diode
from enficc.solar.inverter import fit_inverter
from enficc.solar.model import peak_dc_kw

_COLOMBIA_LATITUDES, _COLOMBIA_LONGITUDES = (-4.5, 16.0), (-82.5, -66.5)
_FARTHEST_TURBINE_KM = 150
_POOREST_ROTOR, _BETZ_LIMIT = 0.3, 16 / 27


def check_plausibility(plant: Plant) -> list[Finding]:
    """What can only be a slip of units stops the run; what is merely odd is a warning."""
    evidence = Collector()
    if plant.synthetic:
        evidence.warn(
            "synthetic",
            "The plant file is marked synthetic: its data or equipment are made up, "
            "and the figure describes no real plant.",
        )
    ihf = ihf_of(plant)
    if ihf.literal is None and not LOWEST_DECLARABLE <= ihf.first_year <= 0.3:
        evidence.warn(
            "ihf_unusual",
            f"IHF is {100 * ihf.first_year:g} %; a new plant's is 10 %. It is a fraction in a plant file, and a "
            "percentage in an XM request. Under 5 % it must rest on the plant's own record.",
        )
    _against_cen(
        plant, "the connection limit (connection_limit_mw, or Ppi in W)", plant.connection_limit_mw, 1.5, evidence
    )
    place = plant.location
    if not (
        _COLOMBIA_LATITUDES[0] <= place.latitude_deg <= _COLOMBIA_LATITUDES[1]
        and _COLOMBIA_LONGITUDES[0] <= place.longitude_deg <= _COLOMBIA_LONGITUDES[1]
    ):
        evidence.warn(
            "outside_colombia",
            f"Latitude {place.latitude_deg:g}, longitude {place.longitude_deg:g} is not in Colombia, "
            "where longitude is negative.",
        )
    if plant.secondary_factor != LEGAL_SECONDARY_FACTOR and not plant.series.has_site_data:
        evidence.warn(
            "secondary_factor_changed",
            f"secondary_factor is {plant.secondary_factor:g}; {plant.article('13')} says {LEGAL_SECONDARY_FACTOR}.",
        )
    if plant.wind is not None:
        _check_wind(plant, plant.wind, evidence)
    if plant.solar is not None:
        _check_solar(plant, plant.solar, evidence)
    return evidence.findings


def _against_cen(plant: Plant, what: str, power_mw: float, usual_most: float, evidence: Collector) -> None:
    ratio = power_mw / plant.cen_mw
    problem = f"{what} is {power_mw:g} MW, far from the CEN of {plant.cen_mw:g} MW"
    if not 0.1 <= ratio <= 100:
        raise InputError(f"{problem}. Check the units of both.")
    if not 0.8 <= ratio <= usual_most:
        evidence.warn("far_from_cen", f"{problem[0].upper()}{problem[1:]}.")


def _check_wind(plant: Plant, farm: WindFarm, evidence: Collector) -> None:
    rated_mw = sum(farm.type_of(turbine).rated_power_kw for turbine in farm.turbines) / 1000
    _against_cen(plant, "the turbines' rated power", rated_mw, 1.5, evidence)
    for kind in farm.turbine_types:
        _check_curve(kind, evidence)
    everyone = [*farm.turbines, *farm.neighbours]
    latitudes, longitudes = np.array([(turbine.latitude_deg, turbine.longitude_deg) for turbine in everyone]).T
    away_km = haversine_m(plant.location.latitude_deg, plant.location.longitude_deg, latitudes, longitudes) / 1000
    if away_km.max() > _FARTHEST_TURBINE_KM:
        raise InputError(
            f"turbine {everyone[np.argmax(away_km)].id} is {away_km.max():,.0f} km from the plant's location. "
            "Check the signs and the order of its latitude and longitude."
        )
    apart_m = haversine_m(latitudes[:, None], longitudes[:, None], latitudes, longitudes) + np.diag(
        np.full(len(everyone), np.inf)
    )
    first, second = np.unravel_index(np.argmin(apart_m), apart_m.shape)
    if apart_m.min() < min(kind.rotor_diameter_m for kind in farm.turbine_types):
        evidence.warn(
            "turbines_too_close",
            f"Turbines {everyone[first].id} and {everyone[second].id} are {apart_m.min():.0f} m apart, "
            "less than a rotor's diameter.",
        )
    wired = {turbine_id for circuit in farm.circuits for turbine_id in circuit.turbines}
    if unwired := [turbine.id for turbine in farm.turbines if turbine.id not in wired]:
        evidence.warn(
            "no_cable_loss", f"{len(unwired)} turbines, such as {unwired[0]}, are in no circuit and have no cable loss."
        )


def _check_curve(kind: TurbineType, evidence: Collector) -> None:
    """A curve put into another turbine's description passes every test of a single key."""
    speed_m_s, power_kw = np.array([(point.speed_m_s, point.power_kw) for point in kind.curve if point.speed_m_s]).T
    peak_kw, at_rated_kw = power_kw.max(), np.interp(kind.rated_speed_m_s, speed_m_s, power_kw)
    in_wind_kw = kind.rated_density_kg_m3 * np.pi * kind.rotor_diameter_m**2 / 8 * speed_m_s**3 / 1000
    best_share = (power_kw / in_wind_kw).max()
    doubts = {
        "rated_power_kw": (abs(peak_kw / kind.rated_power_kw - 1) > 0.03, f"peaks at {peak_kw:,.0f} kW"),
        "rated_speed_m_s": (at_rated_kw < 0.95 * peak_kw, f"gives {at_rated_kw / peak_kw:.0%} of its peak there"),
        "rotor_diameter_m": (
            not _POOREST_ROTOR <= best_share <= _BETZ_LIMIT,
            f"takes at best {best_share:.0%} of the wind's power, where 40 to 50% is usual",
        ),
    }
    for key, (doubtful, found) in doubts.items():
        if doubtful:
            evidence.warn(
                "curve_mismatch",
                f"{kind.name}: {key} is {getattr(kind, key):g}, but the curve {found}. "
                "Check that both are the same turbine's.",
            )


def _check_solar(plant: Plant, farm: SolarFarm, evidence: Collector) -> None:
    ac_mw = sum(group.count * group.inverter.ac_power_w for group in farm.groups) / 1e6
    _against_cen(plant, "the inverters' power (ac_power_w, in W)", ac_mw, 1.5, evidence)
    _against_cen(plant, "the modules' peak power", peak_dc_kw(farm) / 1000, 2, evidence)
    for group in farm.groups:
        module, inverter = group.module, group.inverter
        fit_diode(module)
        fit_inverter(inverter)
        if module.alpha_sc_a_per_c > 0.0015 * module.i_sc_a:
            evidence.warn(
                "alpha_looks_like_percent",
                f"{module.name}: alpha of {module.alpha_sc_a_per_c:g} A/°C is "
                f"{module.alpha_sc_a_per_c / module.i_sc_a:.2%} of Isc per °C. It is used as given; if the "
                "datasheet's is in %/°C, convert it, and beta too.",
            )
        if module.rated_power_w and abs(module.v_mp_v * module.i_mp_a / module.rated_power_w - 1) > 0.03:
            evidence.warn(
                "module_power_mismatch", f"{module.name}: Vmp × Imp, which the model uses, is not its rated power."
            )
        if not inverter.curve_dc_w:
            evidence.note(
                "generic_inverter_curve", f"{inverter.name} has no test points, so it gets a generic curve of ours."
            )
        for subarray in group.subarrays:
            string_v = subarray.modules_per_string * module.v_mp_v
            if not 0.5 <= string_v / inverter.dc_voltage_v <= 1.6:
                evidence.warn(
                    "string_voltage_unusual",
                    f"Strings of {string_v:,.0f} V feed {inverter.name}, "
                    f"whose nominal voltage is {inverter.dc_voltage_v:,.0f} V.",
                )
            if subarray.mounting == "two_axis":
                evidence.warn(
                    "outside_xm", "XM's calculator has no two-axis trackers, so it cannot confirm this figure."
                )
