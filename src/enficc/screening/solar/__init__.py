"""Pyranometers, against the sun."""
