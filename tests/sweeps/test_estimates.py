"""A way of estimating is no design, and another mounting says which angles it kept."""

from pathlib import Path

import pytest

from enficc.pipeline.result import Result
from enficc.plant.load import load_plant
from enficc.reports.sweep_charts import charts_of
from enficc.sweeps.figures import Row
from enficc.sweeps.grid import designs_of
from enficc.sweeps.outcome import Sweep
from enficc.sweeps.study import Study
from tests.support import cli, codes, decade, site_year, write_plant
from tests.sweeps.support import declared, swept

METHODS = "extrapolation=least_squares,variance_ratio,quantile_mapping"


def made_up(vary, figures, target=None):
    axes = Study(str(write_plant("solar")), vary).axes
    rows = [
        Row(number, design, "ok", figure, annual_mwh=figure)
        for number, (design, figure) in enumerate(zip(designs_of(axes), figures, strict=True), 1)
    ]
    return Sweep("id", Result(None, None, "ok"), axes, rows, [], target)


@pytest.mark.parametrize(
    "vary", [METHODS, "band_gap=false,true,null", "secondary_factor=0.5,0.6,0.8", "window_years=11,10,12"]
)
def test_ways_of_estimating_have_no_best_and_the_plants_own_is_the_answer(vary):
    sweep = made_up([vary], [5, 4, 9])
    (said,) = sweep.conclusions()
    assert sweep.best_for_enficc is None
    assert sweep.best_for_energy is None
    assert sweep.chosen.number == 2
    assert (said.key, said.fields["low"], said.fields["high"]) == ("sweep.estimates", 4, 9)
    assert sweep.cautions() == []
    assert len(charts_of(sweep)) == 2


@pytest.mark.parametrize(("target", "chosen"), [(None, 5), (4, 2), (5, 5), (7, None)])
def test_designs_are_compared_on_the_plants_own_estimate(target, chosen):
    sweep = made_up(["count=1,2", METHODS], [3, 4, 9, 5, 6, 8], target)
    assert sweep.best_for_enficc.number == 5
    assert (sweep.chosen and sweep.chosen.number) == chosen
    assert "compared at extrapolation=variance_ratio" in str(sweep.conclusions()[-1])


def test_without_the_plants_own_estimate_the_first_is_held():
    sweep = made_up(["count=1,2", "extrapolation=least_squares,quantile_mapping"], [3, 9, 5, 8])
    assert sweep.chosen.number == 3


def test_a_target_may_be_asked_of_an_estimates_key():
    assert made_up(["albedo=0.1,0.3,0.5"], [3, 5, 7], target=4).chosen.number == 2


@pytest.mark.slow
def test_the_command_writes_no_method_for_being_the_highest():
    plant = write_plant("solar", site=site_year("solar"), secondary=decade("solar").secondary)
    ran = cli("sweep", plant, "--vary", METHODS, "--lake", "lake", "--write", "kept.yaml", "--out", "page.html")
    assert ran.status == 0
    for text in (ran.out, Path("page.html").read_text(encoding="utf-8")):
        assert "no row is the best" in " ".join(text.split())
        assert "best ENFICC" not in text
    assert load_plant("kept.yaml").plant.series.settings.extrapolation == "variance_ratio"


@pytest.mark.parametrize(
    ("case", "vary", "said"),
    [
        ("solar-tracker", ["groups[1].subarrays.mounting=fixed,one_axis,two_axis"], [["sweep_tilt_kept.flat"], [], []]),
        ("solar-tracker", ["mounting=fixed", "tilt_deg=0,10"], [[], []]),
        ("solar-fixed", ["mounting=fixed,one_axis", "max_rotation_deg=50"], [[], ["sweep_tilt_kept.axis"]]),
    ],
)
def test_another_mounting_says_which_angles_it_kept(case, vary, said):
    study = Study(str(write_plant("solar", case=case)), vary)
    assert [[one.key for one in study.designer.plant(design)[1]] for design in designs_of(study.axes)] == said


def test_a_flat_design_says_so_in_its_row_and_is_not_in_doubt_for_it():
    fixed, tracker = swept(declared("solar", case="solar-tracker"), "groups[1].subarrays.mounting=fixed,one_axis").json
    assert "sweep_tilt_kept" in codes(fixed) - codes(tracker)
    assert not fixed["doubtful"]
