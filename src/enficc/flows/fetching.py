"""Downloads as a flow, and as the first step of a pass. Keys come from the worker's environment, never from here."""

import logging
from typing import Literal

from prefect import flow, get_run_logger

from enficc.base import files
from enficc.base.errors import InputError
from enficc.base.progress import watcher
from enficc.base.words import Message, msg
from enficc.fetch.download import Fetched
from enficc.fetch.plants import fetch_plant, follow
from enficc.flows.artifacts import publish_table
from enficc.flows.tasks import as_task
from enficc.runs.auction import plant_files_in

# What is left goes on in the next pass, so that downloads never keep the computing waiting for long.
PASS_WAIT_S = 240


class FetchFailed(InputError):
    """Marks the flow run as failed, and carries what was done until then."""

    done: list[Fetched]


@flow(name="enficc-fetch", persist_result=False)
def fetch_flow(
    plant: str, service: Literal["nasa-power", "nsrdb", "era5"] | None = None, wait_seconds: float = 3600
) -> list[Fetched]:
    """Download what a plant's secondary series lacks. Keys are read from the worker's environment.

    Args:
        plant: A plant file, as a path or an s3:// address.
        service: Without one, those that the plant follows already, or else NASA POWER.
        wait_seconds: After this long no further year is asked for. The next run goes on from there.
    """
    done = as_task(msg("fetch.stage"), lambda: fetch_plant(plant, service, wait_seconds, _tell))
    _report(done)
    if errors := [one.findings[-1] for one in done if one.status == "error"]:
        failed = FetchFailed(errors[0].said)
        failed.done = done
        raise failed
    return done


def fetch_first(directory: str) -> tuple[frozenset[str], list[Message]]:
    """Inside a pass: the files just written, which are whole and need not settle, and what went wrong."""
    done = as_task(msg("fetch.stage"), lambda: follow(plant_files_in(directory), PASS_WAIT_S, _tell))
    _report(done)
    problems = [_of_plant(one, found.said) for one in done for found in one.findings if found.severity != "info"]
    return frozenset(files.absolute(file) for one in done for file in one.written), problems


def _tell(said: Message) -> None:
    watcher.get().on_stage(said)
    get_run_logger().info("%s", said.text())


def _of_plant(one: Fetched, said: Message) -> Message:
    return msg("fetch.of_plant", plant_id=one.plant_id, problem=said)


def _report(done: list[Fetched]) -> None:
    log = get_run_logger()
    for one in done:
        if one.years:
            log.info("%s", one.summary.text())
        for finding in one.findings:
            level = logging.INFO if finding.severity == "info" else logging.WARNING
            log.log(level, "%s", _of_plant(one, finding.said).text())
    rows = [{"plant_id": one.plant_id, "service": one.service, **vars(year)} for one in done for year in one.years]
    publish_table("downloads", rows, str(msg("fetch.stage")))
