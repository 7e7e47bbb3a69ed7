"""Firm energy (ENFICC) of Colombian wind and solar plants.

The names in ``__all__`` are the public API, with the modules ``stages``, ``tasks``, ``flows`` and ``schemas``.
docs/python.md describes them. Every other submodule is internal.
"""

import importlib
from typing import TYPE_CHECKING, Any

from enficc.base.constants import VERSION as __version__
from enficc.base.errors import InputError

if TYPE_CHECKING:
    from enficc.api import Result, export, load_plant, report, risk, run, run_auction, simulate, sweep

__all__ = [
    "InputError",
    "Result",
    "__version__",
    "export",
    "load_plant",
    "report",
    "risk",
    "run",
    "run_auction",
    "simulate",
    "sweep",
]
_PUBLIC_MODULES = ("flows", "schemas", "stages", "tasks")


def __getattr__(name: str) -> Any:
    """Loaded on first use, so that `enficc --help` imports no numerical library."""
    if name in _PUBLIC_MODULES:
        return importlib.import_module(f"enficc.{name}")
    if name not in __all__:
        raise AttributeError(f"module 'enficc' has no attribute {name!r}")
    from enficc import api

    return getattr(api, name)
