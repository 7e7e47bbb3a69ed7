"""One plant, or a folder of them, against a lake."""
