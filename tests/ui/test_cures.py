"""A cure is an edit of the plant file that takes its doubt away. All the weather is synthetic."""

from datetime import datetime
from pathlib import Path

import polars as pl
import pytest

from enficc.base.channels import to_datetime
from enficc.plant.rewriting import rewritten
from enficc.ui import edits, examination
from enficc.ui.ways_out import is_stopped_by_site_data, ways_out

pytestmark = pytest.mark.slow

STATION, MAST = "series/synthetic-station/2024.csv.gz", "series/synthetic-mast/2024.csv.gz"
STAMP = pl.col("Timestamp (UTC-5)")


def spoil(name, *columns, kept=True):
    frame = pl.read_csv(name, comment_prefix="#", try_parse_dates=True).with_columns(*columns).filter(kept)
    frame.write_csv(name, compression="gzip", datetime_format="%Y-%m-%d %H:%M")


def retype(name, old, new):
    Path(name).write_text(Path(name).read_text(encoding="utf-8").replace(old, new), encoding="utf-8")


def saved(folder, name, found, content):
    return examination.save(folder, name, found.data, rewritten(found.data, name, content), False)


def open_codes(found):
    return [doubt.code for doubt in found.result.doubts if doubt.doubt_status == "open"]


def late_clock():
    spoil(STATION, STAMP + pl.duration(hours=5))


def in_km_h():
    spoil(MAST, pl.selectors.starts_with("Speed") * 3.6)


@pytest.mark.parametrize(
    ("name", "fault", "code"),
    [
        ("in-doubt/high-anemometer.yaml", lambda: None, "booms_disagree"),
        ("bifacial-solar.yaml", late_clock, "clock_shift"),
        ("wind-farm.yaml", in_km_h, "speed_implausible"),
        (
            "secondary-only.yaml",
            lambda: retype("secondary-only.yaml", "tilt_deg: 10, azimuth_deg: 180", "tilt_deg: 25, azimuth_deg: 0"),
            "faces_the_pole",
        ),
        (
            "secondary-only.yaml",
            lambda: retype("secondary-only.yaml", "\ncen_mw", "\nsecondary_factor: 0.8\ncen_mw"),
            "secondary_factor_changed",
        ),
    ],
)
def test_a_cure_takes_its_doubt_away_and_gives_the_figure_of_its_price(folder, name, fault, code):
    fault()
    found = examination.examine(folder, name)
    doubt, cure = next(pair for pair in zip(found.result.doubts, found.cures, strict=True) if pair[0].code == code)
    after = saved(folder, name, found, cure.content)
    assert code not in open_codes(after)
    assert after.result.enficc_kwh_day == doubt.enficc_without_kwh_day
    assert after.data.count(b"#") == found.data.count(b"#")


def test_a_doubt_whose_price_rests_on_made_up_values_has_no_cure(folder):
    found = examination.examine(folder, "poor-correlation.yaml")
    assert open_codes(found) == ["calms_missing"]
    assert found.cures == [None]


def test_an_acceptance_covers_its_own_doubt_and_leaves_the_figure(folder):
    name = "in-doubt/high-anemometer.yaml"
    found = examination.examine(folder, name)
    content = edits.editable_content(found.data, name)
    edits.accept(content, found.result.doubts[0], "Certificado 17")
    after = saved(folder, name, found, content)
    assert after.result.doubts[0].accepted_because == "Certificado 17"
    assert after.result.enficc_kwh_day == found.result.enficc_kwh_day
    assert after.plant.accept[0].sensor == "Speed 100 m N [m/s]"


def test_a_rejection_for_a_wrong_clock_offers_the_clock_that_passes(folder):
    sound = examination.examine(folder, "wind-farm.yaml").result
    spoil("series/synthetic-reanalysis.csv.gz", STAMP + pl.duration(hours=10))
    found = examination.examine(folder, "wind-farm.yaml")
    assert found.result.status == "rejected"
    way = ways_out(folder, "wind-farm.yaml", found.data)[0]
    assert way.cure.said.fields == {"source": "secondary", "hours": -10}
    assert way.result.enficc_kwh_day == sound.enficc_kwh_day


def test_site_data_with_no_temperature_can_be_left_out(folder):
    name = "bifacial-solar.yaml"
    for path in Path(STATION).parent.iterdir():
        pl.read_csv(path, comment_prefix="#").select(STAMP, "GHI [W/m2]").write_csv(path, compression="gzip")
    found = examination.examine(folder, name)
    assert found.result.findings[0].said.key == "variable_absent.on_site"
    assert is_stopped_by_site_data(found.plant, found.result)
    (way,) = ways_out(folder, name, found.data)
    after = saved(folder, name, found, way.cure.content)
    assert after.result.secondary_factor == 0.6
    assert after.result.enficc_kwh_day == way.result.enficc_kwh_day


def test_an_error_of_the_secondary_data_is_not_laid_to_the_site(folder):
    Path("series/synthetic-satellite.csv.gz").unlink()
    found = examination.examine(folder, "bifacial-solar.yaml")
    assert found.result.status == "error"
    assert not is_stopped_by_site_data(found.plant, found.result)


def test_dropped_and_filled_values_are_marked_where_they_are(folder):
    hour, gap = datetime(2024, 3, 5, 12), datetime(2018, 7, 1, 3)
    spoil(STATION, pl.when(hour == STAMP).then(5000).otherwise("GHI [W/m2]").alias("GHI [W/m2]"))
    spoil("series/synthetic-satellite.csv.gz", kept=gap != STAMP)
    sensors = examination.examine(folder, "bifacial-solar.yaml").sensors
    marks = {(one.basis, one.channel.variable, mark.code): mark.values for one in sensors for mark in one.marks}
    dropped, filled = marks["site", "ghi", "out_of_range"], marks["series", "temp_air", "interpolated"]
    assert list(map(to_datetime, dropped.stamps_s)) == [hour]
    assert dropped.values.tolist() == [5000]
    assert list(map(to_datetime, filled.stamps_s)) == [gap]


@pytest.mark.parametrize(
    "site", ["mast/", ["a.csv", "b.csv"], {"files": "mast/"}, [{"files": "mast/", "faults": "f.csv"}]]
)
def test_a_fault_joins_a_source_however_that_is_written(folder, site):
    plant, content = (
        examination.plant_from_bytes(folder.read("wind-farm.yaml"), "wind-farm.yaml").plant,
        {"series": {"site": site}},
    )
    edits.add_fault(content, plant, "site", "all", (datetime(2024, 1, 1), datetime(2024, 1, 2, 8, 30)), "ice")
    (source,) = edits.listed(content["series"]["site"])
    assert source["files"] in ("mast/", ["a.csv", "b.csv"])
    assert source["faults"][-1] == {
        "sensor": "all",
        "start": "2024-01-01 00:00",
        "end": "2024-01-02 08:30",
        "reason": "ice",
    }
