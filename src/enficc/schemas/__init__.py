"""A pandera model of every table, with its units and bounds. docs/python.md describes the public names.

TABLES: By name, each table of the lake: those of a run, ``official``, ``auction`` and the market's results.
STAGES: By the name of each stage, the table that it gives.
MARKET_INPUTS: By name, each table that a calculation of CREG 057 or 018 reads.
Weather: For measurements of your own.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from enficc.schemas.catalogue import MARKET_INPUTS, STAGES, TABLES, Weather

__all__ = ["MARKET_INPUTS", "STAGES", "TABLES", "Weather"]


def __getattr__(name: str) -> Any:
    """Loaded on first use, so that reading a plant file imports no pandera."""
    if name not in __all__:
        raise AttributeError(f"module 'enficc.schemas' has no attribute {name!r}")
    from enficc.schemas import catalogue

    return getattr(catalogue, name)


def __dir__() -> list[str]:
    return __all__
