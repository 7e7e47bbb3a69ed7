"""CREG 057 art. 1, worked out by hand."""

import pytest

from tests.market.support import calculate, columns


def test_gas_units():
    ran = calculate(
        "obligations", "gas", table="plant_id,month,gas_kpc,certified_mbtu_kpc\na,2025-12,500,\na,ene-2026,500,1.1\n"
    )
    assert columns(ran, "gas", "month", "gas_mbtu") == [("2025-12", 500), ("2026-01", pytest.approx(550))]
