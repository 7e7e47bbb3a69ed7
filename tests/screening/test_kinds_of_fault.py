"""Each kind of fault of the benchmark, at a plain size, is named; and sound sites are left in peace."""

from functools import cache

import numpy as np
import pytest

from tests.screening.faults import KINDS
from tests.screening.sites import any_site
from tests.screening.support import warned

pytestmark = pytest.mark.slow


@cache
def sound(make):
    return make(2)


@pytest.mark.parametrize("name", KINDS)
def test_a_fault_is_named_for_what_it_is(name):
    kind = KINDS[name]
    size = {"%": 25 if kind.has_a_witness else 70, "days": 20, "°": 60, "°C": 12, "m/s": 2, "": 1}[kind.unit]
    found = warned(kind.spoil(sound(kind.sound), np.random.default_rng(1), size).result(series_only=True))
    assert set(found) & set(kind.codes), list(found)


@pytest.mark.parametrize("seed", range(2, 10))
def test_a_sound_site_gets_no_warning(seed):
    result = any_site(seed).result()
    assert (result.status, result.open_doubts, warned(result)) == ("ok", 0, {})
