"""From measurements to the ten-year hourly series. Touches no file."""
