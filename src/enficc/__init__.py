"""Firm energy (ENFICC) of Colombian wind and solar plants.

The names in ``__all__`` are the public API, and docs/python.md describes them. Every submodule is internal.
"""

from typing import TYPE_CHECKING, Any

from enficc.base.constants import VERSION as __version__
from enficc.base.errors import InputError

if TYPE_CHECKING:
    from enficc.api import Result, run, run_auction, simulate, sweep

__all__ = ["InputError", "Result", "__version__", "run", "run_auction", "simulate", "sweep"]


def __getattr__(name: str) -> Any:
    """Loaded on first use, so that `enficc --help` imports no numerical library."""
    if name not in __all__:
        raise AttributeError(f"module 'enficc' has no attribute {name!r}")
    from enficc import api

    return getattr(api, name)
