"""When a number's point or comma can be read two ways."""

import re

# 1.500 is one and a half, or fifteen hundred. A pattern that Polars and Python both take.
EITHER_WAY = r"^[-+]?[1-9]\d{0,2}[.,]\d{3}$"


def reads_either_way(text: str) -> bool:
    return re.match(EITHER_WAY, text.strip()) is not None
