"""Firm energy (ENFICC) of Colombian wind and solar plants."""
