"""The solar chain. Model ``xm`` is this chain with every switch off."""

from collections.abc import Collection, Hashable
from functools import cached_property

import numpy as np

from enficc.base.channels import HOUR_S, Floats, Ints
from enficc.physics import sun
from enficc.physics.atmosphere import standard_pressure_hpa
from enficc.physics.energy_chain import Production, Step
from enficc.physics.reuse import reused
from enficc.plant.schema import Plant
from enficc.plant.solar import XM_GROUND_COVER_RATIO, InverterGroup, Module, SolarFarm, Subarray
from enficc.solar import diode, inverter, sky
from enficc.solar.bifacial import bifacial_poa
from enficc.solar.diode_fit import fit_diode
from enficc.solar.orientation import plane_of

_COS_87_DEG = np.cos(np.radians(87))


class _Daylight:
    """The hours that produce, and the light in them."""

    def __init__(self, site: sun.Site, start_s: Ints, ghi_w_m2: Floats, switches: Collection[str]) -> None:
        mid_hour = "sun_at_mid_hour" in switches
        clock_hour = start_s // HOUR_S % 24
        if mid_hour:
            lit = np.flatnonzero(ghi_w_m2 > 0)
            direction = sun.true_direction(start_s[lit] + HOUR_S // 2, site)
        else:  # XM's calculator takes the hours stamped 6 to 18, and the sun at the stamp.
            lit = np.flatnonzero((ghi_w_m2 > 0) & (clock_hour >= 6) & (clock_hour <= 18))
            direction = sun.true_direction(start_s[lit], site)
        high = direction.up >= _COS_87_DEG
        self.hours = lit[high]
        self.ghi_w_m2 = ghi_w_m2[self.hours]
        self._sun = sun.Direction(direction.east[high], direction.north[high], direction.up[high])
        self._distance = sun.distance_factor(start_s[self.hours])
        self._air_mass = sky.air_mass_kasten_1966(self._sun.up)
        self._dni = sky.disc_dni_w_m2(self.ghi_w_m2, self._sun.up, self._air_mass, self._distance)
        self._dhi = self.ghi_w_m2 - self._dni * self._sun.up
        self._site = site
        self._reflects = "incidence_angle" in switches

    @cached_property
    def _true_sky(self) -> sky.PerezSky:
        return sky.perez_sky(self._sun, self._dni, self._dhi, self._air_mass, self._distance)

    @cached_property
    def _apparent_sky(self) -> sky.PerezSky:
        apparent = sun.refracted(self._sun, standard_pressure_hpa(self._site.elevation_m))
        return sky.perez_sky(
            apparent, self._dni, self._dhi, sky.air_mass_kasten_young_1989(apparent.up), self._distance
        )

    def irradiance_w_m2(
        self, module: Module, subarray: Subarray, albedo: float, ground_cover_ratio: float
    ) -> tuple[Floats, Floats, Floats]:
        """POA irradiance: on the front; with bifaciality × the back's added; and less the incidence angle loss."""
        plane = plane_of(subarray, self._sun, ground_cover_ratio)
        if module.bifaciality is None:
            incident = sky.monofacial_poa(self._true_sky, plane, self.ghi_w_m2, albedo)
        else:
            assert module.row_width_m is not None and module.row_height_m is not None
            incident = bifacial_poa(
                self._apparent_sky,
                plane,
                width_m=module.row_width_m,
                height_m=module.row_height_m,
                ground_cover_ratio=ground_cover_ratio,
                albedo=albedo,
            )
        both = incident.front + (module.bifaciality or 0) * incident.back
        net = both - sky.reflection_loss_w_m2(incident) if self._reflects else both
        # fmax also turns an undefined irradiance into 0.
        return np.fmax(incident.front, 0), np.fmax(both, 0), np.fmax(net, 0)


class _Modules:
    """One module's output by module and geometry, which subarrays and groups often share."""

    def __init__(self, daylight: _Daylight, farm: SolarFarm, temp_air_c: Floats, switches: Collection[str]) -> None:
        self._daylight = daylight
        self._temp_air_c = temp_air_c
        own_cover = farm.ground_cover_ratio if "ground_cover" in switches else None
        self._ground = farm.albedo, own_cover or XM_GROUND_COVER_RATIO
        de_soto = "band_gap" in switches
        self._slope_per_k = diode.DE_SOTO_BAND_GAP_SLOPE_PER_K if de_soto else diode.XM_BAND_GAP_SLOPE_PER_K
        self._known: dict[Hashable, tuple[Floats, dict[str, Floats]]] = {}

    def output(self, module: Module, subarray: Subarray) -> tuple[Floats, dict[str, Floats]]:
        """Volts, and watts after each step."""
        plane = (subarray.mounting, subarray.tilt_deg, subarray.azimuth_deg, subarray.max_rotation_deg)
        key = (module, plane)
        if key not in self._known:
            light = (self._daylight, self._ground, plane, module.bifaciality, module.row_width_m, module.row_height_m)
            front, both, net = reused(light, lambda: self._daylight.irradiance_w_m2(module, subarray, *self._ground))
            volts, watts = reused((light, module), lambda: self._best_point(module, net))
            per_w_m2 = module.v_mp_v * module.i_mp_a / 1000
            steps = {"orientation": front * per_w_m2, "rear_side": both * per_w_m2, "reflection": net * per_w_m2}
            self._known[key] = volts, steps | {"cell_temperature": watts}
        return self._known[key]

    def _best_point(self, module: Module, net_w_m2: Floats) -> tuple[Floats, Floats]:
        cell_c = diode.cell_temperature_c(self._temp_air_c, net_w_m2, module.noct_c)
        return diode.maximum_power_point(fit_diode(module), net_w_m2, cell_c, self._slope_per_k)


def subarray_peak_kw(group: InverterGroup, subarray: Subarray) -> float:
    """A subarray's DC rating at standard test conditions (kWp), on all of the group's inverters.

    Args:
        group: Gives the number of inverters, and the module, whose rating is taken as Vmp × Imp.
    """
    module = group.module
    return group.count * module.v_mp_v * module.i_mp_a * subarray.modules_per_string * subarray.strings / 1000


def peak_dc_kw(farm: SolarFarm) -> float:
    """The plant's DC rating at standard test conditions (kWp)."""
    return sum(subarray_peak_kw(group, subarray) for group in farm.groups for subarray in group.subarrays)


def solar_production(
    plant: Plant, ihf: float, start_s: Ints, ghi_w_m2: Floats, temp_air_c: Floats, switches: Collection[str] = ()
) -> Production:
    """A solar plant's hourly energy (CREG 101 007 art. 5).

        1  Hours with GHI over 0 and a zenith of at most 87°     _Daylight
        2  GHI into DNI and DHI, by DISC                         sky.disc_dni_w_m2
        3  Fixed, one-axis or two-axis orientation               orientation.plane_of
        4  POA irradiance, by Perez or by view factors           sky.monofacial_poa, bifacial.bifacial_poa
        5  Cell temperature, by NOCT                             diode.cell_temperature_c
        6  The CEC single-diode model                            diode.maximum_power_point
        7  Soiling, DC losses and degradation, multiplied        _one_inverter_w
        8  The Sandia inverter, clipped at its rating            inverter.unclipped_ac_w
        9  Rounding to 0.01 kWh; × (1 − loss) for each of the grid's three; × (1 − IHF); the connection limit

    Args:
        ihf: As a fraction.
        start_s: The start of each hour, in seconds since 1970 on the plant's clock.
        ghi_w_m2, temp_air_c: Hourly means, with none missing.
        switches: The departures of XM's calculator to put right: ``sun_at_mid_hour``, ``band_gap``, ``incidence_angle``
            and ``ground_cover``. Model ``xm`` has none.

    Returns:
        The kWh delivered in each hour, and what is left after each loss.
    """
    farm = plant.solar
    assert farm is not None
    daylight = reused((plant.site, *switches), lambda: _Daylight(plant.site, start_s, ghi_w_m2, switches))
    modules = _Modules(daylight, farm, temp_air_c[daylight.hours], switches)
    peak_kw = peak_dc_kw(farm)
    steps = {"low_sun": daylight.ghi_w_m2 * (peak_kw / 1000)}
    for group in farm.groups:
        for step, energy in _one_inverter_w(farm, group, modules).items():
            energy *= group.count / 1000  # In place: fresh arrays cost more here than the arithmetic.
            steps[step] = steps[step] + energy if step in steps else energy
    losses = plant.losses
    grid = np.prod(
        [1 - pct / 100 for pct in (losses.transmission_pct, losses.transformer_pct, losses.interconnection_pct)]
    )
    steps["grid_losses"] = np.round(steps["inverter_limit"], 2) * grid
    steps["forced_outages"] = steps["grid_losses"] * (1 - ihf)
    steps["connection_limit"] = np.minimum(steps["forced_outages"], plant.connection_limit_mw * 1000)

    energy_kwh = np.zeros(len(start_s))
    energy_kwh[daylight.hours] = steps["connection_limit"]
    chain = {"resource": Step(np.maximum(ghi_w_m2, 0) * (peak_kw / 1000))}
    return Production(
        energy_kwh, [energy_kwh], chain | {step: Step(kwh, daylight.hours) for step, kwh in steps.items()}
    )


def _one_inverter_w(farm: SolarFarm, group: InverterGroup, modules: _Modules) -> dict[str, Floats]:
    """The watts of one of the group's inverters, after each step from the modules to its AC limit."""
    clean = 1 - group.module.soiling_pct / 100
    wired = 1 - farm.dc_losses_pct / 100
    steps: dict[str, Floats] = {}
    inputs = []
    for subarray in group.subarrays:
        volts, watts = modules.output(group.module, subarray)
        count = subarray.modules_per_string * subarray.strings
        for step, one_w in watts.items():
            steps[step] = steps[step] + count * one_w if step in steps else count * one_w
        dc_w = watts["cell_temperature"] * (count * clean * wired * farm.degradation_factor)
        inputs.append((volts * subarray.modules_per_string, dc_w))
    steps["soiling"] = steps["cell_temperature"] * clean
    steps["dc_losses"] = steps["soiling"] * wired
    steps["degradation"] = steps["dc_losses"] * farm.degradation_factor
    steps["inverter"] = inverter.unclipped_ac_w(group.inverter, inverter.fit_inverter(group.inverter), inputs)
    steps["inverter_limit"] = np.minimum(steps["inverter"], group.inverter.ac_power_w)
    return steps
