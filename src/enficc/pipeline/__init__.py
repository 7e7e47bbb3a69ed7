"""A frozen request, the order of the stages, and the result."""
