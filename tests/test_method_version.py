"""A change to what runs store needs a new METHOD_VERSION, or lakes go on reusing the old results.

The digests are snapshots of our own output on synthetic weather. If one fails, and the change is meant: raise
METHOD_VERSION, add its row to DIGESTS, and tell users in docs/upgrading.md. Never edit a released version's row.
"""

import polars as pl
import pytest

import enficc
from enficc.base.constants import METHOD_VERSION
from enficc.base.evidence import warning
from enficc.pipeline.request import digest
from tests.pipeline import plants
from tests.support import TIME, decade, site_year, write_plant

DIGESTS = {
    4: {
        "a blemished station": "6d97b6d3f4f3821f",
        "a bifacial tracker, physical": "1061b441c02cf435",
        "two masts": "93b9eeb41839d930",
        "offshore, physical": "1edfe61d68c4f04c",
        "a rejection": "86106e253af46ce4",
    },
}


def blemished_station():
    """A file with a gap, a spike and a sensor that reads high from July: counts, findings and a priced doubt."""
    ghi, day = pl.col("ghi_w_m2"), TIME.dt.ordinal_day()
    year = site_year("solar").filter(~day.is_between(40, 42))
    year = year.with_columns(
        ghi_w_m2=pl.when(day > 181).then(ghi * 1.2).otherwise(ghi),
        temp_air_c=pl.when((day == 9) & (TIME.dt.hour() == 3)).then(50.0).otherwise("temp_air_c"),
    )
    year.rename({"time": "Fecha", "ghi_w_m2": "Radiación", "temp_air_c": "Temperatura"}).write_csv(
        "station.csv", separator=";", decimal_comma=True, datetime_format="%d/%m/%Y %H:%M", float_precision=1
    )
    return write_plant("solar", secondary=decade("solar").secondary, series={"site": "station.csv"})


CASES = {
    "a blemished station": (blemished_station, {}),
    "a bifacial tracker, physical": (
        lambda: write_plant("solar", case="solar-bifacial-tracker", secondary=decade("solar").secondary),
        {"model": "physical"},
    ),
    "two masts": (lambda: plants.two_masts()[0], {}),
    "offshore, physical": (
        lambda: write_plant("wind", case="wind-offshore", declared=decade("wind").site),
        {"model": "physical"},
    ),
    "a rejection": (lambda: plants.rejected()[0], {}),
}


def without_wording(value):
    """Wording may change freely, since a stored finding is worded anew. Processors differ in a float's last bits."""
    if isinstance(value, dict):
        skipped = ("message", "reason", "without", "subject", "run_id", "trace")
        return {key: without_wording(item) for key, item in value.items() if key not in skipped}
    if isinstance(value, list):
        return [without_wording(item) for item in value]
    return f"{round(value, 6) + 0.0:.5g}" if isinstance(value, float) else value


def digest_of(result):
    return digest(without_wording(result.to_dict()))


@pytest.mark.parametrize("case", CASES)
def test_stored_results_are_those_of_this_version_of_the_method(case):
    make, options = CASES[case]
    assert digest_of(enficc.run(make(), lake="lake", **options)) == DIGESTS[METHOD_VERSION].get(case), __doc__


def test_a_finding_alone_changes_the_digest(monkeypatch):
    monkeypatch.setattr("enficc.series.pairing.note", warning)
    make, options = CASES["a bifacial tracker, physical"]
    assert digest_of(enficc.run(make(), lake="lake", **options)) not in DIGESTS[METHOD_VERSION].values()
