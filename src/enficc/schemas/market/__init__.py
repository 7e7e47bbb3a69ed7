"""The tables that the calculations of CREG 057 and 018 read and write."""

from enficc.schemas.market import availability, declarations, settlement, zni

READ = settlement.READ | availability.READ | declarations.READ | zni.READ
WRITTEN = settlement.WRITTEN | availability.WRITTEN | declarations.WRITTEN | zni.WRITTEN
