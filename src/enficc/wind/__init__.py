"""The wind energy model: arrays in, arrays out."""
