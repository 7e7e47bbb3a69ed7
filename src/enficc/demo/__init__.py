"""A small auction on synthetic weather."""
