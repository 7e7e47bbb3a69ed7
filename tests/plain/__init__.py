"""Plain, slow versions of the models, which the fast ones are held to. The benchmarks use them as peers."""
