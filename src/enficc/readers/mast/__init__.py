"""A mast's own records: its sensors and its flagged periods."""
