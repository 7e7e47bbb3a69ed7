"""Irradiance on bifacial rows, by the view-factor model of Anoma et al. 2017 as pvfactors applies it."""

import numpy as np

from enficc.base.channels import Floats
from enficc.solar.orientation import Plane
from enficc.solar.sky import Incident, Sky


def on_both_sides(
    sky: Sky, plane: Plane, *, width_m: float, height_m: float, ground_cover_ratio: float, albedo: float
) -> Incident:
    """``sky`` is on the apparent sun."""
    from enficc.solar.radiosity import middle_row_irradiance  # Only bifacial plants pay for importing Numba.

    def hourly(values: Floats) -> Floats:
        return np.array(np.broadcast_to(values, sky.beam.shape))

    sun, cos_tilt, sin_tilt = sky.sun, hourly(plane.normal.up), hourly(plane.sin_tilt)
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
    return Incident(front, back, beam * lit_share, cos_incidence)
