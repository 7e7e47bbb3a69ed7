"""What is a stray spline worth? The wind model finds it, since only there is the site's air density known."""

from enficc.base.evidence import Evidence, Finding, findings_in
from enficc.base.words import msg
from enficc.plant.even_curve import with_sound_curve
from enficc.plant.schema import Plant
from enficc.screening.doubt import Remedy, Suspicion
from enficc.screening.plant.mended_plant import with_turbine_type

_CHANGE_THE_FIGURE = ("spline_strays", "power_in_a_calm")


def doubt_splines(plant: Plant, evidence: Evidence) -> list[Finding]:
    """The model's warnings again, as doubts, which take their place among the findings."""
    return [_with_remedy(plant, fault) for fault in findings_in(evidence) if fault.code in _CHANGE_THE_FIGURE]


def _with_remedy(plant: Plant, fault: Finding) -> Suspicion:
    mended = with_turbine_type(plant, fault.fields["name"], with_sound_curve)
    remedy = Remedy(msg("remedy.even_curve"), mended)
    return Suspicion(fault.code, fault.severity, fault.message, fault.key, fault.fields, remedy=remedy)
