"""Each service's replies, good and bad."""

from dataclasses import replace
from datetime import datetime
from pathlib import Path

import polars as pl
import pytest

from enficc.fetch import connection
from enficc.fetch.contents import contents_of, moment_of
from enficc.lake.lake import Lake
from tests.fetch.stand_in import LOW_WIND, Answer, gateway_error, nsrdb_error, power_error, store_error, truth
from tests.fetch.support import actions, fetch, held, keys, plant, years_held
from tests.support import TIME, current, run

pytestmark = pytest.mark.server
each_service = pytest.mark.parametrize("service", ["nasa-power", "nsrdb", "era5"])


@each_service
def test_a_solar_plant_runs_on_its_download_with_the_right_clock_and_units(service):
    path, last = plant(), 2024 if service == "nsrdb" else 2025
    done = fetch(path, service)
    assert done.status == "ok"
    assert [finding.key for finding in done.findings] == ([] if service == "nsrdb" else ["fetch_preliminary"])
    assert years_held() == list(range(last - 10, 2025 if service == "nsrdb" else 2027))
    result = run(path).json
    assert result["status"] == "ok"
    assert (result["monthly"][0]["month"], result["monthly"][-1]["month"]) == (f"{last - 10}-12", f"{last}-11")
    assert not [one for one in result["quality"] if one["action"] == "filled"]
    sent = truth("solar", 2020).secondary
    modelled = current("hourly").filter(TIME.is_between(sent["time"].min(), sent["time"].max())).sort("time")
    for column in ("ghi_w_m2", "temp_air_c"):
        assert modelled[column].to_numpy() == pytest.approx(sent[column].to_numpy(), abs=0.011)


@pytest.mark.parametrize(("service", "height_m"), [("nasa-power", 50), ("era5", 100)])
def test_a_wind_farm_runs_on_its_download_with_the_right_heights(service, height_m):
    path = plant("wind")
    assert fetch(path, service).status == "ok"
    (file,) = Path("long").glob("*2020*")
    channels = {(one.variable, one.height_m): one for one in contents_of(file.read_bytes(), "f", "wind").channels}
    sent = truth("wind", 2020).secondary
    assert channels["wind_speed", height_m].values == pytest.approx(sent["wind_speed_m_s"].to_numpy(), abs=0.01)
    assert channels["wind_speed", 10].values == pytest.approx(LOW_WIND * sent["wind_speed_m_s"].to_numpy(), abs=0.01)
    assert run(path).json["status"] == "ok"
    modelled = current("hourly").join(sent, on="time", suffix="_sent")
    assert len(modelled) == len(sent)
    assert modelled.select(pl.corr("wind_speed_m_s", "wind_speed_m_s_sent")).item() > 0.9999
    assert ((modelled["wind_direction_deg"] - modelled["wind_direction_deg_sent"] + 1) % 360 - 1).abs().max() < 0.1
    assert (modelled["pressure_hpa"] / modelled["pressure_hpa_sent"]).is_between(0.98, 1).all()


@each_service
def test_replies_are_kept_as_they_came_and_reach_the_lake(service, services):
    sent = []

    def watching(seen, usual):
        answer = usual()
        sent.append(answer.body.encode() if isinstance(answer.body, str) else answer.body)
        return answer

    services.interfere = watching
    fetch(plant(), service)
    kept = [content for _, _, content in held().values()]
    assert len(kept) >= 11
    assert all(content in sent for content in kept)
    run("plant.yaml")
    in_lake = [Lake("lake").inputs.read(path.name) for path in Path("lake/inputs").iterdir()]
    assert all(content in in_lake for content in kept)


@each_service
def test_a_rate_limit_is_waited_out_for_as_long_as_the_service_asks(service, services, time):
    limited = gateway_error(429, "OVER_RATE_LIMIT", "You have exceeded your rate limit.", **{"Retry-After": 45})
    services.interfere = lambda seen, usual: limited if len(services.seen) == 3 else None
    assert fetch(plant(), service).status == "ok"
    assert time.waits_s.count(45) == 1


@each_service
@pytest.mark.parametrize("wait", [3600, "Tue, 10 Mar 2026 13:00:00 GMT"])
def test_a_long_rate_limit_ends_the_call_at_once(service, wait, services):
    services.interfere = lambda seen, usual: Answer(429, "Too Many Requests", {"Retry-After": wait})
    (error,) = fetch(plant(), service).findings
    assert "limit on requests" in error.message
    assert "a wait of 60 min" in error.message
    assert len(services.seen) == 1


def test_requests_keep_to_the_nsrdbs_one_a_second(services, time):
    times = []
    services.interfere = lambda seen, usual: times.append(time.now.timestamp())
    fetch(plant(), "nsrdb")
    assert pl.Series(times).diff().min() >= 1


@pytest.mark.parametrize("service", ["nsrdb", "era5"])
def test_a_bad_key_is_named_and_not_tried_again(service, services, monkeypatch):
    monkeypatch.setenv(f"ENFICC_{service.upper()}_KEY", "not-the-right-key")
    (error,) = fetch(plant(), service).findings
    assert (error.key, error.fields["name"]) == ("fetch_key.refused", f"ENFICC_{service.upper()}_KEY")
    assert len(services.seen) == 1


def test_a_bad_email_is_not_taken_for_a_missing_year(monkeypatch):
    monkeypatch.setenv("ENFICC_NSRDB_EMAIL", "nobody")
    (error,) = fetch(plant(), "nsrdb").findings
    assert "valid email address" in error.message


def test_a_licence_not_yet_accepted_gives_its_page(services):
    services.interfere = lambda seen, usual: store_error(403, "required licences not accepted")
    (error,) = fetch(plant(), "era5").findings
    assert error.key == "fetch_key.licence"
    assert "datasets/reanalysis-era5-single-levels-timeseries" in error.message


@pytest.mark.parametrize("reason", ["Down for maintenance.", "Withdrawn while its terms are revised."])
def test_a_disabled_data_set_is_not_blamed_on_the_key(services, reason):
    services.interfere = lambda seen, usual: store_error(403, "permission denied", detail=reason)
    (error,) = fetch(plant(), "era5").findings
    assert error.key == "fetch_unreachable.disabled"
    assert reason in error.message


@pytest.mark.parametrize(
    "reason",
    [
        "No data found for date_range=['2025-01-01', '2025-12-31'].",
        "You have requested data under embargo, the latest available data is:  2024-12-30",
    ],
)
def test_days_that_era5_has_not_published_are_an_empty_year(services, reason):
    def unpublished(seen, usual):
        return store_error(400, "invalid request", detail=reason) if "2026-01-01/" in str(seen) else None

    services.interfere = unpublished
    done = fetch(plant(), "era5")
    assert (done.status, actions(done)[2026], keys(done)) == ("ok", "empty", [])


def test_a_point_outside_the_nsrdb_is_not_taken_for_a_busy_service(services):
    assert keys(fetch(plant(place={"longitude_deg": 73.74}), "nsrdb")) == ["fetch_outside"]
    assert services.years_asked == [2025, 2024]


@pytest.mark.parametrize(
    ("service", "answer"),
    [
        ("nasa-power", power_error("Please provide a correct location.")),
        ("era5", store_error(400, "invalid request", detail="Please provide a correct location.")),
    ],
)
def test_a_point_that_a_global_service_refuses_gives_its_reason(service, answer, services):
    services.interfere = lambda seen, usual: answer
    error = fetch(plant(), service).findings[-1]
    assert (error.key, error.severity, services.years_asked) == ("fetch_refused", "error", [2026, 2025])
    assert "a correct location" in error.message


def test_a_refusal_of_the_year_under_way_does_not_hold_back_the_others(services):
    services.interfere = lambda seen, usual: power_error("The end date is out of range.") if seen.year == 2026 else None
    done = fetch(plant())
    assert (done.status, keys(done), years_held()[-1]) == ("ok", ["fetch_refused.this_year"], 2025)


@each_service
def test_an_empty_year_writes_no_file_and_is_asked_for_again(service, services):
    services.empty_years = {2019}
    done = fetch(plant(), service)
    assert (done.status, keys(done), done.findings[0].fields["years"]) == ("error", ["fetch_incomplete.years"], [2019])
    assert {2018, 2019, 2020} & set(years_held()) == {2018, 2020}
    services.empty_years = set()
    assert actions(fetch("plant.yaml"))[2019] == "downloaded"


def test_a_year_of_nothing_but_a_header_is_empty(services):
    def only_header(seen, usual):
        return Answer(200, "".join(usual().body.splitlines(keepends=True)[:3])) if seen.year == 2024 else None

    services.interfere = only_header
    done = fetch(plant(), "nsrdb")
    assert (done.status, actions(done)[2024], years_held()[0]) == ("ok", "empty", 2013)


def test_a_service_with_no_data_at_all_is_not_asked_for_every_year(services):
    services.empty_years = set(range(2001, 2027))
    assert keys(fetch(plant())) == ["fetch_incomplete.nothing"]
    assert len(services.seen) == 5


def is_a_years_file(service, seen, services, year):
    if service == "era5":
        return seen.path.startswith("/cache/") and services.years_asked[-1] == year
    return seen.year == year


@each_service
def test_a_cut_connection_leaves_no_part_and_the_next_call_resumes(service, services):
    def cutting(seen, usual):
        return replace(usual(), cut=True) if is_a_years_file(service, seen, services, 2021) else None

    services.interfere = cutting
    (error,) = fetch(plant(), service).findings
    assert "the connection was cut" in error.message
    before = held()
    assert years_held()[0] == 2022
    services.reset()
    assert fetch("plant.yaml").status == "ok"
    assert not {2022, 2023, 2024} & set(services.years_asked)
    assert before.items() <= held().items()


@pytest.mark.parametrize("framed", [True, False])
def test_a_connection_cut_once_is_tried_again_even_if_no_length_was_stated(framed, services):
    def cutting(seen, usual):
        return replace(usual(), cut=services.years_asked.count(2021) == 1, framed=framed) if seen.year == 2021 else None

    services.interfere = cutting
    done = fetch(plant())
    assert (keys(done), {year.year: year.hours for year in done.years}[2021]) == ([], 8760)


def test_the_nsrdbs_own_failures_are_tried_again(services):
    services.interfere = lambda seen, usual: nsrdb_error(seen, "Data processing failure.")
    assert keys(fetch(plant(), "nsrdb")) == ["fetch_unreachable"]
    assert services.years_asked == [2025] * 4


def test_a_job_keeps_its_place_in_the_queue_between_calls(services):
    services.polls_in_queue = 1000
    done = fetch(plant(), "era5", wait_s=600)
    assert (done.status, keys(done)) == ("unfinished", ["fetch_unfinished.queue"])
    assert len(services.seen) < 25
    services.polls_in_queue = 0
    assert fetch("plant.yaml").status == "ok"
    assert services.years_asked.count(2026) == 1


def test_a_job_that_the_store_forgot_is_queued_again(services):
    services.polls_in_queue = 1000
    fetch(plant(), "era5", wait_s=5)
    services.reset()
    assert actions(fetch("plant.yaml"))[2026] == "downloaded"


def test_a_full_queue_is_a_rate_limit(services):
    reason = "Number queued requests for this dataset is temporarily limited."
    rejected = store_error(400, "The job has been rejected", traceback=reason)
    services.interfere = lambda seen, usual: rejected if seen.path.endswith("/results") else None
    assert "limit on requests" in fetch(plant(), "era5").findings[0].message


@pytest.mark.parametrize("body", [{}, {"jobID": "../../profiles"}, "[1]", "<html>Sign in</html>"])
def test_a_store_that_names_no_job_is_an_error(body, services):
    services.interfere = lambda seen, usual: Answer(201, body)
    assert keys(fetch(plant(), "era5")) == ["fetch_bad_reply.form"]


@pytest.mark.parametrize(
    "change",
    [
        lambda text: "<html><body>Sign in to this network</body></html>",
        lambda text: '{"messages": []}',
        lambda text: "",
        lambda text: b"PK\x03\x04" + text.encode(),
        lambda text: text.replace("Latitude  9.81", "Latitude  19.81"),
        lambda text: text.replace("\n2026,", "\n2025,"),
        lambda text: text[text.index("YEAR") :],
    ],
)
def test_a_reply_that_is_not_what_was_asked_for_is_never_kept(change, services):
    services.interfere = lambda seen, usual: Answer(200, change(usual().body))
    assert [finding.code for finding in fetch(plant()).findings] == ["fetch_bad_reply"]
    assert held() == {}


def test_an_endless_reply_is_refused(monkeypatch):
    monkeypatch.setattr(connection, "REPLY_BYTES", 1000)
    assert keys(fetch(plant())) == ["fetch_bad_reply.size"]


def test_a_gap_in_a_year_is_counted(services):
    def without_a_week(seen, usual):
        lines = usual().body.splitlines(keepends=True)
        return Answer(200, "".join(lines[:1000] + lines[1168:])) if seen.year == 2019 else None

    services.interfere = without_a_week
    found = fetch(plant()).findings[0]
    assert (found.severity, found.fields["year"], found.fields["count"]) == ("warning", 2019, 168)


def test_real_replies_are_read_as_their_services(shared):
    power = contents_of((shared / "data/formats/nasa-power.csv").read_bytes(), "f", "solar")
    era5 = contents_of((shared / "data/formats/era5-excerpt.csv").read_bytes(), "f", "wind")
    assert [moment_of(int(one.hours[0])) for one in (power, era5)] == [datetime(2025, 1, 1), datetime(2010, 1, 1)]
    assert len(era5.hours) == 13
