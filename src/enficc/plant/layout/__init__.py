"""Turbines' positions, from tables and from Google Earth, in degrees or projected."""
