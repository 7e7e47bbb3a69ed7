"""Which plants a regulator is sent to first, and why."""

import numpy as np
import polars as pl
import pytest

from enficc.audit.peers import figures_of, outliers
from enficc.audit.shared_weather import fingerprint, matches
from enficc.pipeline.result import Result
from enficc.plant.schema import Plant
from tests.cli.spanish import english_in
from tests.screening.sites import wind_site
from tests.support import cli, decade, plant_content, reference_plant, site_year, write_plant

pytestmark = pytest.mark.slow


def print_of(start_s, values):
    return fingerprint(pl.DataFrame({"time": (start_s * 1000).astype("datetime64[ms]"), "value": values}), "value")


def test_a_copy_is_matched_though_scaled_noisy_and_with_other_gaps_but_a_neighbour_is_not():
    own, random = wind_site(2).sensor("secondary", "speed"), np.random.default_rng(0)
    start_s, speed = own.start_s[-9000:], own.values[-9000:]
    kept = random.random(9000) > 0.005
    copy = (1.07 * speed + 0.3) * random.normal(1, 0.01, 9000)
    neighbour = speed + random.normal(0, 0.7, 9000)
    assert np.corrcoef(speed, neighbour)[0, 1] > 0.9
    prints = [print_of(start_s, speed), print_of(start_s, neighbour), print_of(start_s[kept], copy[kept])]
    assert [(match.one, match.other) for match in matches(prints)] == [(0, 2)]


def test_a_few_shared_weeks_or_a_constant_series_match_nothing():
    own = wind_site(2).sensor("secondary", "speed")
    parts = [print_of(own.start_s[rows], own.values[rows]) for rows in (slice(0, 4000), slice(3000, 8000), slice(5))]
    assert list(matches(parts)) == []
    assert list(matches([print_of(own.start_s, np.full(len(own.values), level)) for level in (5.0, 7.0)])) == []


def test_only_a_large_excess_among_enough_peers_stands_out():
    usual = [{"rotor": 0.44 + 0.002 * step} for step in range(8)]
    found = outliers([*usual, {"rotor": 0.3}, {"rotor": 0.46}, {"rotor": 0.5, "yield": 9000}])
    assert [(one.place, one.figure, one.peers) for one in found] == [(10, "rotor", 11)]
    assert list(outliers([*usual[:5], {"rotor": 0.5}])) == []
    assert list(outliers([{"yield": 1000 * step} for step in range(1, 12)])) == [], "plants that differ widely"


def test_a_layout_that_was_stretched_shows_in_its_spacing():
    def spacing(times):
        content = reference_plant("wind-small").model_dump()
        for turbine in content["wind"]["turbines"]:
            for key in ("latitude_deg", "longitude_deg"):
                turbine[key] += (times - 1) * (turbine[key] - content["location"][key])
        return figures_of(Result("a", "b", "ok"), Plant.model_validate(content), None, None)["spacing"]

    assert 2 < spacing(1) < 8
    farms = [{"spacing": spacing(1) * times} for times in (*[1] * 8, 1.3, 3)]
    assert [one.place for one in outliers(farms)] == [9]
    assert spacing(3) == pytest.approx(3 * spacing(1), rel=0.001)


@pytest.fixture(scope="module")
def lake(tmp_path_factory):
    folder, satellite = tmp_path_factory.mktemp("ranked"), decade("solar").secondary
    place = plant_content("solar")["location"]
    far = place | {"latitude_deg": place["latitude_deg"] - 0.3}
    accepted = {"ihf": 0, "accept": [{"code": "ihf_unusual", "reason": "Trust us"}]}
    site_year("solar", 3).write_parquet(folder / "station.parquet")
    listing = {"files": "station.parquet", "faults": [{"start": "2019-05-01", "end": "2019-05-10"}]}
    plants = {
        "a-near": {"secondary": satellite},
        "b-declared": {"declared": decade("solar", 2).site},
        "c-accepted": {"secondary": satellite, "keys": accepted},
        "d-owner": {"site": site_year("solar"), "secondary": satellite},
        "e-borrower": {"site": site_year("solar"), "secondary": satellite, "keys": {"location": far}},
        "g-listed": {"secondary": decade("solar", 3).secondary, "series": {"site": listing}},
        "f-short": {"site": site_year("solar").head(999)},
    }
    for plant_id, given in plants.items():
        cli("run", write_plant("solar", folder=folder, plant_id=plant_id, **given), "--lake", folder / "lake")
    return folder / "lake"


def test_shared_measurements_come_first_and_a_doubt_that_its_bidder_accepts_still_counts(lake):
    ranked = cli("rank", "--lake", lake, "--json").json
    assert [(one["plant_id"], [reason["code"] for reason in one["reasons"]]) for one in ranked] == [
        ("d-owner", ["shared_series"]),
        ("e-borrower", ["shared_series"]),
        ("c-accepted", ["ihf_unusual"]),
        ("b-declared", ["measurements_not_given"]),
        ("g-listed", ["faults_listed"]),
        ("f-short", [ranked[5]["reasons"][0]["code"]]),
        ("a-near", []),
    ]
    assert "e-borrower (33 km away" in ranked[0]["reasons"][0]["message"]
    assert ranked[2]["at_stake_kwh_day"] == pytest.approx(ranked[2]["enficc_kwh_day"] / 10, rel=0.01)
    assert "10 days" in ranked[4]["reasons"][0]["message"]
    assert ranked[5]["status"] == "rejected"


def test_only_plants_with_a_reason_are_printed_and_in_the_users_language(lake):
    ran = cli("rank", "--lake", lake, "--language", "es")
    assert ran.status == 0
    assert "6 de 7" in ran.out
    assert "a-near" not in ran.out
    assert not english_in(ran.out.replace("Trust us", ""))
