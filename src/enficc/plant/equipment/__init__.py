"""Modules, inverters and turbine types, from the files that their makers publish."""
