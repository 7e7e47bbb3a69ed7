"""The entry point that prefect.yaml deploys."""

from enficc.flows.plants import auction_flow

__all__ = ["auction_flow"]
