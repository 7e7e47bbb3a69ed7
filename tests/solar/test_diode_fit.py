"""Our fit of a module against SAM's, an outside reference. benchmarks/modules.py takes the whole CEC library."""

import subprocess
import sys

import polars as pl
import pytest

from enficc.base.errors import InputError
from enficc.pipeline.plant_checks import check_plausibility
from enficc.plant.load import load_plant
from enficc.plant.schema import Plant
from enficc.solar.diode_fit import fit_diode
from enficc.solar.model import solar_production
from tests.plain.sam import cec_modules, power_apart, sam_diode
from tests.support import MONTH, ROOT, plant_content, reference_plant

MODULE = reference_plant("solar-fixed").solar.groups[0].module


@pytest.mark.slow
def test_a_sample_of_the_cec_library_matches_within_a_thousandth_of_a_percent():
    # Not from the first, a roof tile of five cells for which SAM's own answer changes with the last digits of Vmp.
    sample = cec_modules()[1::400]
    assert max(power_apart(fit_diode(module), sam_diode(module)) for module in sample) < 1e-5
    # Some have no solution until Isc is raised.
    assert any(fit_diode(module).light_current_a > 1.01 * module.i_sc_a for module in sample)


@pytest.mark.slow
@pytest.mark.parametrize("technology", ["amorphous", "cdte", "cigs"])
def test_thin_films_match(technology):
    module = next(module for module in cec_modules() if module.technology == technology)
    assert power_apart(fit_diode(module), sam_diode(module)) < 1e-5


@pytest.mark.slow
def test_counting_half_cells_misleads_our_fit_as_it_does_sams():
    halves = next(one for one in cec_modules() if (one.cells_in_series, one.alpha_sc_a_per_c) == (120, 0.005694))
    whole = halves.model_copy(update={"cells_in_series": 60})
    assert power_apart(fit_diode(halves), fit_diode(whole)) > 1e-3
    assert max(power_apart(fit_diode(module), sam_diode(module)) for module in (halves, whole)) < 1e-5


@pytest.mark.parametrize("datasheet", [(38, 18.5, 11.36), (14, 6.68, 7.79)], ids=["a vast shunt", "a tile"])
def test_sam_may_fail_from_a_near_guess_too(datasheet):
    module = next(one for one in cec_modules() if (one.cells_in_series, one.v_mp_v, one.i_mp_a) == datasheet)
    assert power_apart(fit_diode(module), sam_diode(module)) < 1e-5


def test_such_a_count_gets_a_note():
    content = plant_content("solar")
    content["solar"]["groups"][0]["module"]["cells_in_series"] = 144
    assert "cell_count_unusual" in [found.code for found in check_plausibility(Plant.model_validate(content))]


@pytest.mark.slow
@pytest.mark.parametrize(
    "slip",
    [{"cells_in_series": 24}, {"gamma_pmp_pct_per_c": -0.034}, {"v_mp_v": 49.5}, {"i_mp_a": 26.2, "i_sc_a": 28.0}],
)
def test_what_sam_cannot_fit_is_refused(slip):
    module = MODULE.model_copy(update=slip)
    assert sam_diode(module) is None
    with pytest.raises(InputError, match="cannot be fitted"):
        fit_diode(module)


@pytest.mark.slow
def test_a_usual_plant_needs_neither_sam_nor_numba():
    script = (
        "import sys, enficc; sys.modules.update(PySAM=None, numba=None);"
        "print(enficc.simulate(sys.argv[1])['energy_kwh'].sum())"
    )
    command = [sys.executable, "-c", script, MONTH / "solar-fixed.plant.json"]
    assert float(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout) > 0


def test_the_hours_that_release_1_0_stored_with_sams_fit_come_out_the_same():
    folder = ROOT / "tests" / "format_1"
    stored = pl.read_parquet(folder / "lake/current/hourly/solar.parquet")
    ihf = pl.read_parquet(folder / "lake/current/enficc/solar.parquet")["ihf"].item()
    weather = (stored["time"].dt.epoch("s"), stored["ghi_w_m2"], stored["temp_air_c"])
    ours = solar_production(load_plant(str(folder / "solar.yaml")).plant, ihf, *(one.to_numpy() for one in weather))
    assert abs(ours.energy_kwh - stored["energy_kwh"].to_numpy()).max() < 0.011  # As verify allows.
