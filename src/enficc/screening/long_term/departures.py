"""Settings of the series that depart from our defaults. Each gets a price, and is a warning where that is large."""

from enficc.base.evidence import Finding
from enficc.base.words import Message, msg
from enficc.plant.schema import Plant
from enficc.plant.screening import Screening
from enficc.plant.series_settings import SeriesSettings
from enficc.screening.doubt import ANY_PRICE, Remedy, doubt, with_settings, with_source
from enficc.series.coverage import month_of, months_between
from enficc.series.hourly import hours_of
from enficc.series.law import Method
from enficc.series.long_term import LongTerm
from enficc.series.mast import DEFAULT_SHEAR_EXPONENT
from enficc.series.prepare import Prepared
from enficc.series.window import WINDOW_KEYS, choose_window

# Keys that only make sense together have one price.
_TOGETHER = (
    WINDOW_KEYS,
    ("site_year_max_missing_fraction", "site_year_max_gap_days"),
    ("interpolate_max_hours", "fill_max_hours", "fill_max_fraction"),
)
# These decide what is dropped; the other thresholds of screening, only what is said.
_DROPPING = ("filled_hours", "repeated_hours", "copy_r")


def _changed(settings: SeriesSettings | Screening) -> dict[str, object]:
    """The default of each key that departs from it."""
    defaults = type(settings)()
    return {key: default for key, default in defaults if getattr(settings, key) != default}


def _listed(settings: SeriesSettings | Screening, defaults: dict[str, object]) -> list[Message]:
    def written(value: object) -> object:
        if isinstance(value, bool) or value is None:
            return {True: "true", False: "false", None: "null"}[value]
        return (
            value
            if isinstance(value, str | int | float)
            else ", ".join(f"{key}: {one:g}" for key, one in vars(value).items()).join("{}")
        )

    return [
        msg("setting", key=key, value=written(getattr(settings, key)), default=written(one))
        for key, one in defaults.items()
    ]


def check_settings(plant: Plant, method: Method, series: LongTerm) -> list[Finding]:
    if plant.series.declared:
        return []  # It is modelled as it is, whatever they say.
    settings, slight_pct = plant.series.settings, plant.screening.slight_price_pct
    changed = _changed(settings)
    groups = dict.fromkeys(next((keys for keys in _TOGETHER if key in keys), (key,)) for key in changed)
    findings: list[Finding] = []
    for keys in groups:
        defaults = {key: changed[key] for key in keys if key in changed}
        remedy = Remedy(msg("remedy.defaults", count=len(defaults)), plant=with_settings(plant, **defaults))
        listed = _listed(settings, defaults)
        if keys == WINDOW_KEYS and (newer := _newer_months(plant, remedy, method, series)):
            findings.append(
                doubt("newest_data_left_out", remedy=remedy, settings=listed, months=newer, rule=plant.article("3.1"))
            )
        else:
            # Selective averaging is the cure that we give, and loses nothing.
            under_pct = ANY_PRICE if keys == ("booms",) else slight_pct
            findings.append(doubt("setting_changed", remedy=remedy, slight_under_pct=under_pct, settings=listed))
    return findings


def _newer_months(plant: Plant, remedy: Remedy, method: Method, series: LongTerm) -> Message | None:
    """Those that the default window would have held."""
    if not series.frames or method != "creg-2023":
        return None
    window, _ = choose_window(series.merged, remedy.plant or plant, method)
    end = hours_of(*series.frames.values()).stop
    return months_between(month_of(end), month_of(window.stop)) if window is not None and window.stop > end else None


def check_thresholds(plant: Plant) -> list[Finding]:
    """Whoever loosens the screening shows it."""
    limits = plant.screening
    if not (changed := _changed(limits)):
        return []
    dropping = {key: default for key, default in changed.items() if key in _DROPPING}
    strict = plant.model_copy(update={"screening": limits.model_copy(update=dropping)})
    remedy = Remedy(msg("remedy.defaults", count=len(dropping)), plant=strict) if dropping else None
    under_pct = Screening().slight_price_pct if dropping else ANY_PRICE  # The others change no figure.
    return [
        doubt("setting_changed.screening", remedy=remedy, slight_under_pct=under_pct, settings=_listed(limits, changed))
    ]


def check_given_shear(plant: Plant, item: Prepared) -> list[Finding]:
    """Against the fitted exponent or, with one height, our default: there a usual value is as good a guess as ours."""
    findings: list[Finding] = []
    for name, mast in item.masts.items():
        given, lead = mast.source.shear_exponent, mast.channels.get("wind_speed")
        is_lifted = mast.source is item.target.mast or not plant.series.site
        default = DEFAULT_SHEAR_EXPONENT if mast.fitted_shear is None else mast.fitted_shear
        if (
            given in (None, default)
            or not is_lifted
            or lead is None
            or lead.height_m in (None, item.target.hub_height_m)
        ):
            continue
        assert given is not None
        limits = plant.screening
        is_usual = mast.fitted_shear is None and limits.given_shear_range.low <= given <= limits.given_shear_range.high
        remedy = Remedy(msg("remedy.shear", value=default), plant=with_source(plant, name, shear_exponent=None))
        key = "shear_overruled.default" if mast.fitted_shear is None else "shear_overruled"
        under_pct = ANY_PRICE if is_usual else limits.slight_price_pct
        findings.append(
            doubt(key, remedy=remedy, slight_under_pct=under_pct, source=name, value=given, default=default)
        )
    return findings
