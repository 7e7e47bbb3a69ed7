"""Random places, for the property tests of the models."""

from hypothesis import strategies as st

seeds = st.integers(0, 2**31)


def colombian_place(generator):
    return {
        "latitude_deg": generator.uniform(-4.2, 13.4),
        "longitude_deg": generator.uniform(-81.7, -67),
        "elevation_m": generator.uniform(0, 4000),
    }
