"""Values that nobody measured."""
