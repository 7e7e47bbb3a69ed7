"""A mast's IEA Task 43 file and its flagging log, from the plant file to the channels."""

import json
from contextlib import suppress
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from enficc.base.errors import InputError
from enficc.base.evidence import findings_in, tallies_in
from enficc.pipeline.read_sources import read_sources
from enficc.plant.source_tables import inline_source_tables
from enficc.plant.sources import Series
from tests.readers.containers.test_damaged_files import damaged
from tests.readers.support import by_key, first_start
from tests.support import reference_plant

DATA = "time,C1,C1x,Speed 40 m,Speed 2\n" + "".join(f"2020-01-02 {10 + n}:00,{5 + n},1,4,3\n" for n in range(6))
LOG = "Data Column\tFlag Name\tStart Time\tEnd Time\tTime Steps\nC1\tIcing\t2020-01-02 11:00\t2020-01-02 13:00\t2\n"


def point(column, height_m, since="2020-01-01T00:00:00", statistic="avg", **more):
    names = [{"column_name": column, "statistic_type_id": statistic}]
    wiring = {"date_from": since, "measurement_units_id": "m/s", "height_m": 10, "column_name": names}
    return {"measurement_type_id": "wind_speed", "height_m": height_m, "logger_measurement_config": [wiring]} | more


def model(*points, **logger):
    return json.dumps({"measurement_location": [{"logger_main_config": [logger], "measurement_point": points}]})


def read_with(files, **source):
    def load(name):
        return files[name].encode() if isinstance(files[name], str) else files[name]

    content = {"series": {"site": {"files": "data", **source}}}
    inline_source_tables(content, load)
    plant = reference_plant("wind-small").model_copy(update={"series": Series(**content["series"])})
    channels, evidence = read_sources(plant, {"data": "data"}, load)
    return channels["site"], evidence


def test_the_records_name_columns_and_give_true_heights_booms_and_the_clock():
    boom = [{"boom_orientation_deg": 315}]
    points = point("C1", 80, mounting_arrangement=boom), point("Speed 40 m", 43), point("Speed 2", 43, statistic="sd")
    mast = model(*points, offset_from_utc_hrs=0, timestamp_is_end_of_period=True)
    channels, evidence = read_with({"data": DATA, "mast": mast}, instruments="mast")
    assert [(one.name, one.height_m, one.unit_assumed) for one in channels] == [
        ("C1", 80, False),
        ("Speed 40 m", 43, False),
    ]
    assert first_start(channels[0]) == "2020-01-02 04:00"
    assert "'C1' is at 80 m on a boom towards 315°" in by_key(evidence)["mast_records"].message
    assert by_key(evidence)["mast_records.height"].fields["named_m"] == 40


def test_a_sensor_that_moved_is_read_at_each_height():
    mast = model(point("C1", 60), point("C1", 80, "2020-01-02T12:00:00"), offset_from_utc_hrs=0)
    channels, evidence = read_with({"data": DATA, "mast": mast}, instruments="mast")
    assert [(one.height_m, one.values.tolist()) for one in channels[:2]] == [(60, [5, 6]), (80, [7, 8, 9, 10])]
    assert "moved from 60 m to 80 m on 2020-01-02" in by_key(evidence)["sensor_changed.moved"].message


def test_the_plant_files_own_heights_come_first():
    columns = [{"name": "C1", "variable": "wind_speed", "height_m": 70}, {"name": "Speed 2", "variable": "wind_speed"}]
    files = {"data": DATA, "mast": model(point("C1", 80), point("Speed 2", 20))}
    assert [one.height_m for one in read_with(files, instruments="mast", columns=columns)[0]] == [70, 20]


@pytest.mark.parametrize(
    ("mast", "words"),
    [
        ("{\n,", "mast, line 2"),
        ("[]", "mast: measurement_location is missing"),
        (model(point("C1", "high")), r"measurement_point\[1\].height_m"),
        (model(point("Other", 80)), "its files have none of them"),
    ],
)
def test_a_file_that_does_not_describe_the_mast_is_refused(mast, words):
    with pytest.raises(InputError, match=words):
        read_with({"data": DATA, "mast": mast}, instruments="mast")


def test_flags_drop_their_own_column_up_to_their_end_on_the_files_clock():
    columns = [{"name": name, "variable": "wind_speed"} for name in ("C1", "C1x")]
    log = (
        LOG
        + "Speed 2\tIcing\t2020-01-02 11:00\t2020-01-02 12:00\t1\nC9\tIcing\t2020-01-02 11:00\t2020-01-02 12:00\t1\n"
    )
    (flagged, other), evidence = read_with({"data": DATA, "log": log}, faults="log", columns=columns, utc_offset_h=0)
    np.testing.assert_array_equal(flagged.values, [5, np.nan, np.nan, 8, 9, 10])
    assert other.valid.all()
    assert by_key(evidence)["flags_unmatched"].fields["columns"] == ["C9"]
    assert [(tally.code, tally.count) for tally in tallies_in(evidence)] == [("listed_fault", 2)]


def test_the_public_mast_with_its_records_and_its_log(shared):
    folder = shared / "data/mast"
    names = {"data": "mast-10min.csv.gz", "mast": "iea43-data-model.json", "log": "windographer-flagging-log.txt"}
    files = {key: Path(folder, name).read_bytes() for key, name in names.items()}
    channels, evidence = read_with(files, instruments="mast", faults="log")
    # The logger has 60 m and 40 m swapped on the south booms.
    assert [one.height_m for one in channels] == [80, 80, 60, 60, 40, 40, 78, 58, 38, 2, 2]
    changes = [(one.key, one.fields["sensor"]) for one in findings_in(evidence) if one.code == "sensor_changed"]
    assert changes == [("sensor_changed.reprogrammed", "Spd40mS"), ("sensor_changed.replaced", "Dir58mS")]
    log = pl.read_csv(files["log"], separator="\t").filter(pl.col("Data Column") == "Dir38mS")
    stamps = pl.read_csv(files["data"], infer_schema=False)["Timestamp"].str.slice(0, 16)
    steps = sum(((stamps >= start) & (stamps < end)).sum() for start, end in log["Start Time", "End Time"].rows())
    assert [tally.count for tally in tallies_in(evidence) if tally.channel == "Dir38mS"] == [steps]
    # Its made-up mast stands in Dublin.
    assert [key for key, one in by_key(evidence).items() if one.severity == "warning"] == ["source_far_away.records"]


@settings(max_examples=60)
@given(st.data(), st.sampled_from(["mast", "log"]))
def test_damaged_records_give_a_result_or_a_clear_error(data, name):
    files = {"data": DATA, "mast": model(point("C1", 60), point("C1", 80, "2020-01-02T12:00:00")), "log": LOG}
    files[name] = data.draw(damaged([files[name].encode()]))
    with suppress(InputError):
        assert read_with(files, instruments="mast", faults="log")[0]
