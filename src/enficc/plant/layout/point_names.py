"""What a point's name says that it is."""

import re

from enficc.base.text import fold

_SOMETHING_ELSE = re.compile(
    r"\b(sub ?estacion|sub ?station|masts?|mastil|met|metmast|meteo\w*|medicion|anemomet\w*|lidar|sodar|conexion"
    r"|connection|poi|viviendas?|campamento|vertices?|vertex|(sub)?total|suma?|promedio|average|centroide?)(es|s)?\b"
)
# Some farms call their turbines so: Torre 1, SE4, Casa Eléctrica 7.
_PERHAPS_SOMETHING_ELSE = re.compile(
    r"\b(torre|tower|tm|tmet|mm|se|set|ss|sub|estacion|station|oficina|office|casa|caseta|house|edificio|building"
    r"|bodega|patio|portico|acceso|receptor|centro|center|centre|media|mean)(es|s)?\b"
)
_TURBINES = re.compile(r"\b(aerogenerador(es)?|turbin[ae]s?|wtgs?)\b")
_OTHER_FARMS = re.compile(r"\b(vecin\w+|neighbou?r\w*)")
_ROW_LETTERS = set("abcdefgh")


def is_something_else(name: str) -> bool:
    """A mast, a substation, a house or a row of totals."""
    return _SOMETHING_ELSE.search(_words(name)) is not None


def may_be_something_else(name: str) -> bool:
    return _PERHAPS_SOMETHING_ELSE.search(_words(name)) is not None and not says_turbine(name)


def says_turbine(name: str) -> bool:
    return _TURBINES.search(_words(name)) is not None


def says_other_farm(name: str) -> bool:
    return _OTHER_FARMS.search(_words(name)) is not None


def family_of(name: str) -> str:
    """AG01 and AG-12 are of one family, and so are the rows A1 and B1; T1 and M1 are not."""
    words = _words(name).split()
    if not words:
        return "0" if name else ""
    first = next((word for word in words if len(word) > 1), words[0])
    return "a" if first in _ROW_LETTERS else first


def _words(text: str) -> str:
    return " ".join(re.findall(r"[a-z]+", fold(text)))
