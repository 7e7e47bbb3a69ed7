"""Names that resemble the weather's and are something else."""

import re
from functools import lru_cache

from enficc.base.channels import Variable
from enficc.base.text import fold

# Statistics other than the mean, and other quantities. Matched in the name as it is written.
_IN_ANY_NAME = re.compile(
    r"std|stdev|sigma|desv|deviation|max|gust|rafaga|racha|minim|(?<!\d)(?<!\d )min\b|\bsd\d?\b|\d+ ?m[a-z]{0,3}sd\b"
    r"|\b(ti|qc)\b|units|flag|quality|calidad|count|turbul|vertical|clear ?sky|despejado|dew|rocio|modul|panel|cell"
    r"|celda|celula|soil|suelo|skin|surface temp|humed|humid|wet|apparent|\bpoa|\bgti|tilt|inclin|diffus|difus"
    r"|direct(?!ion)|\bdni|\bdhi|\bmsl|sea ?level|nivel del mar|batt|logger|vapo|\bptemp|refle|upward|terrestr"
    r"|long ?wave|\bnet|dispers|varian|availab|disponib|uncert|incertid|densi|\btm[xn]\b|\bpvt"
    r"|\bghi(cs|c|clr|clear|0|toa|ext)\b|\b(cs|clr|clear|toa)ghi|swgdnclr"
)
# The rest are matched among words: AirTempMax and air_temp_max both read "air temp max".
_AMONG_WORDS = re.compile(
    r"\b(sd|dev|sig|disp|rms|peak|pico|wpd|ti|cnr|snr|status|estado|type|tipo|source|shear|poa|gti|dni|dhi|angle"
    r"|azimuth|zenith|heater|fan|volts?|voltage|mv|offset|slope|ratio|samples|muestras"
    r"|packets|paquetes|avail|recovery|recuperacion|f(qc|sd|all|num|meth|win))\b"
    r"|^hi\b|\b(time|hour) of\b|^hora\b"
)
_OF_VARIABLE: dict[Variable, re.Pattern[str]] = {
    "wind_speed": re.compile(
        r"\b(vert|radial|rotor|generator|generador|sound|sonido|friction|zonal|meridional|eastward|northward"
        r"|components?|componente|run|temp|temperature|temperatura)\b|\b[uvwz] (wind|speed|vel)|(speed|velocity) [uvz]$"
    ),
    "wind_direction": re.compile(
        r"\b(yaw|nacelle|gondola|radiation|radiacion|irradiance|hor|norm?|dirty?)\b|^dir rad\b"
    ),
    "ghi": re.compile(
        r"\b(track(er|ers|ing)?|seguidor(es)?|rear|back(side)?|traser[ao]|posterior|front|frontal|bifacial|albed\w+"
        r"|rhi|array|arreglo|gii|inc|eff|beam|normal|dif|diff|toa|extra\w*|uv[ab]?|par|ir|infra\w+|lw|larga"
        r"|upwelling|outgoing|abajo|inferior|invertido|inverted|daily|diari[ao]|acumulad[ao]|cumulative"
        r"|rc \d+|isc|temp|temperature|temperatura|body|pot)\b|\bsw (up|out)\b|\b[1-9]\d? (deg|grados)\b"
        # Under a clear sky, at the top of the atmosphere, or seen from the ground's side.
        r"|\b(clear\w*|clr\w*|cs|csky|cloudless|claro|mcclear|ineichen|haurwitz|solis|ideal|theor\w+|teoric[ao]"
        r"|poten[ct]ial|etr|exo\w+|atmosphere|atmosfera|kt|nadir|bottom|lower|underside|saliente|thermal)\b"
        r"|\b[1-9]\d (south|north|east|west)\b|\bground facing|\bfacing (the )?ground"
    ),
    "temp_air": re.compile(
        r"\b(int|intern[aeo]l?|interior|inside|indoor|pod|housing|enclosure|cabinet|gabinete|caja|carcasa|box|case"
        r"|body|cuerpo|cpu|board|pcb|device|equipo|laser|lidar|inverter|inversor|transf\w+|pv|fv|bom|back|mod|array"
        r"|water|agua|sea|sst|virtual|potential|chill|index|feels|sensacion|delta|diff|gradient|pyran\w*|piran\w*"
        r"|ghi|irradia\w+)\b|^(in|low)\b"
    ),
    "pressure": re.compile(r"\b(qnh|qff|slp|oil|aceite|diff|differential|tendency|reduced|reducida)\b"),
}
# A pyranometer that looks down sees the ground, but "downward shortwave" is what comes from the sky.
_LOOKS_DOWN = re.compile(r"\bdown(wards?)?\b")
_FROM_THE_SKY = re.compile(r"\b(surface|short ?wave|sw)\b")
_PLANE = re.compile(r"\bplan[eo]\b")


@lru_cache(maxsize=4096)
def words_of(name: str) -> str:
    """Lower-case words, split also at a capital and around a number."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z\d])|(?<=[A-Z])(?=\d|[A-Z][a-z]{2})|(?<=\d)(?=[A-Za-z])", " ", name[:200])
    return re.sub(r"[^a-z0-9]+", " ", fold(spaced).replace("°", " deg ")).strip()


def is_something_else(name: str, variable: Variable) -> bool:
    """Whether a column or a channel so named is not that variable's mean in the open air, or on the horizontal."""
    words = words_of(name)
    if _IN_ANY_NAME.search(re.sub(r"[^a-z0-9]+", " ", fold(name[:200]))) or _AMONG_WORDS.search(words):
        return True
    if _OF_VARIABLE[variable].search(words):
        return True
    if variable == "ghi":
        looks_down = _LOOKS_DOWN.search(words) and ("facing" in words or not _FROM_THE_SKY.search(words))
        return bool(looks_down or (_PLANE.search(words) and "horizontal" not in words))
    # A lidar's upper and lower temperatures are its housing's. A mast's have a height.
    return variable == "temp_air" and bool(re.search(r"\b(upper|lower)\b", words)) and not re.search(r"\d m\b", words)
