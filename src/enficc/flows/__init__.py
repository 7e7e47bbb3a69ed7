"""Prefect flows, and Dask across plants."""

import os

# Before Prefect is imported, and only where the user has not chosen.
os.environ.setdefault("PREFECT_SERVER_ANALYTICS_ENABLED", "false")
os.environ.setdefault("DO_NOT_TRACK", "1")

# After a dropped connection or a busy lock.
RETRY_DELAYS_S = [2.0, 10.0, 30.0]
