"""Episodes of El Niño and La Niña from a file of the index, by the rule of NOAA's Climate Prediction Center.

An episode is five or more overlapping three-month seasons in a row with the Oceanic Niño Index, rounded to a tenth,
at or beyond ±0.5 °C. A season stands for its middle month.
"""

import re
from decimal import ROUND_HALF_UP, Decimal
from itertools import groupby

import numpy as np

from enficc.base import files, limits
from enficc.base.errors import InputError
from enficc.base.text import as_utf8, shortened
from enficc.physics.enso import Episode, Episodes, Phase

_THRESHOLD_C = Decimal("0.5")
_FEWEST_SEASONS = 5
_SEASONS = ("DJF", "JFM", "FMA", "MAM", "AMJ", "MJJ", "JJA", "JAS", "ASO", "SON", "OND", "NDJ")
# The season, its year, the sea's temperature (which the relative index lacks) and the anomaly.
_ROW = re.compile(rf"({'|'.join(_SEASONS)})\s+([12]\d{{3}})\s+(?:\d\d\.\d+\s+)?([-+]?\d\.\d+)")


def read_index(location: str) -> Episodes:
    """From a file laid out as NOAA's oni.ascii.txt."""
    text = as_utf8(files.read_bytes(location, limits.PLANT_FILE_BYTES), location).decode()
    anomalies_c: dict[str, Decimal] = {}
    for number, line in enumerate(map(str.strip, text.upper().splitlines()), 1):
        if not line or line.startswith("SEAS"):
            continue
        if (row := _ROW.fullmatch(line)) is None:
            raise InputError("not_an_oni_file.line", file=location, line=number, value=shortened(line))
        month = f"{row[2]}-{_SEASONS.index(row[1]) + 1:02}"
        if anomalies_c and month != (due := str(np.datetime64(next(reversed(anomalies_c)), "M") + 1)):
            raise InputError("not_an_oni_file.order", file=location, line=number, month=due)
        anomalies_c[month] = Decimal(row[3])
    runs = [(phase, list(months)) for phase, months in groupby(anomalies_c, lambda month: _side(anomalies_c[month]))]
    # A short run at either end may be part of an episode that the file does not show whole.
    for end in (0, -1):
        if runs and runs[end][0] != "neutral" and len(runs[end][1]) < _FEWEST_SEASONS:
            del runs[end]
    if not runs:
        raise InputError("not_an_oni_file.empty", file=location)
    listed = [
        Episode(phase, months[0], months[-1])
        for phase, months in runs
        if phase != "neutral" and len(months) >= _FEWEST_SEASONS
    ]
    return Episodes(runs[0][1][0], runs[-1][1][-1], listed, files.base_name(location))


def _side(anomaly_c: Decimal) -> Phase:
    rounded = anomaly_c.quantize(Decimal("0.1"), ROUND_HALF_UP)
    return "el_nino" if rounded >= _THRESHOLD_C else "la_nina" if rounded <= -_THRESHOLD_C else "neutral"
