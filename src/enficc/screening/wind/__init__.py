"""Anemometers, vanes and barometers."""
