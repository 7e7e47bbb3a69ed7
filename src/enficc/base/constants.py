"""Versions, and the default lake. Imports nothing, so that `--help` can."""

VERSION = "1.1.0"

# Part of every run_id. Raise it with any change that can move a stored result, readers
# and defaults included, or lakes will go on reusing the old figures.
METHOD_VERSION = 4

# Of lakes and plant files. Raising it takes a tested migration.
FORMAT_VERSION = 1

# Relative to the working folder.
DEFAULT_LAKE = "data/lake"
