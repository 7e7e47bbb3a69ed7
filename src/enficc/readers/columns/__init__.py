"""From a table's headers and cells to variables in known units."""
