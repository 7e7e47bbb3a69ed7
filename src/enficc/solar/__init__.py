"""The solar energy model of CREG 101 007 art. 5: arrays in, arrays out. Start at ``model.solar_production``.

The article leaves the formulas to the CNO. Model ``xm`` gives what XM's calculator does
(XM-SA-ESP/CND-PlaneacionOperacion-FERNC, commit 33215b1), and ``physical`` puts its departures right.

GHI, DNI and DHI are the global horizontal, direct normal and diffuse horizontal irradiance; POA is plane of array.
"""
