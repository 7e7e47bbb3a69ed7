"""SAM's own fit of a module, and the modules of the CEC's library that pvlib ships: the references for our fit."""

import contextlib
import io
import sys
from functools import cache

import numpy as np
import pvlib
import pytest

from enficc.plant.solar import Module
from enficc.solar.diode import XM_BAND_GAP_SLOPE_PER_K, Diode, maximum_power_point

_TECHNOLOGIES = {
    "Mono-c-Si": "monosi",
    "Multi-c-Si": "multisi",
    "Thin Film": "amorphous",
    "CdTe": "cdte",
    "CIGS": "cigs",
}
_COLUMNS = {
    "cells_in_series": "N_s",
    "v_mp_v": "V_mp_ref",
    "i_mp_a": "I_mp_ref",
    "v_oc_v": "V_oc_ref",
    "i_sc_a": "I_sc_ref",
    "alpha_sc_a_per_c": "alpha_sc",
    "beta_oc_v_per_c": "beta_oc",
    "gamma_pmp_pct_per_c": "gamma_r",
}
_W_M2, _CELL_C = (grid.ravel() for grid in np.meshgrid([50.0, 200, 600, 1000, 1200], [-5.0, 25, 50, 75]))


@cache
def sam_parameters(module):
    """As pvlib gives them, or None where SAM fails."""
    if sys.version_info >= (3, 14):
        pytest.importorskip("PySAM", reason="SAM has no build for this Python")
    values = [getattr(module, key) for key in _COLUMNS]
    with contextlib.suppress(RuntimeError), contextlib.redirect_stdout(io.StringIO()):
        return pvlib.ivtools.sdm.fit_cec_sam(module.technology, *values[1:], values[0])
    return None


def sam_diode(module):
    if (parameters := sam_parameters(module)) is None:
        return None
    *five, adjust_pct = parameters
    return Diode(*five, module.alpha_sc_a_per_c * (1 - adjust_pct / 100))


@cache
def cec_modules():
    """Unnamed, so that twins are equal; and not validated, since a few are odder than a plant file allows."""
    return [
        Module.model_construct(
            technology=_TECHNOLOGIES[row.Technology],
            noct_c=45,
            **{key: getattr(row, column) for key, column in _COLUMNS.items()},
        )
        for row in pvlib.pvsystem.retrieve_sam("CECMod").T.itertuples()
    ]


def power_apart(ours, theirs):
    """The largest relative difference, from 50 to 1,200 W/m² and from −5 to 75 °C."""
    ours_w, theirs_w = (maximum_power_point(one, _W_M2, _CELL_C, XM_BAND_GAP_SLOPE_PER_K)[1] for one in (ours, theirs))
    return np.abs(ours_w / theirs_w - 1).max()
