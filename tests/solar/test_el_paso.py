"""Model xm against El Paso's meter. The meter is an outside reference; the excess is a snapshot of the manual's."""

import pytest

from benchmarks import el_paso


@pytest.mark.slow
def test_the_figures_that_the_manual_gives(shared):
    result, meter = el_paso.result_of("xm"), el_paso.metered()
    both = el_paso.beside_the_meter(result)
    assert (both.height, meter.height) == (20, 57)
    assert el_paso.excess_pct(both) == pytest.approx(18.9, abs=0.05)
    assert result.critical_month == meter.sort("meter_kwh_day")["month"][0]
    assert el_paso.months_under(result.enficc_kwh_day) == 0
    assert el_paso.months_under(result.lowest_em_kwh_day) == 22
