"""Versions, and the default lake. Imports nothing, so that `--help` can."""

VERSION = "1.2.0"

# Part of every run_id. Raise it with any change that can move a stored result, readers
# and defaults included, or lakes will go on reusing the old figures.
METHOD_VERSION = 4

# Of plant files, and of lakes. Raising either takes a test that the old still opens.
FORMAT_VERSION = 1
LAKE_FORMAT_VERSION = 2

# Relative to the working folder.
DEFAULT_LAKE = "data/lake"

# The runs of each plant that a prune keeps, beside those that it never removes.
DEFAULT_KEEP_LAST = 10
