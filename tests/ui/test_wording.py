"""What the forms propose and the screens say, without a browser. All the weather is synthetic."""

from pathlib import Path

import pytest

from enficc import api
from enficc.plant.rewriting import rewritten
from enficc.plant.schema import IhfFacts
from enficc.ui import edits, examination, mountings
from enficc.ui.recognition import recognise
from enficc.ui.screens.equipment import value_of
from enficc.ui.screens.result import lines_of


@pytest.mark.parametrize(
    ("mounting", "latitude_deg", "angles"),
    [
        ("one_axis", 4.6, (0, 180, 55)),
        ("two_axis", 4.6, (0, 180, None)),
        ("fixed", 12.2, (12, 180, None)),
        ("fixed", -4.2, (10, 0, None)),
    ],
)
def test_a_mounting_has_its_own_angles_and_no_others(mounting, latitude_deg, angles):
    assert mountings.angles_for(mounting, latitude_deg) == dict(zip(mountings.ANGLES, angles, strict=True))


def saved(folder, name, change):
    data = folder.read(name)
    content = edits.editable_content(data, name)
    change(content)
    return examination.save(folder, name, data, rewritten(data, name, content), False)


def test_a_long_record_says_why_it_is_taken_as_secondary_unless_the_user_says_otherwise(folder):
    rows = [f"{year}-03-01 {hour:02}:00,{20 + hour % 7}" for year in (2010, 2017) for hour in range(24)]
    Path("long.csv").write_text("\n".join(["Timestamp,Temperature [C]", *rows]), encoding="utf-8")
    found = recognise(folder, "long.csv", None, {})
    assert found.kind == "secondary"
    assert "over 6 years" in found.summary.text()
    corrected = recognise(folder, "long.csv", "site", {})
    assert corrected.kind == "site"
    assert corrected.summary is None


@pytest.mark.slow
def test_a_secondary_source_that_gives_nothing_is_named(folder):
    name = "secondary-only.yaml"
    before = examination.examine(folder, name)
    assert before.unused_sources == []
    files = ["series/synthetic-station/2024.csv.gz"]
    after = saved(folder, name, lambda content: edits.add_source(content, before.plant, "secondary", "station", files))
    assert after.unused_sources == ["station"]
    assert after.result.enficc_kwh_day == before.result.enficc_kwh_day


@pytest.mark.slow
def test_the_history_has_one_line_for_the_months_and_one_for_a_source(folder):
    name = "bifacial-solar.yaml"
    offer = {"scarcity_days": 30, "scarcity_excess_usd_mwh": 200, "scarcity_months": [12, 1]}
    first = saved(folder, name, lambda content: content.update(offer=offer))
    longer = saved(folder, name, lambda content: content["offer"].update(scarcity_months=[12, 1, 2]))
    assert lines_of(longer.history[0].changes.settings) == [
        "Scarcity: in December and January → in December, January and February"
    ]
    without = saved(folder, name, lambda content: edits.remove_source(content, first.plant, "site"))
    assert lines_of(without.history[0].changes.settings) == ["The source site was taken out"]


def test_the_ihf_to_be_confirmed_is_shown(folder):
    """Article 20 gives a new plant 10 %."""
    new = {"ihf": None, "ihf_facts": IhfFacts(months_in_operation=0)}
    plant = api.load_plant("secondary-only.yaml").plant.model_copy(update=new)
    assert " ".join(value_of("ihf_facts", plant).split()) == "10.0%, with 0 months in operation"
