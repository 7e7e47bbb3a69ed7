"""Do the strings suit the inverter's input current?"""

from enficc.base.evidence import Finding, note
from enficc.base.words import Facts, msg
from enficc.plant.schema import Plant
from enficc.plant.solar import HOT_CELL_C, InverterGroup, SolarFarm, Subarray
from enficc.screening.doubt import Remedy, doubt
from enficc.screening.plant.datasheets import likely_beta_v_per_c
from enficc.screening.plant.mended_plant import with_subarrays


def check_input_current(plant: Plant, farm: SolarFarm) -> list[Finding]:
    """Makers allow more strings than the inputs draw, so that alone is a note.

    It is a doubt where the inverter reaches that current before its rated power: the models know only the latter limit.
    """
    over = [group for group in farm.groups if _strings(group) > _most_strings(group)]
    starved = [group for group in over if _hot_input_w(group) < group.inverter.dc_power_w]
    found = [note("string_current_above_rating", **_facts(group)) for group in over if group not in starved]
    if not starved:
        return found

    def fewer(group: InverterGroup, subarray: Subarray) -> Subarray:
        if group not in starved:
            return subarray
        strings = subarray.strings * _most_strings(group) // _strings(group)
        return subarray.model_copy(update={"strings": max(1, strings)})

    worst = min(starved, key=lambda group: _hot_input_w(group) / group.inverter.dc_power_w)
    remedy = Remedy(msg("remedy.fewer_strings"), with_subarrays(plant, fewer))
    powers_kw: Facts = {"input_kw": _hot_input_w(worst) / 1000, "rated_kw": worst.inverter.dc_power_w / 1000}
    return [*found, doubt("string_current_too_high", remedy=remedy, **powers_kw, **_facts(worst))]


def _strings(group: InverterGroup) -> int:
    return sum(subarray.strings for subarray in group.subarrays)


def _most_strings(group: InverterGroup) -> int:
    return group.inverter.most_strings(group.module) or _strings(group)


def _hot_input_w(group: InverterGroup) -> float:
    """What the inverter draws at its highest current, with the cells at their hottest."""
    modules = sum(subarray.modules_per_string * subarray.strings for subarray in group.subarrays) / _strings(group)
    hot_v = group.module.v_mp_v + likely_beta_v_per_c(group.module) * (HOT_CELL_C - 25)
    return modules * hot_v * (group.inverter.max_dc_current_a or 0)


def _facts(group: InverterGroup) -> Facts:
    return {
        "strings": _strings(group),
        "name": group.inverter.name,
        "value": _strings(group) * group.module.i_mp_a,
        "short_circuit_a": _strings(group) * group.module.i_sc_a,
        "threshold": group.inverter.max_dc_current_a,
        "most": _most_strings(group),
    }
