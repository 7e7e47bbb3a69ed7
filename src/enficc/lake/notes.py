"""Working records in stamps/. They only save time, so one that is damaged or of another release is as none."""

from typing import Any, TypeVar

import zstandard

from enficc.base import limits
from enficc.base.errors import LakeDamaged
from enficc.lake.manifest import from_json, to_json
from enficc.lake.store import Store

T = TypeVar("T")


def write_note(store: Store, key: str, record: Any) -> None:
    """With a checksum, so it need not wait for the disk."""
    packed = zstandard.ZstdCompressor(level=1, write_checksum=True).compress(to_json(record, indent=None))
    store.write(key, packed, durably=False)


def read_note(store: Store, key: str, kind: type[T]) -> T | None:
    packed = store.read(key) or b""
    try:
        frame = zstandard.get_frame_parameters(packed)
        if not frame.has_checksum or frame.content_size > limits.FILE_BYTES:
            return None
        return from_json(kind, zstandard.decompress(packed), key)
    except (zstandard.ZstdError, LakeDamaged):
        return None
