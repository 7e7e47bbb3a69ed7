"""Finding and fetching input files, on a local path or on S3."""

import errno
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
from typing import Any, Literal

from enficc.base import fence, limits
from enficc.base.errors import InputError, TransientError
from enficc.base.words import Message, msg

_UNFINISHED_SUFFIXES = (".part", ".partial", ".tmp", ".crdownload", ".filepart", "~")
_NOT_DATA_SUFFIXES = (
    ".md", ".pdf", ".doc", ".docx", ".png", ".jpg", ".jpeg", ".html", ".yaml", ".yml", ".json", ".ini", ".db",
)  # fmt: skip
_WORDED_ERRNOS = (
    "EACCES", "EPERM", "ENOSPC", "EDQUOT", "EROFS", "EISDIR", "ENOTDIR", "EEXIST", "ENAMETOOLONG", "ELOOP", "EIO",
    "EMFILE", "EBUSY", "EINVAL", "EFBIG", "ETIMEDOUT", "ECONNREFUSED", "ECONNRESET",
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
        raise InputError("location_unsupported.scheme", file=location)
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
        raise InputError("location_unsupported.no_s3") from error


@contextmanager
def store_errors(location: str, action: Literal["read", "list", "write", "lock"]) -> Iterator[None]:
    """Turn a disk's or a store's failure into a message; a dropped connection is transient."""
    try:
        fence.require_inside(location)
        yield
    except InputError:
        raise
    except FileNotFoundError as error:
        raise InputError("file_not_found", file=location) from error
    except Exception as error:
        from_store = type(error).__module__.startswith(("botocore", "aiobotocore", "aiohttp"))
        if not from_store and not isinstance(error, OSError | ValueError):
            raise
        attempt, reason = msg(f"file_action.{action.split()[0]}"), reason_of(error)
        lasting = isinstance(error, PermissionError | ValueError) or "Credentials" in type(error).__name__
        if isinstance(error, TimeoutError | ConnectionError) or (location.startswith("s3://") and not lasting):
            raise TransientError("store_unreachable", file=location, action=attempt, reason=reason) from error
        raise InputError("file_inaccessible", file=location, action=attempt, reason=reason) from error


def reason_of(error: Exception) -> Message:
    """The system and the store's client speak only English, so their common failures have words of ours."""
    answer = getattr(error.__cause__ or error, "response", None)
    if isinstance(answer, dict) and (code := answer.get("Error", {}).get("Code")):
        return msg("os_reason.store_answer", value=code)
    if (name := errno.errorcode.get(getattr(error, "errno", None) or 0)) in _WORDED_ERRNOS:
        return msg(f"os_reason.{name}")
    if type(error).__name__ in ("NoCredentialsError", "PartialCredentialsError"):
        return msg("os_reason.no_credentials")
    if endpoint := getattr(error, "kwargs", {}).get("endpoint_url"):
        return msg("os_reason.no_connection", endpoint=endpoint)
    return msg("os_reason.other", detail=getattr(error, "strerror", None) or str(error))


def read_bytes(location: str, limit_bytes: int = limits.FILE_BYTES) -> bytes:
    with store_errors(location, "read"):
        if is_remote(location):
            size = object_store().size(location)
        else:
            status = os.stat(location)
            if not stat.S_ISREG(status.st_mode):
                raise InputError("file_not_found.not_a_file", file=location)
            size = status.st_size
        if size > limit_bytes:
            raise InputError(
                "file_over_limit.size",
                file=location,
                value=size // limits.MEBIBYTE,
                threshold=limit_bytes // limits.MEBIBYTE,
            )
        return bytes(object_store().cat_file(location)) if is_remote(location) else Path(location).read_bytes()


def fetch_original(file: InputFile) -> bytes:
    data = read_bytes(file.location)
    if not file.matches(data):
        raise TransientError("file_changing", file=file.location)
    return data


class HeldFiles:
    """Fetches from memory, by SHA-256; and what is not there, from elsewhere."""

    def __init__(self, held: dict[str, bytes], otherwise: Fetch = fetch_original) -> None:
        self._held, self._otherwise = held, otherwise

    def __call__(self, file: InputFile) -> bytes:
        return self._held[file.sha256] if file.sha256 in self._held else self._otherwise(file)

    def keep(self, file: InputFile, data: bytes) -> None:
        self._held[file.sha256] = data


def modified_at(location: str) -> float:
    """When the file last changed. Copying tools keep the old mtime, so ctime counts too."""
    with store_errors(location, "read"):
        if is_remote(location):
            return float(object_store().modified(location).timestamp())
        status = os.stat(location)
        return max(status.st_ctime, status.st_mtime if status.st_mtime <= time.time() else 0)


def exists(location: str) -> bool:
    with store_errors(location, "read"):
        return bool(object_store().exists(location)) if is_remote(location) else os.path.exists(location)


def is_folder(location: str) -> bool:
    with store_errors(location, "read"):
        return bool(object_store().isdir(location)) if is_remote(location) else os.path.isdir(location)


def list_folder(folder: str, *, recursive: bool) -> list[str]:
    """Names relative to the folder, in natural order, without hidden and half-copied files."""
    with store_errors(folder, "list"):
        if is_remote(folder):
            prefix = folder.removeprefix("s3://").rstrip("/") + "/"
            found = object_store().find(folder, maxdepth=None if recursive else 1)
            names = [key.removeprefix(prefix) for key in found if not key.endswith("/")]
        else:
            entries = Path(folder).rglob("*") if recursive else Path(folder).iterdir()
            names = [entry.relative_to(folder).as_posix() for entry in entries if not entry.is_dir()]
    return in_natural_order([name for name in names if not is_scratch(name)])


def in_natural_order(names: list[str]) -> list[str]:
    """month-2 before month-10, and a.csv before a-corrected.csv, since the later file wins."""

    def key(name: str) -> tuple[str, str]:
        padded = re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.lower())
        return padded.replace(".", "\0"), name

    return sorted(names, key=key)


def is_scratch(name: str) -> bool:
    hidden = any(part.startswith((".", "~$", "__MACOSX")) for part in name.split("/"))
    return hidden or name.lower().endswith(_UNFINISHED_SUFFIXES)


def holds_data(name: str) -> bool:
    """Whether a file met in a folder or an archive should be read as measurements."""
    described = base_name(name).lower().startswith(("readme", "leeme", "léeme", "license", "licencia"))
    return not (is_scratch(name) or described or name.lower().endswith(_NOT_DATA_SUFFIXES))


def fits(name: str, pattern: str) -> bool:
    """Whatever the case, since loggers and Windows write .CSV."""
    return fnmatch.fnmatchcase(name.lower(), pattern.lower().replace("[", "[[]"))


def expand(name: str, location: str) -> list[tuple[str, str]]:
    """The (name, location) of each file that a file name, a folder or a ``*`` pattern stands for."""
    pattern = base_name(location)
    if "*" in pattern:
        folder, prefix = location[: -len(pattern) - 1], name.removesuffix(pattern)
        listed = list_folder(folder, recursive=False)
        members = [member for member in listed if fits(member, pattern)]
    elif is_folder(location):
        folder, prefix = location, name.rstrip("/\\") + "/"
        members = [member for member in list_folder(folder, recursive=True) if holds_data(member)]
    else:
        return [(name, location)]
    if not members:
        raise InputError("file_not_found.no_data", file=location)
    if len(members) > limits.FILES_PER_SOURCE:
        raise InputError("file_over_limit.files", file=location, threshold=limits.FILES_PER_SOURCE)
    return [(prefix + member, f"{folder}/{member}") for member in members]


def write_output(path: Path, data: bytes) -> Path:
    """Write a file that the user asked for, whole or not at all. ``outputs.Inputs`` must have passed its path."""
    with store_errors(str(path), "write"):
        path.parent.mkdir(parents=True, exist_ok=True)
        scratch = path.with_name(f".{path.name}.{os.getpid()}.tmp")
        try:
            scratch.write_bytes(data)
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
    return path
