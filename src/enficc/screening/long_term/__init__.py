"""A series through its years, and against its secondary source."""
