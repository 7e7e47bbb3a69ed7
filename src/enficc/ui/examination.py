"""One plant through the stages, with all that its screens show. These are jobs for a worker."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache

from enficc import stages
from enficc.audit.diff import Difference, diff
from enficc.base.channels import Ints, tallied_stamps
from enficc.base.errors import InputError
from enficc.base.evidence import Finding, Tally
from enficc.base.progress import announce
from enficc.base.words import msg
from enficc.fetch.plants import fetch_plant
from enficc.lake.lake import Lake
from enficc.lake.manifest import Entry
from enficc.pipeline.computation import Computation
from enficc.pipeline.result import Result
from enficc.pipeline.values import Firm
from enficc.plant.load import PlantFile, plant_from_bytes
from enficc.plant.rewriting import Content
from enficc.plant.schema import Plant
from enficc.runs.one_plant import failure
from enficc.ui import edits, listing
from enficc.ui.cures import Cure, Curer
from enficc.ui.folder import Folder
from enficc.ui.history import gathered
from enficc.ui.record import Sensor, sensors_of
from enficc.uncertainty.offer import Offer, assess_offer

FIGURE_SAVED = "ui.amount"
"""The key of the stage that gives the new figure, ahead of the lake and the charts."""

_RUNS_SHOWN = 20
_DOWNLOAD_WAIT_S = 3600


@dataclass(frozen=True)
class PastRun:
    entry: Entry
    changes: Difference | None
    """Since the run before it."""


@dataclass(frozen=True)
class Examination:
    data: bytes
    """The plant file that all the rest is of."""
    result: Result
    plant: Plant | None = None
    """None if the file does not load."""
    sensors: list[Sensor] = field(default_factory=list)
    cures: list[Cure | None] = field(default_factory=list)
    """One for each of the result's doubts."""
    offer: Offer | None = None
    """If the plant file has a price."""
    history: list[PastRun] = field(default_factory=list)
    """The latest first."""
    is_stored: bool = False
    lake_findings: list[Finding] = field(default_factory=list)
    unused_sources: list[str] = field(default_factory=list)
    """The secondary sources that the figure takes nothing from."""


def examine(folder: Folder, name: str) -> Examination:
    """Nothing is written."""
    return _with_its_past(folder, _computed(folder.read(name), name)[0])


def try_out(folder: Folder, name: str, data: bytes) -> Examination:
    """As if the plant file had those bytes. Nothing is written."""
    found, firm = _computed(data, name)
    if firm is None:
        raise InputError(found.result.findings[0].said)
    return replace(found, sensors=[])


def save(folder: Folder, name: str, known: bytes, data: bytes, even_if_unusable: bool) -> Examination:
    """Put ``data`` in the place of the ``known`` plant file, and store its run. An edit that breaks it is refused."""
    folder.require_unchanged(name, known)
    found, firm = _computed(data, name)
    if firm is None and not (even_if_unusable and found.plant is not None):
        raise InputError(found.result.findings[0].said)
    if data != known:
        folder.replace(name, known, data)
    if found.result.enficc_kwh_day is not None:
        announce(msg(FIGURE_SAVED, value=found.result.enficc_kwh_day))
    try:
        assert found.plant is not None
        listing.require_own_id(folder, name, found.plant.id)
        if firm is None:
            listing.run(folder, name)
        else:
            announce(msg("runs.stage.write_lake"))
            written = stages.write(firm, folder.lake).findings
            found = replace(found, lake_findings=[one for one in written if one not in found.result.findings])
    except InputError as error:  # The edit stands, and the page must show it.
        found = replace(found, lake_findings=[error.finding] if firm else [])
    return _with_its_past(folder, found)


def download_secondary(folder: Folder, name: str, known: bytes, service: str) -> list[Finding]:
    """The one job that calls another machine. It names the new source in the plant file."""
    folder.require_unchanged(name, known)
    done = fetch_plant(name, service, _DOWNLOAD_WAIT_S, announce)
    return [finding for one in done for finding in one.findings]


def _computed(data: bytes, name: str) -> tuple[Examination, Firm | None]:
    loaded: PlantFile | None = None
    stamps: dict[Tally, Ints] = {}
    listening = tallied_stamps.set(stamps)
    try:
        loaded = plant_from_bytes(data, name)
        hourly = stages.resample(stages.validate(stages.ingest(loaded)))
        series = stages.extrapolate(stages.correlate(hourly))
        tallied_stamps.set(None)  # The passes that price the doubts count the same values again.
        firm = stages.firm_energy(stages.model_energy(series))
    except InputError as error:
        plant = loaded.plant if loaded else None
        known = Result(plant.id if plant else None, None, "error", name=plant.name if plant else name)
        return Examination(data, failure(error, known), plant), None
    finally:
        tallied_stamps.reset(listening)
    done = Firm.opened(firm)
    content: Content | None = None
    with suppress(InputError):
        content = edits.editable_content(data, name)
    cures = [
        Curer(done, content).of_doubt(doubt) if content and doubt.doubt_status != "accepted" else None
        for doubt in firm.result.doubts
    ]
    terms = loaded.plant.offer
    offer = assess_offer(done, terms) if terms.price_usd_mwh is not None and firm.enficc_kwh_day else None
    sensors, unused = sensors_of(done, stamps), _unused_sources(done)
    return Examination(data, firm.result, loaded.plant, sensors, cures, offer, unused_sources=unused), firm


def _unused_sources(done: Computation) -> list[str]:
    if done.result.status != "ok":
        return []
    used = {source for merged in done.series.merged for source in merged.sources.values()}
    return [source.name for source in done.job.plant.series.secondary if source.name not in used]


def _with_its_past(folder: Folder, found: Examination) -> Examination:
    try:
        lake, plant_id, run_id = listing.lake_if_any(folder), found.result.plant_id, found.result.run_id
        if lake is None or plant_id is None:
            return found
        entries = lake.history(plant_id).entries
    except InputError as error:
        return replace(found, lake_findings=[*found.lake_findings, error.finding])
    history = []
    for place in reversed(range(len(entries))[-_RUNS_SHOWN:]):
        earlier = next((entry.run_id for entry in reversed(entries[:place]) if entry.run_id), None)
        history.append(PastRun(entries[place], _changes(lake.location, plant_id, earlier, entries[place].run_id)))
    return replace(found, history=history, is_stored=run_id is not None and listing.is_in_force(lake, plant_id, run_id))


@lru_cache(maxsize=200)
def _changes(location: str, plant_id: str, old: str | None, new: str | None) -> Difference | None:
    if old is None or new is None:
        return None
    lake = Lake(location)
    try:
        before, after = lake.run(plant_id, old), lake.run(plant_id, new)
        found = diff(before, after)
        return replace(found, settings=gathered(found.settings, before.manifest.job.plant, after.manifest.job.plant))
    except InputError:  # One of the two has been pruned.
        return None
