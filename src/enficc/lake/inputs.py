"""inputs/: each file once, under the SHA-256 of its bytes. docs/lake.md gives the three forms that a copy may have."""

import hashlib
import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass

import zstandard

from enficc.base import limits
from enficc.lake.store import Store

SHA_256 = re.compile("[0-9a-f]{64}")

# A frame that `zstd` skips: its magic and length; then our mark, how many copies lie under this one, and the next.
_HEADER = struct.Struct("<II6sH32s")
_OPENING = (0x184D2A5E, _HEADER.size - 8, b"enficc")
# A file is known again by how it starts. One that is shorter than the last of these costs little to store whole.
_START_BYTES, _LEAST_GROWING_BYTES = 1024, 16 * 1024
_MOST_REMEMBERED = 8
# Reading a copy reads all that lie under it. Past this many, a new one lies directly on the first.
_DEEPEST = 400
_WORTH_PACKING = 0.9


@dataclass(frozen=True)
class Link:
    """Where a copy stands in a file's growth."""

    depth: int = 0
    base: str | None = None
    """The SHA-256 of the file that this one continues."""


def input_key(sha256: str) -> str:
    return f"inputs/{sha256}"


class InputCopies:
    def __init__(self, store: Store) -> None:
        self._store = store

    def read(self, sha256: str) -> bytes | None:
        """None if the copy, or any that it continues, is missing or altered."""
        if not SHA_256.fullmatch(sha256) or (stored := self._store.read(input_key(sha256))) is None:
            return None
        link = _link_in(stored)
        data = None if link is None else self._unpacked(stored, link)
        if data is not None and _hash(data) == sha256:
            return data
        return stored if _hash(stored) == sha256 else None

    def _unpacked(self, stored: bytes, link: Link) -> bytes | None:
        parts: list[bytes] = []
        room = limits.FILE_BYTES
        while (part := _decompressed(stored, room)) is not None:
            parts.append(part)
            room -= len(part)
            if link.base is None:
                return b"".join(reversed(parts))
            if len(parts) > _DEEPEST or (under := self._store.read(input_key(link.base))) is None:
                break
            if (deeper := _link_in(under)) is None:  # As it came: format 1 packed nothing.
                return b"".join([under, *reversed(parts)])
            stored, link = under, deeper
        return None

    def write(self, sha256: str, data: bytes, *, whole: bool = False) -> None:
        """``whole`` is for a copy that is being mended, under which nothing can be trusted."""
        if len(data) < _LEAST_GROWING_BYTES:
            self._store.write(input_key(sha256), _packed(data, Link(), 0))
            return
        link, base_bytes = (Link(), 0) if whole else self._continued(data, self._with_its_start(data))
        self._store.write(input_key(sha256), _packed(data, link, base_bytes))
        self.remember(sha256, data, instead_of=link.base)

    def remember(self, sha256: str, data: bytes, instead_of: str | None = None) -> None:
        """So that the file is known again when it has grown."""
        if len(data) >= _LEAST_GROWING_BYTES and (sha256, len(data)) not in (known := self._with_its_start(data)):
            latest = [(sha256, len(data)), *(one for one in known if one[0] != instead_of)][:_MOST_REMEMBERED]
            lines = "".join(f"{name} {size}\n" for name, size in latest)
            self._store.write(_hints_key(data), lines.encode(), durably=False)

    def _with_its_start(self, data: bytes) -> list[tuple[str, int]]:
        """The hash and the length of the latest copies that start as it does."""
        hints = re.findall(rb"([0-9a-f]{64}) (\d{1,12})\n", self._store.read(_hints_key(data)) or b"")
        return [(sha256.decode(), int(size)) for sha256, size in hints]

    def _continued(self, data: bytes, known: list[tuple[str, int]]) -> tuple[Link, int]:
        """The longest sound copy that the file starts with, and its length."""
        for sha256, size in sorted(known, key=lambda one: -one[1]):
            if size < len(data) and _hash(memoryview(data)[:size]) == sha256 and self.read(sha256) is not None:
                under = list(self.chain(sha256))
                if len(under) < _DEEPEST:
                    return Link(len(under), sha256), size
                if (first := self.read(under[-1])) is not None:
                    return Link(1, under[-1]), len(first)
        return Link(), 0

    def link_of(self, sha256: str) -> Link:
        return _link_in(self._store.read_start(input_key(sha256), _HEADER.size) or b"") or Link()

    def chain(self, sha256: str) -> Iterator[str]:
        """The copy, and each that lies under it."""
        for _ in range(_DEEPEST + 1):
            yield sha256
            if (base := self.link_of(sha256).base) is None:
                return
            sha256 = base


def _hints_key(data: bytes) -> str:
    return f"stamps/starts/{_hash(data[:_START_BYTES])[:32]}"


def _hash(data: bytes | memoryview) -> str:
    return hashlib.sha256(data).hexdigest()


def _packed(data: bytes, link: Link, base_bytes: int) -> bytes:
    """Parquet, and whatever else is packed already, stays as it came, for any program to open."""
    if link.base is None and data.startswith(b"PAR1"):
        return data
    header = _HEADER.pack(*_OPENING, link.depth, bytes.fromhex(link.base or ""))
    packed = header + zstandard.compress(memoryview(data)[base_bytes:], level=1)
    return packed if len(packed) < _WORTH_PACKING * len(data) or _link_in(data) else data


def _link_in(stored: bytes) -> Link | None:
    if len(stored) < _HEADER.size:
        return None
    *opening, depth, base = _HEADER.unpack_from(stored)
    if tuple(opening) != _OPENING:
        return None
    return Link(depth, base.hex() if depth else None)


def _decompressed(stored: bytes, most_bytes: int) -> bytes | None:
    frame = memoryview(stored)[_HEADER.size :]
    try:
        if not 0 <= zstandard.frame_content_size(frame) <= most_bytes:
            return None
        return zstandard.ZstdDecompressor().decompress(frame, allow_extra_data=False)
    except zstandard.ZstdError:
        return None
