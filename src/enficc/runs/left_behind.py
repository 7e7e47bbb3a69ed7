"""Plants that the lake still shows, though their folder no longer has them. A sum over official/ counts them."""

from collections.abc import Collection, Mapping

from enficc.base import files
from enficc.base.errors import InputError
from enficc.base.words import Message, msg
from enficc.lake.lake import Lake
from enficc.runs.one_plant import came_from


def left_behind(
    plant_id: str, *, directory: str, listed: Collection[str], ids_by_file: Mapping[str, str], lake: Lake
) -> Message | None:
    """For an id that no file of the folder has. A file that is listed but did not load may still have it."""
    try:
        history = lake.history(plant_id)
    except InputError:  # Another plant's damaged history is no reason to stop these.
        return None
    name = files.base_name(history.entries[-1].plant_file) if history.entries else ""
    location = f"{directory.rstrip('/')}/{name}"
    if not came_from(history, location, lake):
        return None
    if name in ids_by_file:
        return msg("runs.left_behind.renamed", plant_id=plant_id, file=name, value=ids_by_file[name])
    return None if location in listed else msg("runs.left_behind", plant_id=plant_id, file=name)
