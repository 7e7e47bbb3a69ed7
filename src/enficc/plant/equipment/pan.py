"""A module from its PVsyst file."""

from enficc.base.errors import InputError
from enficc.base.evidence import Finding, note
from enficc.plant.equipment.datasheet import Datasheet, tidy
from enficc.plant.equipment.pvsyst import Block, parse_pvsyst

# By a part of PVsyst's name for it. Heterojunction cells are on monocrystalline wafers.
_TECHNOLOGIES = {
    "mono": "monosi",
    "hit": "monosi",
    "hjt": "monosi",
    "topcon": "monosi",
    "poly": "multisi",
    "efg": "multisi",
    "cdte": "cdte",
    "cigs": "cigs",
    "cis": "cis",
    "amor": "amorphous",
    "asi": "amorphous",
}
_SILICON_CELL_V = (0.55, 0.8)
# No module's coefficient is under 0.001 % a degree: such a figure is in another unit than PVsyst's.
_LEAST_SHARE_PER_C = 1e-5


def read_pan(data: bytes, name: str) -> Datasheet:
    pan = parse_pvsyst(data, name, "module")
    irradiance, temp_c = pan.number("GRef"), pan.number("TRef")
    if irradiance not in (None, 1000) or temp_c not in (None, 25):
        raise InputError("equipment_format.not_stc", file=name)
    technology = next((ours for part, ours in _TECHNOLOGIES.items() if part in pan.text("Technol").lower()), None)
    cells, findings = _cells_in_series(pan, technology)
    values = {
        "name": pan.product_name,
        "technology": technology,
        "cells_in_series": cells,
        "v_mp_v": pan.given("Vmp"),
        "i_mp_a": pan.given("Imp"),
        "v_oc_v": pan.given("Voc"),
        "i_sc_a": pan.given("Isc"),
        "alpha_sc_a_per_c": _from_thousandths(pan.given("muISC"), pan.given("Isc")),
        "beta_oc_v_per_c": _from_thousandths(pan.given("muVocSpec"), pan.given("Voc")),
        "gamma_pmp_pct_per_c": pan.given("muPmpReq"),
        "noct_c": pan.given("NOCT"),
        "rated_power_w": pan.given("PNom"),
        "max_system_voltage_v": pan.given("VMaxIEC") or pan.given("VMaxUL"),
        "bifaciality": pan.given("BifacialityFactor"),
    }
    commercial = pan.block("commercial")
    length_m = max(commercial.number("Height") or 0, commercial.number("Width") or 0)
    return Datasheet(name, values, findings, design={"length_m": length_m or None})


def _from_thousandths(per_c: float | None, at_stc: float | None) -> float | None:
    if per_c is None or (at_stc and abs(per_c / 1000 / at_stc) < _LEAST_SHARE_PER_C):
        return None
    return tidy(per_c / 1000)


def _cells_in_series(pan: Block, technology: str | None) -> tuple[float | None, list[Finding]]:
    """Half-cut cells stand in two parallel strings, but some makers count them all as in series."""
    cells, v_oc_v = pan.given("NCelS"), pan.given("Voc")
    lowest_v, highest_v = _SILICON_CELL_V
    is_even_silicon = cells and cells % 2 == 0 and technology in ("monosi", "multisi")
    if cells and v_oc_v and is_even_silicon and lowest_v <= 2 * v_oc_v / cells <= highest_v:
        return cells / 2, [note("equipment_derived.half_cells", file=pan.file, value=cells, cells=cells / 2)]
    return cells, []
