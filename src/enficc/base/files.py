"""Finding and fetching input files, on a local path or on S3."""

import fnmatch
import hashlib
import os
import re
import stat
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from enficc.base import limits
from enficc.base.errors import InputError, TransientError

_UNFINISHED_SUFFIXES = (".part", ".partial", ".tmp", ".crdownload", ".filepart", "~")
_NOT_DATA_SUFFIXES = (
    ".md", ".pdf", ".doc", ".docx", ".png", ".jpg", ".jpeg", ".html", ".yaml", ".yml", ".json", ".ini", ".db",
)  # fmt: skip


@dataclass(frozen=True)
class InputFile:
    """A file as it was when a run was asked for. ``name`` is how messages call it."""

    name: str
    location: str
    sha256: str
    size_bytes: int

    @classmethod
    def of(cls, name: str, location: str, data: bytes) -> "InputFile":
        return cls(name, location, hashlib.sha256(data).hexdigest(), len(data))

    def matches(self, data: bytes) -> bool:
        return hashlib.sha256(data).hexdigest() == self.sha256


Fetch = Callable[[InputFile], bytes]


def is_remote(location: str) -> bool:
    if "://" in location and not location.startswith("s3://"):
        raise InputError(f"{location}: only local paths and s3:// are supported. Download the file first.")
    return location.startswith("s3://")


def absolute(location: str) -> str:
    return location.rstrip("/") if is_remote(location) else os.path.abspath(os.path.expanduser(location))


def beside(anchor: str, name: str) -> str:
    """Where ``name`` is, when it is written in the file at ``anchor``."""
    name = name.replace("\\", "/")
    if is_remote(name):
        return name
    if is_remote(anchor):
        return "s3:/" + Path(os.path.normpath(Path("/" + anchor.removeprefix("s3://")).parent / name)).as_posix()
    return absolute(str(Path(anchor).parent / os.path.expanduser(name)))


def base_name(location: str) -> str:
    return re.split(r"[/\\]", location.rstrip("/\\"))[-1]


def object_store() -> Any:
    """The S3 file system, set up by the usual AWS variables and files."""
    import fsspec

    try:
        return fsspec.filesystem("s3", use_listings_cache=False)
    except ImportError as error:
        raise InputError('s3:// needs the s3 extra. In the checkout, run: pip install ".[s3]"') from error


@contextmanager
def store_errors(location: str, action: str) -> Iterator[None]:
    """Turn a disk's or a store's failure into a message; a dropped connection is transient."""
    try:
        yield
    except InputError:
        raise
    except FileNotFoundError as error:
        raise InputError(f"{location}: no such file or folder. Check the name and the path.") from error
    except Exception as error:
        from_store = type(error).__module__.startswith(("botocore", "aiobotocore", "aiohttp"))
        if not from_store and not isinstance(error, OSError | ValueError):
            raise
        reason = getattr(error, "strerror", None) or str(error)
        lasting = isinstance(error, PermissionError | ValueError) or "Credentials" in type(error).__name__
        if isinstance(error, TimeoutError | ConnectionError) or (location.startswith("s3://") and not lasting):
            raise TransientError(f"{location}: cannot {action}: {reason}. Check the connection and retry.") from error
        raise InputError(
            f"{location}: cannot {action}: {reason}. Check the path, its permissions and the free space."
        ) from error


def read_bytes(location: str, limit_bytes: int = limits.FILE_BYTES) -> bytes:
    with store_errors(location, "read it"):
        if is_remote(location):
            size = object_store().size(location)
        else:
            status = os.stat(location)
            if not stat.S_ISREG(status.st_mode):
                raise InputError(f"{location}: this is not a file. Give the path of a file.")
            size = status.st_size
        if size > limit_bytes:
            raise InputError(
                f"{location}: {size // limits.MEBIBYTE:,} MiB is over the limit of "
                f"{limit_bytes // limits.MEBIBYTE} MiB for this kind of file. Split it."
            )
        return bytes(object_store().cat_file(location)) if is_remote(location) else Path(location).read_bytes()


def fetch_original(file: InputFile) -> bytes:
    data = read_bytes(file.location)
    if not file.matches(data):
        raise TransientError(f"{file.location}: it changed while it was being read. Run again once it is complete.")
    return data


def modified_at(location: str) -> float:
    """When the file last changed. Copying tools keep the old mtime, so ctime counts too."""
    with store_errors(location, "read it"):
        if is_remote(location):
            return float(object_store().modified(location).timestamp())
        status = os.stat(location)
        return max(status.st_ctime, status.st_mtime if status.st_mtime <= time.time() else 0)


def is_folder(location: str) -> bool:
    with store_errors(location, "read it"):
        return bool(object_store().isdir(location)) if is_remote(location) else os.path.isdir(location)


def list_folder(folder: str, *, recursive: bool) -> list[str]:
    """Names relative to the folder, in natural order, without hidden and half-copied files."""
    with store_errors(folder, "list it"):
        if is_remote(folder):
            prefix = folder.removeprefix("s3://").rstrip("/") + "/"
            found = object_store().find(folder, maxdepth=None if recursive else 1)
            names = [key.removeprefix(prefix) for key in found if not key.endswith("/")]
        else:
            entries = Path(folder).rglob("*") if recursive else Path(folder).iterdir()
            names = [entry.relative_to(folder).as_posix() for entry in entries if not entry.is_dir()]
    return in_natural_order([name for name in names if not _is_scratch(name)])


def in_natural_order(names: list[str]) -> list[str]:
    """month-2 before month-10, and a.csv before a-corrected.csv, since the later file wins."""

    def key(name: str) -> tuple[str, str]:
        padded = re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.lower())
        return padded.replace(".", "\0"), name

    return sorted(names, key=key)


def _is_scratch(name: str) -> bool:
    hidden = any(part.startswith((".", "~$", "__MACOSX")) for part in name.split("/"))
    return hidden or name.lower().endswith(_UNFINISHED_SUFFIXES)


def holds_data(name: str) -> bool:
    """Whether a file met in a folder or an archive should be read as measurements."""
    described = base_name(name).lower().startswith(("readme", "leeme", "léeme", "license", "licencia"))
    return not (_is_scratch(name) or described or name.lower().endswith(_NOT_DATA_SUFFIXES))


def expand(name: str, location: str) -> list[tuple[str, str]]:
    """The (name, location) of each file that a file name, a folder or a ``*`` pattern stands for."""
    pattern = base_name(location)
    if "*" in pattern:
        folder, prefix = location[: -len(pattern) - 1], name.removesuffix(pattern)
        listed = list_folder(folder, recursive=False)
        members = [member for member in listed if fnmatch.fnmatchcase(member, pattern.replace("[", "[[]"))]
    elif is_folder(location):
        folder, prefix = location, name.rstrip("/\\") + "/"
        members = [member for member in list_folder(folder, recursive=True) if holds_data(member)]
    else:
        return [(name, location)]
    if not members:
        raise InputError(f"{location}: there is no data file there. Add the files, or correct the path.")
    if len(members) > limits.FILES_PER_SOURCE:
        raise InputError(f"{location}: over the limit of {limits.FILES_PER_SOURCE:,} files. Join them into fewer.")
    return [(prefix + member, f"{folder}/{member}") for member in members]


def write_output(path: Path, data: bytes) -> Path:
    """Write a file that the user asked for, whole or not at all."""
    with store_errors(str(path), "write it"):
        path.parent.mkdir(parents=True, exist_ok=True)
        scratch = path.with_name(f".{path.name}.{os.getpid()}.tmp")
        try:
            scratch.write_bytes(data)
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
    return path
