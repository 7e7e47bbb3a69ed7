"""What the resolutions compute, one module per topic. Touches no file."""
