"""Where a lake's bytes live. Every write is whole or absent, and a lock dies with its holder."""

import os
import shutil
import time
import uuid
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple, Protocol

import filelock

from enficc.base import files
from enficc.base.errors import TransientError
from enficc.lake.lease import Busy, lease, require_held, write_while_held

LOCK_WAIT_S = 600

_ABANDONED_AFTER_S = 86_400
_IN_USE_DELAYS_S = (0.01, 0.05, 0.2, 0.5, 1, 1, 2)
_WORTH_A_LISTING = 10
_DELETED = "deleted-"


class Listed(NamedTuple):
    size_bytes: int
    written_at: float


class Store(Protocol):
    """Keys are paths under the lake's root."""

    def exists(self, key: str) -> bool: ...

    def read(self, key: str) -> bytes | None: ...

    def read_start(self, key: str, size_bytes: int) -> bytes | None: ...

    def children(self, key: str) -> list[str]: ...

    def files_in(self, key: str) -> dict[str, "Listed"]:
        """Those directly in a folder, by name."""

    def stamps(self, keys: Sequence[str]) -> list[object]:
        """For each file, what changes when it is written, without reading it. None for one that is not there."""

    def write(self, key: str, data: bytes, *, durably: bool = True) -> None:
        """Unless ``durably``, a power cut may leave the file empty."""

    def write_folder(self, key: str, contents: Mapping[str, bytes]) -> None:
        """The last of ``contents`` is there only once all the others are."""

    def delete(self, key: str) -> None:
        """A file that is not there is no error."""

    def delete_folder(self, key: str, last_written: str) -> None:
        """That file is gone before any other is."""

    def lock(self, name: str, wait_s: float = LOCK_WAIT_S) -> AbstractContextManager[None]: ...


def store_at(root: str) -> Store:
    return _ObjectStore(root) if files.is_remote(root) else _LocalStore(Path(root))


class _LocalStore:
    def __init__(self, root: Path) -> None:
        self._root = root
        self._swept = False

    def exists(self, key: str) -> bool:
        return os.path.exists(self._root / key)

    def read(self, key: str) -> bytes | None:
        return self.read_start(key, -1)

    def read_start(self, key: str, size_bytes: int) -> bytes | None:
        path = os.path.join(self._root, key)
        with files.store_errors(path, "read"):
            try:
                with open(path, "rb", buffering=0) as stream:
                    return stream.read(size_bytes)
            except (FileNotFoundError, NotADirectoryError):
                return None

    def files_in(self, key: str) -> dict[str, Listed]:
        listed = {}
        for name in self.children(key):
            with suppress(FileNotFoundError):
                status = os.stat(self._root / key / name)
                listed[name] = Listed(status.st_size, status.st_mtime)
        return listed

    def children(self, key: str) -> list[str]:
        with files.store_errors(str(self._root / key), "list"):
            return sorted(os.listdir(self._root / key)) if (self._root / key).is_dir() else []

    def stamps(self, keys: Sequence[str]) -> list[object]:
        return [_status_of(f"{self._root}/{key}") for key in keys]

    def write(self, key: str, data: bytes, *, durably: bool = True) -> None:
        with self._staging(key) as scratch:
            if durably:
                _write_durably(scratch, data)
            else:
                scratch.write_bytes(data)

    def write_folder(self, key: str, contents: Mapping[str, bytes]) -> None:
        with self._staging(key) as scratch:
            scratch.mkdir()
            for name, data in contents.items():
                _write_durably(scratch / name, data)
            # What a half-finished copy of a lake left under this name is no run.
            if (self._root / key).is_dir() and not self.exists(f"{key}/{list(contents)[-1]}"):
                shutil.rmtree(self._root / key)

    def delete(self, key: str) -> None:
        path = self._root / key
        with files.store_errors(str(path), "write"):
            _once_free(path, lambda: path.unlink(missing_ok=True))

    def delete_folder(self, key: str, last_written: str) -> None:
        """By one rename, so that no glob meets half of it."""
        path, scratch = self._root / key, self._root / "tmp" / f"{_DELETED}{uuid.uuid4().hex}"
        with files.store_errors(str(path), "write"), suppress(FileNotFoundError):
            scratch.parent.mkdir(exist_ok=True)
            self._sweep(scratch.parent)
            _once_free(path, lambda: os.replace(path, scratch))
            _remove(scratch)

    @contextmanager
    def _staging(self, key: str) -> Iterator[Path]:
        """Written under tmp/, where no glob of a table looks, then renamed into place."""
        target, scratch = self._root / key, self._root / "tmp" / uuid.uuid4().hex
        with files.store_errors(str(target), "write"):
            scratch.parent.mkdir(parents=True, exist_ok=True)
            self._sweep(scratch.parent)
            try:
                yield scratch
                target.parent.mkdir(parents=True, exist_ok=True)
                _once_free(target, lambda: os.replace(scratch, target))
            finally:
                _remove(scratch)

    def _sweep(self, folder: Path) -> None:
        if not self._swept:
            self._swept = True
            for leftover in folder.iterdir():
                with suppress(OSError):
                    is_abandoned = time.time() - leftover.stat().st_mtime > _ABANDONED_AFTER_S
                    if is_abandoned or leftover.name.startswith(_DELETED):
                        _remove(leftover)

    @contextmanager
    def lock(self, name: str, wait_s: float = LOCK_WAIT_S) -> Iterator[None]:
        path = self._root / "locks" / f"{name}.lock"
        lock = filelock.FileLock(path, timeout=wait_s)
        with files.store_errors(str(path), "lock"):
            path.parent.mkdir(parents=True, exist_ok=True)
            try:
                lock.acquire()
            except filelock.Timeout as error:
                raise Busy("lake_busy", file=path, name=name) from error
        try:
            yield
        finally:
            lock.release()


def _status_of(path: str) -> tuple[int, ...] | None:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino


def _once_free(path: Path, change: Callable[[], None]) -> None:
    """Windows refuses to replace or delete a file that a query, a virus scanner or Excel has open."""
    for delay_s in _IN_USE_DELAYS_S:
        try:
            return change()
        except PermissionError:
            if not os.access(path.parent, os.W_OK):
                raise
        time.sleep(delay_s)
    try:
        return change()
    except PermissionError as error:
        raise TransientError("lake_file_in_use", file=path) from error


def _write_durably(path: Path, data: bytes) -> None:
    with path.open("wb") as stream:
        stream.write(data)
        stream.flush()
        os.fsync(stream.fileno())


def _remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path, ignore_errors=True)
    else:
        path.unlink(missing_ok=True)


class _ObjectStore:
    """An object appears whole by itself. There is no rename, so a folder is complete once its last file is there."""

    def __init__(self, root: str) -> None:
        self._root = root
        self._files = files.object_store()

    def exists(self, key: str) -> bool:
        with files.store_errors(f"{self._root}/{key}", "read"):
            return bool(self._files.exists(f"{self._root}/{key}"))

    def read(self, key: str) -> bytes | None:
        with files.store_errors(f"{self._root}/{key}", "read"):
            try:
                return bytes(self._files.cat_file(f"{self._root}/{key}"))
            except FileNotFoundError:
                return None

    def read_start(self, key: str, size_bytes: int) -> bytes | None:
        with files.store_errors(f"{self._root}/{key}", "read"):
            try:
                return bytes(self._files.cat_file(f"{self._root}/{key}", start=0, end=size_bytes))
            except FileNotFoundError:
                return None

    def files_in(self, key: str) -> dict[str, Listed]:
        with files.store_errors(f"{self._root}/{key}", "list"):
            try:
                listed = self._files.ls(f"{self._root}/{key}", detail=True)
            except FileNotFoundError:
                return {}
        return {
            files.base_name(info["name"]): Listed(info["size"], info["LastModified"].timestamp())
            for info in listed
            if info["type"] == "file"
        }

    def children(self, key: str) -> list[str]:
        with files.store_errors(f"{self._root}/{key}", "list"):
            try:
                return sorted(files.base_name(path) for path in self._files.ls(f"{self._root}/{key}"))
            except FileNotFoundError:
                return []

    def stamps(self, keys: Sequence[str]) -> list[object]:
        """ETags: from one listing where a folder has many of the files, and otherwise one by one."""
        folders = Counter(key.rpartition("/")[0] for key in keys)
        tags: dict[str, object] = {}
        with files.store_errors(self._root, "list"):
            for folder in (folder for folder, count in folders.items() if count >= _WORTH_A_LISTING):
                with suppress(FileNotFoundError):
                    listed = self._files.ls(f"{self._root}/{folder}", detail=True)
                    tags |= {f"{folder}/{files.base_name(info['name'])}": info.get("ETag") for info in listed}
            for key in (key for key in keys if key not in tags):
                with suppress(FileNotFoundError):
                    tags[key] = self._files.info(f"{self._root}/{key}").get("ETag")
        return [tags.get(key) for key in keys]

    def write(self, key: str, data: bytes, *, durably: bool = True) -> None:
        with files.store_errors(f"{self._root}/{key}", "write"):
            write_while_held(self._files, f"{self._root}/{key}", data)

    def write_folder(self, key: str, contents: Mapping[str, bytes]) -> None:
        for name, data in contents.items():
            self.write(f"{key}/{name}", data)

    def delete(self, key: str) -> None:
        with files.store_errors(f"{self._root}/{key}", "write"), suppress(FileNotFoundError):
            require_held()
            self._files.rm_file(f"{self._root}/{key}")

    def delete_folder(self, key: str, last_written: str) -> None:
        for name in dict.fromkeys([last_written, *self.children(key)]):
            self.delete(f"{key}/{name}")

    def lock(self, name: str, wait_s: float = LOCK_WAIT_S) -> AbstractContextManager[None]:
        return lease(self._files, f"{self._root}/locks/{name}", wait_s)
