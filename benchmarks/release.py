"""Release 1.1, unpacked beside today's source, so that a benchmark can time both in one run."""

import io
import os
import subprocess
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

COMMIT = "591a517"
_ROOT = Path(__file__).parent.parent


@contextmanager
def release_1_1() -> Iterator[Path]:
    """A temporary copy of its whole tree. Needs the repository's history."""
    archive = subprocess.run(["git", "archive", COMMIT], cwd=_ROOT, stdout=subprocess.PIPE, check=True).stdout
    with tempfile.TemporaryDirectory(prefix="enficc-1.1-") as folder:
        with tarfile.open(fileobj=io.BytesIO(archive)) as tree:
            tree.extractall(folder, filter="data")
        yield Path(folder)


def environment_of(tree: Path) -> dict[str, str]:
    """For a process that imports that tree's ``enficc``, whichever is installed. Its first call compiles kernels."""
    return os.environ | {"PYTHONPATH": str(tree / "src")}
