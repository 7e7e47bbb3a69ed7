"""From measurements to the ten-year hourly series: articles 3 and 4 of CREG 101 006 (wind) and 101 007 (solar).

    step                                   module         whose rule
    1  Value checks                        value_checks   ours; art. 3.3 leaves them to the CNO
    2  Shear to hub height                 mast           101 006 art. 3.5; the power law is ours
    3  Hourly means                        hourly         art. 3.4; the share of samples is ours
    4  A year measured on site             site_year      art. 3.2; the gaps that it may have are ours
    5  Pearson's r                         correlation    art. 3.4
    6  Measure-correlate-predict (MCP)     extrapolation  art. 3.4; the method is ours
    7  Measured values prevail             merge          art. 4
    8  The window of ten years or more     window         arts. 3.1 and 4
    9  The last gaps                       gaps           ours

``prepare`` runs steps 1 to 3, ``pairing`` 4 and 5, and ``long_term`` 6 to 9. An article with no resolution has that
number in both. "Ours" is a default of this project, never a CREG or CNO rule; ``SeriesSettings`` has those that a plant
file can change.

Times are on the plant's clock: ``*_s`` in seconds since 1970, and hours and months counted from 1970 too. A missing
value is NaN in an array and null in a table. A *target* is a series that the model needs: one mast at one hub height.
*Evidence* is a list of checks, findings and counts of changed values. Nothing here touches a file.
"""
