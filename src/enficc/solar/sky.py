"""Decomposition of GHI into DNI and DHI, and their transposition to the plane of array (POA)."""

from dataclasses import dataclass

import numpy as np

from enficc.base.channels import Floats
from enficc.physics.sun import SOLAR_CONSTANT_W_M2, Direction
from enficc.solar.orientation import Plane

_DISC_SOLAR_CONSTANT_W_M2 = 1370.0
_COS_85_DEG = np.cos(np.radians(85))

# Perez et al. 1990, all sites. A column per clearness bin; the last stands for an undefined clearness.
_CLEARNESS_EDGES = np.array([0, 1.065, 1.23, 1.5, 1.95, 2.8, 4.5, 6.2])
_PEREZ = np.array(
    [
        [-0.008, 0.130, 0.330, 0.568, 0.873, 1.132, 1.060, 0.678, np.nan],
        [0.588, 0.683, 0.487, 0.187, -0.392, -1.237, -1.600, -0.327, np.nan],
        [-0.062, -0.151, -0.221, -0.295, -0.362, -0.412, -0.359, -0.250, np.nan],
        [-0.060, -0.019, 0.055, 0.109, 0.226, 0.288, 0.264, 0.156, np.nan],
        [0.072, 0.066, -0.064, -0.152, -0.462, -0.823, -1.127, -1.377, np.nan],
        [-0.022, -0.029, -0.026, -0.014, 0.001, 0.056, 0.131, 0.251, np.nan],
    ]
)


@dataclass(frozen=True)
class PerezSky:
    """Light by where it comes from, in W/m², for one position of the sun per hour."""

    sun: Direction
    beam: Floats
    circumsolar: Floats
    isotropic: Floats
    horizon: Floats

    def circumsolar_on(self, cos_incidence: Floats) -> Floats:
        """The circumsolar light on a plane, in W/m². The zenith counts as at most 85°.

        Args:
            cos_incidence: Of the angle between the sun and the plane's normal.
        """
        return self.circumsolar * np.maximum(cos_incidence, 0) / np.maximum(self.sun.up, _COS_85_DEG)

    def diffuse_on(self, cos_tilt: Floats, sin_tilt: Floats, cos_incidence: Floats) -> Floats:
        """Perez's sky diffuse on a plane, in W/m²: isotropic + circumsolar + horizon, and never negative.

        Args:
            cos_tilt, sin_tilt: Of the plane, from the horizontal.
            cos_incidence: Of the angle between the sun and the plane's normal.
        """
        total = self.isotropic * (1 + cos_tilt) / 2 + self.circumsolar_on(cos_incidence) + self.horizon * sin_tilt
        return np.maximum(total, 0)


def air_mass_kasten_1966(cos_zenith: Floats) -> Floats:
    """Relative optical air mass, with no correction for pressure, and at most 12 as DISC asks.

    Args:
        cos_zenith: Of a sun above the horizon. XM's calculator gives it the true zenith.

    References:
        Kasten (1965), "A new table and approximation formula for the relative optical air mass", CRREL Technical Report
            136. It is pvlib's ``kasten1966``.
    """
    return np.minimum(1 / (cos_zenith + 0.15 * (93.885 - np.degrees(np.arccos(cos_zenith))) ** -1.253), 12)


def air_mass_kasten_young_1989(cos_zenith: Floats) -> Floats:
    """Relative optical air mass, as the bifacial model takes it.

    Args:
        cos_zenith: Of the apparent sun, above the horizon.

    References:
        Kasten and Young (1989), "Revised optical air mass tables and approximation formula", Applied Optics 28,
            4735–4738, doi:10.1364/AO.28.004735.
    """
    return 1 / (cos_zenith + 0.50572 * (96.07995 - np.degrees(np.arccos(cos_zenith))) ** -1.6364)


def disc_dni_w_m2(ghi_w_m2: Floats, cos_zenith: Floats, air_mass: Floats, distance_factor: Floats) -> Floats:
    """DNI from GHI by the DISC model: (K_nc − a − b exp(c × air mass)) × the extraterrestrial irradiance.

    K_nc is the clear sky's transmittance. a, b and c are polynomials in the clearness index k_t, held within 0 and 1.

    Args:
        ghi_w_m2: Hourly means, which is what the model was fitted to.
        cos_zenith: Of the true sun. In k_t it counts as at least 0.065, as in pvlib.
        air_mass: Relative, and at most 12.
        distance_factor: From ``sun.distance_factor``. DISC's own solar constant is 1370 W/m².

    Returns:
        W/m², never negative.

    References:
        Maxwell (1987), "A quasi-physical model for converting hourly global horizontal to direct normal insolation",
            SERI/TR-215-3087, Solar Energy Research Institute.
    """
    top_w_m2 = _DISC_SOLAR_CONSTANT_W_M2 * distance_factor
    kt = np.clip(ghi_w_m2 / (top_w_m2 * np.maximum(cos_zenith, 0.065)), 0, 1)

    def by_cloudiness(cloudy: list[float], clear: list[float]) -> Floats:
        return np.where(kt <= 0.6, np.polyval(cloudy, kt), np.polyval(clear, kt))

    a = by_cloudiness([-2.222, 2.286, -1.56, 0.512], [11.56, -27.49, 21.77, -5.743])
    b = by_cloudiness([0.962, 0.37], [31.9, 66.05, -118.5, 41.4])
    c = by_cloudiness([-2.048, 0.932, -0.28], [73.81, -222.0, 184.2, -47.01])
    clear_sky = np.polyval([1.4e-5, -6.53e-4, 0.0121, -0.122, 0.866], air_mass)
    dni_w_m2: Floats = np.maximum((clear_sky - a - b * np.exp(c * air_mass)) * top_w_m2, 0)
    return dni_w_m2


def perez_sky(
    sun: Direction, dni_w_m2: Floats, dhi_w_m2: Floats, air_mass: Floats, distance_factor: Floats
) -> PerezSky:
    """Split DHI into circumsolar, isotropic and horizon light by the Perez model, with its all-sites coefficients.

    Args:
        sun: Above the horizon.
        air_mass: Relative.
        distance_factor: From ``sun.distance_factor``. The solar constant is 1366.1 W/m².

    Returns:
        DNI as the beam, F1 × DHI as circumsolar, (1 − F1) × DHI as isotropic, and F2 × DHI, which may be negative, as
        the horizon's. The last three are NaN where the sky's clearness is undefined.

    References:
        Perez, Ineichen, Seals, Michalsky and Stewart (1990), "Modeling daylight availability and irradiance components
            from direct and global irradiance", Solar Energy 44(5), 271–289.
    """
    zenith = np.arccos(sun.up)
    brightness = dhi_w_m2 * air_mass / (SOLAR_CONSTANT_W_M2 * distance_factor)
    zenith_term = 1.041 * zenith * zenith * zenith
    with np.errstate(divide="ignore", invalid="ignore"):
        clearness = ((dhi_w_m2 + dni_w_m2) / dhi_w_m2 + zenith_term) / (1 + zenith_term)
    # The count of edges reached, less one. An undefined clearness reaches none, and −1 is the column of NaN.
    bins = (clearness >= _CLEARNESS_EDGES[:, None]).sum(axis=0, dtype=np.int8).astype(np.intp) - 1
    f11, f12, f13, f21, f22, f23 = (row[bins] for row in _PEREZ)
    circumsolar = dhi_w_m2 * np.maximum(f11 + f12 * brightness + f13 * zenith, 0)
    horizon = dhi_w_m2 * (f21 + f22 * brightness + f23 * zenith)
    return PerezSky(sun, beam=dni_w_m2, circumsolar=circumsolar, isotropic=dhi_w_m2 - circumsolar, horizon=horizon)


@dataclass(frozen=True)
class PoaIrradiance:
    """Plane-of-array irradiance on a row, in W/m²."""

    front: Floats
    back: Floats
    front_beam: Floats
    cos_incidence: Floats


def monofacial_poa(sky: PerezSky, plane: Plane, ghi_w_m2: Floats, albedo: float) -> PoaIrradiance:
    """POA irradiance on a one-sided module: beam + Perez's sky diffuse + GHI × albedo × (1 − cos tilt) / 2.

    Args:
        sky: On the true sun.
        albedo: The ground's, 0 to 1.

    Returns:
        W/m² on the front, and 0 on the back. No row shades another.
    """
    cos_incidence = plane.normal.dot(sky.sun)
    beam = sky.beam * np.maximum(cos_incidence, 0)
    ground = ghi_w_m2 * (albedo * (1 - plane.normal.up) / 2)
    front = beam + sky.diffuse_on(plane.normal.up, plane.sin_tilt, cos_incidence) + ground
    return PoaIrradiance(front, np.zeros_like(front), beam, cos_incidence)


def reflection_loss_w_m2(incident: PoaIrradiance) -> Floats:
    """The incidence angle loss on the front's beam, beam × (1 − IAM), in W/m². XM's calculator has none.

    The incidence angle modifier (IAM) is ``pvlib.iam.physical`` with its default glass.

    Args:
        incident: Only its beam and its angle of incidence count: diffuse light loses nothing.

    References:
        De Soto et al. (2006), "Improvement and validation of a model for photovoltaic array performance", Solar Energy
            80, 78–88.
    """
    from pvlib.iam import physical

    loss: Floats = 1 - physical(np.degrees(np.arccos(np.clip(incident.cos_incidence, 0, 1))))
    return incident.front_beam * loss
