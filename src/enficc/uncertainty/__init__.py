"""How far a figure can be trusted."""
