"""CREG 057 of 2007 and 018 of 2020, whole: their rules, their tables and their way to the lake."""
