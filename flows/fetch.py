"""The entry point that prefect.yaml deploys."""

from enficc.flows.fetching import fetch_flow

__all__ = ["fetch_flow"]
