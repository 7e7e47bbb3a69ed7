"""damaged/: what mending took out of a lake, kept for whoever audits it."""

import hashlib
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal

from enficc.base.errors import LakeDamaged
from enficc.lake.manifest import from_json, to_json
from enficc.lake.store import Store

FOLDER = "damaged"


@dataclass(frozen=True)
class Damage:
    """A file of the lake that was not as it had been written."""

    key: str
    state: Literal["missing", "altered", "replaced"]
    """A replaced file was sound, but went with a run that could not be restored byte for byte."""
    kept_as: str | None = None


@dataclass(frozen=True)
class Repair:
    """What one request mended."""

    mended_at: datetime
    files: list[Damage]


def keep_aside(store: Store, key: str, found: bytes | None) -> Damage:
    """Before the file is replaced. The copy's name ends in its hash, so it replaces no other and no glob meets it."""
    if found is None:
        return Damage(key, "missing")
    kept_as = f"{FOLDER}/{key}.{hashlib.sha256(found).hexdigest()[:12]}"
    store.write(kept_as, found)
    return Damage(key, "altered", kept_as)


def log_repair(store: Store, stem: str, files: list[Damage]) -> None:
    now = datetime.now(UTC)
    store.write(f"{FOLDER}/log/{stem}/{now:%Y%m%dT%H%M%S.%fZ}.json", to_json(Repair(now, files)))


def repairs_of(store: Store, stem: str) -> list[Repair]:
    """Oldest first, without any whose own record is damaged."""
    repairs, folder = [], f"{FOLDER}/log/{stem}"
    for name in store.children(folder):
        try:
            repairs.append(from_json(Repair, store.read(f"{folder}/{name}") or b"", name))
        except LakeDamaged:
            continue
    return repairs
