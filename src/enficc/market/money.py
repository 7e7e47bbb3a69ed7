"""Pesos to the centavo. The resolutions give no rounding rule, so halves go up."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from math import floor

import polars as pl

MONEY = pl.Decimal(20, 2)


def exact(number: float) -> Fraction:
    """The number as it was written, not its nearest binary fraction."""
    return Fraction(repr(float(number)))


def centavos(pesos: Fraction) -> int:
    return floor(pesos * 100 + Fraction(1, 2))


def pesos(whole_centavos: int) -> Decimal:
    return Decimal(whole_centavos).scaleb(-2)


def share_out(total: int, weights: Sequence[Fraction]) -> list[int]:
    """Whole parts that add up to the total: the largest remainders get the odd units, the first on a tie."""
    whole = sum(weights)
    shares = [total * weight / whole if whole else Fraction(0) for weight in weights]
    parts = [floor(share) for share in shares]
    for place in sorted(range(len(parts)), key=lambda place: parts[place] - shares[place])[: total - sum(parts)]:
        parts[place] += 1
    return parts
