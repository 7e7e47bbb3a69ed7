"""Files as people save them, read into one shape."""
