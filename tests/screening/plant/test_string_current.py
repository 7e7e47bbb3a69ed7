"""The inverter's input current: from its OND file to `init`, a run, a sweep and an earlier run's verification."""

from dataclasses import replace
from pathlib import Path

import pytest

from enficc.base.constants import METHOD_VERSION
from enficc.pipeline.plant_checks import check_plausibility
from enficc.plant.schema import Plant
from enficc.screening.plant.string_current import check_input_current
from tests.audit.support import store
from tests.plant.imported import OND, changed, group_of, load, solar_content, written
from tests.scaffold.test_designed_plant import SOLAR, init
from tests.support import cli
from tests.sweeps.support import declared, edited, swept


def ond(current_a):
    return written("limited.OND", changed(OND, ("VAbsMax=1500", f"VAbsMax=1500\n    IMaxDC={current_a}")))


def checked(plant):
    return check_input_current(plant, plant.solar)


def plant_with(**strings):
    return load(solar_content(inverter={"file": ond(360)}, **strings)).plant


@pytest.mark.parametrize(("stated", "taken"), [(360, 360), (0, None), (30, None)])
def test_an_ond_file_gives_the_limit_unless_it_is_blank_or_one_inputs(stated, taken):
    assert group_of(inverter={"file": ond(stated)}).inverter.max_dc_current_a == taken


def test_more_current_than_the_inverter_draws_is_a_note_where_its_power_limit_comes_first():
    most = int(360 / group_of().module.i_mp_a)
    assert checked(plant_with(strings=most)) == []
    (found,) = checked(plant_with(strings=most + 1))
    assert (found.code, found.severity, found.fields["most"]) == ("string_current_above_rating", "info", most)


def test_short_strings_that_starve_the_inverter_are_a_doubt_and_both_cures_lift_it():
    plant = plant_with(modules_per_string=18, strings=36)
    (found,) = checked(plant)
    assert (found.code, found.severity) == ("string_current_too_high", "warning")
    assert found in check_plausibility(plant)
    assert checked(Plant.model_validate(found.remedy.plant.model_dump())) == []
    assert checked(plant_with(modules_per_string=27, strings=24)) == []


@pytest.mark.parametrize("dc_ac", ["1.2", "1.25", "1.3", "1.35"])
def test_init_keeps_within_the_current_where_it_can(dc_ac):
    free = init(*SOLAR, "--dc-ac", dc_ac).solar.groups[0]
    longest = init(*SOLAR, "--dc-ac", dc_ac, "--set", "modules_per_string: 28").solar.groups[0]
    limit_a = longest.subarrays[0].strings * free.module.i_mp_a + 1
    assert checked(init(*SOLAR[:-1], ond(limit_a), "--dc-ac", dc_ac)) == []


def test_init_says_when_the_ratio_or_the_given_strings_do_not_suit_the_inverter():
    assert "draws at most 360 A" in cli("init", *SOLAR[:-1], ond(360), "--dc-ac", "1.8").text
    assert "below the inverter's MPPT" in cli("init", *SOLAR, "--set", "modules_per_string: 15", "--force").text
    assert "MPPT window with" not in cli("init", *SOLAR, "--set", "modules_per_string: 26", "--force").text


def limited(plant):
    return edited(plant, lambda content: content["solar"]["groups"][0]["inverter"].update(max_dc_current_a=3000))


def test_a_sweep_remarks_on_it_in_its_best_design():
    ran = swept(limited(declared("solar")), "dc_ac_ratio=1.2,1.6")
    assert ["string_current_above_rating" in str(row["findings"]) for row in ran.json] == [False, True]
    assert not ran.json[1]["doubtful"]
    assert "draws at most 3,000 A" in ran.err


@pytest.mark.slow
def test_a_run_from_before_the_limit_was_read_is_confirmed_with_a_note():
    def unlimited(job):
        content = job.plant.model_dump()
        content["solar"]["groups"][0]["inverter"]["max_dc_current_a"] = None
        return replace(job, plant=Plant.model_validate(content))

    store(limited(declared("solar")), version=METHOD_VERSION, change=lambda result: result, restate=unlimited)
    ran = cli("verify", "--all", "--lake", "lake")
    assert ran.status == 0, ran.text
    (run_id,) = [folder.name for folder in Path("lake/runs").glob("*/*") if folder.is_dir()]
    assert "did not hold its strings" in cli("verify", run_id, "--lake", "lake").text
