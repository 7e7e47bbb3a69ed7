"""Fetching for one plant because the user asked, or for a folder of plants with nobody watching."""

from collections.abc import Iterable

from enficc.base.errors import InputError
from enficc.fetch import clock
from enficc.fetch.catalogue import service_named
from enficc.fetch.connection import Tell
from enficc.fetch.download import Fetched, is_resting, update
from enficc.fetch.session import Session, open_session
from enficc.fetch.target import followed_by, targets_for
from enficc.plant.load import PlantFile, load_plant


def fetch_plant(location: str, service: str | None, wait_s: float, tell: Tell) -> list[Fetched]:
    """One result for each of its folders. Whatever arrived before a failure is kept."""
    loaded = load_plant(location)
    targets = targets_for(loaded, None if service is None else service_named(service))
    with open_session(wait_s, tell, unattended=False) as session:
        return [update(loaded, target, session) for target in targets]


def follow(locations: Iterable[str], wait_s: float, tell: Tell) -> list[Fetched]:
    """Only folders that a fetch began, and only those that are due. It never changes a plant file, and never raises."""
    done = []
    with open_session(wait_s, tell, unattended=True) as session:
        for location in locations:
            try:
                loaded = load_plant(location)
            except Exception:
                continue  # The pass itself reports it.
            done += _follow_one(loaded, session)
    return done


def _follow_one(loaded: PlantFile, session: Session) -> list[Fetched]:
    done = []
    try:
        for target in followed_by(loaded):
            record = target.folder.record()
            if record and not is_resting(record, loaded.plant.id) and clock.now() < session.deadline:
                done.append(update(loaded, target, session))
    except InputError as error:
        done.append(Fetched(loaded.plant.id).ended_by(error))
    except Exception as error:  # A bug of ours must not stop the pass. Its text could hold an address with a key.
        done.append(Fetched(loaded.plant.id).ended_by(InputError("fetch_failed", kind=type(error).__name__)))
    return done
