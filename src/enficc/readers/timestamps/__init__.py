"""From a table's cells to intervals of time."""
