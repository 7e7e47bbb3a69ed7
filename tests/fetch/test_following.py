"""Downloads with nobody watching."""

import shutil
from datetime import datetime
from pathlib import Path

import pytest

from enficc.fetch import years
from tests.fetch.stand_in import KEY, Answer
from tests.fetch.support import a_pass, actions, fetch, keys, plant

pytestmark = pytest.mark.server


def passes_for(time, hours, *paths):
    done = []
    for _ in range(12 * hours):
        time.passes(minutes=5)
        done += a_pass(*paths)
    return done


def test_a_pass_leaves_alone_what_no_fetch_began(services):
    Path("broken.yaml").write_text("technology: [")
    paths = [plant(), plant(secondary=None, plant_id="other"), "broken.yaml"]
    assert a_pass(*paths) == []
    assert services.seen == []
    assert not Path("long").exists()


def test_a_pass_every_five_minutes_asks_once_a_day_and_only_for_open_years(services, time):
    fetch(path := plant())
    services.reset()
    services.until["nasa-power"] = datetime(2026, 3, 4)
    (done,) = passes_for(time, 24, path)
    assert actions(done) == {2025: "unchanged", 2026: "replaced"}
    assert services.years_asked == [2026, 2025]


def test_neighbours_that_share_a_folder_ask_once(services, time):
    fetch(path := plant())
    services.reset()
    time.passes(days=1)
    assert len(a_pass(path, plant(plant_id="neighbour"))) == 2
    assert services.years_asked == [2026, 2025]


def test_a_year_not_yet_published_is_looked_for_weekly_and_then_taken(services, time):
    fetch(path := plant(), "nsrdb")
    services.reset()
    for _ in range(14):
        time.passes(days=1)
        a_pass(path)
    assert services.years_asked == [2025, 2025]
    services.until["nsrdb"] = datetime(2026, 1, 1)
    time.passes(days=7)
    assert actions(a_pass(path)[0])[2025] == "downloaded"


def test_a_service_that_is_down_is_tried_ever_less_and_for_one_plant_only(services, time):
    fetch(path := plant())
    shutil.copytree("long", "other")
    paths = [path, plant(secondary="other/", plant_id="other")]
    time.passes(days=1)
    services.reset()
    services.interfere = lambda seen, usual: Answer(503, "Service Unavailable")
    done = passes_for(time, 8, *paths)
    assert [keys(one) for one in done] == [["fetch_unreachable"]] * 8  # After 0, 1, 3 and 7 hours.
    assert len(services.seen) == 4 * 4
    services.reset()
    time.passes(hours=8)
    assert [one.status for one in a_pass(*paths)] == ["ok", "ok"]


def test_a_pass_does_not_wait_out_a_queue_and_the_next_one_takes_the_job(services, time):
    fetch(path := plant(), "era5")
    services.reset()
    services.polls_in_queue = 1000
    time.passes(days=1)
    started = time.now
    assert a_pass(path)[0].status == "unfinished"
    assert (time.now - started).total_seconds() <= 241
    services.polls_in_queue = 0
    time.passes(minutes=5)
    assert (a_pass(path)[0].status, services.years_asked) == ("ok", [2026, 2025])


def test_a_bug_in_a_download_stops_no_pass_and_is_not_repeated_at_once(time, monkeypatch):
    def buggy(*arguments):
        raise ValueError(KEY)

    fetch(path := plant())
    time.passes(days=1)
    monkeypatch.setattr(years, "renew", buggy)
    (done,) = a_pass(path)
    assert keys(done) == ["fetch_failed"]
    assert KEY not in repr(done)
    assert a_pass(path) == []
