"""The solar chain as pvlib and solarfactors calls."""

import warnings

import numpy as np
import pandas as pd
import pvlib
from pvlib.bifacial.pvfactors import pvfactors_timeseries

from enficc.solar.inverter import with_curve
from tests.plain.sam import sam_parameters


def pvlib_energy_kwh(plant, ihf, start_s, ghi, temp, switches=()):
    farm, place = plant.solar, plant.location
    times = pd.to_datetime(start_s + 1800 * ("sun_at_mid_hour" in switches), unit="s")
    rows = np.flatnonzero((ghi > 0) & (("sun_at_mid_hour" in switches) | ((times.hour >= 6) & (times.hour <= 18))))
    utc = (times[rows] - pd.Timedelta(hours=plant.series.utc_offset_h)).tz_localize("UTC")
    sun = pvlib.solarposition.get_solarposition(
        utc, place.latitude_deg, place.longitude_deg, place.elevation_m, delta_t=67
    )
    high = (sun["zenith"] <= 87).to_numpy()
    rows, sun = rows[high], {key: column.to_numpy()[high] for key, column in sun.items()}
    times, ghi, temp = times[rows], ghi[rows], temp[rows]
    split = pvlib.irradiance.disc(ghi, sun["zenith"], times.day_of_year.to_numpy(), pressure=None)
    light = {"ghi": ghi, "dni": split["dni"], "dhi": ghi - split["dni"] * np.cos(np.radians(sun["zenith"]))}
    cover = (farm.ground_cover_ratio if "ground_cover" in switches else None) or 2 / 7
    known, total_w = {}, 0
    for group in farm.groups:
        module, volts, watts = group.module, [], []
        for sub in group.subarrays:
            key = (module, sub.mounting, sub.tilt_deg, sub.azimuth_deg, sub.max_rotation_deg)
            if key not in known:
                on_plane = _on_plane(module, sub, sun, light, split["airmass"], times, cover, farm.albedo, switches)
                known[key] = _maximum_power(module, on_plane, temp, switches)
            kept = (1 - module.soiling_pct / 100) * (1 - farm.dc_losses_pct / 100)
            kept *= 1 - farm.degradation_pct_per_year * farm.years_in_service / 100
            volts.append(known[key]["v_mp"] * sub.modules_per_string)
            watts.append(known[key]["p_mp"] * sub.modules_per_string * sub.strings * kept)
        with np.errstate(invalid="ignore"):
            total_w = total_w + group.count * np.fmax(
                pvlib.inverter.sandia_multi(volts, watts, _sandia(group.inverter)), 0
            )
    kept = np.prod([1 - pct / 100 for _, pct in plant.losses]) * (1 - ihf)
    energy = np.zeros(len(start_s))
    energy[rows] = np.minimum(np.round(total_w / 1000, 2) * kept, plant.connection_limit_mw * 1000)
    return energy


def _on_plane(module, sub, sun, light, air_mass, times, cover, albedo, switches):
    tilt, azimuth, axis = sub.tilt_deg, sub.azimuth_deg, sub.azimuth_deg + 90
    if sub.mounting == "one_axis":
        turned = pvlib.tracking.singleaxis(
            sun["zenith"], sun["azimuth"], tilt, azimuth, sub.max_rotation_deg, gcr=cover
        )
        tilt, azimuth, axis = turned["surface_tilt"], turned["surface_azimuth"], sub.azimuth_deg
    elif sub.mounting == "two_axis":
        tilt, azimuth = sun["zenith"], sun["azimuth"]
    if module.bifaciality is None:
        zenith = sun["zenith"]
        extra = pvlib.irradiance.get_extra_radiation(times.day_of_year.to_numpy())
        total = pvlib.irradiance.get_total_irradiance(
            tilt,
            azimuth,
            zenith,
            sun["azimuth"],
            **light,
            dni_extra=extra,
            airmass=air_mass,
            albedo=albedo,
            model="perez",
        )["poa_global"]
    else:
        zenith, sun_azimuth = sun["apparent_zenith"], sun["azimuth"]
        if sub.mounting == "two_axis":  # The rows turn with the sun, so take the sun's azimuth as south.
            sun_azimuth, azimuth, axis = np.full(len(zenith), 180.0), 180.0, 270.0
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            front, back, _, _ = pvfactors_timeseries(
                sun_azimuth,
                zenith,
                azimuth,
                tilt,
                axis,
                times,
                light["dni"],
                light["dhi"],
                cover,
                module.row_height_m,
                module.row_width_m,
                albedo,
            )
        total, sun = (front + module.bifaciality * back).to_numpy(), {"azimuth": sun_azimuth}
    if "incidence_angle" in switches:
        angle = pvlib.irradiance.aoi(tilt, azimuth, zenith, sun["azimuth"])
        beam = light["dni"] * np.maximum(np.cos(np.radians(angle)), 0)
        if module.bifaciality is not None:  # Only the part of the row that the one ahead leaves in the sun.
            across = np.tan(np.radians(zenith)) * np.abs(np.sin(np.radians(sun["azimuth"] - axis)))
            sunward = np.sign(np.sin(np.radians(sun["azimuth"] - axis)) * np.sin(np.radians(azimuth - axis)))
            shadow = np.cos(np.radians(tilt)) + np.sin(np.radians(tilt)) * across * sunward
            beam = beam / np.maximum(cover * shadow, 1)
        total = total - beam * (1 - pvlib.iam.physical(angle))
    return np.fmax(total, 0)


def _maximum_power(module, irradiance, temp, switches):
    light, dark, series, shunt, ideality, adjust = sam_parameters(module)
    cell = temp + (module.noct_c - 20) / 800 * irradiance
    slope = -0.0002677 if "band_gap" in switches else 0.0002677
    diode = pvlib.pvsystem.calcparams_cec(
        irradiance, cell, module.alpha_sc_a_per_c, ideality, light, dark, shunt, series, adjust, dEgdT=slope
    )
    return pvlib.pvsystem.max_power_point(*diode, method="newton")


def _sandia(inverter):
    tested, volts = with_curve(inverter), inverter.dc_voltage_v
    fitted = pvlib.inverter.fit_sandia(
        np.array(tested.curve_ac_w),
        np.array(tested.curve_dc_w),
        np.repeat([9.93 + 0.874 * volts, volts, 66.45 + 1.123 * volts], 7),
        np.repeat(["Vmin", "Vnom", "Vmax"], 7),
        inverter.ac_power_w,
        inverter.night_power_w,
    )
    return fitted | {
        "Paco": inverter.ac_power_w,
        "Pdco": inverter.dc_power_w,
        "Vdco": volts,
        "Pso": inverter.start_power_w,
    }
