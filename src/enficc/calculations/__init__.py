"""The side calculations of CREG 057 of 2007 and 018 of 2020, from files to the lake."""
