"""Prefect flows, and Dask across plants."""

import os

# Before Prefect is imported, and only where the user has not chosen.
os.environ.setdefault("PREFECT_SERVER_ANALYTICS_ENABLED", "false")
os.environ.setdefault("DO_NOT_TRACK", "1")
