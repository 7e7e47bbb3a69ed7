"""Plane-of-array (POA) irradiance on bifacial rows, by view factors."""

import numpy as np

from enficc.base.channels import Floats
from enficc.solar.orientation import Plane
from enficc.solar.sky import PerezSky, PoaIrradiance


def bifacial_poa(
    sky: PerezSky, plane: Plane, *, width_m: float, height_m: float, ground_cover_ratio: float, albedo: float
) -> PoaIrradiance:
    """POA irradiance on both faces of the middle of three rows, by the view-factor model as pvfactors applies it.

    The faces reflect 0.03 (front) and 0.05 (back), and the horizon band is 15° high, as in XM's calculator.

    Args:
        sky: On the apparent sun.
        width_m: A row's, along its slope.
        height_m: Of a row's centre above the ground.
        ground_cover_ratio: A row's width over the rows' pitch.
        albedo: The ground's, 0 to 1.

    Returns:
        W/m² on each face, before bifaciality and reflection losses.

    References:
        Anoma et al. (2017), "View factor model and validation for bifacial PV and diffuse shade on single-axis
            trackers", 44th IEEE Photovoltaic Specialist Conference.
    """
    from enficc.solar.radiosity import middle_row_irradiance  # Only bifacial plants pay for importing Numba.

    def hourly(values: Floats) -> Floats:
        return np.array(np.broadcast_to(values, sky.beam.shape))

    sun = sky.sun
    cos_tilt = hourly(plane.normal.up)
    sin_tilt = hourly(plane.sin_tilt)
    cos_incidence = plane.normal.dot(sun)
    behind = np.maximum(-cos_incidence, 0)
    # Where Perez's sum on a face is not positive, the model drops every diffuse part that it took from that face.
    front_sees_sky = sky.diffuse_on(cos_tilt, sin_tilt, cos_incidence) != 0
    sunny_face_sees_sky = np.where(behind > 0, sky.diffuse_on(-cos_tilt, sin_tilt, behind) != 0, front_sees_sky)
    circumsolar = sky.circumsolar * sunny_face_sees_sky
    beam = sky.beam * np.maximum(cos_incidence, 0)
    mirrored = hourly(plane.normal.dot(plane.across)) > 0
    front, back, lit_share = middle_row_irradiance(
        np.where(mirrored, -1, 1) * sun.dot(plane.across),
        sun.up,
        cos_tilt,
        sin_tilt,
        mirrored,
        sky.beam * sun.up + circumsolar,
        beam + sky.circumsolar_on(cos_incidence) * front_sees_sky,
        (sky.beam + circumsolar / sun.up) * behind,
        sky.isotropic * front_sees_sky,
        np.abs(sky.horizon) * sin_tilt * front_sees_sky,
        width_m,
        height_m,
        width_m / ground_cover_ratio,
        albedo,
    )
    return PoaIrradiance(front, back, beam * lit_share, cos_incidence)
