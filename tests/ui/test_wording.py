"""What the forms propose and the screens say, without a browser. All the weather is synthetic."""

from pathlib import Path

import pytest

from enficc.plant.rewriting import rewritten
from enficc.ui import edits, examination, mountings
from enficc.ui.recognition import recognise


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


def test_a_secondary_source_that_gives_nothing_is_named(folder):
    name = "secondary-only.yaml"
    before = examination.examine(folder, name)
    assert before.unused_sources == []
    files = ["series/synthetic-station/2024.csv.gz"]
    after = saved(folder, name, lambda content: edits.add_source(content, before.plant, "secondary", "station", files))
    assert after.unused_sources == ["station"]
    assert after.result.enficc_kwh_day == before.result.enficc_kwh_day
