"""CREG 057 art. 12, worked out by hand."""

from tests.market.support import calculate, columns


def test_hydro_declarations():
    rows = "".join(f"p{kwh},100,130,{kwh}\n" for kwh in (90, 120, 130, 131))
    ran = calculate("obligations", "hydro", table="plant_id,base_kwh_day,pss95_kwh_day,declared_kwh_day\n" + rows)
    assert columns(ran, "hydro", "enficc_kwh_day", "guaranteed_kwh_day") == [(90, 0), (120, 20), (130, 30), (100, 0)]
