"""The sun's position against pvlib's SPA, an outside reference."""

import numpy as np
import pandas as pd
import pvlib
from hypothesis import given, settings

from enficc.physics import sun
from tests.physics.support import colombian_place, seeds


@settings(max_examples=20)
@given(seeds)
def test_the_sun_is_where_spa_puts_it(seed):
    generator = np.random.default_rng(seed)
    site = sun.Site(**colombian_place(generator), utc_offset_h=-5)
    local_s = generator.integers(-600_000_000, 2_500_000_000) + generator.integers(0, 40_000_000, 200)
    expected = pvlib.solarposition.spa_python(
        pd.to_datetime(local_s + 5 * 3600, unit="s", utc=True), site.latitude_deg, site.longitude_deg, delta_t=67
    )
    zenith, azimuth = np.radians(expected[["zenith", "azimuth"]].to_numpy().T)
    ours = sun.true_direction(local_s, site)
    theirs = [np.sin(zenith) * np.sin(azimuth), np.sin(zenith) * np.cos(azimuth), np.cos(zenith)]
    assert np.abs(np.array([ours.east, ours.north, ours.up]) - theirs).max() < 2e-6
