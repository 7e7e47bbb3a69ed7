"""The entry point that prefect.yaml deploys."""

from enficc.orchestration.flows import auction_flow

__all__ = ["auction_flow"]
