"""The workbench's folder: which plant files it has, where uploads go, and how a plant file is replaced."""

import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from enficc.base import fence, files, limits
from enficc.base.errors import InputError

UPLOADS = "uploads"

_PLANT_SUFFIXES = (".yaml", ".yml", ".json")
_LONGEST_STEM_BYTES = 120
_MOST_FILES_OFFERED = 500


@dataclass(frozen=True)
class Folder:
    """Names are relative to ``root``, with forward slashes."""

    root: Path
    lake: str
    scratch: Path
    """For uploads on their way in and papers on their way out."""

    @contextmanager
    def fenced(self) -> Iterator[None]:
        """Beside the user's files, only the equipment libraries that pvlib ships can be read."""
        pvlib = find_spec("pvlib")
        libraries = [str(Path(pvlib.origin).parent / "data")] if pvlib and pvlib.origin else []
        with fence.confined_to(str(self.root), self.lake, str(self.scratch), *libraries):
            yield

    def plant_files(self) -> list[str]:
        """Its own, then those of each folder directly inside it."""
        return [name for name in self._names() if _is_plant_file(name) and not name.startswith(f"{UPLOADS}/")]

    def other_files(self) -> list[str]:
        return [name for name in self._names() if files.holds_data(name)][:_MOST_FILES_OFFERED]

    def _names(self) -> list[str]:
        names = files.list_folder(str(self.root), recursive=False)
        for inner in sorted(self.root.iterdir()):
            if inner.is_dir() and not inner.name.startswith(".") and not (inner / "format.json").exists():
                with suppress(InputError):  # A link that leads outside, or a folder that cannot be listed.
                    names += [f"{inner.name}/{name}" for name in files.list_folder(str(inner), recursive=False)]
        return names

    def read(self, name: str) -> bytes:
        return files.read_bytes(str(self.root / name), limits.PLANT_FILE_BYTES)

    def require_unchanged(self, name: str, known: bytes) -> None:
        if self.read(name) != known:
            raise InputError("edit_refused.changed", file=name)

    def replace(self, name: str, known: bytes, data: bytes) -> None:
        """Only if the plant file still has the bytes that the edit started from."""
        self.require_unchanged(name, known)
        real = Path(os.path.realpath(self.root / name))
        mode = real.stat().st_mode
        if not mode & 0o200:
            raise InputError("edit_refused.read_only", file=name)
        files.write_output(real, data).chmod(mode)

    def create(self, name: str, data: bytes) -> None:
        if os.path.lexists(self.root / name):
            raise InputError("edit_refused.exists", file=name)
        files.write_output(self.root / name, data)

    def keep_upload(self, given_name: str, arrived: Path) -> tuple[str, bool]:
        """Under a name that nothing else has. Returns it, and whether that very file was there already."""
        stem, dot, suffix = upload_name(given_name).partition(".")
        number = 1
        while True:
            name = f"{stem}{f'-{number}' if number > 1 else ''}{dot}{suffix}"
            path = self.root / name
            if not os.path.lexists(path):
                with files.store_errors(str(path), "write"):
                    path.parent.mkdir(exist_ok=True)
                    shutil.move(arrived, path)
                return name, False
            if not path.is_symlink() and path.is_file() and files.read_bytes(str(path)) == arrived.read_bytes():
                arrived.unlink()
                return name, True
            number += 1

    def move(self, name: str, over: str) -> None:
        with files.store_errors(str(self.root / over), "write"):
            (self.root / name).replace(self.root / over)


def _is_plant_file(name: str) -> bool:
    return name.lower().endswith(_PLANT_SUFFIXES)


def upload_name(given: str) -> str:
    """In the uploads' folder whatever it says, and one that every system takes and no reader takes for a pattern."""
    from enficc.lake.portable import file_stem  # Not before the first worker has been started: it takes seconds.

    plain = re.sub(r"[^\w .,()+-]", "_", files.base_name(given)).strip(". ")
    stem, dot, suffix = plain.partition(".")
    stem = stem.encode()[:_LONGEST_STEM_BYTES].decode(errors="ignore").strip() or "file"
    if file_stem(stem.lower()) != stem.lower():  # Windows keeps CON and NUL for devices.
        stem += "_"
    return f"{UPLOADS}/{stem}{dot}{suffix[-40:]}"


def from_plant(plant_file: str, name: str) -> str:
    """How a plant file must write the name of another file of the folder."""
    return Path(os.path.relpath(name, Path(plant_file).parent)).as_posix()
