"""Is this input sound? One short file for each kind of doubt. Touches no file."""
