"""Keeping a process's reads and writes inside some folders. Only the workbench sets a fence."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from enficc.base.errors import InputError

_folders: list[str] = []


@contextmanager
def confined_to(*folders: str) -> Iterator[None]:
    """For every thread. Messages name the first folder."""
    before = list(_folders)
    _folders[:] = map(_real, folders)
    try:
        yield
    finally:
        _folders[:] = before


def require_inside(location: str) -> None:
    """A link counts as where it leads."""
    if _folders and not any(_holds(folder, _real(location)) for folder in _folders):
        raise InputError("outside_folder", file=location, folder=_folders[0])


def _real(location: str) -> str:
    if "://" in location:
        return location.rstrip("/")
    whole = os.path.abspath(location)
    # To resolve the name of another machine's share, Windows would call that machine.
    if whole.startswith("\\\\") and _folders and not any(folder.startswith("\\\\") for folder in _folders):
        return whole
    return os.path.realpath(location)


def _holds(folder: str, location: str) -> bool:
    if "://" in folder or "://" in location:
        return f"{location}/".startswith(f"{folder}/") and ".." not in location.split("/")
    return Path(location).is_relative_to(folder)
