"""Prefect flows, and Dask across plants. The names in ``__all__`` are public, and nest in a flow of your own."""

import importlib
import os
from typing import Any

# Before Prefect is imported, and only where the user has not chosen.
os.environ.setdefault("PREFECT_SERVER_ANALYTICS_ENABLED", "false")
os.environ.setdefault("DO_NOT_TRACK", "1")

# After a dropped connection or a busy lock.
RETRY_DELAYS_S = [2.0, 10.0, 30.0]

_MODULE_OF = {
    "auction_flow": "plants",
    "fetch_flow": "fetching",
    "plant_flow": "plants",
    "reprocess_flow": "plants",
    "sweep_flow": "sweeping",
}
__all__ = list(_MODULE_OF)


def __getattr__(name: str) -> Any:
    """Loaded on first use: a Dask worker imports this package, and must not import Prefect."""
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'enficc.flows' has no attribute {name!r}")
    return getattr(importlib.import_module(f"enficc.flows.{_MODULE_OF[name]}"), name)
