"""The columns of a layout with no header, as wind-farm programs export them: a name, two coordinates, then heights."""

import re
from itertools import pairwise
from statistics import median

from enficc.base.errors import InputError
from enficc.plant.layout.angles import is_sexagesimal
from enficc.readers.containers.table import Table

_SAMPLE_ROWS = 1000
_LEAST_PROJECTED_M = 10_000
_HUBS_M = (40, 200)


def named_by_content(table: Table) -> dict[str, str]:
    """For each field that is found, its column's number."""
    cells = {header: table.sample(index, _SAMPLE_ROWS) for index, header in enumerate(table.header)}
    cells = {header: own for header, own in cells.items() if own}
    numbers = {header: values for header, own in cells.items() if (values := _numbers(own))}
    for first, second in pairwise(cells):
        if names := _coordinates(cells[first], cells[second]):
            break
    else:
        raise InputError("layout_unclear.no_coordinates", file=table.name, columns=table.listing())
    before = [header for header in cells if int(header) < int(first)]
    after = [header for header in cells if int(header) > int(second)]
    texts = [header for header in (*before, *after) if header not in numbers]
    labels = [header for header in (*texts, *before) if len(set(cells[header])) == len(cells[header])]
    columns = {"id": labels[0]} if labels else {}
    columns |= dict(zip(names, (first, second), strict=True))
    for header in (header for header in after if header in numbers):
        columns.setdefault("hub_height_m" if _are_hubs(numbers[header]) else "elevation_m", header)
    return columns


def _numbers(cells: list[str]) -> list[float]:
    """Roughly, to tell their size. Empty if any is no number."""
    if not all(re.fullmatch(r"[-+]?\d+([.,]\d+)*", cell) for cell in cells):
        return []
    ungrouped = (re.sub(r"[.,](?=.*[.,])", "", cell) for cell in cells)
    return [float(cell.replace(",", ".")) for cell in ungrouped]


def _coordinates(first: list[str], second: list[str]) -> tuple[str, str] | None:
    """Which of X and Y is north is settled later, by where the plant is."""
    if all(map(is_sexagesimal, (*first, *second))):
        is_longitude = re.search("(?i)[EWO]", first[0]) is not None
        return ("longitude_deg", "latitude_deg") if is_longitude else ("latitude_deg", "longitude_deg")
    one, other = _numbers(first), _numbers(second)
    if not one or not other:
        return None
    sizes = median(map(abs, one)), median(map(abs, other))
    if min(sizes) >= _LEAST_PROJECTED_M:
        return "x_m", "y_m"
    if max(sizes) <= 180 and any(value % 1 for value in one) and any(value % 1 for value in other):
        return ("y_m", "x_m") if sizes[0] < sizes[1] else ("x_m", "y_m")
    return None


def _are_hubs(values_m: list[float]) -> bool:
    """Ground differs from one turbine to the next, and towers come in a size or two."""
    in_range = all(_HUBS_M[0] <= value <= _HUBS_M[1] for value in values_m)
    return in_range and len(set(values_m)) <= min(3, max(1, len(values_m) // 2))
