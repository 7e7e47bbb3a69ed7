"""The slope and offset in a logger, against those of the sensor's calibration certificate."""

from datetime import datetime

from enficc.base.channels import Variable
from enficc.readers.columns.units import factor_of, unit_named
from enficc.readers.mast.iea43_model import Certificate, Scaled, Wiring
from enficc.readers.mast.instruments import Scale

# Loggers take fewer digits than a certificate has.
_ROUNDED_SLOPE, _ROUNDED_OFFSET_M_S = 0.001, 0.01


def differing_scales(
    variable: Variable, wiring: Wiring, certificates: list[Certificate], since: datetime
) -> tuple[Scale, Scale] | None:
    """The logger's, and the latest certificate's as of ``since``. None if any certificate bears the logger out.

    Only for anemometers and pyranometers: other sensors' certificates correct a reading, not a signal.
    """
    if variable not in ("wind_speed", "ghi"):
        return None
    pairs = []
    for certificate in sorted(certificates, key=lambda one: one.date_of_calibration):
        if (pair := _scales(variable, wiring, certificate)) is None:
            continue
        logged, certified = pair
        in_our_unit = _in_m_s(logged, wiring.measurement_units_id) if variable == "wind_speed" else logged
        if _alike(logged, certified) or _alike(in_our_unit, certified):
            return None
        pairs.append((certificate.date_of_calibration[:10], (in_our_unit, certified)))
    earlier = [pair for day, pair in pairs if day <= since.date().isoformat()]
    if earlier:
        return earlier[-1]
    return pairs[0][1] if pairs else None


def _scales(variable: Variable, wiring: Scaled, certificate: Scaled) -> tuple[Scale, Scale] | None:
    """Like with like: a sensitivity is in µV, and a slope may be per mV or per V."""
    logged, certified = wiring.sensitivity or 0, certificate.sensitivity or 0
    if variable == "ghi" and logged > 0 and certified > 0:
        return Scale(slope=1 / logged), Scale(slope=1 / certified)
    if wiring.slope is None or certificate.slope is None or min(wiring.slope, certificate.slope) <= 0:
        return None
    # An offset that one of them leaves out is unknown, and is taken to agree.
    offsets = [one for one in (wiring.offset, certificate.offset) if one is not None] or [0]
    return Scale(slope=wiring.slope, offset=offsets[0]), Scale(slope=certificate.slope, offset=offsets[-1])


def _in_m_s(scale: Scale, unit: str | None) -> Scale:
    factor = factor_of("wind_speed", unit_named("wind_speed", unit or "") or "m/s")
    return Scale(slope=scale.slope * factor, offset=scale.offset * factor)


def _alike(one: Scale, other: Scale) -> bool:
    return abs(one.slope / other.slope - 1) <= _ROUNDED_SLOPE and abs(one.offset - other.offset) <= _ROUNDED_OFFSET_M_S
