"""The child process that opens NetCDF files: a damaged one can crash or hang the HDF5 library.

It runs as a script, imports nothing of enficc, and answers pickled requests until its input closes.
"""

import io
import math
import pickle
import signal
import sys
import warnings
from typing import Any

import numpy as np

_MEMORY_BYTES = 4 * 2**30
_LARGEST_CHUNK_BYTES = 2**29


def _plain(value: Any) -> str | float | None:
    """An attribute as text or as one number."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.item() if value.size == 1 else None
    if isinstance(value, bytes):
        value = value.decode(errors="replace")
    return value[:2_000] if isinstance(value, str) else float(value) if isinstance(value, int | float) else None


class _Classic:
    """NetCDF-3."""

    def __init__(self, data: bytes) -> None:
        from scipy.io import netcdf_file

        self._file = netcdf_file(io.BytesIO(data), mmap=False)
        self.arrays = {name: variable.data for name, variable in self._file.variables.items()}

    def dimensions(self, name: str) -> tuple[str, ...]:
        return tuple(self._file.variables[name].dimensions)

    def attribute(self, name: str | None, key: str) -> Any:
        return getattr(self._file if name is None else self._file.variables[name], key, None)


class _Hdf5:
    """NetCDF-4. Links and storage that lead to other files are not followed."""

    def __init__(self, data: bytes) -> None:
        import h5py

        self._file = file = h5py.File(io.BytesIO(data), "r")
        own = {name: file[name] for name in file if isinstance(file.get(name, getlink=True), h5py.HardLink)}
        self.arrays = {
            name: array
            for name, array in own.items()
            if isinstance(array, h5py.Dataset)
            and not (array.external or array.is_virtual)
            and math.prod(array.chunks or ()) * array.dtype.itemsize <= _LARGEST_CHUNK_BYTES
        }

    def dimensions(self, name: str) -> tuple[str, ...]:
        return tuple(axis[0].name.lstrip("/") if len(axis) else name for axis in self.arrays[name].dims)

    def attribute(self, name: str | None, key: str) -> Any:
        return (self._file if name is None else self.arrays[name]).attrs.get(key)


def _describe(file: _Classic | _Hdf5, keys: list[str]) -> tuple[dict[str, Any], dict[str, Any]]:
    def attributes(name: str | None) -> dict[str, Any]:
        return {key: value for key in keys if (value := _plain(file.attribute(name, key))) is not None}

    numeric = [name for name, array in file.arrays.items() if array.dtype.kind in "iuf"]
    return attributes(None), {
        name: (dict(zip(file.dimensions(name), file.arrays[name].shape, strict=True)), attributes(name))
        for name in numeric
    }


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    warnings.simplefilter("ignore")
    if sys.platform == "linux":
        import resource

        if resource.getrlimit(resource.RLIMIT_DATA)[0] == resource.RLIM_INFINITY:
            resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY_BYTES, _MEMORY_BYTES))
    while True:
        verb, subject, detail = pickle.load(sys.stdin.buffer)
        answer: object
        if verb == "open":
            file = _Classic(subject) if subject.startswith(b"CDF") else _Hdf5(subject)
            answer = _describe(file, detail)
        else:
            answer = np.asarray(file.arrays[subject][detail], dtype=np.float64)
        pickle.dump(answer, sys.stdout.buffer)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    # Any failure ends the process, which is how the parent learns of it.
    _serve()
