"""The solar energy model: arrays in, arrays out."""
