"""The keys that only a sweep has, as values that a plant file can hold."""

from enficc.base.errors import InputError
from enficc.base.evidence import Finding, warning
from enficc.plant.schema import Plant
from enficc.plant.solar import InverterGroup
from enficc.sweeps.grid import Value
from enficc.sweeps.keys import Key, Section

_CLOSE_ENOUGH = 0.05


def installed_mw(plant: Plant) -> float:
    if plant.wind is not None:
        return round(sum(plant.wind.type_of(turbine).rated_power_kw for turbine in plant.wind.turbines) / 1000, 6)
    if plant.solar is None:
        return plant.cen_mw
    return round(sum(group.count * group.inverter.ac_power_w for group in plant.solar.groups) / 1e6, 6)


def keep_first_turbines(wind: Section, count: Value) -> None:
    listed = wind["turbines"]
    if not isinstance(count, int) or not 1 <= count <= len(listed):
        raise InputError("sweep_values.turbine_count", value=str(count), count=len(listed))
    wind["turbines"], gone = listed[:count], {str(turbine.get("id")) for turbine in listed[count:]}
    for circuit in wind.get("circuits") or []:
        circuit["turbines"] = [one for one in circuit["turbines"] if str(one) not in gone]
    wind["circuits"] = [circuit for circuit in wind.get("circuits") or [] if circuit["turbines"]]


def set_strings(content: Section, key: Key, ratio: Value, plant: Plant) -> list[Finding]:
    """Inverters and the length of strings stay; each inverter gets the whole number of strings nearest to the ratio."""
    assert plant.solar is not None
    if not isinstance(ratio, int | float) or not 0 < ratio <= 10:
        raise InputError("sweep_values.ratio", value=str(ratio))
    findings, picked = [], key.holders(content)
    for section, group in zip(content["solar"]["groups"], plant.solar.groups, strict=True):
        if any(section is one for one in picked):
            strings = _strings_for(group, ratio)
            for subarray, count in zip(section["subarrays"], strings, strict=True):
                subarray["strings"] = count
            if abs((reached := _ratio_of(group, strings)) / ratio - 1) > _CLOSE_ENOUGH:
                findings.append(warning("sweep_ratio_missed", value=reached, wanted=ratio, name=group.inverter.name))
    return findings


def _strings_for(group: InverterGroup, ratio: float) -> list[int]:
    """The inputs keep their shares, as nearly as whole strings allow."""
    now = [subarray.strings for subarray in group.subarrays]
    exact = [count * ratio / _ratio_of(group, now) for count in now]
    strings = [max(1, int(count)) for count in exact]
    for place in sorted(range(len(now)), key=lambda place: strings[place] - exact[place]):
        more = [count + (other == place) for other, count in enumerate(strings)]
        strings = min(strings, more, key=lambda counts: abs(_ratio_of(group, counts) - ratio))
    return strings


def _ratio_of(group: InverterGroup, strings: list[int]) -> float:
    modules = sum(count * one.modules_per_string for count, one in zip(strings, group.subarrays, strict=True))
    return modules * group.module.v_mp_v * group.module.i_mp_a / group.inverter.ac_power_w
