"""What a plant is made of, in a few lines, with a wind farm's layout."""

from collections import Counter

from enficc.base.words import shown, tr
from enficc.plant.schema import Plant
from enficc.reports.formats import figure
from enficc.rules.ihf import ihf_of
from enficc.ui import fields
from enficc.ui.screens import charts
from enficc.ui.screens.charts import Chart
from enficc.ui.screens.form import choice_name
from enficc.ui.screens.widgets import box, text


def show(plant: Plant) -> None:
    with box("line").style("align-items: start"):
        with box("stack tight grow"):
            text(tr("ui.equipment.plant", value=plant.cen_mw, place=value_of("location", plant)))
            for group in plant.solar.groups if plant.solar else []:
                modules = group.count * sum(one.strings * one.modules_per_string for one in group.subarrays)
                peak_mw = modules * group.module.v_mp_v * group.module.i_mp_a / 1e6
                text(tr("ui.equipment.inverters", count=group.count, name=group.inverter.name))
                text(tr("ui.equipment.modules", number=modules, name=group.module.name, value=peak_mw))
            if plant.wind:
                first = plant.wind.turbine_types[0].name
                counts = Counter(turbine.type or first for turbine in plant.wind.turbines)
                for kind in plant.wind.turbine_types:
                    sizes = {"hub_m": kind.hub_height_m, "rotor_m": kind.rotor_diameter_m, "value": kind.rated_power_kw}
                    text(tr("ui.equipment.turbines", count=counts[kind.name], name=kind.name, **sizes))
        if plant.wind:
            Chart("layout", tr("ui.chart.turbines"), charts.layout(plant)).classes("square")


def value_of(key: str, plant: Plant) -> str:
    """Of a key that ``init`` may choose."""
    if key == "location":
        return f"{shown(plant.location.latitude_deg, '.5f')}°; {shown(plant.location.longitude_deg, '.5f')}°"
    if key == "losses":
        return " + ".join(f"{figure(value)}\N{NO-BREAK SPACE}%" for value in plant.losses.model_dump().values())
    if key == "circuits" and plant.wind:
        return str(len(plant.wind.circuits))
    if key == "ihf_facts" and plant.ihf_facts:
        return tr("ui.equipment.months", ihf=ihf_of(plant).first_year, count=plant.ihf_facts.months_in_operation)
    known = [*fields.GENERAL, *fields.DESIGN[plant.technology], *fields.DETAILS[plant.technology]]
    for field in (field for field in known if field.key == key):
        values = dict.fromkeys(field.places(plant.model_dump(mode="json")).values())
        return (
            " / ".join(choice_name(one) if isinstance(one, str) else figure(one) for one in values) + f" {field.unit}"
        )
    return "—"
