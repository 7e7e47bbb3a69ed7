"""Parameters that are possible one by one, but are most likely slips. Checked before any series is read."""

from enficc.base.evidence import Finding, findings_in, warning
from enficc.base.words import msg
from enficc.plant.schema import Plant
from enficc.plant.solar import SolarFarm
from enficc.plant.wind import WindFarm
from enficc.rules.firm_energy import LEGAL_SECONDARY_FACTOR
from enficc.rules.ihf import LOWEST_DECLARABLE, ihf_of
from enficc.screening.doubt import Remedy, doubt
from enficc.screening.plant import (
    collector_cables,
    datasheets,
    hub_height,
    loss_fractions,
    mounting,
    plant_clock,
    plant_place,
    plant_size,
    solar_values,
    string_current,
    string_voltage,
    thrust,
    turbine_count,
    turbine_curve,
    turbine_ground,
    turbine_places,
)
from enficc.series.law import Method, law_of

_NEW_PLANT_IHF = 0.1
_HIGHEST_USUAL_IHF = 0.3


def check_plausibility(plant: Plant, method: Method = "creg-2023") -> list[Finding]:
    """Look for slips in a plant's parameters. Every threshold is ours, but for article 13's 0.6 and article 20's 0.05.

    Args:
        method: Decides which article a changed ``secondary_factor`` is set against.

    Returns:
        A finding for each value that is merely odd, with a remedy to price where there is one.

    Raises:
        InputError: A value can only be a slip of units.
    """
    found = [warning("synthetic")] if plant.synthetic else []
    found += _check_ihf(plant)
    found += plant_size.check_connection_limit(plant)
    found += plant_place.check_in_colombia(plant.location)
    found += plant_clock.check_plant_clock(plant)
    found += _check_secondary_factor(plant, method)
    found += _check_losses(plant)
    if plant.wind is not None:
        found += _check_wind(plant, plant.wind)
    if plant.solar is not None:
        found += _check_solar(plant, plant.solar)
    return findings_in(found)


def _check_losses(plant: Plant) -> list[Finding]:
    """Losses typed as fractions would look left out too."""
    as_fractions = loss_fractions.check_losses(plant)
    if as_fractions or plant.solar is None:
        return as_fractions
    return solar_values.check_array_losses(plant, plant.solar)


def _check_ihf(plant: Plant) -> list[Finding]:
    ihf = ihf_of(plant)
    if ihf.literal is not None or LOWEST_DECLARABLE <= ihf.first_year <= _HIGHEST_USUAL_IHF:
        return []
    return [doubt("ihf_unusual", remedy=_set_to(plant, "ihf", _NEW_PLANT_IHF), value=100 * ihf.first_year)]


def _check_secondary_factor(plant: Plant, method: Method) -> list[Finding]:
    if plant.secondary_factor == LEGAL_SECONDARY_FACTOR or plant.series.has_site_data:
        return []
    factor = plant.secondary_factor
    rule = law_of(plant, method).secondary_only
    legal = LEGAL_SECONDARY_FACTOR
    remedy = _set_to(plant, "secondary_factor", legal)
    return [doubt("secondary_factor_changed", remedy=remedy, value=factor, rule=rule, threshold=legal)]


def _set_to(plant: Plant, key: str, value: float) -> Remedy:
    return Remedy(msg("remedy.set_to", setting=key, value=value), plant.model_copy(update={key: value}))


def _check_wind(plant: Plant, farm: WindFarm) -> list[Finding]:
    found = plant_size.check_turbines_power(plant, farm)
    found += turbine_count.check_count(plant, farm)
    found += hub_height.check_stated_values(plant, farm)
    for kind in farm.turbine_types:
        found += hub_height.check_hub_height(plant, kind)
        found += turbine_curve.check_curve_fits_turbine(kind) or turbine_curve.check_curve_is_attainable(plant, kind)
        found += thrust.check_thrust(plant, farm, kind)
    of_places = turbine_places.check_turbine_places(plant, farm)
    of_cables = collector_cables.check_cable_loss(plant, farm)
    if any(finding.key == "cable_loss_unusual.length" for finding in of_cables):  # It tells of the same distance.
        of_places = [finding for finding in of_places if finding.key != "farm_far_away"]
    found += of_places
    found += turbine_ground.check_ground(plant, farm)
    found += collector_cables.check_all_wired(farm)
    found += of_cables
    return found


def _check_solar(plant: Plant, farm: SolarFarm) -> list[Finding]:
    found = plant_size.check_solar_power(plant, farm)
    for group in farm.groups:
        found += datasheets.check_module(plant, group.module)
        found += solar_values.check_noct(plant, group.module)
        found += solar_values.check_gamma(plant, group.module)
        found += datasheets.check_inverter(group.inverter)
        found += string_voltage.check_working_voltage(group)
        found += mounting.check_known_to_xm(group)
    found += string_voltage.check_open_circuit_voltage(plant, farm)
    found += string_current.check_input_current(plant, farm)
    found += mounting.check_facing(plant, farm)
    found += solar_values.check_albedo(plant, farm)
    return found
