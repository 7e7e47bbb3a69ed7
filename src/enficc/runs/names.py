"""A plant by its name, which is what people remember, in place of its id."""

from enficc.base.errors import InputError
from enficc.base.text import fold
from enficc.lake.lake import Lake
from enficc.lake.soundness import history_if_readable, result_if_readable
from enficc.plant.schema import slug


def id_for_name(lake: Lake, given: str) -> str:
    """The id of the plant so named, whatever the case and accents. An id, or anything else, comes back as it is."""
    known = lake.known_ids()
    if given.lower() in known or _is_a_run(lake, given):
        return given
    namesakes = [plant_id for plant_id in known if _plain(_name_of(lake, plant_id)) == _plain(given) != ""]
    if len(namesakes) > 1:
        raise InputError("plant_name_shared", name=given, plant_ids=namesakes)
    if namesakes:
        return namesakes[0]
    return slug(given) if slug(given) in known and "/" not in given else given


def _is_a_run(lake: Lake, given: str) -> bool:
    try:
        lake.find_run(given)
    except InputError as error:
        return not error.said.key.startswith(("no_such_run", "not_a_plant_id"))
    return True


def _plain(name: str) -> str:
    return " ".join(fold(name).split())


def _name_of(lake: Lake, plant_id: str) -> str:
    """By its latest run. Blank for a plant that is retired, or whose records are damaged."""
    history = history_if_readable(lake, plant_id)
    if history is None or history.is_retired:
        return ""
    run_id = next((entry.run_id for entry in reversed(history.entries) if entry.run_id), None)
    result = None if run_id is None else result_if_readable(lake, plant_id, run_id)
    return "" if result is None else result.name or ""
