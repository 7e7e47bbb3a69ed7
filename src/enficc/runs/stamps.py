"""Telling that a file is unchanged without reading it: by its status as git does, or by its ETag."""

import os
import sys
import time
from dataclasses import dataclass

from enficc.base import files
from enficc.pipeline.request import digest

# File times move in ticks: of some milliseconds, or of up to 2 s where they have no fraction.
_FINE_TICK_S, _COARSE_TICK_S = 0.05, 2.5


@dataclass(frozen=True)
class Stamp:
    key: str
    """A hash of the file's place and status."""
    size_bytes: int
    changed_at: float
    telling: bool
    """Any later edit is sure to give another key."""


def stamp_of(location: str) -> Stamp:
    now = time.time()
    with files.store_errors(location, "read"):
        if files.is_remote(location):
            info = files.object_store().info(location)
            tag, changed = info.get("ETag"), info.get("LastModified")
            key = digest([location, info["size"], tag])
            return Stamp(key, info["size"], changed.timestamp() if changed else 0, bool(tag))
        status = os.stat(location)
    # No program can set ctime back, as it can mtime. But on Windows ctime is when the file was made.
    tick_s = _FINE_TICK_S if status.st_ctime_ns % 10**9 else _COARSE_TICK_S
    return Stamp(
        digest([location, status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino]),
        status.st_size,
        max(status.st_ctime, status.st_mtime if status.st_mtime <= now else 0),
        sys.platform != "win32" and now - status.st_ctime > tick_s,
    )
