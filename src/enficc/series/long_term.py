"""Steps 6 to 9: from the paired sources to the series that the model runs on, by measure-correlate-predict (MCP)."""

from dataclasses import dataclass, field, replace

import polars as pl

from enficc.base.evidence import Evidence, rejections_in
from enficc.plant.masts import Target
from enficc.plant.schema import Plant
from enficc.series import declared
from enficc.series.correlation import Correlation
from enficc.series.gaps import complete
from enficc.series.law import Method, law_of
from enficc.series.merge import Merged, merge
from enficc.series.pairing import Pairs
from enficc.series.prepare import Prepared
from enficc.series.window import choose_window


@dataclass(frozen=True)
class LongTerm:
    """The series by target name, with how they were made. After a rejection, as much as was reached."""

    targets: list[Target]
    frames: dict[str, pl.DataFrame] = field(default_factory=dict)
    merged: list[Merged] = field(default_factory=list)
    correlations: list[Correlation] = field(default_factory=list)
    pearson: dict[str, float | None] = field(default_factory=dict)


def extend(plant: Plant, prepared: list[Prepared], pairs: Pairs, method: Method) -> tuple[LongTerm, Evidence]:
    """Build the ten or more years of article 3.1: MCP, merge, choose the window, and fill the last gaps.

    A declared series skips all four, and is only held to be long enough and complete.

    Args:
        prepared: From ``prepare.hourly_means``.
        pairs: From ``pairing.pair_up``.

    Returns:
        A complete hourly table for each target, or none if a rule rejects the plant; and the evidence.
    """
    targets = [item.target for item in prepared]
    if plant.series.declared:
        given = {item.target.name: item.own for item in prepared if item.own is not None}
        frames, judged = declared.declared_series(given, targets, plant, law_of(plant, method))
        return LongTerm(targets, frames), judged

    merged = []
    evidence: Evidence = []
    for pair in pairs.passed:
        one, notes = merge(pair.name, pairs.hours, pair.site, pair.secondaries, pair.chosen, plant)
        merged.append(one)
        evidence += notes
    correlations = [_with_line(found, merged) for found in pairs.correlations]
    series = LongTerm(targets, correlations=correlations, pearson=pairs.pearson)
    if len(merged) < len(targets):
        return series, evidence
    series = replace(series, merged=merged)

    window, chosen = choose_window(merged, plant, method, pairs.site_years)
    evidence += chosen
    if window is None:
        return series, evidence
    frames = {}
    for one, target in zip(merged, targets, strict=True):
        frames[target.name], filled = complete(one, window, target, plant)
        evidence += filled
    if rejections_in(evidence):
        return series, evidence
    return replace(series, frames=frames), evidence


def _with_line(found: Correlation, merged: list[Merged]) -> Correlation:
    """With the slope and offset that were fitted, if it is in use and its method has them."""
    for one in merged:
        if found.used and one.name == found.series:
            line = one.lines[found.variable]
            if line is not None:
                return replace(found, slope=line.slope, offset=line.offset)
    return found
