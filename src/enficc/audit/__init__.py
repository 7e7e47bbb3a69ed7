"""Confirming, comparing and ranking the runs of a lake."""
