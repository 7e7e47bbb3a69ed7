"""What a run says about itself: findings, checks, and counts of the values it touched."""

import math
import operator
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

OUR_DEFAULT = "enficc default"
OUR_SETTING = "plant setting"

_COMPARISONS = {">=": operator.ge, "<=": operator.le}


@dataclass(frozen=True)
class Finding:
    """Something the user should know. ``code`` is stable; ``message`` is for people."""

    code: str
    severity: Literal["info", "warning", "error"]
    message: str


@dataclass(frozen=True)
class Check:
    """A figure held to a threshold. ``rule`` is an article, or says that the threshold is ours."""

    code: str
    subject: str
    value: float | None
    comparison: str
    threshold: float
    unit: str
    rule: str
    passed: bool

    @property
    def shown(self) -> float | None:
        """The figure, rounded for people, but never so far that a failure looks like the threshold."""
        if self.value is None:
            return None
        rounded = (round(self.value, digits) for digits in range(2 if self.unit else 4, 16))
        return next((figure for figure in rounded if self.passed or figure != self.threshold), self.value)


@dataclass(frozen=True)
class Tally:
    """How many values of one channel were dropped, changed or filled for one reason."""

    source: str
    channel: str
    variable: str
    code: str
    action: str
    count: int
    first: datetime | None
    last: datetime | None


@dataclass
class Evidence:
    """Collects as the stages go, so that a rejection still shows what was found before it."""

    findings: list[Finding] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    tallies: list[Tally] = field(default_factory=list)
    pearson: dict[str, float | None] = field(default_factory=dict)

    def add(self, finding: Finding) -> None:
        if finding not in self.findings:
            self.findings.append(finding)

    def note(self, code: str, message: str) -> None:
        self.add(Finding(code, "info", message))

    def warn(self, code: str, message: str) -> None:
        self.add(Finding(code, "warning", message))

    def check(
        self, code: str, subject: str, value: float, comparison: str, threshold: float, unit: str, rule: str
    ) -> bool:
        """Record a comparison and return its outcome. A figure that is not finite fails."""
        finite = math.isfinite(value)
        passed = finite and bool(_COMPARISONS[comparison](value, threshold))
        figure = float(value) if finite else None
        self.checks.append(Check(code, subject, figure, comparison, float(threshold), unit, rule, passed))
        return passed

    def absorb(self, other: "Evidence") -> None:
        for finding in other.findings:
            self.add(finding)
        self.checks += other.checks
        self.tallies += other.tallies
