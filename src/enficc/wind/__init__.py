"""The wind energy model of CREG 101 006 art. 5: arrays in, arrays out. Start at ``model.wind_production``.

The article leaves the formulas to the CNO. Model ``xm`` gives what XM's calculator does
(XM-SA-ESP/CND-PlaneacionOperacion-FERNC, commit 33215b1), and ``physical`` puts its departures right. ``batch``,
``farm_arrays`` and ``hour_order`` arrange the work for speed.
"""
