"""Many designs of one plant, each computed as a run would compute it."""
