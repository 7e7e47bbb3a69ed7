"""The arrays of a NetCDF file, read by a child process that is kept for the next file."""

import atexit
import math
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from enficc.base import limits
from enficc.base.channels import Floats
from enficc.base.errors import InputError
from enficc.base.words import msg

_ATTRIBUTES = [
    "units", "calendar", "scale_factor", "add_offset", "_FillValue", "missing_value",
    "title", "Title", "institution", "Institution", "source", "Source", "ShortName",
]  # fmt: skip


class Array(NamedTuple):
    sizes: dict[str, int]
    """By dimension, in order."""
    attributes: dict[str, Any]


class _Worker:
    def __init__(self) -> None:
        self.lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None

    def start(self) -> None:
        if self._process is None or self._process.poll() is not None:
            self.stop()
            # -P keeps this folder, whose module names shadow Python's own, off the child's path.
            self._process = subprocess.Popen(
                [sys.executable, "-P", str(Path(__file__).with_name("netcdf_worker.py"))],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"HDF5_PLUGIN_PRELOAD": "::", "OPENBLAS_NUM_THREADS": "1"},
            )

    def ask(self, *request: object) -> Any:
        process = self._process
        assert process and process.stdin and process.stdout
        watchdog = threading.Timer(limits.NETCDF_SECONDS, process.kill)
        watchdog.start()
        try:
            pickle.dump(request, process.stdin)
            process.stdin.flush()
            return pickle.load(process.stdout)
        except BaseException:
            self.stop()
            raise
        finally:
            watchdog.cancel()

    def stop(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            with suppress(OSError), process:
                process.kill()


_WORKER = _Worker()
atexit.register(_WORKER.stop)


class NetcdfFile:
    def __init__(self, data: bytes, name: str) -> None:
        self.name = name
        self._values_left = limits.VALUES
        self.attributes, arrays = self._ask("open", data, _ATTRIBUTES)
        self.arrays = {key: Array(*described) for key, described in arrays.items()}

    def _ask(self, *request: object) -> Any:
        try:
            return _WORKER.ask(*request)
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            raise self.damaged() from error

    def damaged(self) -> InputError:
        return InputError("file_damaged", file=self.name, kind=msg("file_kind.netcdf"))

    def values(self, key: str, at: Mapping[str, int] | None = None) -> Floats:
        """Unpacked, with NaN for the fill value. ``at`` fixes some dimensions, and the others come whole."""
        (sizes, attributes), at = self.arrays[key], at or {}
        count = math.prod(size for dimension, size in sizes.items() if dimension not in at)
        self._values_left -= count
        if count > limits.ROWS:
            raise InputError("file_over_limit.rows", file=self.name, value=count, threshold=limits.ROWS)
        if self._values_left < 0:
            total = limits.VALUES - self._values_left
            raise InputError("file_over_limit.values", file=self.name, value=total, threshold=limits.VALUES)
        raw = self._ask("read", key, tuple(at.get(dimension, slice(None)) for dimension in sizes))
        numbers = {name: value for name, value in attributes.items() if isinstance(value, float)}
        fills = [numbers[name] for name in ("_FillValue", "missing_value") if name in numbers]
        with np.errstate(all="ignore"):
            values = raw * numbers.get("scale_factor", 1) + numbers.get("add_offset", 0)
            # The format's own fill value, for what was never written, is about 1e37.
            return np.where(np.isin(raw, fills) | ~(np.abs(values) < 1e30), np.nan, values)


@contextmanager
def opened(data: bytes, name: str) -> Iterator[NetcdfFile]:
    with _WORKER.lock:
        _WORKER.start()
        yield NetcdfFile(data, name)
