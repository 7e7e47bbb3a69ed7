"""Downloads under Prefect, and into S3."""

import json
from datetime import datetime

import httpx
import pytest

from enficc.base import files
from tests.fetch.stand_in import KEY, Answer, nsrdb_error
from tests.fetch.support import actions, fetch, held, plant
from tests.flows.conftest import s3  # noqa: F401
from tests.support import cli, wait_for

pytestmark = pytest.mark.server


def known_to_prefect(prefect_env):
    kinds = ("flow_runs", "task_runs", "logs", "artifacts")
    latest = {"flow_runs": "START_TIME_DESC", "task_runs": "EXPECTED_START_TIME_DESC", "logs": "TIMESTAMP_DESC"}
    return json.dumps(
        [
            httpx.post(
                f"{prefect_env['PREFECT_API_URL']}/{kind}/filter", json={"sort": latest.get(kind, "CREATED_DESC")}
            ).json()
            for kind in kinds
        ]
    )


@pytest.mark.usefixtures("in_process")
def test_the_flow_downloads_or_fails_and_prefect_never_learns_the_key(services, prefect_env, monkeypatch):
    from enficc.flows.fetching import fetch_flow

    (done,) = fetch_flow(str(plant()), "nsrdb")
    assert (done.status, len(held())) == ("ok", 11)
    services.interfere = lambda seen, usual: nsrdb_error(seen, f"Nothing for {KEY}")
    monkeypatch.setenv("PREFECT_LOGGING_LEVEL", "INFO")  # Or the command would set it for the tests that follow.
    ran = cli("fetch", "plant.yaml", "--flow", "--json")
    assert (ran.status, ran.json[0]["status"]) == (2, "error")
    assert KEY not in ran.text
    told = "plant: NSRDB refused the request for 2025"
    wait_for(lambda: told in known_to_prefect(prefect_env), "the flow's log", seconds=60)
    known = known_to_prefect(prefect_env)
    assert '"service": "nsrdb"' in known
    assert '"type": "FAILED"' in known
    assert KEY not in known


@pytest.mark.usefixtures("in_process")
def test_a_pass_fetches_only_if_asked_takes_what_it_fetched_and_outlives_a_failure(services, time, monkeypatch):
    from enficc.flows.plants import reprocess_flow

    fetch(path := plant(folder="in"))
    assert cli("run", path, "--lake", "lake").status == 0
    services.reset()
    time.passes(days=1)
    services.warmer_c = 5
    assert not reprocess_flow("in", "lake", settle_seconds=0).outcomes[0].changed
    assert services.seen == []

    # The files that it is about to write are younger than this, and all the others older.
    age_s = datetime.now().timestamp() - max(files.modified_at(str(one)) for one in path.parent.glob("*/*.csv"))
    (outcome,) = reprocess_flow("in", "lake", settle_seconds=age_s, fetch=True).outcomes
    assert outcome.changed is True
    assert outcome.result.status == "ok"
    assert services.years_asked == [2026, 2025]

    time.passes(days=1)
    services.interfere = lambda seen, usual: Answer(503, "Service Unavailable")
    monkeypatch.setenv("PREFECT_LOGGING_LEVEL", "INFO")
    ran = cli("reprocess", "in", "--lake", "lake", "--settle", 0, "--fetch")
    assert ran.status == 0
    assert "busy or out of order" in ran.err
    assert "0 of 1" in ran.out


@pytest.mark.usefixtures("s3")
def test_a_plant_on_s3_gets_its_folder_and_its_source_there(services):
    files.object_store().put(str(plant(secondary=None)), location := "s3://bucket/plants/plant.yaml")
    assert fetch(location).folder == "s3://bucket/plants/plant-nasa-power"
    assert cli("run", location, "--lake", "lake").status == 0
    services.warmer_c = 1
    assert actions(fetch(location)) == {2025: "replaced", 2026: "replaced"}
